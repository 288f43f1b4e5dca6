"""Run a solver on scripts that are true in a planted model.

Exits with 1 after an `unsat`, a crash, a hang, an error or a failed model check.
"""

import argparse
import shlex
import shutil
import sys
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from fuzz import certificates
from fuzz.findings import Finding, Trouble
from fuzz.planted.model import ADDITIONS, FEATURES
from fuzz.planted.scripts import Planted, planted
from fuzz.planted.session import Session, text_of


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m fuzz.planted", description=__doc__)
    add = parser.add_argument
    add("--solver", default="target/release/summit", help="a command that reads standard input")
    add("--count", type=int, default=1000, help="scripts (default: %(default)s)")
    add("--seconds", type=float, default=float("inf"), help="stop after so long")
    add("--seed", type=int, default=0, help="the first script's seed; the next has the next")
    add("--limit", type=int, default=30, metavar="MS", help="for each check (default: %(default)s)")
    add(
        "--without",
        nargs="+",
        default=[],
        choices=[*FEATURES, "additions"],
        metavar="F",
        help="of %(choices)s",
    )
    add("--threads", action="store_true", help="start a second thread and the scouts at once")
    add("--max-faults", type=int, default=10, help="stop after so many (default: %(default)s)")
    add("--out", type=Path, default=Path("target/fuzz"), help="for failing scripts (default: %(default)s)")
    certificates.add_option(parser)
    options = parser.parse_args()
    options.solver = shlex.split(options.solver)
    if not options.solver or not shutil.which(options.solver[0]):
        parser.error(f"cannot run the solver {shlex.join(options.solver)!r}")
    if min(options.count, options.max_faults, options.limit) < 1:
        parser.error("--count, --max-faults and --limit must be positive")
    return options


def simpler(script: Planted) -> Iterator[Planted]:
    """Scripts that the model still satisfies: one step less, or a term replaced by its value."""
    steps = script.steps
    for at in range(len(steps)):
        if steps[at].text != "(push 1)" or all(step.text != "(pop 1)" for step in steps):
            yield replace(script, steps=steps[:at] + steps[at + 1 :])
    for term in sorted(script.known, key=len, reverse=True):
        value = script.known[term]
        if term[0] == "(" and term != value and any(term in step.text for step in steps):
            yield replace(
                script, steps=[replace(step, text=step.text.replace(term, value)) for step in steps]
            )


def shrunk(session: Session, script: Planted, finding: Finding) -> Planted:
    def still_fails(candidate: Planted) -> bool:
        found = session.run(candidate)[1]
        return found is not None and found.resembles(finding)

    while finding.trouble != Trouble.TIMEOUT and (
        smaller := next(filter(still_fails, simpler(script)), None)
    ):
        script = smaller
    return script


def main() -> int:
    options = arguments()
    without = frozenset([*options.without, *(ADDITIONS if "additions" in options.without else ())])
    settings = (
        f"(set-option :timeout {options.limit})" + "(set-option :summit.first-turn 0)" * options.threads
    )
    session = Session(options.solver + ["--jobs", "2"] * options.threads, settings)
    tally: Counter[str] = Counter()
    reported: list[Finding] = []
    deadline = time.monotonic() + options.seconds
    for seed in range(options.seed, options.seed + options.count):
        if len(reported) == options.max_faults or time.monotonic() > deadline:
            break
        script = planted(seed, without)
        answers, finding = session.run(script)
        if options.certificates and answers["unsat"] and not finding:
            # Every undecided check of the script runs to this limit again, so it is kept near the first.
            text = f"(set-option :timeout {4 * options.limit})\n{text_of(script)}"
            counts, finding = certificates.Certifier(options.solver, options.certificates).run(text)
            tally += counts
        tally += answers + Counter(scripts=1, faults=int(finding is not None))
        if finding and (finding.trouble == Trouble.WRONG or not any(map(finding.resembles, reported))):
            reported.append(finding)
            path = options.out / f"{finding.trouble.value}-planted-{seed}.smt2"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(f"; {finding.detail}\n{text_of(shrunk(session, script, finding))}")
            print(f"{path}: {finding.detail}", flush=True)
    session.close()
    print(", ".join(f"{tally[answer]} {answer}" for answer in ("sat", "unknown", "unsat")))
    if options.certificates:
        print(certificates.summary(tally))
    print(f"planted: {tally['scripts'] - tally['faults']} passed, {tally['faults']} failed")
    return int(tally["faults"] > 0)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
