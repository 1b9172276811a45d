"""The library's table of commands, and Python's values as the texts of their options."""

import csv
import keyword
import numbers
import os
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from . import _core

Settings = list[tuple[str, bytes | None]]


class Option(NamedTuple):
    name: str
    argument: str | None  # how its value is written, or None for a flag
    help: str

    @property
    def keyword(self) -> str:
        return self.name.replace("-", "_") + "_" * keyword.iskeyword(self.name)


class Command(NamedTuple):
    name: str
    summary: str
    needs_model: bool
    operand: str | None  # the option that takes positional arguments
    options: dict[str, Option]


COMMANDS = {
    name: Command(name, summary, needs_model, operand, {o[0]: Option(*o) for o in options})
    for name, summary, needs_model, operand, options in _core.commands()
}


def is_mapping(value: object) -> bool:
    """Whether it is like a dict, as a Record or a pandas table is."""
    return hasattr(value, "keys")


def _is_sequence(value: object) -> bool:
    is_scalar = isinstance(value, (str, bytes)) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_scalar


def _text(value: Any, separator: str = ",") -> str:
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    if value is None:
        return ""
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(value)
    if _is_sequence(value):
        return separator.join(_text(item, separator) for item in value)
    return repr(float(value))


def _texts(option: Option, value: Any) -> list[str]:
    """The value as one or more uses of the option, in the form that its help gives."""
    form = option.argument or ""
    separator = ":" if ":" in form else "x" if form == "WxH" else ","
    if is_mapping(value):
        parts = [f"{name}={_text(value[name], separator)}" for name in value.keys()]
    elif not _is_sequence(value):
        return [_text(value)]
    else:
        items = list(value)
        if "=" in form and items and isinstance(items[0], str) and "=" not in items[0]:
            return [f"{items[0]}={_text(items[1:], separator)}"]
        if "=" not in form and separator != ",":
            return [_text(items, separator)]
        parts = [_text(item) for item in items]
    return parts if "repeatable" in option.help or not parts else [",".join(parts)]


def settings(command: Command, keywords: dict[str, Any]) -> Settings:
    """What the command line would hold. The library checks it, and names an unknown option."""
    made: Settings = []
    for word, value in keywords.items():
        name = word.rstrip("_").replace("_", "-")
        option = command.options.get(name)
        if option and (value is None or value is False):
            continue
        if not option or value is True:
            made.append((name, None))
        elif option.argument is None and value in (0, 1):
            made += [(name, None)] * int(value)
        else:
            made += [(name, os.fsencode(text)) for text in _texts(option, value)]
    return made


def write_table(columns: Any, path: str) -> None:
    """Writes a mapping from names to columns of equal length as a CSV file."""
    names = list(columns.keys())
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(names)
        for row in zip(*(columns[name] for name in names), strict=True):
            writer.writerow(map(_text, row))
