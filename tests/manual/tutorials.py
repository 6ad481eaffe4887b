#!/usr/bin/env python3
"""Runs the tutorial in Python or in Rust, and compares what it prints with its page.

usage: tutorials.py python [--update]
       tutorials.py rust EXAMPLE [--update]

The first needs a Python that has the package. EXAMPLE is a build of the example `tutorial`. On both
pages, what a block of code prints stands in the `text` block after it. With --update, that is
written into the page.
"""

import argparse
import contextlib
import io
import pathlib
import subprocess
import sys

from console_blocks import abridged, matches, scratch_folder
from markdown import DOCS, ROOT, Page

RUST_SOURCE = ROOT / "crates/atm-opt/examples/tutorial.rs"

# The lines that each step prints.
Printed = list[list[str]]


def run_python(page: Page) -> Printed:
    names: dict[str, object] = {}
    printed = []
    with scratch_folder() as folder, contextlib.chdir(folder):
        for block in page.blocks("python"):
            with contextlib.redirect_stdout(io.StringIO()) as output:
                exec(compile("\n".join(block.lines), page.place(block.first_line), "exec"), names)
            printed.append(output.getvalue().splitlines())
    return printed


def run_rust(page: Page, example: pathlib.Path) -> Printed:
    """The page must quote the example, which prints an empty line between its steps."""
    source = "\n".join(line.strip() for line in RUST_SOURCE.read_text().splitlines())
    for block in page.blocks("rust"):
        if "\n".join(line.strip() for line in block.lines) not in source:
            sys.exit(f"{page.place(block.first_line)}: this code is not in {RUST_SOURCE.name}")
    output = subprocess.check_output([example.resolve()], cwd=ROOT, text=True)
    return [step.splitlines() for step in output.split("\n\n")]


def faults(page: Page, printed: Printed) -> list[str]:
    return [
        "\n    ".join([f"{page.place(block.first_line)}: it prints", *lines])
        for block, lines in zip(page.blocks("text"), printed, strict=True)
        if not matches(block.lines, lines)
    ]


def update(page: Page, printed: Printed) -> None:
    lines = list(page.lines)
    # From the end, so that the blocks before keep their places.
    for block, new in reversed(list(zip(page.blocks("text"), printed, strict=True))):
        lines[block.first_line : block.first_line + len(block.lines)] = abridged(block.lines, new)
    page.path.write_text("\n".join(lines) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language", choices=["python", "rust"])
    parser.add_argument("example", type=pathlib.Path, nargs="?")
    parser.add_argument("--update", action="store_true")
    arguments = parser.parse_args()

    page = Page.read(DOCS / f"tutorial-{arguments.language}.md")
    if arguments.language == "python":
        printed = run_python(page)
    else:
        printed = run_rust(page, arguments.example or parser.error("rust needs EXAMPLE"))
    if arguments.update:
        update(page, printed)
    elif found := faults(page, printed):
        sys.exit("\n".join(found))
    print(f"{page.path.name} shows what it prints")


if __name__ == "__main__":
    main()
