"""A function's arguments as the program's command line, with inputs that stay in memory."""

import difflib
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import Any

from . import _native
from ._catalogue import Command, Parameter
from ._errors import InputError
from ._frames import Style, columns_of
from ._terms import add_flight_terms


class Arguments:
    """The program checks the values. Only what cannot become words is refused here."""

    def __init__(self, command: Command, given: Mapping[str, Any]) -> None:
        self.call = _native.Call()
        self.style: Style | None = None
        """That of the first data frame."""
        self.traffic_frame: str | None = None
        """The name of the first data frame of traffic."""

        refuse_unknown(command.name, given, command.parameters)
        if command.name == "risk":
            _refuse_plan_of_traffic(given.get("plan"))
        start = ["atm", command.name]
        flags: list[str] = []
        files: list[str] = []
        for name, parameter in command.parameters.items():
            value = given.get(name)
            if parameter.is_required and (value is None or (isinstance(value, list) and not value)):
                raise TypeError(f"{command.name}() needs {name}, not {value!r}")
            if value is None or parameter.kind == "progress":
                continue
            if parameter.kind == "terms":
                add_flight_terms(self.call, value)
            elif parameter.kind == "kind":
                start.append(_chosen(parameter, value))
            elif parameter.is_positional:
                files += self._values(parameter, value)
            else:
                flags += self._flags(parameter, value)
        self.words = [*start, *flags, "--", *files]

    def _flags(self, parameter: Parameter, value: object) -> list[str]:
        flag = "--" + parameter.name.replace("_", "-")
        if parameter.kind == "switch" or (parameter.may_be_bare and isinstance(value, bool)):
            if value not in (True, False):
                raise TypeError(f"{parameter.name} must be True or False, not {value!r}")
            return [flag] if value else []
        return [f"{flag}={text}" for text in self._values(parameter, value)]

    def _values(self, parameter: Parameter, value: object) -> list[str]:
        if parameter.kind == "input":
            if not (parameter.is_repeated and isinstance(value, list | tuple)):
                return [self._input(parameter, f"<{parameter.name}>", value)]
            names = (f"<{parameter.name}[{place}]>" for place in range(len(value)))
            return [self._input(parameter, *one) for one in zip(names, value, strict=True)]
        if parameter.kind == "output":
            if not isinstance(value, str | os.PathLike):
                raise TypeError(f"{parameter.name} must be a path, not {type(value).__name__}")
            return [os.fspath(value)]
        if parameter.kind == "integer" and isinstance(value, float) and value.is_integer():
            return [str(int(value))]
        if isinstance(value, Mapping):
            texts = [f"{key}={item}" for key, item in value.items()]
        elif isinstance(value, Iterable) and not isinstance(value, str):
            texts = [str(item) for item in value]
        else:
            texts = [str(value)]
        return texts if parameter.is_repeated else [",".join(texts)]

    def _input(self, parameter: Parameter, name: str, value: object) -> str:
        """The word that stands for it."""
        if isinstance(value, str | os.PathLike):
            return str(os.fspath(value))
        if isinstance(value, Mapping):
            self.call.add_text(name, _as_json(name, value))
        elif frame := columns_of(value, name):
            columns, style = frame
            self.call.add_columns(name, columns)
            self.style = self.style or style
            if parameter.name == "traffic":
                self.traffic_frame = self.traffic_frame or name
        else:
            kind = type(value).__name__
            raise TypeError(f"{parameter.name} must be a path, a data frame or a dict, not {kind}")
        return name


def refuse_unknown(function: str, given: Iterable[str], known: Iterable[str]) -> None:
    """Raises what Python would, with the keyword that may have been meant."""
    names = list(known)
    for name in given:
        if name not in names:
            near = difflib.get_close_matches(name, names, n=1)
            advice = f"; did you mean {near[0]!r}?" if near else ""
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}{advice}")


def _refuse_plan_of_traffic(plan: object) -> None:
    """The program would read it as more traffic, and give the risk of a mixture of the two."""
    is_json = isinstance(plan, str | os.PathLike) and ".json" in PurePath(plan).suffixes
    if not (plan is None or is_json or isinstance(plan, Mapping)):
        raise InputError(
            "plan is for an arrival problem, as a dict or a .json file; "
            "for the risk of planned trajectories, give them alone: risk(result.plan, ...)"
        )


def _chosen(parameter: Parameter, value: object) -> str:
    if value not in parameter.choices:
        raise InputError(f"{parameter.name} {value!r} is none of {', '.join(parameter.choices)}")
    return str(value)


def _as_json(name: str, problem: Mapping[str, Any]) -> str:
    def plain(value: object) -> object:
        """For NumPy's numbers and arrays, and for mappings that are no dicts."""
        if hasattr(value, "tolist"):
            return value.tolist()
        if isinstance(value, Mapping):
            return dict(value)
        raise TypeError(f"it holds a {type(value).__name__}, which JSON cannot")

    try:
        return json.dumps(problem, default=plain, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: {error}") from None
