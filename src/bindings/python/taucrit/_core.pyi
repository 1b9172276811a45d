from collections.abc import Callable
from typing import Any

# Functions that can fail return the name of a tc_status, its message, and their value.

_Settings = list[tuple[str, bytes | None]]
_Options = list[tuple[str, str | None, str]]

version: str

def commands() -> list[tuple[str, str, bool, str | None, _Options]]:
    """Name, summary, whether it needs a model, the option for its operands, and its options."""

def load(path: bytes, text: str | None) -> tuple[str, bytes, object]:
    """Parses the text, or reads the file if there is none."""

def describe(model: object) -> dict[str, Any]:
    """The model's `states`, `parameters` and `text`."""

def run(
    command: str, model: object, settings: _Settings, stop: bytearray
) -> tuple[str, bytes, object]:
    """Releases the interpreter's lock. Long commands end early once stop[0] is not zero."""

def values(
    result: object, make_array: Callable[[bytearray, str, tuple[int, ...]], object]
) -> dict[str, Any]:
    """The result's JSON object."""

def write(result: object, format: str) -> tuple[str, bytes, bytes]: ...
def plot(result: object, settings: _Settings) -> tuple[str, bytes, None]: ...
