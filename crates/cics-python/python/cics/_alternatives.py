"""Builders of alternatives."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TypedDict

from ._fields import Fields, Named, Number, by_name
from ._values import ValueLike


class _Stage(TypedDict):
    name: str
    cost: Number
    success: Number


class Stage(_Stage, total=False):
    """One of `Alternative.stages`: its name, cost, chance of success, and any failure_cost."""

    failure_cost: Number


class _NoisyTest(TypedDict):
    cost: Number
    likelihood: Mapping[str, Mapping[str, Number]]


class NoisyTest(_NoisyTest, total=False):
    """One of `Alternative.noisy_tests`: its cost, and the likelihood of each result in each state.

    It may be run `repeats` (1) times. If `required`, it must be run once before accepting.
    """

    repeats: Number
    required: bool


class Action(TypedDict):
    """An action of a `State`: its cost, and the chance of each next state."""

    cost: Number
    next: Mapping[str, Number]


class State(TypedDict, total=False):
    """A state of `Alternative.mdp`: what it is worth to accept, its actions, and the penalty for reaching it."""

    accept: Number
    actions: Mapping[str, Action]
    penalty: Number


class Alternative(Fields):
    """Something to choose, as the dict of the instance file.

    `copies` makes it that many independent ones, named NAME#1, NAME#2 and so on.

    >>> Alternative.fixed("bond", 42)
    {'type': 'fixed', 'name': 'bond', 'value': 42}
    """

    @classmethod
    def fixed(cls, name: str, value: ValueLike, *, copies: Number | None = None) -> Alternative:
        """There is nothing to learn. Of a distribution, the mean counts."""
        return cls._of("fixed", name=name, value=value, copies=copies)

    @classmethod
    def pandora(cls, name: str, cost: Number, value: ValueLike, *, copies: Number | None = None) -> Alternative:
        """A box that must be opened, at `cost`, to be accepted."""
        return cls._of("pandora", name=name, cost=cost, value=value, copies=copies)

    @classmethod
    def optional_inspection(
        cls, name: str, cost: Number, value: ValueLike, *, copies: Number | None = None
    ) -> Alternative:
        """A box that may be opened at `cost`, or accepted unopened."""
        return cls._of("optional_inspection", name=name, cost=cost, value=value, copies=copies)

    @classmethod
    def partial_inspection(
        cls, name: str, open_cost: Number, peek_cost: Number, value: ValueLike, *, copies: Number | None = None
    ) -> Alternative:
        """A box whose value a peek also shows. It must be opened to be accepted."""
        return cls._of(
            "partial_inspection", name=name, open_cost=open_cost, peek_cost=peek_cost, value=value, copies=copies
        )

    @classmethod
    def weighing_scale(cls, name: str, cost: Number, value: ValueLike, *, copies: Number | None = None) -> Alternative:
        """Each weighing tells only whether the value is above a threshold. It may be accepted at any time."""
        return cls._of("weighing_scale", name=name, cost=cost, value=value, copies=copies)

    @classmethod
    def stages(
        cls,
        name: str,
        stages: Iterable[Stage],
        value: ValueLike,
        *,
        failure_value: Number | None = None,
        copies: Number | None = None,
    ) -> Alternative:
        """A project that is worth `value` once all its stages pass, and else `failure_value` (0 to maximize)."""
        return cls._of("stages", name=name, stages=stages, value=value, failure_value=failure_value, copies=copies)

    @classmethod
    def noisy_tests(
        cls,
        name: str,
        prior: Named[Number],
        payoffs: Mapping[str, Mapping[str, Number]],
        tests: Mapping[str, NoisyTest],
        *,
        copies: Number | None = None,
    ) -> Alternative:
        """An unknown state with its `prior`, the payoff of each decision in each state, and tests of it."""
        return cls._of("noisy_tests", name=name, prior=by_name(prior), payoffs=payoffs, tests=tests, copies=copies)

    @classmethod
    def bernoulli_arm(
        cls,
        name: str,
        prior: ValueLike,
        cost: Number,
        max_trials: Number,
        *,
        batch: Number | None = None,
        payoff: Number | None = None,
        copies: Number | None = None,
    ) -> Alternative:
        """Trials that succeed or fail, `batch` (1) at a time. Accepting is worth `payoff` (1) times the rate."""
        design = {"cost": cost, "max_trials": max_trials, "batch": batch, "payoff": payoff}
        return cls._of("bernoulli_arm", name=name, prior=prior, **design, copies=copies)

    @classmethod
    def normal_arm(
        cls,
        name: str,
        prior: ValueLike,
        noise_sd: Number,
        cost: Number,
        max_trials: Number,
        *,
        batch: Number | None = None,
        payoff: Number | None = None,
        copies: Number | None = None,
    ) -> Alternative:
        """Trials with normal noise, `batch` (1) at a time. Accepting is worth `payoff` (1) times the true mean."""
        design = {"cost": cost, "max_trials": max_trials, "batch": batch, "payoff": payoff}
        return cls._of("normal_arm", name=name, prior=prior, noise_sd=noise_sd, **design, copies=copies)

    @classmethod
    def mdp(
        cls,
        name: str,
        start: str,
        states: Mapping[str, State],
        *,
        commitment: Mapping[str, str | Mapping[str, Number]] | None = None,
        copies: Number | None = None,
    ) -> Alternative:
        """Any acyclic process. `commitment` fixes the action, or the chances of each, in some states."""
        return cls._of("mdp", name=name, start=start, states=states, commitment=commitment, copies=copies)
