"""Run the solver on a script, and hold its answers against an oracle's."""

import subprocess
import tempfile
from dataclasses import dataclass, field

from fuzz.findings import Finding, Trouble
from fuzz.fragment import is_decided
from fuzz.oracles.expect import Answer, Expected, Oracle
from fuzz.referee import Referee
from fuzz.script import CHECKS, Query, queries
from fuzz.sexpr import Expr, Script, head, parse, show, show_script


@dataclass
class Verdict:
    finding: Finding | None = None
    # For each check that passed: the answer, and whether the oracle allowed no other.
    answers: list[tuple[str, bool]] = field(default_factory=list)


@dataclass(frozen=True)
class Judge:
    solver: list[str]
    timeout: float
    referee: Referee

    def run(self, script: Script) -> tuple[Script, Finding | None]:
        """The solver's responses, and what went wrong with its process."""
        with tempfile.NamedTemporaryFile("w", suffix=".smt2") as file:
            file.write(show_script(script))
            file.flush()
            try:
                done = subprocess.run(
                    [*self.solver, file.name],
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=self.timeout,
                    check=False,
                )
            except subprocess.TimeoutExpired as expired:
                late = Finding(Trouble.TIMEOUT, f"no answer in {self.timeout} s")
                return parse((expired.stdout or b"").decode(errors="replace")), late
        responses = parse(done.stdout.decode(errors="replace"))
        complaint = " ".join(done.stderr.decode(errors="replace").split())[:300]
        if done.returncode not in (0, 1):
            return responses, Finding(Trouble.CRASH, f"status {done.returncode}: {complaint}")
        return responses, Finding(Trouble.DIAGNOSTIC, complaint) if complaint else None

    def judge(self, script: Script, oracle: Oracle, *, round_trip: bool) -> Verdict:
        asked = list(queries(script))
        expected = [self.referee.expect(oracle, query) for query in asked]
        responses, mishap = self.run(script)
        verdict = Verdict()
        findings = [mishap]
        for query, allowed, response in zip(asked, expected, responses, strict=False):
            findings.append(compare(query, allowed, response))
            if findings[-1] is None:
                answer = answer_of(response)
                verdict.answers.append((answer.value if answer else "unknown", len(allowed) == 1))
            elif findings[-1].trouble == Trouble.ERROR:
                break  # Later responses may no longer line up with the checks.
        if not any(findings) and len(responses) != len(asked):
            findings.append(Finding(Trouble.ERROR, f"{len(responses)} responses to {len(asked)} checks"))
        if round_trip and not any(findings) and responses[-1:] == ("sat",) and head(script[-1]) in CHECKS:
            findings.append(self.read_back(script, asked[-1]))
        gravest_first = list(Trouble)
        verdict.finding = min(
            filter(None, findings), key=lambda f: gravest_first.index(f.trouble), default=None
        )
        return verdict

    def read_back(self, script: Script, query: Query) -> Finding | None:
        """Assert the model of the last check beside its query, which must stay satisfiable."""
        responses, mishap = self.run((("set-option", ":produce-models", "true"), *script, ("get-model",)))
        if mishap:
            return mishap
        model = responses[-1]
        if isinstance(model, str) or head(model) == "error":
            return Finding(Trouble.MODEL, f"get-model gave {show(model)}")
        pinned = with_model(query, model)
        commands = (
            *pinned.declarations,
            *(("assert", formula) for formula in pinned.formulas),
            ("check-sat",),
        )
        responses, mishap = self.run(commands)
        if mishap or responses == ("sat",) or (responses == ("unknown",) and not is_decided(pinned)):
            return mishap
        return Finding(Trouble.MODEL, f"beside its own model, the script gives {show(responses)}")


def with_model(query: Query, model: Script) -> Query:
    """Constants are equated with their values, and functions replaced by their definitions."""
    functions = {entry[1]: entry for entry in model if head(entry) == "define-fun" and entry[2]}
    declared = {declaration[1] for declaration in query.declarations}
    sorts = [d for d in query.declarations if head(d) == "declare-sort"]
    elements = [e for e in model if head(e) in ("declare-fun", "declare-const") and e[1] not in declared]
    symbols = [functions.get(d[1], d) if head(d) == "declare-fun" else d for d in query.declarations]
    constants = {d[1] for d in query.declarations if head(d) == "declare-const"}
    values = [("=", e[1], e[4]) for e in model if head(e) == "define-fun" and e[1] in constants]
    return Query((*sorts, *elements, *(s for s in symbols if s not in sorts)), (*query.formulas, *values))


def answer_of(response: Expr) -> Answer | None:
    if response in ("sat", "unsat"):
        return Answer(response)
    return Answer.INFINITE if head(response) == "error" and "finite" in show(response) else None


def compare(query: Query, allowed: Expected, response: Expr) -> Finding | None:
    wanted = " or ".join(sorted(answer.value for answer in allowed))
    if answer := answer_of(response):
        return None if answer in allowed else Finding(Trouble.WRONG, f"{answer.value}, expected {wanted}")
    if response != "unknown":
        return Finding(Trouble.ERROR, show(response))
    return Finding(Trouble.UNKNOWN, f"unknown, expected {wanted}") if is_decided(query) else None
