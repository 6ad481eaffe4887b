"""Replanning as the day unfolds."""

from __future__ import annotations

import json
from collections.abc import Mapping
from datetime import UTC, datetime
from numbers import Real
from typing import Any

from . import _native
from ._arguments import Arguments, refuse_unknown
from ._catalogue import COMMANDS
from ._errors import warn
from ._frames import Column, Style, frame_of
from ._types import Input

_DETECT = COMMANDS["detect"]
# What a command with a rule shares with one that has none is how it reads traffic.
_READING = _DETECT.parameters.keys() & COMMANDS["loads"].parameters.keys()
_REPLAY = COMMANDS["replay"]
# A live plan is told what happens, so it draws no errors. It writes no files.
_ONLY_FOR_REPLAY = {"takeoffs", "takeoff_error", "speed_error", "progress", "threads"}
_SETTINGS = [
    name
    for name, parameter in _REPLAY.parameters.items()
    if name not in _ONLY_FOR_REPLAY and parameter.kind != "output"
]


class LiveAnswer:
    """What a live plan answers to an event. Each attribute is a data frame."""

    def __init__(self, tables: list[list[Column]], style: Style) -> None:
        self._amendments, self._trajectories, self._conflicts, self._landed = tables
        self._style = style

    @property
    def amendments(self) -> Any:
        """A row for each instruction: a later departure, or a new route or level."""
        return frame_of(self._amendments, self._style)

    @property
    def trajectories(self) -> Any:
        """The whole new trajectories of the amended flights."""
        return frame_of(self._trajectories, self._style)

    @property
    def conflicts(self) -> Any:
        """The episodes that a flight which has just taken off or been amended still has ahead."""
        return frame_of(self._conflicts, self._style)

    @property
    def landed(self) -> Any:
        """The flights that have ended, as flown. The plan forgets them."""
        return frame_of(self._landed, self._style)


class LivePlan:
    """A plan that is kept free of conflicts. Tell it each event, in order of time.

    A time is a datetime, which is in UTC unless it has a zone, or seconds since 1970. Trajectories
    come back in the columns and units of the program's CSV.
    """

    def __init__(self, traffic: Input | list[Input], **settings: object) -> None:
        """All flights wait on the ground. The keywords are `replay`'s, but for errors and files."""
        refuse_unknown("LivePlan", settings, _SETTINGS)
        arguments = Arguments(_REPLAY, {"traffic": traffic, **settings})
        self._plan, notes = _native.LivePlan.start(arguments.call, arguments.words)
        self._style = Style((arguments.style or Style()).library)
        # Flights that are filed later are read in the same columns and units.
        self._reading = {name: value for name, value in settings.items() if name in _READING}
        warn(notes)

    def advance(self, time: datetime | float) -> LiveAnswer:
        """Time moves on to this."""
        return LiveAnswer(self._plan.advance(_seconds(time)), self._style)

    def take_off(
        self, flight_id: str, time: datetime | float, duration_factor: float = 1.0
    ) -> LiveAnswer:
        """A flight starts its trajectory. Each leg will take this factor times its filed time."""
        tables = self._plan.take_off(str(flight_id), _seconds(time), duration_factor)
        return LiveAnswer(tables, self._style)

    def delay(self, flight_id: str, departure: datetime | float) -> LiveAnswer:
        """A flight on the ground is now expected to start at another time."""
        return LiveAnswer(self._plan.delay(str(flight_id), _seconds(departure)), self._style)

    def cancel(self, flight_id: str) -> LiveAnswer:
        """A flight on the ground will not fly."""
        return LiveAnswer(self._plan.cancel(str(flight_id)), self._style)

    def file(self, traffic: Input) -> LiveAnswer:
        """New flights are filed. If one is refused, none is filed."""
        arguments = Arguments(_DETECT, {"traffic": traffic, **self._reading})
        tables, notes = self._plan.file(arguments.call, arguments.words)
        warn(notes)
        return LiveAnswer(tables, self._style)

    @property
    def now_s(self) -> float | None:
        """The time that the events have reached."""
        return self._plan.now_s()

    def flights(self) -> Any:
        """The flights that have not landed, as they are planned now, in a data frame."""
        return frame_of(self._plan.flights(), self._style)

    def conflicts(self) -> Any:
        """The episodes that lie ahead of the flights in the air, in a data frame."""
        return frame_of(self._plan.conflicts(), self._style)

    def to_dict(self) -> dict[str, Any]:
        """The state, in the format atm-live-plan/1."""
        return dict(json.loads(self._plan.to_json()))

    @classmethod
    def from_dict(cls, state: Mapping[str, Any], **reading: object) -> LivePlan:
        """Goes on from a stored state, and answers with pandas frames.

        The state does not say how traffic is read. If `file` needs keywords such as `column` or
        `altitude_unit`, give them again here.
        """
        refuse_unknown("LivePlan.from_dict", reading, _READING & set(_SETTINGS))
        plan = cls.__new__(cls)
        plan.__setstate__((json.dumps(state), Style(), reading))
        return plan

    def __getstate__(self) -> tuple[str, Style, dict[str, object]]:
        return self._plan.to_json(), self._style, self._reading

    def __setstate__(self, state: tuple[str, Style, dict[str, object]]) -> None:
        text, self._style, self._reading = state
        self._plan = _native.LivePlan.from_json(text)


def _seconds(time: datetime | float) -> float:
    if isinstance(time, datetime):
        return (time if time.tzinfo else time.replace(tzinfo=UTC)).timestamp()
    if not isinstance(time, Real):
        raise TypeError(f"a time must be a datetime or seconds, not {type(time).__name__}")
    return float(time)
