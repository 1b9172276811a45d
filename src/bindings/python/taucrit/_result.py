"""What a command gives back."""

import base64
import html
import json
import os
import tempfile
import threading
from pathlib import Path
from typing import Any

from . import _core
from ._options import COMMANDS, settings
from ._record import Record, make_array

_MOST_LINES = 40  # of a result's text, when it is shown and not asked for


class Error(Exception):
    """A failure. `status` is its kind, such as "bad_input" or "uncertain", and `result` holds the
    notes and whatever had been found, or is None."""

    def __init__(self, message: str, status: str = "bad_input", result: Any = None) -> None:
        super().__init__(message)
        self.status = status
        self.result = result


def check(status: str, message: bytes, result: "Result | None" = None) -> None:
    """Raises a failure of the library. A refuted claim is an answer, and not a failure."""
    if status == "TC_INTERRUPTED":
        raise KeyboardInterrupt
    if status not in ("TC_OK", "TC_REFUTED"):
        raise Error(message.decode(errors="replace"), status.removeprefix("TC_").lower(), result)


class Result(Record):
    """The JSON object of a command. In Jupyter it shows its text and its figure."""

    def __init__(self, handle: object) -> None:
        super().__init__(_core.values(handle, make_array))
        self._handle = handle
        self._lock = threading.Lock()  # the library's result serves one thread at a time
        self._svg: str | None = None

    def to_text(self, format: str = "text") -> str:
        """What the program would write: "text", "json", "csv", "latex" or "html"."""
        with self._lock:
            status, message, text = _core.write(self._handle, format)
        check(status, message)
        return text.decode(errors="replace")

    def to_dict(self) -> dict[str, Any]:
        """The result as plain dicts and lists."""
        fields: dict[str, Any] = json.loads(self.to_text("json"))
        return fields

    def plot(self, path: str | os.PathLike[str], **options: Any) -> None:
        """Draws the figure into a .svg, .png, .pdf or .gp file. The options are those of a figure,
        such as title, xlabel, xrange and size."""
        given = settings(COMMANDS[self["command"]], {"plot": path, **options})
        with self._lock:
            status, message, _ = _core.plot(self._handle, given)
        check(status, message)

    def __reduce__(self) -> tuple[type[Record], tuple[dict[str, Any]]]:
        """A copy in another process keeps the values, but can no longer be written or drawn."""
        return Record, (self._fields,)

    def __repr__(self) -> str:
        try:
            lines = self.to_text().splitlines()
        except Error:
            lines = [f"<result of {self['command']}, with the keys {', '.join(self)}>"]
        if len(lines) > _MOST_LINES:
            half = _MOST_LINES // 2
            lines[half:-half] = [f"... {len(lines) - 2 * half} more lines: see to_text() ..."]
        lines += [f"note: {note}" for note in self["notes"]]
        return "\n".join(lines + ([f"error: {self['error']}"] if "error" in self else []))

    def _draw(self) -> str:
        """The figure as SVG, or "" if there is none."""
        if self._svg is None and "plot" in COMMANDS[self["command"]].options:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "figure.svg")
                self.plot(path)
                self._svg = path.read_text(encoding="utf-8") if path.exists() else ""
        return self._svg or ""

    def _repr_svg_(self) -> str | None:
        try:
            return self._draw() or None
        except Error:
            return None

    def _repr_html_(self) -> str:
        try:
            page = html.escape(self.to_text("html"))
            return f'<div><iframe sandbox srcdoc="{page}" width="100%" height="600"></iframe></div>'
        except Error:
            text = repr(self)
        try:
            picture = base64.b64encode(self._draw().encode()).decode()
        except Error as error:
            picture, text = "", f"{text}\nnote: {error}"
        image = f'<img alt="figure" src="data:image/svg+xml;base64,{picture}">' if picture else ""
        return f"<pre>{html.escape(text)}</pre>{image}"
