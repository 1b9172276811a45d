"""The objects and lists of a result."""

from collections.abc import ItemsView, Iterator, KeysView
from typing import Any

import numpy as np
from numpy.typing import NDArray


def make_array(doubles: bytearray, kind: str, shape: tuple[int, ...]) -> NDArray[Any]:
    return np.frombuffer(doubles).astype(kind, copy=False).reshape(shape)


def _wrap(key: str, value: Any) -> Any:
    if isinstance(value, dict):
        return Record(value)
    if not isinstance(value, list):
        return value
    if key == "status":  # so that status == "ok" selects from the array of values
        return np.array(value)
    items = [_wrap("", item) for item in value]
    return Rows(items) if all(isinstance(item, Record) for item in items) else items


class Record:
    """A JSON object. Its keys are attributes too: `record.omega`, `record.from_`.

    It is not a dict, since `values` is a key of several results."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = {key: _wrap(key, value) for key, value in fields.items()}

    def __getitem__(self, key: str) -> Any:
        return self._fields[key]

    def __getattr__(self, name: str) -> Any:
        fields = self.__dict__.get("_fields", {})
        for key in name, name.removesuffix("_"):
            if key in fields:
                return fields[key]
        raise AttributeError(f"no key '{name}'; there are: {', '.join(fields)}")

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __contains__(self, key: object) -> bool:
        return key in self._fields

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *filter(str.isidentifier, self._fields)]

    def __repr__(self) -> str:
        return repr(self._fields)

    def keys(self) -> KeysView[str]:
        return self._fields.keys()

    def items(self) -> ItemsView[str, Any]:
        return self._fields.items()

    def get(self, key: str, default: Any = None) -> Any:
        return self._fields.get(key, default)


class Rows(list[Record]):
    """A list of records. `rows.omega` and `rows["omega"]` give that key of each, as an array."""

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, str):
            return _column([row[index] for row in self])
        found = super().__getitem__(index)
        return Rows(found) if isinstance(found, list) else found

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return _column([getattr(row, name) for row in self])


def _column(items: list[Any]) -> Any:
    present = [item for item in items if item is not None]
    if present and all(isinstance(item, Record) for item in present):
        blank = Record(dict.fromkeys(present[0]))
        return Rows(blank if item is None else item for item in items)
    if all(isinstance(item, (int, float)) for item in present):
        return np.array([np.nan if item is None else item for item in items])
    if all(isinstance(item, str) for item in present):
        return np.array(items)
    shapes = {getattr(item, "shape", None) for item in items}
    return np.array(items) if len(shapes) == 1 and None not in shapes else items
