"""Answers that come with a page."""

from __future__ import annotations

import os
from typing import Literal

from . import _html, _native
from ._answers import Remarked


class Paged(Remarked):
    """An answer with a page to hand to a colleague."""

    _page: str

    @property
    def html(self) -> str:
        """The whole page, which needs no other file."""
        return self._page

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page. If that fails with an OSError, any old file is left whole."""
        _native.save(os.fsdecode(path), self._page)

    def __eq__(self, other: object) -> bool:
        return (self._data, self._page) == (other._data, other._page) if isinstance(other, Paged) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._page)

    def _repr_html_(self) -> str:
        return _html.page(self._page)


class Report(Paged):
    """The answer of `report`: one page, and the `verdict` of the simulation on it."""

    verdict: Literal["pass", "fail"]
