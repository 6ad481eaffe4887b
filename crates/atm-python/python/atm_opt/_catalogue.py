"""The commands and their parameters, as the program declares them."""

import json
from dataclasses import dataclass, field, replace
from typing import Any

from . import _native


@dataclass(frozen=True)
class Parameter:
    """An argument or a flag of the program."""

    name: str
    help: str
    kind: str = "input"
    choices: list[str] = field(default_factory=list)
    default: str | None = None
    is_positional: bool = True
    is_required: bool = True
    is_repeated: bool = False
    may_be_bare: bool = False


@dataclass(frozen=True)
class Command:
    name: str
    about: str
    parameters: dict[str, Parameter]
    results: dict[str, str]
    """What the program writes to files: by attribute, what it is."""


_FRAME = "a data frame"
_DICT = "a dict"
_RESULTS = {
    "area": {"problem": _DICT},
    "arrivals": {"plan": _DICT, "trajectories": _FRAME},
    "compare": {"table": _FRAME, "comparison": _DICT},
    "deconflict": {"plan": _FRAME, "changes": _FRAME},
    "descent": {"problem": _DICT, "plan": _DICT, "profiles": _FRAME},
    "detect": {"episodes": _FRAME},
    "freeflight": {"plan": _FRAME},
    "generate": {"traffic": _FRAME, "problem": _DICT},
    "landing": {"plan": _DICT},
    "loads": {"loads": _FRAME},
    "paths": {"plan": _DICT},
    "replay": {"flown": _FRAME, "amendments": _FRAME},
    "risk": {"pairs": _FRAME},
    "route": {"plan": _DICT, "trajectories": _FRAME},
    "slots": {"plan": _FRAME, "changes": _FRAME, "multipliers": _FRAME},
}

# These commands take one list of files, whose parts have names in Python.
_PROBLEM = Parameter("problem", "Traffic, or a problem of any model", is_repeated=True)
_POSITIONAL = {
    "compare": [_PROBLEM],
    "risk": [
        Parameter("traffic", "Traffic, an arrival problem, or periods", is_repeated=True),
        Parameter("plan", "The plan of an arrival problem", is_required=False),
    ],
    "verify": [_PROBLEM, Parameter("plan", "The plan, as that model's function gives it")],
}

# The program has no flags for these.
PROGRESS = Parameter(
    "progress",
    "Whether to show how long work goes, or a function that is told [default: on a terminal and "
    "in a notebook]",
    kind="progress",
    is_positional=False,
    is_required=False,
)
FLIGHT_TERMS = replace(
    PROGRESS,
    name="flight_terms",
    help="Functions that give the cost of a PlannedFlight, or an Assessment of it",
    kind="terms",
)
_TAKE_TERMS = ["compare", "deconflict", "verify"]


def _of_any_kind(kinds: list[dict[str, Any]]) -> list[Parameter]:
    """The flags of all subcommands. Each requires its own, and the program says which."""
    by_name: dict[str, dict[str, Parameter]] = {}
    for kind in kinds:
        for flag in kind["parameters"]:
            by_name.setdefault(flag["name"], {})[kind["name"]] = Parameter(**flag)
    merged = []
    for by_kind in by_name.values():
        first, *others = by_kind.values()
        is_shared = others == [first] * (len(kinds) - 1)
        each = ". ".join(f"For {kind}: {flag.help}" for kind, flag in by_kind.items())
        merged.append(replace(first, help=first.help if is_shared else each, is_required=False))
    return merged


def _command(described: dict[str, Any]) -> Command:
    name = described["name"]
    declared = [Parameter(**parameter) for parameter in described["parameters"]]
    positional = _POSITIONAL.get(name, [one for one in declared if one.is_positional])
    keywords = [one for one in declared if not one.is_positional]
    if kinds := described["commands"]:
        about = ". ".join(f"{kind['name']}: {kind['about']}" for kind in kinds)
        positional = [Parameter("kind", about, "kind", [kind["name"] for kind in kinds])]
        keywords = _of_any_kind(kinds)
    own = [FLIGHT_TERMS, PROGRESS] if name in _TAKE_TERMS else [PROGRESS]
    parameters = {one.name: one for one in positional + keywords + own}
    return Command(name, described["about"], parameters, _RESULTS.get(name, {}))


COMMANDS = {one["name"]: _command(one) for one in json.loads(_native.describe_commands())}
