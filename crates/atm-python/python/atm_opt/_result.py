"""What a function gives."""

import base64
import html
import json
import os
from typing import Any

from . import _native
from ._catalogue import COMMANDS
from ._errors import warn
from ._frames import Style, frame_of


class _Drawn:
    """A report that no longer needs the library's memory, and so can be pickled."""

    def __init__(self, page: str, figure: str | None) -> None:
        self._page = page
        self._figure = figure

    def page(self) -> str:
        return self._page

    def figure(self) -> str | None:
        return self._figure


class Result:
    """The answer of a command.

    The fields of the program's JSON are attributes, and so is what it would write to files: tables
    and trajectories as data frames, problems and plans as dicts. Where both have one name, as
    `episodes` does, the attribute is the data frame.
    """

    command: str
    """The function that gave it."""
    fields: dict[str, Any]
    """The object that the program prints as JSON."""
    summary: str
    """The text that the program prints."""

    def __init__(self, command: str, ending: dict[str, Any], style: Style) -> None:
        self.command = command
        self.fields = json.loads(ending["fields"])
        self.summary = ending["text"]
        self._products: dict[str, Any] = ending["products"]
        self._report: _native.Report | _Drawn = ending["report"]
        self._style = style

    def __getattr__(self, name: str) -> Any:
        # pickle asks for private names before the object has any attributes.
        if name.startswith("_"):
            raise AttributeError(name)
        if name in COMMANDS[self.command].results:
            return vars(self).setdefault(name, self._convert(name))
        if name in self.fields:
            return self.fields[name]
        known = ", ".join(self._names())
        raise AttributeError(f"this result of {self.command} has no {name}; it has {known}")

    def _convert(self, name: str) -> object:
        product = self._products.get(name)
        if product is None:
            return None
        return json.loads(product) if isinstance(product, str) else frame_of(product, self._style)

    def _names(self) -> list[str]:
        return list({**COMMANDS[self.command].results, **self.fields})

    def __dir__(self) -> list[str]:
        return list({*super().__dir__(), *self._names()})

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        # A long summary scrolls, so that the figure stays in view.
        style = "font-family: monospace; max-height: 14em; overflow: auto"
        text = f'<pre style="{style}">{html.escape(self.summary)}</pre>'
        figure = self.figure()
        if figure is None:
            return text
        # As an image, it can run no script and restyle nothing in the notebook.
        source = "data:image/svg+xml;base64," + base64.b64encode(figure.encode()).decode()
        return f'{text}<img src="{source}" alt="The main figure" style="max-width: 100%">'

    def figure(self) -> str | None:
        """The main figure as SVG, if there is anything to draw."""
        return self._report.figure()

    def write_report(self, path: str | os.PathLike[str]) -> None:
        """Writes a page as .html, or its main figure as .svg."""
        warn(_native.write_report(path, self._report.page(), self.figure()))

    def __getstate__(self) -> dict[str, Any]:
        if not isinstance(self._report, _Drawn):
            self._report = _Drawn(self._report.page(), self.figure())
        # The columns of a frame that has been built need not travel twice.
        unbuilt = {name: raw for name, raw in self._products.items() if name not in vars(self)}
        return {**vars(self), "_products": unbuilt}
