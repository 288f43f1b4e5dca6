"""A differential fuzzer for SMT-LIB solvers; see docs/testing.md."""
