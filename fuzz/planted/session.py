"""One solver process that runs script after script."""

import os
import select
import subprocess
from collections import Counter
from contextlib import suppress

from fuzz.findings import Finding, Trouble
from fuzz.planted.scripts import Planted, Role

PATIENCE_SECONDS = 20
FREE, BOUND, DONE = '"free"', '"bound"', '"done"'


def text_of(script: Planted) -> str:
    marked = f"(echo {FREE}) {{}} (echo {BOUND})\n"
    return "".join(
        (marked if step.role is Role.FREE else "{}\n").format(step.text) for step in script.lines()
    )


class Session:
    def __init__(self, command: list[str], options: str) -> None:
        self._command, self._options = command, options
        self._process: subprocess.Popen[bytes] | None = None

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.communicate()
            self._process = None

    def _exchange(self, text: str) -> tuple[str, Finding | None]:
        if not self._process:
            pipe = subprocess.PIPE
            self._process = subprocess.Popen(self._command, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT)
        assert self._process.stdin
        assert self._process.stdout
        source, output = self._process.stdout.fileno(), b""
        with suppress(BrokenPipeError):
            os.write(self._process.stdin.fileno(), f"(reset){self._options}\n{text}(echo {DONE})\n".encode())
        while not output.endswith(f"{DONE}\n".encode()):
            if not select.select([source], [], [], PATIENCE_SECONDS)[0]:
                self.close()
                return "", Finding(Trouble.TIMEOUT, f"the time limit was ignored for {PATIENCE_SECONDS} s")
            if not (more := os.read(source, 1 << 16)):
                self.close()
                complaint = output.decode(errors="replace")
                return "", Finding(
                    Trouble.CRASH,
                    " ".join(complaint.split("panicked")[-1].split("stack backtrace")[0].split())[:300],
                )
            output += more
        return output.decode(errors="replace"), None

    def run(self, script: Planted) -> tuple[Counter[str], Finding | None]:
        """How often each answer came, and the first fault."""
        output, finding = self._exchange(text_of(script))
        answers: Counter[str] = Counter()
        is_free = False
        for line in output.splitlines()[:-1]:
            if line in (FREE, BOUND):
                is_free = line == FREE
            elif line in ("sat", "unknown") or (is_free and line == "unsat"):
                answers[line] += 1
            elif line == "unsat" or (not is_free and line.startswith("(error") and "finite" in line):
                finding = finding or Finding(Trouble.WRONG, line)
            elif not line.startswith(("(error", "unsupported")):
                finding = finding or Finding(Trouble.DIAGNOSTIC, line)
            elif not is_free:
                finding = finding or Finding(Trouble.ERROR, line)
        return answers, finding
