"""Tables, as the command `import` reads them."""

from __future__ import annotations

import math
import os
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, SupportsFloat, SupportsInt, TypedDict

from . import _native
from ._answers import Backtest, Summary
from ._convert import cell
from ._errors import InputError, naming, warn
from ._options import PolicyName, settings
from ._problem import Problem, contents

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Flags(TypedDict, total=False):
    """The flags of `cics import`."""

    objective: Literal["minimize", "maximize"]
    name: Hashable
    value: Hashable
    columns: Hashable | Iterable[Hashable]
    paired_by: Hashable | Iterable[Hashable]
    cost: SupportsFloat | None
    cost_parameter: str | None
    cost_column: Hashable
    cost_rate: SupportsFloat | None
    select: SupportsInt | None
    type: str | None
    peek_cost: SupportsFloat | None
    mean: Hashable
    sd: Hashable
    low: Hashable
    mode: Hashable
    high: Hashable
    successes: Hashable
    trials: Hashable
    max_trials: SupportsInt | None
    batch: SupportsInt | None
    payoff: SupportsFloat | None
    sheet: str | None
    rows: str | None
    where: Mapping[Any, object] | None
    where_not: Mapping[Any, object] | None
    missing: object
    fill_down: bool
    merge_names: bool
    strip_notes: bool
    delimiter: str | None
    decimal: str | None
    encoding: str | None


_SWITCHES = ("fill_down", "merge_names", "strip_notes")
_LISTS_OF_COLUMNS = ("columns", "paired_by")
_KEEPS = {"where": True, "where_not": False}


def from_table(table: object, **flags: Unpack[Flags]) -> Problem:
    """Make a problem from past observations or estimates, by the rules of `cics import`.

    `table` is a DataFrame of pandas or polars, a dict of columns, or the path of a text file or a workbook. The named
    levels of an index count as columns. The problem's `summary` says what was read and what was skipped.

    The keywords are the command's flags, by which messages name them:
        objective: "minimize" or "maximize".
        name, value: For a row per observation, the columns of the alternative and of its value.
        columns: For a column per alternative, their list.
        mean, sd, or low, mode, high: With `name`, the columns of one estimate per alternative.
        cost, or cost_column and cost_rate: What one look costs. A duration counts as seconds.
        cost_parameter: Keeps `cost` as a parameter of this name, for `sweep`.
        select: How many to select; 1 by default.
        paired_by: The columns in which the rows of one case agree, such as a site and a year.
        type: "pandora" by default. "partial_inspection" takes `peek_cost`. Arms take `max_trials`, `batch` and
            `payoff`, and a "bernoulli_arm" the columns `successes` and `trials`.
        where, where_not: Keep, or leave out, the rows with {column: a value or a list of them}.
        missing: One or more other spellings of "no value".
        fill_down, merge_names, strip_notes, rows, sheet, delimiter, decimal, encoding: See `cics help import`.

    >>> quotes = {"shop": ["acme", "acme", "bolt", "bolt"], "price": [12, 30, 19, None]}
    >>> from_table(quotes, objective="minimize", name="shop", value="price", cost=1).summary.values
    3
    """
    file = _file(table)
    with naming(file):
        problem, summary, warnings = _opened(table, file, flags).read()
    warn(warnings, file)
    return Problem._of(problem, Summary._read(summary))


def backtest(
    table: object,
    *,
    policy: PolicyName | None = None,
    effort: SupportsFloat | None = None,
    seed: SupportsInt | None = None,
    **flags: Unpack[Flags],
) -> Backtest:
    """Play the policy on each case of a paired table, as if that case were new.

    It takes the arguments of `from_table`, of which it needs `paired_by`, and the keywords of `solve`.
    """
    options, file = _native.Options(**settings(policy, effort=effort, seed=seed)), _file(table)
    with naming(file):
        printed = _opened(table, file, flags).backtest(options)
    return Backtest._read(printed, file)


def _file(table: object) -> str | None:
    return os.fsdecode(table) if isinstance(table, str | os.PathLike) else None


def _opened(table: object, file: str | None, flags: Mapping[str, Any]) -> _native.Table:
    words, filters = _words(flags), _filters(flags)
    if file is not None:
        return _native.Table.from_file(contents(file), words, filters)
    named = _columns(table)
    headings, columns = [_text(own) for own, _ in named], [_cells(*own) for own in named]
    for heading, column in zip(headings, columns, strict=True):
        if len(column) != len(columns[0]):
            cause = f"it has {len(column)} cells, but {headings[0]!r} has {len(columns[0])}"
            raise InputError(cause, f"column {heading!r}")
    return _native.Table.from_columns(headings, columns, words, filters)


def _words(flags: Mapping[str, Any]) -> list[str]:
    """The flags as on a command line, apart from the filters."""
    words = []
    for name, value in flags.items():
        flag = "--" + name.replace("_", "-")
        if name not in Flags.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if name in _SWITCHES:
            words += [flag] * bool(value)
        elif value is None or name in _KEEPS:
            continue
        elif name in _LISTS_OF_COLUMNS and isinstance(value, str):
            words += [f"{flag}={_text(own)}" for own in value.split(",")]
        elif name in (*_LISTS_OF_COLUMNS, "missing"):
            words += [f"{flag}={_text(own)}" for own in _listed(value)]
        else:
            words.append(f"{flag}={_text(value)}")
    return words


def _filters(flags: Mapping[str, Any]) -> list[tuple[str, str, bool]]:
    filters = []
    for name, keeps in _KEEPS.items():
        wanted = flags.get(name)
        if not isinstance(wanted, Mapping | None):
            raise InputError(f"expected a dict of columns and values, but found {wanted!r}", name)
        for column, values in (wanted or {}).items():
            listed = _listed(values)
            if keeps and not listed:
                raise InputError(f"the list for {column!r} is empty, so no row is kept", name)
            filters += [(_text(column), _text(own), keeps) for own in listed]
    return filters


def _listed(value: object) -> list[object]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _text(value: object) -> str:
    """A heading, a label or a number as the table's reader sees it. A tuple is a heading of several levels."""
    if isinstance(value, tuple):
        return " ".join(filter(None, map(_text, value)))
    own = cell(value)
    if isinstance(own, float):
        return "" if math.isnan(own) else repr(own).removesuffix(".0")
    return (own or "").encode(errors="replace").decode()


def _columns(table: Any) -> list[tuple[object, Any]]:
    """Each heading with its column."""
    if isinstance(table, Mapping):
        return list(table.items())
    if hasattr(type(table), "get_columns"):
        return [(column.name, column) for column in table.get_columns()]
    if hasattr(type(table), "iloc") and table.ndim == 2:
        levels = [own for own in enumerate(table.index.names) if own[1] is not None and own[1] not in list(table)]
        return [(name, table.index.get_level_values(level)) for level, name in levels] + list(table.items())
    raise InputError(f"expected a DataFrame, a dict of columns or a path, but found {type(table).__name__}", "table")


def _cells(heading: object, column: Any) -> list[object]:
    if hasattr(column, "to_list"):
        return list(column.to_list())
    if isinstance(column, str | Mapping) or not isinstance(column, Iterable):
        raise InputError(f"expected a list of cells, but found {type(column).__name__}", f"column {heading!r}")
    return list(column)
