"""The commands around a problem's formulas."""

from random import Random

from fuzz.generators.grammar import Problem


def single_check(problem: Problem) -> list[str]:
    return [*problem.header, *(f"(assert {problem.formula()})" for _ in range(problem.size)), "(check-sat)"]


def many_checks(rng: Random, problem: Problem) -> list[str]:
    """Pushes, pops and assumptions that hover around the size at which the problem turns unsatisfiable."""
    commands = list(problem.header)
    scopes = [0]
    seen: list[str] = []

    def formula() -> str:
        # Formulas come back after a pop, also negated, to meet whatever the solver wrongly kept.
        if seen and rng.random() < 0.15:
            return rng.choice(["{}", "{}", "(not {})"]).format(rng.choice(seen))
        seen.append(problem.formula())
        return seen[-1]

    def grow(count: int) -> None:
        commands.extend(f"(assert {formula()})" for _ in range(count))
        scopes[-1] += count

    grow(rng.randint(0, problem.size // 2))
    for _ in range(rng.randint(3, 8)):
        if len(scopes) > 1 and (sum(scopes) >= problem.size or rng.random() < 0.3):
            levels = rng.randint(1, len(scopes) - 1)
            commands.append(f"(pop {levels})")
            del scopes[-levels:]
        if rng.random() < 0.85:
            levels = rng.choice([1, 1, 1, 2])
            commands.append(f"(push {levels})")
            scopes += [0] * levels
            if rng.random() < 0.2:
                # The same name is declared again, with another meaning, after a pop.
                local = f"local{len(scopes)}"
                commands.append(f"(declare-const {local} Bool)")
                commands += [f"(assert (=> {local} {formula()}))", f"(assert (or {local} {formula()}))"]
            grow(rng.randint(1, max(2, problem.size * 2 // 3)))
        if rng.random() < 0.4:
            assumptions = " ".join(formula() for _ in range(rng.randint(0, 3)))
            commands.append(f"(check-sat-assuming ({assumptions}))")
        else:
            commands.append("(check-sat)")
    return commands
