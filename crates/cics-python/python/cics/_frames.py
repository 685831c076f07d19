"""Answers as data frames."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any, Final, Literal

from ._errors import InputError

_LIBRARIES: Final = ("pandas", "polars")


class Tabular:
    """An answer that holds a table."""

    def _columns(self) -> dict[str, list[Any]]:
        raise NotImplementedError

    def to_frame(self, library: Literal["pandas", "polars"] | None = None) -> Any:
        """Its table as a DataFrame: of pandas if that is installed, and else of polars."""
        if library not in (None, *_LIBRARIES):
            raise InputError(f'expected "pandas" or "polars", but found {library!r}', "library")
        name = library or next((own for own in _LIBRARIES if find_spec(own)), None)
        if name is None:
            raise ImportError("to_frame needs pandas or polars; to_dict needs neither")
        return import_module(name).DataFrame(self._columns())


def columns(rows: list[dict[str, Any]], *first: str) -> dict[str, list[Any]]:
    """The columns of `rows`, with None for what a row lacks. The `first` are there even if no row is."""
    headings = dict.fromkeys([*first, *(heading for row in rows for heading in row)])
    return {heading: [row.get(heading) for row in rows] for heading in headings}
