"""Writes the types of the commands, from the installed package. Run it after changing a flag."""

import json
import textwrap
from pathlib import Path

from atm_opt._catalogue import COMMANDS, Command, Parameter

STUB = Path(__file__).parent / "python/atm_opt/_commands.pyi"
HEAD = """\
# write_stubs.py writes this file, from the flags of the program.

from collections.abc import Iterable, Sequence
from typing import Literal

from ._result import Result
from ._types import FlightTerms, Input, Pairs, Path, ShowProgress
"""
TYPES = {
    "input": "Input",
    "integer": "int",
    "number": "float",
    "output": "Path",
    "pairs": "Pairs",
    "progress": "ShowProgress",
    "switch": "bool",
    "terms": "FlightTerms",
    "text": "str",
}
LINE_WIDTH = 100


def declaration(parameter: Parameter, with_choices: bool = True) -> str:
    kind = TYPES.get(parameter.kind, "str")
    if with_choices and parameter.choices and parameter.kind != "switch":
        kind = f"Literal{json.dumps(parameter.choices)}"
    if parameter.is_repeated and parameter.kind != "pairs":
        kind += f" | Sequence[{kind}]" if parameter.kind == "input" else f" | Iterable[{kind}]"
    if parameter.kind == "switch":
        kind += " = False"
    elif parameter.kind == "progress":
        kind += " = None"
    elif not parameter.is_required:
        kind += " | bool | None = None" if parameter.may_be_bare else " | None = None"
    line = f"    {parameter.name}: {kind},"
    return declaration(parameter, False) if with_choices and len(line) > LINE_WIDTH else line


def function(command: Command) -> str:
    parameters = command.parameters.values()
    about = textwrap.fill(f'"""{command.about}."""', LINE_WIDTH - 4)
    lines = [
        f"def {command.name}(",
        *(declaration(one) for one in parameters if one.is_positional),
        "    *,",
        *(declaration(one) for one in parameters if not one.is_positional),
        ") -> Result:",
        textwrap.indent(about, "    "),
    ]
    return "\n".join(lines) + "\n"


def stub() -> str:
    return "\n".join([HEAD, *(function(command) for command in COMMANDS.values())])


if __name__ == "__main__":
    STUB.write_text(stub())
