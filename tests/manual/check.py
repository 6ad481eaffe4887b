#!/usr/bin/env python3
"""Checks that the manual is true: its links, its commands and their output, and its Rust.

usage: check.py PROGRAM [--update]

PROGRAM is a build of `atm`. With --update, each command's output and figure are written into the
manual, in place of being compared with it.
"""

import argparse
import pathlib
import sys

import links
import sessions
from markdown import DOCS, ROOT, Page, read_pages

TUTORIAL = ROOT / "crates/atm-opt/examples/tutorial.rs"


def rust_faults(page: Page) -> list[str]:
    """The Rust tutorial must quote the example, which is compiled and run."""
    example = "\n".join(line.strip() for line in TUTORIAL.read_text().splitlines())
    return [
        f"{page.place(block.first_line)}: this code is not in {TUTORIAL.name}"
        for block in page.blocks("rust")
        if "\n".join(line.strip() for line in block.lines) not in example
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=pathlib.Path)
    parser.add_argument("--update", action="store_true")
    arguments = parser.parse_args()

    faults = []
    for page in read_pages():
        faults += sessions.run(page, arguments.program.resolve(), arguments.update)
    faults += links.faults(read_pages())
    faults += rust_faults(Page.read(DOCS / "tutorial-rust.md"))
    print("\n".join(faults) or "the manual's links, commands and Rust are right")
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
