"""Have Summit certify each `unsat` of a script, and the checker judge the certificates."""

import argparse
import re
import shutil
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from fuzz.findings import Finding, Trouble

SECONDS = 2
CAUSE = "uncertified because "


def add_option(parser: argparse.ArgumentParser) -> None:
    meaning = "check the certificate of every unsat, with this solver for the obligations"
    parser.add_argument("--certificates", metavar="SOLVER", help=meaning)


def summary(tally: Counter[str]) -> str:
    valid, unconfirmed = tally["certified"], tally["uncertified"]
    share = unconfirmed / max(valid + unconfirmed, 1)
    causes = sorted(((count, key) for key, count in tally.items() if key.startswith(CAUSE)), reverse=True)
    lines = [f"certificates: {valid} valid, {unconfirmed} unconfirmed ({share:.1%})"]
    return "\n".join(lines + [f"{count:8} {key.removeprefix(CAUSE)}" for count, key in causes])


def cause(verdict: str) -> str:
    """Why a verdict is `unconfirmed`, without its places and names."""
    if hole := re.match(r"unconfirmed: a hole at [^:]*: ([^(]*)", verdict):
        return hole[1].strip()
    return "a command was left out" if "left out" in verdict else "the solver did not decide an obligation"


@dataclass(frozen=True)
class Certifier:
    summit: list[str]
    peer: str

    def run(self, text: str) -> tuple[Counter[str], Finding | None]:
        """How many are `certified` and `uncertified`. One that the checker rejects is a fault."""
        checker = Path(shutil.which(self.summit[0]) or "").with_name("summit-check")
        with tempfile.TemporaryDirectory() as folder:
            script, certificates = Path(folder, "script.smt2"), Path(folder, "certificates")
            script.write_text(text)
            solve = [*self.summit, f"--timeout={SECONDS}", f"--certificate={certificates}", str(script)]
            solved = subprocess.run(solve, capture_output=True, text=True, check=False)
            if solved.returncode not in (0, 1):
                return Counter(), Finding(Trouble.CRASH, " ".join(solved.stderr.split())[:300])
            if not certificates.read_text():
                return Counter(["uncertified", CAUSE + "the second run found no unsat in time"]), None
            check = [
                str(checker),
                f"--solver={self.peer}",
                f"--timeout={SECONDS}",
                str(script),
                str(certificates),
            ]
            checked = subprocess.run(check, capture_output=True, text=True, check=False)
        verdicts = checked.stdout.splitlines()
        tally = Counter("certified" if line.startswith("valid") else "uncertified" for line in verdicts)
        tally.update(CAUSE + cause(line) for line in verdicts if line.startswith("unconfirmed"))
        if checked.returncode in (0, 2):
            return tally, None
        complaint = next((line for line in verdicts if line.startswith("invalid")), checked.stderr.strip())
        return tally, Finding(Trouble.CERTIFICATE, complaint)
