"""What the commands answer. The attributes are the JSON keys."""

from __future__ import annotations

from typing import Any, Literal

from . import _html
from ._frames import Tabular, columns
from ._limits import MOST_SHOWN_ROWS
from ._record import Printed, Record


class Estimate(Record):
    """A number with its standard error, which is 0 only if nothing was sampled."""

    value: float
    stderr: float


class Bound(Estimate):
    """An expected result that no policy can beat. It is `relaxed` if it comes from a relaxation."""

    relaxed: bool


class Policy(Estimate):
    """A policy's expected result.

    Attributes:
        name: The policy that was asked for.
        method: Under "best", the one that won.
        guarantee: The factor of the optimum that is proven on this problem, if any is.
        optimal: Whether no other policy does better.
        distance: The most by which another can, up to sampling error.
    """

    name: str
    method: str | None
    guarantee: float | None
    optimal: bool
    distance: float


class Interval(Record):
    """The least and the greatest that a number can be."""

    lower: float
    upper: float


class Step(Record):
    """One thing to do.

    Attributes:
        alternative: The alternative's name.
        action: The action's name, or "accept".
        threshold: What a weighing compares with.
        trials: How many trials of an arm to run.
        decision: The decision to take, when noisy tests are accepted.
    """

    alternative: str
    action: str
    threshold: float | None
    trials: int | None
    decision: str | None


class Remarked(Printed):
    """An answer with the approximations that its figures rest on, and with what was odd about the input."""

    assumptions: list[str]
    warnings: list[str]


class Answer(Remarked):
    """The answer of `solve`. Its figures leave out what the history has paid or accepted.

    Attributes:
        next: What to do now, or None to stop.
        policy: What the advised policy gets.
        bound: What no policy can beat.
        optimum: Under "best", the narrowest interval known to hold the optimum.
        certified_ratio: The policy's value over the bound, or None unless the bound is positive.
    """

    objective: Literal["minimize", "maximize"]
    bound: Bound
    policy: Policy
    optimum: Interval | None
    certified_ratio: float | None
    next: Step | None


class Optimum(Remarked):
    """The answer of `exact`: the optimum lies between `lower` and `upper`.

    Attributes:
        value: The end that a known policy reaches.
        optimal: Whether the search closed to within the gap.
        status: Why it ended, such as "optimal" or "time_limit".
        states: How many joint states it searched.
        next: What the best policy found does now, or None if it stops.
    """

    objective: Literal["minimize", "maximize"]
    value: float
    lower: float
    upper: float
    optimal: bool
    status: str
    states: int
    next: Step | None


class Spread(Record):
    """Some values, rising, with their probabilities."""

    values: list[float]
    probabilities: list[float]


class Inspected(Record):
    """One alternative, as the history has left it.

    Attributes:
        index: A sure offer better than this makes it not worth a step.
        alone: Its expected result, costs included, if it had to be selected.
        surrogate: Facing it is as good as seeing a draw of this for free.
        local_factor: How much its commitment can give away, if the policy makes one.
        quantities: What the paper defines for its type, by name.
    """

    name: str
    type: str
    accepted: bool
    index: float
    surrogate: Spread
    local_factor: float | None
    quantities: dict[str, float]
    alone: float


class Inspection(Remarked, Tabular):
    """The answer of `inspect`. Its frame has a row for each alternative, in the problem's order."""

    objective: Literal["minimize", "maximize"]
    alternatives: list[Inspected]

    def _columns(self) -> dict[str, list[Any]]:
        keys = ("name", "type", "accepted", "index", "alone", "local_factor")
        return columns(
            [own["quantities"] | {key: own[key] for key in keys} for own in self._data["alternatives"]], *keys
        )

    def _repr_html_(self) -> str:
        rows = [own for own in self._data["alternatives"] if not own["accepted"]]
        rows.sort(key=lambda own: own["index"], reverse=self.objective == "maximize")
        unlisted = len(rows) - MOST_SHOWN_ROWS
        return _html.table(
            "The alternatives, best index first",
            ("Alternative", "Type", "Index", "Alone", "Local factor"),
            (
                [own[key] for key in ("name", "type", "index", "alone", "local_factor")]
                for own in rows[:MOST_SHOWN_ROWS]
            ),
            [f"... and {unlisted} more; to_frame() lists them all."] * (unlisted > 0) + self.assumptions,
        )


class Quantile(Record):
    """A result that a share of the plays do not exceed."""

    share: float
    value: float


class Chosen(Record):
    """The share of the plays in which an alternative was selected."""

    name: str
    share: float


class Simulation(Answer, Tabular):
    """The answer of `simulate`: that of `solve`, and what happened in play. Its frame is `chosen`.

    Attributes:
        mean: The mean result, with its `stderr`.
        verdict: "pass" if that agrees with the bound, the guarantee and the policy's value.
        information_cost: The mean of what was paid for actions. `selected_value`, `set_cost` and `steps` are means too.
        quantiles: The spread of the first 131,072 results.
        chosen: Each alternative that was ever selected, the most frequent first.
    """

    trials: int
    seed: int
    mean: float
    stderr: float
    verdict: Literal["pass", "fail"]
    information_cost: float
    selected_value: float
    set_cost: float
    steps: float
    quantiles: list[Quantile]
    chosen: list[Chosen]

    def _columns(self) -> dict[str, list[Any]]:
        return columns(self._data["chosen"], "name", "share")


class Summary(Printed):
    """What was understood of a table: what was read, which rows were skipped, and how much the cases explain."""

    alternatives: int
    values: int
    rows: int
    empty_rows: int
    unlabelled_rows: int
    filtered_rows: int
    total_rows: int
    missing_cells: int
    sheet: str | None
    header_line: int | None
    cases: int | None
    explained: float | None


class Backtest(Remarked, Tabular):
    """The answer of `backtest`: mean results over the cases, after costs. Its frame has a row for each rule.

    Attributes:
        policy: That of the policy, with the shared level.
        claimed: What `solve` said that it would get.
        independent: That of the policy for the table read as unpaired.
        best_mean: That of opening and taking those with the best past means.
        best_fitted: The same, allowing for gaps in the table.
        hindsight: That of opening and taking those that are really best.
        lead: By how much the policy beats the best past mean.
        looks: How many alternatives it opens.
        falls_short: Whether it does much worse than it claimed.
    """

    objective: Literal["minimize", "maximize"]
    cases: int
    policy: float
    independent: float
    best_mean: float
    best_fitted: float
    hindsight: float
    claimed: float
    lead: Estimate
    looks: float
    beats_best_mean: bool
    falls_short: bool
    summary: Summary

    def _columns(self) -> dict[str, list[Any]]:
        rules = ["policy", "claimed", "independent", "best_mean", "best_fitted", "hindsight"]
        return {"rule": rules, "result": [self._data[rule] for rule in rules]}
