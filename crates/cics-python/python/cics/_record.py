"""The command's JSON objects, with their keys as attributes."""

from __future__ import annotations

import copy
import json
import keyword
from functools import cache
from types import UnionType
from typing import TYPE_CHECKING, Any, TypeVar, Union, get_args, get_origin, get_type_hints

from . import _html
from ._errors import warn

_Printed = TypeVar("_Printed", bound="Printed")


class Record:
    """A read-only JSON object. A subclass annotates its keys, and one that is left out is None or an empty list."""

    def __init__(self, data: dict[str, Any]) -> None:
        self._data = data

    def to_dict(self) -> dict[str, Any]:
        """The object that the command prints with --json."""
        return copy.deepcopy(self._data)

    # Hidden from type checkers, which would take any name for an attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            hints, key = _hints(type(self)), name.removesuffix("_")
            if name.startswith("_") or not (name in hints or key in self._data):
                raise AttributeError(f"{type(self).__name__} has no attribute {name!r}", name=name, obj=self)
            return self.__dict__.setdefault(name, _typed(self._data.get(key), hints.get(name)))

        def __setattr__(self, name: str, value: object) -> None:
            if not name.startswith("_"):
                raise AttributeError(f"{type(self).__name__} is read-only")
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        kind: type = type(self)
        return sorted({*super().__dir__(), *_hints(kind), *map(_attribute, self._data)})

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name.startswith("_")}

    def __eq__(self, other: object) -> bool:
        return self._data == other._data if isinstance(other, Record) else NotImplemented

    def __hash__(self) -> int:
        return hash(frozenset(own for own in self._data.items() if not isinstance(own[1], list | dict)))

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={getattr(self, name)!r}" for name in map(_attribute, self._data))
        return f"{type(self).__name__}({fields})"


class Printed(Record):
    """A record that shows as the command's text."""

    _text: str

    @classmethod
    def _read(cls: type[_Printed], printed: tuple[str, str], file: str | None = None) -> _Printed:
        """From its JSON and its text, issuing any warnings about `file`."""
        answer = cls._read_quietly(printed)
        warn(answer._data.get("warnings", []), file)
        return answer

    @classmethod
    def _read_quietly(cls: type[_Printed], printed: tuple[str, str]) -> _Printed:
        answer = cls(json.loads(printed[0]))
        answer._text = printed[1]
        return answer

    def __repr__(self) -> str:
        # One that lies within another has no text of its own.
        return getattr(self, "_text", None) or super().__repr__()

    def _repr_html_(self) -> str:
        return _html.text(repr(self))


@cache
def _hints(kind: type) -> dict[str, Any]:
    return {name: hint for name, hint in get_type_hints(kind).items() if not name.startswith("_")}


def _attribute(key: str) -> str:
    return f"{key}_" if keyword.iskeyword(key) else key


def _typed(value: Any, hint: Any) -> Any:
    """`value`, with records in place of its objects, unless `hint` is a dict."""
    choices = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
    if get_origin(hint) is dict:
        return dict(value or {})
    if isinstance(value, list) or get_origin(hint) is list:
        item = next((get_args(own)[0] for own in choices if get_origin(own) is list), None)
        return [_typed(own, item) for own in value or []]
    return (choices[0] or Record)(value) if isinstance(value, dict) else value
