"""How the result and the next step change with a parameter."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Literal, SupportsFloat, SupportsInt, TypeAlias

from . import _executor, _native
from ._answers import Estimate, Step
from ._convert import real
from ._errors import InputError, plain
from ._executor import Executor
from ._frames import Tabular, columns
from ._job import Job
from ._options import PolicyName, Settings, settings, whole
from ._pages import Paged
from ._problem import ProblemLike, native
from ._record import Record

_Range: TypeAlias = tuple[str, float, float, int | None]


class Advice(Step):
    """A `Step` of a sweep, which `words` puts as an instruction."""

    words: str


class Point(Estimate):
    """The result and the next step `at` one value of a parameter."""

    at: float
    next: Advice | None
    warnings: list[str]


class Switch(Record):
    """A value of a parameter `at` which the next step changes, `from_` one `to` another. None is to stop.

    Attributes:
        between: The nearest values that were tried on its two sides.
        value: The expected result there.
    """

    at: float
    between: list[float]
    value: float
    from_: Advice | None
    to: Advice | None


class Sweep(Record):
    """What happens over the range of one parameter, whose value in the problem is `stated`."""

    parameter: str
    stated: float
    points: list[Point]
    switches: list[Switch]


class Sweeps(Paged, Tabular):
    """The answer of `sweep`, with a page of charts. Its frame has a row for each point.

    Attributes:
        sweeps: One for each parameter that was varied.
        base: The expected result with every parameter as the problem states it.
        next: What to do then.
    """

    objective: Literal["minimize", "maximize"]
    policy: str
    base: Estimate
    next: Step | None
    sweeps: list[Sweep]

    def _columns(self) -> dict[str, list[Any]]:
        rows = [
            {"parameter": own.parameter, "at": point.at, "value": point.value, "stderr": point.stderr}
            | (point.next.to_dict() if point.next else {"action": "stop", "words": "stop"})
            for own in self.sweeps
            for point in own.points
        ]
        return columns(rows, "parameter", "at", "value", "stderr", "alternative", "action")


def sweep(
    problem: ProblemLike,
    vary: Mapping[str, Iterable[SupportsFloat]],
    *,
    title: str | None = None,
    executor: Executor | None = None,
    policy: PolicyName | None = None,
    effort: SupportsFloat | None = None,
    seed: SupportsInt | None = None,
) -> Sweeps:
    """Move one parameter at a time, and find where the next step changes. It takes the arguments of `solve`.

    Args:
        vary: For each parameter (low, high), which is at 11 points, or (low, high, points).
        title: That of the page.
        executor: As for `simulate`. It solves the points, and the switches between them are found here.
    """
    stated, own, ranges = native(problem), settings(policy, effort=effort, seed=seed), _ranges(vary)
    points = None if executor is None else _points(stated, own, ranges, executor)
    printed, page = _native.Sweeper(stated, _native.Options(**own)).finish(ranges, points, title and plain(title))
    answer = Sweeps._read(printed)
    answer._page = page
    return answer


def _points(problem: _native.Problem, own: Settings, ranges: list[_Range], executor: Executor) -> list[str]:
    _executor.check(executor)
    sweeper = _native.Sweeper(problem, _native.Options(**own))
    with Job(_native.Sweeper, problem, own).held(sweeper) as job:
        return list(_executor.results(executor, _solve, job, sweeper.settings(ranges)))


def _solve(job: Job[_native.Sweeper], setting: tuple[str, float]) -> str:
    with job.prepared() as sweeper:
        return sweeper.point(*setting)


def _ranges(vary: object) -> list[_Range]:
    if not isinstance(vary, Mapping):
        raise InputError(f'expected a dict such as {{"fee": (0, 20)}}, but found {vary!r}', "vary")
    ranges = []
    for name, stated in vary.items():
        place, parts = f"vary[{name!r}]", list(stated) if isinstance(stated, Iterable) else []
        low, high = map(real, parts[:2]) if len(parts) in (2, 3) else (None, None)
        if low is None or high is None:
            raise InputError(f"expected (low, high) or (low, high, points), but found {stated!r}", place)
        ranges.append((plain(name), low, high, whole(place, parts[2]) if parts[2:] else None))
    return ranges
