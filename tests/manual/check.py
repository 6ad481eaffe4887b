#!/usr/bin/env python3
"""Checks that the manual is true: its links, and its commands with their output.

usage: check.py PROGRAM [--update]

PROGRAM is a build of `atm`. With --update, each command's output and figure are written into the
manual, in place of being compared with it.
"""

import argparse
import pathlib
import sys

import console_blocks
import links
from markdown import read_pages


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=pathlib.Path)
    parser.add_argument("--update", action="store_true")
    arguments = parser.parse_args()

    faults = []
    for page in read_pages():
        faults += console_blocks.run(page, arguments.program.resolve(), arguments.update)
    faults += links.faults(read_pages())
    print("\n".join(faults) or "the manual's links and commands are right")
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
