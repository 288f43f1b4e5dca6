"""Run a solver on random scripts, and compare its answers with independent oracles.

Exits with 1 after a wrong answer, a crash, an error, a failed model check, or `unknown` where a
decision is promised. Timeouts are counted and kept, but are no failure.
"""

import argparse
import shlex
import shutil
import sys
from collections import Counter
from pathlib import Path
from random import Random

from fuzz import certificates
from fuzz.findings import Finding, Trouble
from fuzz.judge import Judge
from fuzz.kinds import GROUPS, KINDS, Kind
from fuzz.referee import Referee
from fuzz.script import UnsupportedError
from fuzz.sexpr import Script, show_script
from fuzz.shrink import shrink

COLUMNS = ("scripts", "sat", "unsat", "infinite sums", "unknown", "unconfirmed", "timeouts", "faults")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    add = parser.add_argument
    add("--solver", default="target/release/summit", help="a command; the script's path is appended")
    add(
        "--kind", nargs="+", default=["all"], choices=[*GROUPS, *KINDS], metavar="KIND", help="of %(choices)s"
    )
    add("--count", type=int, default=100, help="scripts of each kind (default: %(default)s)")
    add("--seed", type=int, default=0, help="the first script's seed; the next has the next")
    add("--timeout", type=float, default=5, help="seconds for a script (default: %(default)s)")
    add("--shrink", type=float, default=10, metavar="SECONDS", help="for each fault (default: %(default)s)")
    add("--max-faults", type=int, default=3, help="leave a kind after so many (default: %(default)s)")
    add("--out", type=Path, default=Path("target/fuzz"), help="for failing scripts (default: %(default)s)")
    certificates.add_option(parser)
    options = parser.parse_args()
    options.solver = shlex.split(options.solver)
    if not options.solver or not shutil.which(options.solver[0]):
        parser.error(f"cannot run the solver {shlex.join(options.solver)!r}")
    if options.count < 1 or options.max_faults < 1 or options.timeout <= 0:
        parser.error("--count, --max-faults and --timeout must be positive")
    return options


def shrunk(judge: Judge, kind: Kind, script: Script, finding: Finding, seconds: float) -> Script:
    def still_fails(candidate: Script) -> bool:
        try:
            found = judge.judge(candidate, kind.oracle, round_trip=kind.round_trip).finding
        except UnsupportedError:
            return False
        return found is not None and found.resembles(finding)

    return shrink(script, still_fails, seconds)


def save(path: Path, script: Script, finding: Finding) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"; {' '.join(finding.detail.split())}\n{show_script(script)}")


def fuzz_kind(judge: Judge, name: str, options: argparse.Namespace) -> Counter[str]:
    kind = KINDS[name]
    tally: Counter[str] = Counter()
    for seed in range(options.seed, options.seed + options.count):
        script = kind.script(Random(f"{name} {seed}"))
        verdict = judge.judge(script, kind.oracle, round_trip=kind.round_trip)
        tally["scripts"] += 1
        for answer, confirmed in verdict.answers:
            tally[answer] += 1
            tally["unconfirmed"] += not confirmed and answer != "unknown"
        finding = verdict.finding
        if options.certificates and not finding and any(answer == "unsat" for answer, _ in verdict.answers):
            counts, finding = certificates.Certifier(options.solver, options.certificates).run(
                show_script(script)
            )
            tally += counts
        if finding is None:
            continue
        path = options.out / f"{finding.trouble.value}-{name}-{seed}.smt2"
        save(path, script, finding)
        if finding.trouble == Trouble.TIMEOUT:
            tally["timeouts"] += 1
            continue
        if options.shrink > 0 and verdict.finding:
            path = path.with_suffix(".min.smt2")
            save(path, shrunk(judge, kind, script, finding, options.shrink), finding)
        print(f"{path}: {finding.detail}", flush=True)
        tally["faults"] += 1
        if tally["faults"] == options.max_faults:
            break
    return tally


def print_row(label: str, cells: list[object]) -> None:
    padded = (f"{cell:>{len(column) + 3}}" for cell, column in zip(cells, COLUMNS, strict=True))
    print(f"{label:18}{''.join(padded)}", flush=True)


def main() -> int:
    options = arguments()
    judge = Judge(options.solver, options.timeout, Referee())
    total: Counter[str] = Counter()
    print_row("kind", [*COLUMNS])
    for name in dict.fromkeys(name for choice in options.kind for name in GROUPS.get(choice, [choice])):
        tally = fuzz_kind(judge, name, options)
        print_row(name, [tally[column] for column in COLUMNS])
        total += tally
    print_row("total", [total[column] for column in COLUMNS])
    if options.certificates:
        print(certificates.summary(total))
    if total["timeouts"]:
        print(f"The scripts that timed out are in {options.out}.")
    passed = total["scripts"] - total["faults"] - total["timeouts"]
    print(f"fuzz: {passed} passed, {total['faults']} failed, {total['timeouts']} skipped")
    return int(total["faults"] > 0)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
