"""Arrival trees on small grids, beside a choice of one route for each entry in CP-SAT."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, combinations, pairwise, product
from math import dist
from pathlib import Path
from random import Random

from ortools.sat.python import cp_model

import cp_sat
import program
from program import Answer

Node = tuple[int, int]
Route = tuple[Node, ...]

SIDE = 6
SPACING_NM = 6
STEP_S = 30
MOST_EDGES = 7
RUNWAY = (3, 5)
APPROACH = (3, 4)
BORDER = [(0, 1), (0, 3), (1, 0), (3, 0), (5, 0), (5, 2)]
# Each is a turn of 45° from the one before it.
HEADINGS = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)]
WAKES = ["light", "medium", "heavy"]
# The model's costs are whole numbers of so many parts of a mile.
PARTS = 10**8


@dataclass(frozen=True)
class Kind:
    # The planned times lie within the spread, and entry times within the window of them.
    spread_s: int
    window_s: int
    separations_s: range
    edge_times_s: range
    tree_weights: tuple[float, ...] = (0.1, 0.5)


KINDS = {
    "tight": Kind(600, 120, range(60, 151, 30), range(60, 121, 30)),
    "loose": Kind(900, 900, range(60, 181), range(50, 130)),
    "degenerate": Kind(30, 180, range(30, 121, 90), range(60, 61), tree_weights=(0, 1)),
    "overloaded": Kind(600, 30, range(60, 151, 30), range(30, 181, 30)),
}


@dataclass(frozen=True)
class Aircraft:
    entry: Node
    planned_s: int
    wake: str
    profile: str


@dataclass(frozen=True)
class Problem:
    entries: list[Node]
    aircraft: list[Aircraft]
    # For each profile and number of edges, the time on each edge.
    profiles: dict[str, dict[int, list[int]]]
    # For each leader's and follower's wake class.
    separations_s: dict[tuple[str, str], int]
    window_s: int
    tree_weight: float

    def as_json(self) -> dict[str, object]:
        pairs = [
            {"leader": leader, "follower": follower, "seconds": seconds}
            for (leader, follower), seconds in self.separations_s.items()
        ]
        aircraft = [
            vars(one) | {"id": f"A{number}", "entry": str(one.entry)}
            for number, one in enumerate(self.aircraft)
        ]
        return {
            "format": "atm-arrivals/1",
            "grid": {"columns": SIDE, "rows": SIDE, "spacing_nm": SPACING_NM, "obstacles": []},
            "runway": {"node": RUNWAY, "approach_from": APPROACH},
            "entries": [{"name": str(node), "node": node} for node in self.entries],
            "max_route_edges": MOST_EDGES,
            "max_turn_deg": 45,
            "tree_weight": self.tree_weight,
            "time_step_s": STEP_S,
            "entry_window_s": self.window_s,
            "separation": {"default_s": 120, "pairs": pairs},
            "profiles": self.profiles,
            "aircraft": aircraft,
        }


def draw(kind: Kind, rng: Random) -> Problem:
    entries = rng.sample(BORDER, rng.randint(2, 4))
    profiles = {
        name: {edges: rng.choices(kind.edge_times_s, k=edges) for edges in range(1, MOST_EDGES + 1)}
        for name in ("jet", "turboprop")
    }
    aircraft = [
        Aircraft(
            entry=rng.choice(entries),
            planned_s=36000 + rng.randrange(0, kind.spread_s, STEP_S),
            wake=rng.choice(WAKES),
            profile=rng.choice(list(profiles)),
        )
        for _ in range(rng.randint(3, 6))
    ]
    separations_s = {(a, b): rng.choice(kind.separations_s) for a, b in product(WAKES, WAKES)}
    tree_weight = rng.choice(kind.tree_weights)
    return Problem(entries, aircraft, profiles, separations_s, kind.window_s, tree_weight)


def routes(start: Route, headings: list[int], entries: list[Node]) -> Iterator[Route]:
    """All that begin like this, and go on in one of these headings."""
    if start[-1] == RUNWAY:
        if start[-2] == APPROACH:
            yield start
        return
    for heading in headings if len(start) <= MOST_EDGES else []:
        x, y = (at + step for at, step in zip(start[-1], HEADINGS[heading], strict=True))
        if 0 <= x < SIDE and 0 <= y < SIDE and (x, y) not in (*start, *entries):
            turns = [(heading + turn) % len(HEADINGS) for turn in (-1, 0, 1)]
            yield from routes((*start, (x, y)), turns, entries)


class PlainModel:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.model = cp_model.CpModel()
        self.choices = {entry: self.choose_route(entry) for entry in problem.entries}
        self.edges = self.form_tree()
        passings = [(one, self.time_passings(one)) for one in problem.aircraft]
        for (a, of_a), (b, of_b) in combinations(passings, 2):
            self.separate(a, of_a, b, of_b)

        def price(route: Route, weight: float) -> int:
            return round(PARTS * SPACING_NM * weight * sum(dist(*edge) for edge in pairwise(route)))

        weight = problem.tree_weight
        costs = [price(edge, weight) * used for edge, used in self.edges.items()]
        for one in problem.aircraft:
            choices = self.choices[one.entry].items()
            costs += [price(route, 1 - weight) * chosen for route, chosen in choices]
        self.model.minimize(sum(costs))

    def choose_route(self, entry: Node) -> dict[Route, cp_model.IntVar]:
        found = routes((entry,), list(range(len(HEADINGS))), self.problem.entries)
        choices = {route: self.model.new_bool_var("route") for route in found}
        self.model.add_exactly_one(choices.values())
        return choices

    def form_tree(self) -> dict[Route, cp_model.IntVar]:
        edges: dict[Route, cp_model.IntVar] = defaultdict(lambda: self.model.new_bool_var("edge"))
        for choices in self.choices.values():
            for route, chosen in choices.items():
                for edge in pairwise(route):
                    self.model.add_implication(chosen, edges[edge])
        for node in product(range(SIDE), range(SIDE)):
            self.model.add(sum(used for edge, used in edges.items() if edge[1] == node) <= 2)
            self.model.add_at_most_one(used for edge, used in edges.items() if edge[0] == node)
        # Edges cross where they have the same middle.
        by_middle = defaultdict(list)
        for ((x0, y0), (x1, y1)), used in edges.items():
            by_middle[x0 + x1, y0 + y1].append(used)
        for crossing in by_middle.values():
            self.model.add_at_most_one(crossing)
        return edges

    def time_passings(self, one: Aircraft) -> dict[Node, cp_model.IntVar]:
        """Its time at each node. That is free at a node which it does not pass."""
        reach = self.problem.window_s // STEP_S
        entry_s = one.planned_s + STEP_S * self.model.new_int_var(-reach, reach, "steps")
        times: dict[Node, cp_model.IntVar] = {}
        for route, chosen in self.choices[one.entry].items():
            elapsed_s = accumulate(self.problem.profiles[one.profile][len(route) - 1], initial=0)
            for node, seconds in zip(route, elapsed_s, strict=True):
                if node not in times:
                    times[node] = self.model.new_int_var(0, 86400, "time")
                self.model.add(times[node] == entry_s + seconds).only_enforce_if(chosen)
        return times

    def separate(
        self,
        a: Aircraft,
        of_a: dict[Node, cp_model.IntVar],
        b: Aircraft,
        of_b: dict[Node, cp_model.IntVar],
    ) -> None:
        """Routes that have met stay together, and nobody overtakes. So a pair has one order."""
        a_leads = self.model.new_bool_var("leads")
        behind_a_s = self.problem.separations_s[a.wake, b.wake]
        behind_b_s = self.problem.separations_s[b.wake, a.wake]
        for node in sorted(of_a.keys() & of_b.keys()):
            self.model.add(of_b[node] >= of_a[node] + behind_a_s).only_enforce_if(a_leads)
            self.model.add(of_a[node] >= of_b[node] + behind_b_s).only_enforce_if(~a_leads)


def compare(kind: str, rng: Random, folder: Path, limit_s: float) -> tuple[Answer, Answer]:
    problem = draw(KINDS[kind], rng)
    path = folder / "arrivals.json"
    path.write_text(json.dumps(problem.as_json()))
    ours = program.solve("arrivals", path, "--no-explanation", "--time-limit", limit_s)
    theirs, _ = cp_sat.solve(PlainModel(problem).model, limit_s)
    return ours, replace(theirs, cost=theirs.cost / PARTS, bound=theirs.bound / PARTS)
