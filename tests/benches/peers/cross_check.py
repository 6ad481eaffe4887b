#!/usr/bin/env python3
"""Sets our answers to seeded problems of unlike kinds beside those of plain models in CP-SAT.

It prints every disagreement and every unknown, and fails if there is a disagreement: a plan of one
side that costs less than the other's bound. It needs `ortools`, and `cargo build --release`.
"""

import argparse
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import arrivals
import landings
import paths
import routing
import shifts
import slots
from program import Answer

Compare = Callable[[str, Random, Path, float], tuple[Answer, Answer]]

MODELS: dict[str, tuple[Iterable[str], Compare]] = {
    "landings": (landings.KINDS, landings.compare),
    "paths": (paths.KINDS, paths.compare),
    "routing": (routing.KINDS, routing.compare),
    "shifts": (shifts.KINDS, shifts.compare),
    "slots": (slots.KINDS, slots.compare),
    "arrivals": (arrivals.KINDS, arrivals.compare),
}


def summary(answers: list[Answer]) -> str:
    proved = sum(answer.is_proved for answer in answers)
    unknown = sum(answer.is_unknown for answer in answers)
    seconds = [answer.seconds for answer in answers]
    return f"{proved} proved, {unknown} unknown, {sum(seconds):.2f} s, at most {max(seconds):.2f} s"


def check(model: str, kind: str, seeds: int, limit_s: float) -> int:
    """Gives the number of disagreements."""
    _, compare = MODELS[model]
    all_ours = []
    all_theirs = []
    disagreements = 0
    for seed in range(seeds):
        with TemporaryDirectory() as folder:
            ours, theirs = compare(kind, Random(f"{kind} {seed}"), Path(folder), limit_s)
        all_ours.append(ours)
        all_theirs.append(theirs)
        disagrees = ours.undercuts(theirs) or theirs.undercuts(ours)
        disagreements += disagrees
        if disagrees or ours.is_unknown:
            fault = "DISAGREEMENT" if disagrees else "UNKNOWN"
            print(f"{fault}: {model}, {kind}, seed {seed}: ours {ours}; CP-SAT {theirs}")
    infeasible = sum(answer.bound == float("inf") for answer in all_ours)
    print(f"{model}, {kind} ({infeasible} of {seeds} infeasible)")
    print(f"  ours: {summary(all_ours)}\n  CP-SAT: {summary(all_theirs)}", flush=True)
    return disagreements


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", choices=MODELS, action="append", help="the default is all")
    parser.add_argument("--seeds", type=int, default=20, help="problems of each kind")
    parser.add_argument("--time-limit", type=float, default=2, help="seconds for each side")
    arguments = parser.parse_args()
    disagreements = 0
    for model in arguments.model or MODELS:
        kinds, _ = MODELS[model]
        for kind in kinds:
            disagreements += check(model, kind, arguments.seeds, arguments.time_limit)
    sys.exit(f"{disagreements} disagreements" if disagreements else 0)


if __name__ == "__main__":
    main()
