"""Landings of up to 12 aircraft, beside a model with an order for each pair in CP-SAT."""

from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from random import Random

from ortools.sat.python import cp_model

import airland
import cp_sat
import program
from airland import Aircraft
from program import Answer


@dataclass(frozen=True)
class Kind:
    # The targets lie within this time, and a window reaches at most so far from its target.
    spread: int
    reach: int
    separations: range
    zero_share: float = 0.0
    counts: range = range(6, 13)

    def draw_separation(self, rng: Random) -> int:
        return 0 if rng.random() < self.zero_share else rng.choice(self.separations)


KINDS = {
    "tight": Kind(spread=300, reach=400, separations=range(40, 160)),
    "loose": Kind(spread=600, reach=5000, separations=range(60, 200)),
    "degenerate": Kind(spread=20, reach=1000, separations=range(1, 200), zero_share=0.25),
    "overloaded": Kind(spread=150, reach=200, separations=range(30, 200)),
    "alike": Kind(spread=5, reach=3000, separations=range(60, 70), counts=range(12, 13)),
}


def draw(kind: Kind, rng: Random) -> list[Aircraft]:
    count = rng.choice(kind.counts)
    classes = rng.choice([3, count])
    table = [[kind.draw_separation(rng) for _ in range(classes)] for _ in range(classes)]
    aircraft = []
    for leader in range(count):
        target = kind.reach + rng.randint(0, kind.spread)
        one = Aircraft(
            earliest=target - rng.randint(0, kind.reach // 2),
            target=target,
            latest=target + rng.randint(0, kind.reach),
            cost_early=rng.randint(0, 5),
            cost_late=rng.randint(1, 9),
            separations=[table[leader % classes][other % classes] for other in range(count)],
        )
        aircraft.append(one)
    return aircraft


def plain_model(aircraft: list[Aircraft], runways: int) -> cp_model.CpModel:
    model = cp_model.CpModel()
    times = [model.new_int_var(one.earliest, one.latest, "time") for one in aircraft]
    # Runways are alike, so the first aircraft need only the first of them.
    on = [model.new_int_var(0, min(place, runways - 1), "runway") for place in range(len(aircraft))]
    for a, b in combinations(range(len(aircraft)), 2):
        apart = model.new_bool_var("apart")
        model.add(on[a] != on[b]).only_enforce_if(apart)
        choices = [apart]
        for leader, follower in ((a, b), (b, a)):
            leads = model.new_bool_var("leads")
            separation = aircraft[leader].separations[follower]
            model.add(times[follower] >= times[leader] + separation).only_enforce_if(leads)
            choices.append(leads)
        model.add_bool_or(choices)
    costs = []
    for one, time in zip(aircraft, times, strict=True):
        early = model.new_int_var(0, one.target - one.earliest, "early")
        late = model.new_int_var(0, one.latest - one.target, "late")
        model.add(time == one.target - early + late)
        costs.append(one.cost_early * early + one.cost_late * late)
    model.minimize(sum(costs))
    return model


def compare(kind: str, rng: Random, folder: Path, limit_s: float) -> tuple[Answer, Answer]:
    aircraft = draw(KINDS[kind], rng)
    runways = rng.choice([1, 1, 2, 3, 4])
    path = folder / "landing.txt"
    airland.write(path, aircraft)
    ours = program.solve("landing", path, "--runways", runways, "--time-limit", limit_s)
    theirs, _ = cp_sat.solve(plain_model(aircraft, runways), limit_s)
    return ours, theirs
