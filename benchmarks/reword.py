"""Rewrite benchmarks at random, with the same answers, to see whether a solver depends on their spelling."""

import argparse
import random
import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import TypeAlias

Expression: TypeAlias = "str | list[Expression]"
Command: TypeAlias = list[Expression]

TOKEN = re.compile(r';[^\n]*|\|[^|]*\||"(?:[^"]|"")*"|[()]|[^\s();|"]+')
MIRRORS = {"<=": ">=", ">=": "<=", "<": ">", ">": "<", "=": "=", "distinct": "distinct"}
DECLARATIONS = ("declare-fun", "declare-const")
SETTINGS = ("set-logic", "set-option", "set-info")
# Within a stretch of these commands, any order that goes by rank is legal.
RANKS = {"declare-sort": 0, "define-sort": 0, "declare-datatype": 0, "declare-datatypes": 0}
RANKS |= dict.fromkeys(DECLARATIONS, 1)
RANKS |= dict.fromkeys(("define-fun", "define-const", "define-fun-rec", "define-funs-rec"), 2)
RANKS |= {"assert": 3}
UNORDERED_RANKS = (1, 3)
STEPS = ("shuffle", "rename", "flip", "name", "push")


def parse(text: str, flips: random.Random | None) -> list[Command]:
    """With `flips`, half of the comparisons are turned round."""
    stack: list[list[Expression]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token == ")":
            done = stack.pop()
            mirror = MIRRORS.get(done[0]) if done and isinstance(done[0], str) else None
            if flips and mirror and flips.random() < 0.5:
                done = [mirror, *reversed(done[1:])]
            stack[-1].append(done)
        elif token[0] != ";":
            stack[-1].append(token)
    return [command for command in stack[0] if isinstance(command, list)]


def tokens(command: Command) -> Iterator[str]:
    pending: list[Expression] = [command]
    while pending:
        part = pending.pop()
        if isinstance(part, str):
            yield part
        else:
            yield "("
            pending += [")", *reversed(part)]


def shuffled(commands: list[Command], rng: random.Random) -> list[Command]:
    def place(command: Command) -> tuple[int, float]:
        rank = RANKS[str(command[0])]
        return rank, rng.random() * (rank in UNORDERED_RANKS)

    stretches = groupby(commands, lambda command: command[0] in RANKS)
    return [command for moves, run in stretches for command in (sorted(run, key=place) if moves else run)]


def reworded(text: str, steps: list[str], rng: random.Random) -> str:
    commands = parse(text, rng if "flip" in steps else None)
    commands = [command for command in commands if command[0] != "set-info"]
    if "shuffle" in steps:
        commands = shuffled(commands, rng)
    for number, command in enumerate(commands):
        if "name" in steps and command[0] == "assert":
            command[1] = ["!", command[1], ":named", f"reworded!{number}"]
    if "push" in steps:
        start = next((at for at, command in enumerate(commands) if command[0] not in SETTINGS), 0)
        commands[start:start] = [["push", "1"], ["check-sat"]]
    declared = [str(command[1]).strip("|") for command in commands if command[0] in DECLARATIONS]
    numbers = rng.sample(range(len(declared)), len(declared) * ("rename" in steps))
    names = {name: f"reworded${number}" for name, number in zip(declared, numbers, strict=False)}
    lines = (" ".join(names.get(token.strip("|"), token) for token in tokens(it)) for it in commands)
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("answers", type=Path, help="an answers file; its paths are relative to its folder")
    parser.add_argument("out", type=Path, help="for the new scripts, and their expected.tsv")
    parser.add_argument("prefixes", nargs="+", help="of the paths to rewrite")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--steps", nargs="+", choices=STEPS, default=list(STEPS), help="default: all")
    options = parser.parse_args()
    rows = [line.split("\t") for line in options.answers.read_text().splitlines()]
    rows = [row for row in rows if row[0].startswith(tuple(options.prefixes))]
    if not rows:
        parser.error("no path has such a prefix")
    for name, _ in rows:
        text = (options.answers.parent / name).read_text(errors="replace")
        (options.out / name).parent.mkdir(parents=True, exist_ok=True)
        rng = random.Random(f"{options.seed} {name}")
        (options.out / name).write_text(reworded(text, options.steps, rng))
    first = "sat " * ("push" in options.steps)
    listing = "".join(f"{name}\t{first}{answers}\n" for name, answers in rows)
    (options.out / "expected.tsv").write_text(listing)


if __name__ == "__main__":
    main()
