"""A command as a function, with the signature and the help that the program declares."""

import inspect
import textwrap
from collections.abc import Callable
from typing import Any

from ._arguments import Arguments, refuse_unknown
from ._catalogue import COMMANDS, Command, Parameter
from ._errors import warn
from ._frames import Style
from ._progress import watch
from ._result import Result


def function_of(name: str) -> Callable[..., Result]:
    command = COMMANDS[name]
    signature = signature_of(command)

    def function(*arguments: object, **keywords: object) -> Result:
        refuse_unknown(name, keywords, command.parameters)
        return _run(command, signature.bind(*arguments, **keywords).arguments)

    # pickle finds a function by its module and its name.
    function.__module__ = "atm_opt"
    function.__name__ = function.__qualname__ = name
    function.__doc__ = _docstring(command)
    function.__dict__["__signature__"] = signature
    return function


def signature_of(command: Command) -> inspect.Signature:
    """A keyword that is `None` has the program's default."""

    def declared(parameter: Parameter) -> inspect.Parameter:
        kinds = inspect.Parameter
        kind = kinds.POSITIONAL_OR_KEYWORD if parameter.is_positional else kinds.KEYWORD_ONLY
        absent = False if parameter.kind == "switch" else None
        default = kinds.empty if parameter.is_required else absent
        return inspect.Parameter(parameter.name, kind, default=default)

    return inspect.Signature([declared(parameter) for parameter in command.parameters.values()])


def _run(command: Command, given: dict[str, Any]) -> Result:
    arguments = Arguments(command, given)
    call = arguments.call
    ending = watch(
        command.name,
        call,
        lambda: call.run(arguments.words, arguments.traffic_frame),
        given.get("progress"),
    )
    result = Result(command.name, ending, arguments.style or Style())
    warn([*ending["notes"], *result.fields.get("warnings", [])])
    return result


def _docstring(command: Command) -> str:
    lines = [f"{command.about}.", "", "Args:"]
    for parameter in command.parameters.values():
        text = f"{parameter.name}: {parameter.help}"
        if parameter.choices:
            text += f" [one of: {', '.join(parameter.choices)}]"
        if parameter.default is not None:
            text += f" [default: {parameter.default}]"
        lines += textwrap.wrap(text, 96, initial_indent=" " * 4, subsequent_indent=" " * 8)
    lines += ["", "Returns:", f"    A Result with the fields of `atm {command.name} --json`."]
    lines += [f"    Its `{name}` is {what}, or None." for name, what in command.results.items()]
    return "\n".join(lines)
