"""Runs the `console` blocks of a page, in one scratch folder, and compares what they print.

A line that starts with `$ atm` is a command, and the lines up to the next are its output. `...`
stands for any number of lines. Words must be equal, and numbers close. Times are not compared.
"""

import math
import pathlib
import re
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from markdown import DOCS, ROOT, Page

PROMPT = "$ atm "
ELLIPSIS = "..."
NUMBER = re.compile(r"\d+(?:\.\d+)?")
RUN_TIME = re.compile(r"after [\d.]+ s")
# Another processor may round differently, and a search then ends at another plan.
RELATIVE_TOLERANCE = 0.1
ABSOLUTE_TOLERANCE = 2
# An update shows at most so many lines, unless the page already shows some and an ellipsis.
MOST_LINES = 8


def agrees(shown: str, printed: str) -> bool:
    shown = RUN_TIME.sub("", shown)
    printed = RUN_TIME.sub("", printed)
    if NUMBER.sub("#", shown).split() != NUMBER.sub("#", printed).split():
        return False
    numbers = zip(NUMBER.findall(shown), NUMBER.findall(printed), strict=True)
    return all(
        math.isclose(float(a), float(b), rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
        for a, b in numbers
    )


def matches(shown: list[str], printed: list[str]) -> bool:
    if not shown:
        return not printed
    if shown[0].strip() == ELLIPSIS:
        return any(matches(shown[1:], printed[skip:]) for skip in range(len(printed) + 1))
    return bool(printed) and agrees(shown[0], printed[0]) and matches(shown[1:], printed[1:])


def abridged(shown: list[str], printed: list[str]) -> list[str]:
    """As many lines from both ends as the page shows now."""
    marks = [index for index, line in enumerate(shown) if line.strip() == ELLIPSIS]
    first = marks[0] if marks else MOST_LINES
    last = len(shown) - marks[-1] - 1 if marks else 0
    if len(printed) <= first + last:
        return printed
    return [*printed[:first], ELLIPSIS, *printed[len(printed) - last :]]


@contextmanager
def scratch_folder() -> Iterator[pathlib.Path]:
    """It stands for the root of the repository."""
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        (folder / "fixtures").symlink_to(ROOT / "fixtures")
        yield folder


def run(page: Page, program: pathlib.Path, update: bool) -> list[str]:
    """The faults. With `update`, it writes the page and its figures, and compares nothing."""
    faults = []
    lines = list(page.lines)
    growth = 0
    with scratch_folder() as folder:
        for index, shown in commands(page):
            words = shlex.split(page.lines[index].removeprefix(PROMPT))
            ran = subprocess.run([program, *words], cwd=folder, capture_output=True, text=True)
            printed = [line.rstrip() for line in ran.stdout.splitlines()]
            if ran.returncode != 0:
                faults.append(f"{page.place(index)}: exit code {ran.returncode}: {ran.stderr}")
            elif update:
                start = index + 1 + growth
                new = abridged(shown, printed)
                lines[start : start + len(shown)] = new
                growth += len(new) - len(shown)
            elif not matches(shown, printed):
                faults.append("\n    ".join([f"{page.place(index)}: it prints", *printed[:20]]))
        if update:
            page.path.write_text("\n".join(lines) + "\n")
            for figure in folder.glob("*.svg"):
                shutil.copy(figure, DOCS / "figures")
    return faults


def commands(page: Page) -> list[tuple[int, list[str]]]:
    """The index of each command's line, and the output that the page shows."""
    found: list[tuple[int, list[str]]] = []
    for block in page.blocks("console"):
        for offset, line in enumerate(block.lines):
            if line.startswith(PROMPT):
                found.append((block.first_line + offset, []))
            else:
                found[-1][1].append(line)
    return found
