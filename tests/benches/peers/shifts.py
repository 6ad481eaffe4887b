#!/usr/bin/env python3
"""Deconfliction by shifts alone, beside a choice of one shift each in CP-SAT.

As a program it times both on a file of traffic, with a floor of 10,000 ft. Our time includes
finding the differences at which pairs are in conflict. CP-SAT is given them.
"""

import argparse
import csv
import gzip
from cmath import rect
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import combinations
from math import inf, tau
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from ortools.sat.python import cp_model

import cp_sat
import program
from program import Answer

STEP_S = 60
MINIMUM_NM = 5
# Exactly the minimum apart is separated.
ROUNDING_NM = 1e-6
DURATION_S = 1230

# For two flights, the first one's shift less the second's at which they are in conflict.
Bans = dict[tuple[str, str], set[int]]


@dataclass(frozen=True)
class Kind:
    flights: range
    # The flights start within so many minutes, and may be shifted by so many.
    spread_min: int
    most_shift_min: int
    # Whether all are alike, on two routes that cross, and start at whole minutes.
    is_regular: bool = False


KINDS = {
    "tight": Kind(flights=range(10, 17), spread_min=10, most_shift_min=5),
    "loose": Kind(flights=range(20, 60), spread_min=120, most_shift_min=15),
    "degenerate": Kind(flights=range(5, 10), spread_min=6, most_shift_min=10, is_regular=True),
    "overloaded": Kind(flights=range(6, 12), spread_min=3, most_shift_min=1),
}


@dataclass(frozen=True)
class Flight:
    """It flies straight and level on a plane, in which a place is a complex number."""

    start_s: float
    origin: complex
    velocity: complex

    def place(self, time_s: float) -> complex:
        return self.origin + self.velocity * (time_s - self.start_s)

    def conflicts(self, other: "Flight", later_s: float) -> bool:
        """If it departs so much later."""
        first_s = max(self.start_s + later_s, other.start_s)
        last_s = min(self.start_s + later_s, other.start_s) + DURATION_S
        gap = self.place(first_s - later_s) - other.place(first_s)
        closing = self.velocity - other.velocity
        closest_s = -(gap / closing).real if closing else 0
        nearest = gap + closing * min(max(closest_s, 0), last_s - first_s)
        return first_s < last_s and abs(nearest) < MINIMUM_NM - ROUNDING_NM


def draw(kind: Kind, rng: Random) -> Flight:
    if kind.is_regular:
        velocity = 1j ** rng.randrange(2) * MINIMUM_NM / STEP_S
        return Flight(STEP_S * rng.randrange(kind.spread_min), -600 * velocity, velocity)
    velocity = rect(rng.uniform(400, 480) / 3600, rng.uniform(0, tau))
    middle = rect(rng.uniform(0, 15), rng.uniform(0, tau))
    return Flight(rng.randrange(60 * kind.spread_min), middle - velocity * DURATION_S / 2, velocity)


def solve_plainly(bans: Bans, most_shift: int, limit_s: float) -> Answer:
    """It adds the pairs that its last optimum leaves in conflict. All at once are far slower."""
    model = cp_model.CpModel()
    allowed = range(-most_shift, most_shift + 1)
    choices: dict[str, dict[int, cp_model.IntVar]] = {}
    shifts: dict[str, int] = defaultdict(int)
    answer = Answer(cost=0, bound=0, seconds=0, is_proved=True)
    seconds = 0.0
    while conflicts := [(a, b) for a, b in bans if shifts[a] - shifts[b] in bans[a, b]]:
        if not answer.is_proved or seconds >= limit_s:
            return Answer(inf, answer.bound, seconds)
        for a, b in conflicts:
            for name in sorted({a, b} - choices.keys()):
                choices[name] = {shift: model.new_bool_var(name) for shift in allowed}
                model.add_exactly_one(choices[name].values())
            for own, chosen in choices[a].items():
                banned = [one for shift, one in choices[b].items() if own - shift in bans[a, b]]
                model.add_at_most_one(chosen, *banned)
        every_choice = (choice for of_flight in choices.values() for choice in of_flight.items())
        model.minimize(sum(abs(shift) * chosen for shift, chosen in every_choice))
        last_bound = answer.bound
        answer, solver = cp_sat.solve(model, limit_s - seconds, is_linear=True)
        answer = replace(answer, bound=max(answer.bound, last_bound))
        seconds += answer.seconds
        if answer.cost == inf:
            break
        for name, of_flight in choices.items():
            shifts[name] = next(shift for shift in allowed if solver.value(of_flight[shift]))
    return replace(answer, seconds=seconds)


def solve(path: Path, most_shift: int, *settings: object) -> Answer:
    shifts_alone = ["--max-extension", 0, "--max-shift-min", most_shift]
    return program.solve("deconflict", path, *shifts_alone, *settings)


def compare(name: str, rng: Random, folder: Path, limit_s: float) -> tuple[Answer, Answer]:
    kind = KINDS[name]
    flights = {f"F{number}": draw(kind, rng) for number in range(rng.choice(kind.flights))}
    lines = ["flight_id,timestamp,x_nm,y_nm,altitude"]
    for flight_id, one in flights.items():
        for time_s in one.start_s, one.start_s + DURATION_S:
            place = one.place(time_s)
            lines.append(f"{flight_id},{time_s},{place.real},{place.imag},35000")
    path = folder / "traffic.csv"
    path.write_text("\n".join(lines))

    differences = range(-2 * kind.most_shift_min, 2 * kind.most_shift_min + 1)
    bans = {
        (a, b): {steps for steps in differences if flights[a].conflicts(flights[b], STEP_S * steps)}
        for a, b in combinations(flights, 2)
    }
    ours = solve(path, kind.most_shift_min, "--time-limit", limit_s)
    return ours, solve_plainly(bans, kind.most_shift_min, limit_s)


def detected_bans(path: Path, most_shift: int, folder: Path) -> Bans:
    """From `atm detect` on the flights together with later copies of them."""
    with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as file:
        rows = list(csv.DictReader(file))
    bans: Bans = defaultdict(set)
    both = folder / "both.csv"
    episodes = folder / "episodes.csv"
    for steps in range(2 * most_shift + 1):
        with both.open("w") as file:
            writer = csv.DictWriter(file, rows[0].keys())
            writer.writeheader()
            for prefix, later_s in ("early ", 0), ("late ", STEP_S * steps):
                for row in rows:
                    time_s = float(row["timestamp"]) + later_s
                    name = prefix + row["flight_id"]
                    writer.writerow(row | {"flight_id": name, "timestamp": time_s})
        program.run("detect", both, "--floor-ft", 10000, "--out", episodes)
        for episode in csv.DictReader(episodes.read_text().splitlines()):
            names = dict(episode[flight].split(" ", 1) for flight in ("flight_a", "flight_b"))
            if len(set(names.values())) == 2:
                first, second = sorted(names.values())
                bans[first, second].add(steps if first == names["late"] else -steps)
    return bans


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("traffic", type=Path, help="CSV with flight_id, and timestamp in seconds")
    parser.add_argument("--max-shift-min", type=int, default=15)
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each side")
    arguments = parser.parse_args()
    most_shift = arguments.max_shift_min
    limit_s = arguments.time_limit
    with TemporaryDirectory() as folder:
        bans = detected_bans(arguments.traffic, most_shift, Path(folder))
    ours = solve(arguments.traffic, most_shift, "--floor-ft", 10000, "--time-limit", limit_s)
    for side, answer in ("ours", ours), ("CP-SAT", solve_plainly(bans, most_shift, limit_s)):
        print(f"{side}: {answer}, in {answer.seconds:.3f} s")


if __name__ == "__main__":
    main()
