"""Makes outlines.txt from countries-50m.json of the package world-atlas. See README.md."""

import json
import string
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

Point = tuple[float, float]

UNIT_DEG = 0.01
TOLERANCE_DEG = 0.012
DIGITS = string.ascii_uppercase + string.ascii_lowercase + string.digits + "-_"


def arcs_in(nested: int | list[Any]) -> Iterator[int]:
    """The numbers of a geometry's arcs. TopoJSON writes a reversed arc as its complement."""
    if isinstance(nested, int):
        yield max(nested, ~nested)
    else:
        for part in nested:
            yield from arcs_in(part)


def in_degrees(arc: list[list[int]], transform: dict[str, list[float]]) -> Iterator[Point]:
    """The longitudes and latitudes of an arc, which TopoJSON stores as steps on a grid."""
    scale = transform["scale"]
    origin = transform["translate"]
    column = row = 0
    for east, north in arc:
        column += east
        row += north
        yield origin[0] + column * scale[0], origin[1] + row * scale[1]


def real_lines(points: list[Point]) -> list[list[Point]]:
    """Drops the cuts along the antimeridian and round the pole. Longitudes then never jump."""
    lines = [[points[0]]]
    for start, end in pairwise(points):
        is_cut = min(abs(start[0]), abs(end[0])) > 179.999 or min(start[1], end[1]) < -89
        if is_cut:
            lines.append([end])
        else:
            turns = round((lines[-1][-1][0] - end[0]) / 360)
            lines[-1].append((end[0] + 360 * turns, end[1]))
    return [line for line in lines if len(line) > 1]


def distance(point: Point, start: Point, end: Point) -> float:
    """From a point to a segment."""
    along = complex(*end) - complex(*start)
    offset = complex(*point) - complex(*start)
    share = min(1, max(0, (offset / along).real)) if along else 0
    return abs(offset - share * along)


def simplified(line: list[Point]) -> list[Point]:
    """Douglas and Peucker's simplification."""
    errors = [(distance(line[at], line[0], line[-1]), at) for at in range(1, len(line) - 1)]
    error, worst = max(errors, default=(0, 0))
    if error <= TOLERANCE_DEG:
        return [line[0], line[-1]]
    return simplified(line[: worst + 1])[:-1] + simplified(line[worst:])


def packed(line: list[Point]) -> str:
    """A table of two columns, as src/packed.rs describes it."""
    text = ""
    previous = [0, 0]
    for point in line:
        row = [round(value / UNIT_DEG) for value in point]
        for step in (row[0] - previous[0], row[1] - previous[1]):
            rest = 2 * step if step >= 0 else -2 * step - 1
            while rest >= 32:
                text += DIGITS[32 + rest % 32]
                rest //= 32
            text += DIGITS[rest]
        previous = row
    return text


def main() -> None:
    """Prints a line for each coastline and border."""
    world = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    countries = world["objects"]["countries"]["geometries"]
    uses = Counter(arc for country in countries for arc in arcs_in(country["arcs"]))
    for arc, count in sorted(uses.items()):
        kind = "coast" if count == 1 else "border"
        for line in real_lines(list(in_degrees(world["arcs"][arc], world["transform"]))):
            print(kind, packed(simplified(line)))


if __name__ == "__main__":
    main()
