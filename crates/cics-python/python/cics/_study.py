"""Advice, one step at a time."""

from __future__ import annotations

import json
import os
import threading
from collections.abc import Callable
from typing import Any, Literal, SupportsFloat, SupportsInt, TypeVar

from . import _native
from ._answers import Answer, Step
from ._errors import warn
from ._fields import Number, stated
from ._options import PolicyName, Settings, settings
from ._problem import Event, Problem, ProblemLike, native

_T = TypeVar("_T")


class Instruction(Step):
    """The step that a study asks for. As `str` it is a sentence for a person."""

    _text: str
    _more: dict[str, Any]

    @property
    def cost(self) -> float:
        """What the action costs, apart from any penalty."""
        return float(self._more["cost"])

    @property
    def value(self) -> float | None:
        """The expected value of what is accepted, if the step accepts."""
        value: float | None = self._more["value"]
        return value

    @property
    def expects(self) -> Literal["number", "name"] | None:
        """What to tell once it is done: a number, the name of one of its `outcomes`, or None."""
        expects: Literal["number", "name"] | None = self._more["expects"]
        return expects

    @property
    def outcomes(self) -> list[str]:
        """What it can show, if that has names."""
        return list(self._more["outcomes"])

    def __str__(self) -> str:
        return self._text


class Study:
    """Ask what to do, do it, and tell what you saw. It begins where the problem's history ends.

    All that it knows is in its `problem`, so saving that saves the study; resume it with the same keywords, which are
    those of `solve`. A call that is refused changes nothing.

    >>> import cics
    >>> study = cics.Study(cics.Problem.maximize([cics.Alternative.pandora("lot", 4, cics.Value.samples([0, 100]))]))
    >>> while step := study.ask():
    ...     print(step)
    ...     study.tell(70 if step.expects else None)
    open lot (cost 4)
    accept lot (value 70)
    """

    def __init__(
        self,
        problem: ProblemLike,
        *,
        policy: PolicyName | None = None,
        effort: SupportsFloat | None = None,
        seed: SupportsInt | None = None,
    ) -> None:
        self._begin(native(problem), settings(policy, effort=effort, seed=seed))
        warn(self._new_warnings())

    def _begin(self, problem: _native.Problem, own: Settings) -> None:
        self._study = _native.Study(problem, _native.Options(**own))
        self._settings, self._lock = own, threading.RLock()
        self._is_asked, self._warned = False, set[str]()

    def ask(self) -> Instruction | None:
        """The next step, or None if nothing more is worth doing. It is the same until it is told."""
        with self._lock:
            asked, self._is_asked = self._study.ask(), True
        if asked is None:
            return None
        (keys, text), more = asked
        step = Instruction(json.loads(keys))
        step._text, step._more = text, json.loads(more)
        return step

    def tell(self, outcome: Number | None = None) -> None:
        """Say that the step which was asked for is done, and what it showed: a number, a name, or None."""
        with self._lock:
            # Pickling or Ctrl-C may have lost the step, which is the same when asked for again.
            if self._is_asked:
                self._study.ask()
            self._move(self._study.tell, outcome)

    def record(
        self,
        alternative: str,
        action: str,
        outcome: Number | None = None,
        *,
        threshold: Number | None = None,
        trials: Number | None = None,
    ) -> None:
        """Add any step to the history, such as one that was not advised. The arguments are those of an `Event`."""
        details = stated({"outcome": outcome, "threshold": threshold, "trials": trials})
        self._move(self._study.record, {"alternative": alternative, "action": action, **details})

    def undo(self) -> Event | None:
        """Take back the last step and return it, or None if the history is empty."""
        event: Event | None = json.loads(self._move(self._study.undo))
        return event

    def _move(self, change: Callable[..., _T], *arguments: object) -> _T:
        with self._lock:
            before = self._study.steps()
            try:
                result = change(*arguments)
            finally:
                # Ctrl-C can come after the change is made.
                self._is_asked &= self._study.steps() == before
            warn(self._new_warnings())
        return result

    def _new_warnings(self) -> list[str]:
        warned, current = self._warned, self._study.warnings()
        self._warned = set(current)
        return [warning for warning in current if warning not in warned]

    def answer(self) -> Answer:
        """What `solve` says of the problem as it now stands."""
        with self._lock:
            printed, self._is_asked = self._study.answer(), True
        return Answer._read_quietly(printed)

    @property
    def problem(self) -> Problem:
        """The problem, with all that has been told as its history."""
        with self._lock:
            return Problem._of(self._study.problem())

    @property
    def accepted(self) -> list[str]:
        """The names of the alternatives that are accepted, in order."""
        with self._lock:
            return self._study.accepted()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save its `problem`, from which `Study(load(path))` or `cics advise` goes on."""
        with self._lock:
            self.problem.save(path)

    def __getstate__(self) -> tuple[Problem, Settings, bool]:
        with self._lock:
            return self.problem, self._settings, self._is_asked

    def __setstate__(self, state: tuple[Problem, Settings, bool]) -> None:
        self._begin(native(state[0]), state[1])
        self._is_asked, self._warned = state[2], set(self._study.warnings())

    def __repr__(self) -> str:
        with self._lock:
            return f"Study(steps={self._study.steps()}, accepted={self._study.accepted()})"
