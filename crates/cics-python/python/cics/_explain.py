"""Why this step."""

from __future__ import annotations

from typing import Any, SupportsFloat, SupportsInt

from . import _native
from ._answers import Answer, Estimate
from ._frames import Tabular, columns
from ._options import PolicyName, settings
from ._problem import ProblemLike, native
from ._record import Record


class FirstStep(Record):
    """A `Step` that could be taken now. To stop has the action "stop", and no alternative.

    Attributes:
        value: The expected result of taking it and going on, with its `stderr`.
        loss: How much worse that is than the best.
        tied: Whether sampling error, cells or rounding could explain any difference from the best.
    """

    alternative: str | None
    action: str
    threshold: float | None
    trials: int | None
    decision: str | None
    value: float
    stderr: float
    loss: float
    tied: bool


class Explanation(Answer, Tabular):
    """The answer of `explain`: that of `solve`, and the reasons for it. Its frame is `steps`.

    Attributes:
        without_information: The result of selecting now, and running only what is required. None with an mdp.
        perfect_information: The result if everything were known for free. None with an mdp.
        steps: The possible first steps, best first: all of them if `all_steps`, and else the leading ones.
        break_even_cost: The cost at which the best step stops paying, if the runner-up does without information.
    """

    without_information: Estimate | None
    perfect_information: Estimate | None
    steps: list[FirstStep]
    all_steps: bool
    break_even_cost: float | None

    def _columns(self) -> dict[str, list[Any]]:
        return columns(self._data["steps"], "alternative", "action", "value")


def explain(
    problem: ProblemLike,
    *,
    policy: PolicyName | None = None,
    effort: SupportsFloat | None = None,
    seed: SupportsInt | None = None,
) -> Explanation:
    """What the information is worth, and what each other first step would lose. The arguments are those of `solve`."""
    options = _native.Options(**settings(policy, effort=effort, seed=seed))
    return Explanation._read(_native.explain(native(problem), options))
