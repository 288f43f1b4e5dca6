<?xml version="1.0"?>
<!-- Single-query runs in the manner of SMT-COMP; see docs/running-benchmarks.md. -->
<benchmark tool="benchmarks.cluster.summit_tool" timelimit="1200 s" memlimit="8 GB" cpuCores="1">
  <rundefinition name="default"/>

  <!-- Paths start at this file's folder. For other benchmarks, add a tasks element with their pattern. -->
  <tasks name="quorum">
    <include>../../target/bench/generated/quorum/*.smt2</include>
  </tasks>
  <tasks name="ledger">
    <include>../../target/bench/generated/ledger/*.smt2</include>
  </tasks>
  <tasks name="histogram">
    <include>../../target/bench/generated/histogram/*.smt2</include>
  </tasks>
  <tasks name="bounds">
    <include>../../target/bench/generated/bounds/*.smt2</include>
  </tasks>
</benchmark>
