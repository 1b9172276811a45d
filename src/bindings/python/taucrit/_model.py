"""Models, with a method for each command in the library's table."""

import inspect
import os
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from . import _core
from ._options import COMMANDS, Command, Settings, is_mapping, settings, write_table
from ._result import Error, Result, check

_POLL_SECONDS = 0.1  # a wait does not notice a signal that another thread received
_GRACE_SECONDS = 1.0  # for an interrupted command to put its files in order


class Model:
    """A model, from the text of a model file. It never changes, so threads may share it.

    `name` stands for the file's name: it appears in messages and figures, and an ending such as
    .ode or .xml says that the text has that format."""

    states: list[str]
    parameters: dict[str, float]  # as the text gives them; a command's `set` overrides them
    text: str

    def __init__(self, text: str, name: str = "model.dde") -> None:
        if isinstance(text, os.PathLike) or ("\n" not in text and os.path.isfile(text)):
            raise Error(f"Model takes the text of a model; use taucrit.load({str(text)!r})")
        self._load(name, text)

    def _load(self, name: str, text: str | None) -> None:
        status, message, self._handle = _core.load(os.fsencode(name), text)
        check(status, message)
        self._name = name
        self.__dict__.update(_core.describe(self._handle))

    def __reduce__(self) -> tuple[type["Model"], tuple[str, str]]:
        return Model, (self.text, self._name)

    def __repr__(self) -> str:
        return f"<taucrit.Model {self._name}: states {self.states}, parameters {self.parameters}>"

    if TYPE_CHECKING:

        def __getattr__(self, command: str) -> Callable[..., Result]: ...


def load(path: str | os.PathLike[str]) -> Model:
    """Reads a model file: .dde, .cfg, XPPAUT's .ode, or SBML."""
    model = Model.__new__(Model)
    model._load(os.fspath(path), None)
    return model


def _run_interruptibly(command: str, model: object, given: Settings) -> tuple[str, bytes, object]:
    """Python handles Ctrl-C only while its main thread runs Python, so another does the work."""
    stop = bytearray(1)
    if threading.current_thread() is not threading.main_thread():
        return _core.run(command, model, given, stop)
    outcome: Future[tuple[str, bytes, object]] = Future()

    def work() -> None:
        try:
            outcome.set_result(_core.run(command, model, given, stop))
        except Exception as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=work, name="taucrit", daemon=True).start()
        while not outcome.done():
            wait([outcome], _POLL_SECONDS)
    except BaseException:
        stop[0] = 1
        wait([outcome], _GRACE_SECONDS)
        raise
    return outcome.result()


def run(command: str, model: Model | None = None, /, *operands: Any, **options: Any) -> Result:
    """Runs a command by its name. This also serves those that take no model, such as "init"."""
    if command not in COMMANDS:
        raise Error(f"unknown command {command!r}; there are: {', '.join(COMMANDS)}")
    known = COMMANDS[command]
    if model is not None and not isinstance(model, Model):
        raise Error(f"{command} takes a taucrit.Model; taucrit.load reads one from a file")
    if operands and not known.operand:
        raise Error(f"{command} takes its options as keywords")
    if known.operand in options:
        operands += (options.pop(known.operand),)
    with ExitStack() as files:
        try:
            given = settings(known, options)
            for operand in operands:
                if is_mapping(operand):
                    folder = files.enter_context(tempfile.TemporaryDirectory())
                    columns, operand = operand, os.path.join(folder, "table.csv")
                    write_table(columns, operand)
                given += settings(known, {str(known.operand): operand})
            status, message, handle = _run_interruptibly(command, model and model._handle, given)
        except (TypeError, ValueError) as error:
            raise Error(f"{command} cannot take that value for an option: {error}") from error
    result = Result(handle)
    check(status, message, result)
    return result


def _method(command: Command) -> Callable[..., Result]:
    def method(self: Model, /, *operands: Any, **options: Any) -> Result:
        return run(command.name, self, *operands, **options)

    options = command.options.values()
    kind = inspect.Parameter
    parameters = [kind("self", kind.POSITIONAL_ONLY)]
    if command.operand:
        parameters.append(kind("operands", kind.VAR_POSITIONAL))
    parameters += [kind(option.keyword, kind.KEYWORD_ONLY, default=None) for option in options]
    setattr(method, "__signature__", inspect.Signature(parameters, return_annotation=Result))
    method.__name__ = command.name
    method.__qualname__ = f"Model.{command.name}"
    method.__doc__ = f"{command.summary[0].upper()}{command.summary[1:]}.\n\n" + "\n".join(
        f"{option.keyword} ({option.argument or 'True'}): {option.help}" for option in options
    )
    return method


for _command in COMMANDS.values():
    if _command.needs_model:
        setattr(Model, _command.name, _method(_command))
