"""Speed control with inertia on straight paths, beside a model on steps of time in CP-SAT.

The plain model holds only some of the plans, so it gives no bound. Our checker prices its plan.
"""

import json
from dataclasses import dataclass
from itertools import combinations, pairwise
from math import ceil, cos, inf, sin, tau
from pathlib import Path
from random import Random
from typing import Any

from ortools.sat.python import cp_model

import cp_sat
import program
from program import Answer

STEP_S = 20
# A step adds the sum of its first and its last speed, in knots, to a distance in these units.
UNITS_PER_NM = 2 * 3600 // STEP_S
MINIMUM_NM = 3
# Within a step, two aircraft are at most this far from their places in uniform motion.
SAG_NM = 0.03
# Two aircraft are separated along one of so many directions.
DIRECTIONS = 12
# The factors of the model are whole numbers of this many parts.
PARTS = 10_000


@dataclass(frozen=True)
class Kind:
    # The speeds reach so far from the mean, and change by at most so much in a step.
    range_kt: int
    change_kt: int
    in_trail: bool = False


KINDS = {
    "loose": Kind(range_kt=70, change_kt=20),
    "tight": Kind(range_kt=35, change_kt=10),
    "in trail": Kind(range_kt=60, change_kt=10, in_trail=True),
    "sluggish": Kind(range_kt=50, change_kt=2),
}


@dataclass(frozen=True)
class Aircraft:
    """It flies a straight path whose middle is the origin."""

    angle: float
    length_nm: int
    steps: range
    speeds_kt: range
    start_kt: int
    change_kt: int

    def place(self, miles: float) -> tuple[float, float]:
        along = miles - self.length_nm / 2
        return along * cos(self.angle), along * sin(self.angle)


def draw(kind: Kind, rng: Random) -> list[Aircraft]:
    aircraft = []
    for number in range(rng.randint(2, 3)):
        first = 4 * number if kind.in_trail else rng.randint(0, 5)
        count = rng.randint(23, 25)
        length_nm = 32
        mean_kt = 3600 * length_nm // (count * STEP_S)
        one = Aircraft(
            angle=0 if kind.in_trail and number < 2 else 1.1 * number + rng.uniform(-0.3, 0.3),
            length_nm=length_nm,
            steps=range(first, first + count + 1),
            speeds_kt=range(mean_kt - kind.range_kt, mean_kt + kind.range_kt + 1),
            start_kt=mean_kt + rng.randint(-kind.range_kt // 3, kind.range_kt // 3),
            change_kt=kind.change_kt,
        )
        aircraft.append(one)
    return aircraft


def as_problem(aircraft: list[Aircraft]) -> dict[str, Any]:
    waypoints = {}
    entries = []
    for number, one in enumerate(aircraft):
        waypoints[f"IN{number}"] = one.place(0)
        waypoints[f"OUT{number}"] = one.place(one.length_nm)
        entry = {
            "id": str(number),
            "from": f"IN{number}",
            "to": f"OUT{number}",
            "start_s": one.steps[0] * STEP_S,
            "arrive_s": one.steps[-1] * STEP_S,
            "min_kt": one.speeds_kt[0],
            "max_kt": one.speeds_kt[-1],
            "start_kt": one.start_kt,
            "max_acceleration_kt_s": one.change_kt / STEP_S,
        }
        entries.append(entry)
    return {
        "format": "atm-routing/1",
        "waypoints": waypoints,
        "segments": [[entry["from"], entry["to"]] for entry in entries],
        "separation": {"horizontal_nm": MINIMUM_NM},
        "aircraft": entries,
    }


class Motion:
    """An aircraft's speed and distance at each step, and the sum of its squared speeds."""

    def __init__(self, model: cp_model.CpModel, one: Aircraft) -> None:
        self.aircraft = one
        length = one.length_nm * UNITS_PER_NM
        least_kt = one.speeds_kt[0]
        most_kt = one.speeds_kt[-1]
        self.speeds = {step: model.new_int_var(least_kt, most_kt, "speed") for step in one.steps}
        self.flown = {step: model.new_int_var(0, length, "distance") for step in one.steps}
        model.add(self.speeds[one.steps[0]] == one.start_kt)
        model.add(self.flown[one.steps[0]] == 0)
        model.add(self.flown[one.steps[-1]] == length)
        for step, after in pairwise(one.steps):
            change = self.speeds[after] - self.speeds[step]
            model.add_linear_constraint(change, -one.change_kt, one.change_kt)
            gained = self.speeds[step] + self.speeds[after]
            model.add(self.flown[after] == self.flown[step] + gained)
        self.squares = [model.new_int_var(0, most_kt**2, "square") for _ in one.steps]
        for square, speed in zip(self.squares, self.speeds.values(), strict=True):
            for knots in one.speeds_kt[::10]:
                model.add(square >= 2 * knots * speed - knots**2)

    def along(self, direction: float, step: int) -> cp_model.LinearExpr:
        """Its place along a direction."""
        factor = round(PARTS * cos(self.aircraft.angle - direction))
        return factor * (self.flown[step] - self.aircraft.length_nm * UNITS_PER_NM // 2)

    def as_flight(self, number: int, solver: cp_model.CpSolver) -> dict[str, object]:
        passings = [
            {
                "time_s": step * STEP_S,
                "distance_nm": solver.value(self.flown[step]) / UNITS_PER_NM,
                "speed_kt": solver.value(self.speeds[step]),
            }
            for step in self.aircraft.steps
        ]
        return {"id": str(number), "segments": [number], "passings": passings}


def separate(model: cp_model.CpModel, a: Motion, b: Motion) -> None:
    needed = ceil((MINIMUM_NM + SAG_NM) * UNITS_PER_NM * PARTS)
    for ends in pairwise(step for step in a.speeds if step in b.speeds):
        sides = [model.new_bool_var("side") for _ in range(DIRECTIONS)]
        model.add_bool_or(sides)
        for number, side in enumerate(sides):
            direction = tau * number / DIRECTIONS
            for step in ends:
                apart = a.along(direction, step) - b.along(direction, step)
                model.add(apart >= needed).only_enforce_if(side)


def compare(kind: str, rng: Random, folder: Path, limit_s: float) -> tuple[Answer, Answer]:
    aircraft = draw(KINDS[kind], rng)
    problem = folder / "routing.json"
    problem.write_text(json.dumps(as_problem(aircraft)))
    ours = program.solve("route", problem, "--gap", 0.005, "--time-limit", limit_s)

    model = cp_model.CpModel()
    motions = [Motion(model, one) for one in aircraft]
    for a, b in combinations(motions, 2):
        separate(model, a, b)
    model.minimize(sum(square for motion in motions for square in motion.squares))
    answer, solver = cp_sat.solve(model, limit_s)
    cost = inf
    if answer.cost < inf:
        flights = [motion.as_flight(number, solver) for number, motion in enumerate(motions)]
        plan = folder / "plan.json"
        plan.write_text(json.dumps({"format": "atm-routing-plan/1", "aircraft": flights}))
        cost = program.checked_cost(problem, plan)
    return ours, Answer(cost, bound=-inf, seconds=answer.seconds)
