#!/usr/bin/env python3
"""Run an SMT-LIB file with the `cvc5` package from PyPI, which has no binary."""

import argparse
import sys
from pathlib import Path

import cvc5


def main() -> int:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("-o", "--option", action="append", default=[], metavar="NAME=VALUE")
    arguments.add_argument("--version", action="version", version=f"cvc5 {cvc5.__version__}")
    arguments.add_argument("file", type=Path)
    options = arguments.parse_args()

    solver = cvc5.Solver(cvc5.TermManager())
    try:
        # The binary is not incremental unless asked, and the library is; that would handicap it.
        checks = options.file.read_bytes().count(b"(check-sat")
        solver.setOption("incremental", "true" if checks > 1 else "false")
        for option in options.option:
            name, _, value = option.partition("=")
            solver.setOption(name, value or "true")
        parser = cvc5.InputParser(solver)
        parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(options.file))
        while not (command := parser.nextCommand()).isNull():
            print(command.invoke(solver, parser.getSymbolManager()), end="", flush=True)
    except (OSError, RuntimeError) as error:
        message = str(error).replace('"', '""')
        print(f'(error "{message}")')
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
