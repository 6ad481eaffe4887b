"""Waiting for a command: its progress, and Ctrl-C."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from . import _native
from ._errors import warn

_TICK_S = 0.1
# Work that ends sooner shows no progress.
_QUIET_S = 1.0

T = TypeVar("T")


class Progress(NamedTuple):
    """How a command goes. Until a search has said anything, only the time is known."""

    elapsed_s: float
    """Since the call."""
    iterations: int = 0
    cost: float | None = None
    """Of the best plan so far."""
    bound: float | None = None
    violations: int | None = None
    """What is left to mend, while there is no plan."""


_Watcher = Callable[[Progress], object]


def watch(name: str, call: _native.Call, work: Callable[[], T], show: bool | _Watcher | None) -> T:
    """Does `work` on another thread, because Python hears Ctrl-C only between its own steps.

    The first Ctrl-C during a search asks for the best plan so far. Any other is raised.
    """
    if not (show is None or isinstance(show, bool) or callable(show)):
        raise TypeError("progress must be True, False or a function")
    started = time.monotonic()
    was_stopped = False
    with _watcher(name, show) as watcher:
        try:
            future = _in_background(work)
            while not future.done():
                try:
                    if not wait([future], _TICK_S).done:
                        watcher(Progress(time.monotonic() - started, *call.progress() or ()))
                except KeyboardInterrupt:
                    was_stopped = call.stop_search()
                    if not was_stopped:
                        raise
        except BaseException:
            call.abandon()
            raise
    if was_stopped:
        warn(["the search was interrupted; the result is the best so far"])
    return future.result()


def _in_background(work: Callable[[], T]) -> Future[T]:
    """Unlike an executor's, this thread does not keep Python from ending."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name="atm_opt", daemon=True).start()
    return future


@contextmanager
def _watcher(name: str, show: bool | _Watcher | None) -> Iterator[_Watcher]:
    if callable(show):
        yield show
    elif show or (show is None and _is_watched()):
        with _status_line(name) as line:
            yield line
    else:
        yield lambda _: None


def _is_watched() -> bool:
    is_notebook = "ipykernel" in sys.modules
    return is_notebook or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def _status_line(name: str) -> Iterator[_Watcher]:
    from tqdm import tqdm

    with tqdm(
        desc=name, bar_format="{desc} {elapsed}{postfix}", delay=_QUIET_S, leave=False
    ) as bar:

        def update(progress: Progress) -> None:
            bar.set_postfix_str(_in_words(progress), refresh=False)
            bar.update()

        yield update


def _in_words(progress: Progress) -> str:
    if progress.cost is not None:
        return f"cost {progress.cost:.1f}; an interrupt keeps this plan"
    if progress.violations is not None:
        return f"{progress.violations} violations left"
    return "working"
