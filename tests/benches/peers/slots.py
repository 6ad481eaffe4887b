"""Ground delays of flights along the equator, beside a choice of one delay each in CP-SAT."""

import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from random import Random

from ortools.sat.python import cp_model

import cp_sat
import program
from program import Answer

# Sector k reaches from k to k + 1 degrees east.
SECTORS = 4
WINDOW_S = 3600
WINDOW_STEP_S = 1200
# A multiple of the windows' step.
MIDNIGHT_S = 1_751_328_000


@dataclass(frozen=True)
class Kind:
    flights: range
    capacities: range
    # The flights start within so many minutes, and may wait for so many.
    spread_min: int
    most_delay_min: int
    # They start at multiples of this.
    step_s: int = 1


KINDS = {
    "tight": Kind(flights=range(20, 30), capacities=range(5, 8), spread_min=120, most_delay_min=90),
    "loose": Kind(
        flights=range(30, 60), capacities=range(9, 16), spread_min=180, most_delay_min=90
    ),
    "degenerate": Kind(
        flights=range(8, 16), capacities=range(3, 6), spread_min=60, most_delay_min=120, step_s=1200
    ),
    "overloaded": Kind(
        flights=range(15, 25), capacities=range(5, 9), spread_min=90, most_delay_min=25
    ),
}


@dataclass(frozen=True)
class Flight:
    """From the middle of one sector to that of another."""

    start_s: int
    first: int
    last: int
    # It is odd, so that no border is crossed at the very start of a window.
    seconds_per_degree: int

    def entries(self) -> dict[int, float]:
        """The time at which it enters each sector."""
        sectors = range(min(self.first, self.last), max(self.first, self.last) + 1)
        degrees = {sector: max(abs(sector - self.first) - 0.5, 0) for sector in sectors}
        return {at: self.start_s + self.seconds_per_degree * degrees[at] for at in sectors}

    def rows(self, name: str) -> str:
        end_s = self.start_s + self.seconds_per_degree * abs(self.last - self.first)
        ends = (self.start_s, self.first), (end_s, self.last)
        return "".join(f"{name},{time_s},0,{sector + 0.5},35000\n" for time_s, sector in ends)


def draw(kind: Kind, rng: Random) -> Flight:
    first, last = rng.sample(range(SECTORS), 2)
    start_s = MIDNIGHT_S + rng.randrange(0, 60 * kind.spread_min, kind.step_s)
    return Flight(start_s, first, last, rng.randrange(451, 551, 2))


def as_feature(sector: int, capacity: int) -> dict[str, object]:
    outline = [[sector, -1], [sector + 1, -1], [sector + 1, 1], [sector, 1], [sector, -1]]
    return {
        "type": "Feature",
        "properties": {
            "name": f"S{sector}",
            "lower_ft": 0,
            "upper_ft": 60000,
            "capacity": capacity,
        },
        "geometry": {"type": "Polygon", "coordinates": [outline]},
    }


def plain_model(flights: list[Flight], capacities: list[int], most_min: int) -> cp_model.CpModel:
    model = cp_model.CpModel()
    # For each sector and window, the choices that count in it.
    demand = defaultdict(list)
    delays = []
    for flight in flights:
        choices = [model.new_bool_var("delay") for _ in range(most_min + 1)]
        model.add_exactly_one(choices)
        for minutes, choice in enumerate(choices):
            delays.append(minutes * choice)
            for sector, time_s in flight.entries().items():
                latest = int((time_s + 60 * minutes) // WINDOW_STEP_S)
                for earlier in range(WINDOW_S // WINDOW_STEP_S):
                    demand[sector, latest - earlier].append(choice)
    for (sector, _), counted in demand.items():
        model.add(sum(counted) <= capacities[sector])
    model.minimize(sum(delays))
    return model


def compare(name: str, rng: Random, folder: Path, limit_s: float) -> tuple[Answer, Answer]:
    kind = KINDS[name]
    flights = [draw(kind, rng) for _ in range(rng.choice(kind.flights))]
    capacities = [rng.choice(kind.capacities) for _ in range(SECTORS)]
    traffic = folder / "traffic.csv"
    rows = (flight.rows(f"F{number}") for number, flight in enumerate(flights))
    traffic.write_text("flight_id,timestamp,latitude,longitude,altitude\n" + "".join(rows))
    sectors = folder / "sectors.geojson"
    features = [as_feature(sector, capacity) for sector, capacity in enumerate(capacities)]
    sectors.write_text(json.dumps({"type": "FeatureCollection", "features": features}))

    limits = ["--max-shift-min", kind.most_delay_min, "--time-limit", limit_s]
    ours = program.solve("slots", traffic, "--sectors", sectors, *limits)
    theirs, _ = cp_sat.solve(plain_model(flights, capacities, kind.most_delay_min), limit_s)
    return ours, theirs
