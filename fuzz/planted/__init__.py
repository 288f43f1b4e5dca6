"""The fuzzer that needs no oracle: it draws a model first, then formulas that are true in it."""
