"""Talks to a solver as Boogie 3 does, and reads each response as strictly.

Usage: boogie_session.py [SOLVER]
"""

import re
import subprocess
import sys
from itertools import combinations

OPTIONS = """(set-option :print-success false) (set-info :smt-lib-version 2.6) (set-option :smt.mbqi false)
(set-option :model.compact false) (set-option :model.v2 true) (set-option :pp.bv_literals false)"""
PRELUDE = """(declare-fun tickleBool (Bool) Bool) (assert (and (tickleBool true) (tickleBool false)))
(declare-fun ControlFlow (Int Int) Int) (declare-fun x () Int) (declare-fun f (Int) Int)
(assert (forall ((i Int)) (! (> (f i) i) :qid |grows.1:1| :skolemid |0| :pattern ((f i)))))"""
# Boogie takes any other reason for an error of the prover.
REASONS = {
    "incomplete": "invalid",
    "(incomplete quantifiers)": "invalid",
    "timeout": "out of time",
    "max. resource limit exceeded": "out of resource",
    "(resource limits reached)": "out of resource",
}


class Session:
    def __init__(self, solver: str) -> None:
        self.process = subprocess.Popen(
            [solver, "-smt2", "-in"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def ask(self, commands: str) -> str:
        """All that the solver prints before it answers the ping, less `unsupported`, which Boogie skips."""
        assert self.process.stdin and self.process.stdout
        print(commands, "(get-info :name)", sep="\r\n", end="\r\n", file=self.process.stdin, flush=True)
        lines: list[str] = []
        for line in self.process.stdout:
            if line.startswith("(:name "):
                return " ".join(lines)
            if line.strip() != "unsupported":
                lines.append(line.strip())
        raise AssertionError(f"the solver ended after {lines}")

    def read(self, commands: str, shape: str) -> str:
        response = self.ask(commands)
        found = re.fullmatch(shape, response)
        assert found, f"{response!r} in response to {commands[:200]}"
        return found[1]

    def tell(self, commands: str) -> None:
        self.read(commands, "()")

    def outcome(self, timeout: int) -> str:
        answer = self.read("(check-sat)", "(sat|unsat|unknown)")
        if answer != "unknown":
            return "valid" if answer == "unsat" else "invalid"
        reason = self.read("(get-info :reason-unknown)", r'\(:reason-unknown "?(.*?)"?\)')
        if reason == "canceled":
            return "out of time" if timeout else "out of resource"
        return REASONS[reason]

    def failed_assertion(self) -> int:
        """Follows `ControlFlow` to a negative value, which numbers the assertion, and rules that one out."""
        block = "0"
        for _ in range(10):
            value = self.read(
                f"(get-value ((ControlFlow 0 {block})))", r"\(\(\(ControlFlow 0 \d+\) (\d+|\(- \d+\))\)\)"
            )
            if not value.isdigit():
                self.tell(f"(assert (not (= (ControlFlow 0 {block}) {value})))")
                return int(value[3:-1])
            block = value
        raise AssertionError("the path does not end")

    def verify(
        self, claims: list[str], declarations: str = "", timeout: int = 0, rlimit: int = 0
    ) -> tuple[str, list[int]]:
        """The first outcome, and the claims that fail, counted from 1."""
        condition = "true"
        for number, claim in reversed(list(enumerate(claims, 1))):
            condition = f"(and (=> (= (ControlFlow 0 9) (- 0 {number})) {claim}) (=> {claim} {condition}))"
        self.tell(f"(reset) (set-option :rlimit 0) {OPTIONS} {PRELUDE} (push 1) {declarations}")
        self.tell("(set-info :boogie-vc-id P)")
        self.tell(f"(set-option :timeout {timeout}) (set-option :rlimit {rlimit}) {OPTIONS}")
        self.tell(f"(assert (not\n(=> (= (ControlFlow 0 0) 9) {condition})\n))")
        first = outcome = self.outcome(timeout)
        failed = []
        while outcome == "invalid":
            failed.append(self.failed_assertion())
            outcome = self.outcome(timeout)
        self.tell("(pop 1)")
        assert 0 < int(self.read("(get-info :rlimit)", r"\(:rlimit (\d+)\)")) < 2**31
        return first, sorted(failed)


def main() -> None:
    session = Session(sys.argv[1] if sys.argv[1:] else "summit")
    assert session.verify(["(> (f (f x)) (+ x 1))"]) == ("valid", [])
    assert session.verify(["(> (f x) x)", "(> x 0)", "(> (f x) 1)", "(> (f x) 5)"]) == ("invalid", [2, 4])

    pigeons, holes = range(16), range(15)
    declarations = " ".join(f"(declare-fun in{p}_{h} () Bool)" for p in pigeons for h in holes)
    homeless = [f"(not (or {' '.join(f'in{p}_{h}' for h in holes)}))" for p in pigeons]
    crowded = [f"(and in{p}_{h} in{q}_{h})" for p, q in combinations(pigeons, 2) for h in holes]
    hard = [f"(or {' '.join(homeless + crowded)})"]
    assert session.verify(hard, declarations, timeout=100) == ("out of time", [])
    assert session.verify(hard, declarations, rlimit=100_000) == ("out of resource", [])
    assert session.verify(["(> (f x) x)"], rlimit=100_000) == ("valid", [])
    print("boogie: a session in the shape of Boogie 3 reads as it should")


if __name__ == "__main__":
    main()
