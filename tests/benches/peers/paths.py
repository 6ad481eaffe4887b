"""Up to four agents on small maps, beside a time-expanded model in CP-SAT."""

from collections import defaultdict
from dataclasses import dataclass, replace
from math import inf
from pathlib import Path
from random import Random

from ortools.sat.python import cp_model

import cp_sat
import program
from program import Answer

Cell = tuple[int, int]

# In the plain model, each agent may arrive so many steps later than it could alone.
SLACK = 20


@dataclass(frozen=True)
class Agent:
    start: Cell
    goal: Cell


def block(columns: range, rows: range) -> set[Cell]:
    return {(x, y) for x in columns for y in rows}


def corridor(rng: Random) -> set[Cell]:
    """One lane with one or two bays."""
    length = rng.randint(6, 16)
    return block(range(length), range(1)) | {(rng.randrange(length), 1) for _ in range(2)}


def tunnel(rng: Random) -> set[Cell]:
    """Two rooms, and one lane between them."""
    end = rng.randint(6, 16)
    rooms = block(range(2), range(3)) | block(range(end, end + 2), range(3))
    return rooms | block(range(end), range(1, 2))


def halls(rng: Random) -> set[Cell]:
    """The same with rooms of 16 to 49 cells, in which agents can wait in very many ways."""
    side = rng.randint(4, 7)
    end = side + rng.randint(6, 30)
    row = rng.randrange(side)
    rooms = block(range(side), range(side)) | block(range(end, end + side), range(side))
    return rooms | block(range(end), range(row, row + 1))


def dead_end(rng: Random) -> set[Cell]:
    """One lane with at most one bay, so that agents often cannot pass."""
    length = rng.randint(4, 8)
    bays = {(rng.randrange(length), 1)} if rng.random() < 0.5 else set()
    return block(range(length), range(1)) | bays


def cluttered(rng: Random) -> set[Cell]:
    """A square with a quarter of its cells blocked, which may cut it in parts."""
    return set(rng.sample(sorted(block(range(6), range(6))), 27))


KINDS = {
    "corridor": corridor,
    "tunnel": tunnel,
    "halls": halls,
    "dead end": dead_end,
    "cluttered": cluttered,
}


def moves(cells: set[Cell], cell: Cell) -> list[Cell]:
    x, y = cell
    return [to for to in (cell, (x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)) if to in cells]


def distances(cells: set[Cell], source: Cell) -> dict[Cell, int]:
    found = {source: 0}
    queue = [source]
    for cell in queue:
        for to in moves(cells, cell):
            if to not in found:
                found[to] = found[cell] + 1
                queue.append(to)
    return found


def plain_model(cells: set[Cell], agents: list[Agent], shortest: list[int]) -> cp_model.CpModel:
    model = cp_model.CpModel()
    horizon = max(shortest) + SLACK
    # For each step, the moves into a cell, and those along an edge either way.
    users: dict[tuple[int, frozenset[Cell]], list[cp_model.IntVar]] = defaultdict(list)
    arrivals = []
    for agent, steps in zip(agents, shortest, strict=True):
        to_go = distances(cells, agent.goal)
        arrival = model.new_int_var(steps, steps + SLACK, "arrival")
        arrivals.append(arrival)
        entering = {agent.start: [model.new_constant(1)]}
        for step in range(1, horizon + 1):
            left = max(0, steps + SLACK - step)
            following = defaultdict(list)
            for cell, came in entering.items():
                targets = [to for to in moves(cells, cell) if to_go[to] <= left]
                leaving = {to: model.new_bool_var("move") for to in targets}
                model.add(sum(came) == sum(leaving.values()))
                for to, move in leaving.items():
                    following[to].append(move)
                    for place in {frozenset([to]), frozenset([cell, to])}:
                        users[step, place].append(move)
                    if cell != agent.goal:
                        model.add(arrival >= step).only_enforce_if(move)
            entering = following
    for sharing in users.values():
        model.add_at_most_one(sharing)
    model.minimize(sum(arrivals))
    return model


def solve_plainly(cells: set[Cell], agents: list[Agent], limit_s: float) -> Answer:
    reached = [distances(cells, agent.start).get(agent.goal) for agent in agents]
    shortest = [steps for steps in reached if steps is not None]
    if len(shortest) < len(agents):
        return Answer(cost=inf, bound=inf, seconds=0, is_proved=True)
    answer, _ = cp_sat.solve(plain_model(cells, agents, shortest), limit_s)
    # A plan beyond the horizon has an agent that is more than the slack late.
    bound = min(answer.bound, sum(shortest) + SLACK + 1)
    return replace(answer, bound=bound, is_proved=bound >= answer.cost)


def compare(kind: str, rng: Random, folder: Path, limit_s: float) -> tuple[Answer, Answer]:
    cells = KINDS[kind](rng)
    count = rng.randint(2, 4)
    starts = rng.sample(sorted(cells), count)
    goals = rng.sample(sorted(cells), count)
    agents = [Agent(start, goal) for start, goal in zip(starts, goals, strict=True)]

    width = 1 + max(x for x, _ in cells)
    height = 1 + max(y for _, y in cells)
    rows = ["".join("." if (x, y) in cells else "@" for x in range(width)) for y in range(height)]
    map_path = folder / "paths.map"
    map_path.write_text(f"type octile\nheight {height}\nwidth {width}\nmap\n" + "\n".join(rows))
    fields = ([0, map_path.name, width, height, *one.start, *one.goal, 0] for one in agents)
    scenario = folder / "paths.scen"
    scenario.write_text("version 1\n" + "\n".join("\t".join(map(str, row)) for row in fields))

    ours = program.solve("paths", map_path, scenario, "--time-limit", limit_s)
    return ours, solve_plainly(cells, agents, limit_s)
