"""Problems: from dicts, builders and files."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

from . import _html, _native
from ._answers import Summary
from ._errors import InputError, naming, plain, warn
from ._fields import Named, Number, by_name, stated
from ._limits import MOST_MEBIBYTES, MOST_SHOWN_ALTERNATIVES
from ._options import PolicyName
from ._values import ValueLike

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Event(TypedDict):
    alternative: str
    action: str


class Event(_Event, total=False):
    """A step that was taken, with its `outcome` if it had several.

    A weighing has a `threshold`. An arm has `trials` if it ran another number than its batch.
    """

    outcome: Number
    threshold: Number
    trials: Number


class _Rest(TypedDict, total=False):
    constraint: Mapping[str, Any] | None
    history: Iterable[Event] | None
    shared_level: ValueLike | None
    parameters: Named[Number] | None
    policy: PolicyName | None
    description: str | None


class Problem:
    """Some alternatives, what may be selected, and what has happened so far. It never changes.

    `data` is what an instance file holds, with NumPy's numbers and arrays allowed in it. A mistake raises `InputError`.

    >>> Problem({"objective": "maximize", "alternatives": [{"name": "bond", "type": "fixed", "value": 42}]})
    Maximize over 1 alternative
      bond  fixed
    """

    _summary: Summary | None = None

    def __init__(self, data: ProblemLike) -> None:
        self._native = native(data)
        self._native.check()

    @classmethod
    def minimize(cls, alternatives: Iterable[Mapping[str, Any]], **rest: Unpack[_Rest]) -> Problem:
        """Pay the least, for the selection and for what is learned on the way. The keywords are as in `maximize`."""
        return cls._built("minimize", alternatives, rest)

    @classmethod
    def maximize(cls, alternatives: Iterable[Mapping[str, Any]], **rest: Unpack[_Rest]) -> Problem:
        """Earn the most from the selection, less what learning costs.

        Keywords:
            constraint: A `Constraint`. By default, one alternative is selected.
            history: Each `Event` so far.
            shared_level: One unseen `Value` that is added to that of every box.
            parameters: Named numbers, for formulas such as "=2 * price".
            policy: The policy to use where a call names none.
            description: Anything that a reader should know.
        """
        return cls._built("maximize", alternatives, rest)

    @classmethod
    def _built(cls, objective: str, alternatives: object, rest: _Rest) -> Problem:
        fields = stated({**rest, "parameters": by_name(rest.get("parameters"))})
        return cls({"objective": objective, "alternatives": alternatives, **fields})

    @classmethod
    def _of(cls, checked: _native.Problem, summary: Summary | None = None) -> Problem:
        problem = cls.__new__(cls)
        problem._native, problem._summary = checked, summary
        return problem

    @property
    def summary(self) -> Summary | None:
        """What was understood of the table, if it came from `from_table`."""
        return self._summary

    @property
    def parameters(self) -> dict[str, float]:
        """The value of each parameter, with any formula worked out."""
        return dict(self._native.parameters())

    def with_parameters(self, /, **values: Number) -> Problem:
        """The same problem with other numbers or formulas for some of its parameters, as with --set."""
        changed = self._native.with_parameters(list(values.items()))
        changed.check()
        return Problem._of(changed, self._summary)

    def to_dict(self) -> dict[str, Any]:
        """What its instance file holds."""
        data: dict[str, Any] = json.loads(self._native.to_json())
        return data

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write its instance file. If that fails with an OSError, any old file is left whole."""
        _native.save(os.fsdecode(path), self._native.to_json() + "\n")

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Problem) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._outline()[0])

    def __getstate__(self) -> tuple[str, Summary | None]:
        return self._native.to_json(), self._summary

    def __setstate__(self, state: tuple[str, Summary | None]) -> None:
        self._native, self._summary = _native.Problem.from_json(state[0]), state[1]

    def __repr__(self) -> str:
        headline, rows, notes = self._outline()
        width = max(len(name) for name, _ in rows)
        return "\n".join([headline, *(f"  {name:{width}}  {kind}" for name, kind in rows), *notes])

    def _repr_html_(self) -> str:
        headline, rows, notes = self._outline()
        return _html.table(headline, ("Alternative", "Type"), rows, notes)

    def _outline(self) -> tuple[str, list[tuple[str, str]], list[str]]:
        """A headline, the name and type of the first alternatives, and the lines to go under them."""
        outline = json.loads(self._native.outline(MOST_SHOWN_ALTERNATIVES))
        headline = f"{outline['objective'].capitalize()} over {_counted(outline['count'], 'alternative')}"
        if outline["steps"]:
            headline += f", after {_counted(outline['steps'], 'step')}"
        rows = [
            (_html.shown(own["name"]), own["type"] + (f", {own['copies']} copies" if "copies" in own else ""))
            for own in outline["first"]
        ]
        unlisted = outline["count"] - len(rows)
        notes = [f"... and {unlisted} more"] * (unlisted > 0)
        notes += map(plain, (outline["description"] or "").splitlines())
        return headline, rows, notes + (repr(self._summary).splitlines() if self._summary else [])


ProblemLike: TypeAlias = Problem | Mapping[str, Any]


def native(problem: object) -> _native.Problem:
    """A problem or a dict, on the Rust side. Of a dict only the shape is checked."""
    if isinstance(problem, Problem):
        return problem._native
    if isinstance(problem, Mapping):
        return _native.Problem.from_object(problem)
    hint = "; cics.load reads a file" if isinstance(problem, str | os.PathLike) else ""
    raise InputError(f"expected a Problem or a dict, but found {type(problem).__name__}{hint}", "problem")


def load(path: str | os.PathLike[str]) -> Problem:
    """Read an instance file. A mistake in it raises `InputError`, and a file that cannot be read an OSError."""
    file = os.fsdecode(path)
    with naming(file):
        problem, warnings = _native.Problem.from_file(contents(file))
        problem.check()
    warn(warnings, file)
    return Problem._of(problem)


def example(name: str) -> Problem:
    """A built-in problem, such as "suppliers", "drugs", "wildcatter" or "ab_test". `cics example` lists them."""
    return Problem._of(_native.Problem.example(plain(name)))


def contents(file: str) -> bytes:
    """The bytes of a file that is within the command's limit."""
    with open(file, "rb") as opened:
        found = opened.read((MOST_MEBIBYTES << 20) + 1)
    if len(found) > MOST_MEBIBYTES << 20:
        raise InputError(f"it is larger than {MOST_MEBIBYTES} MiB, which is the limit")
    return found


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
