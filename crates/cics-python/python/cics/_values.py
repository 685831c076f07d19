"""Builders of uncertain values."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

from ._fields import Fields, Number, Numbers

ValueLike: TypeAlias = Number | Mapping[str, Any]


class Value(Fields):
    """A distribution, as the dict of the instance file. Wherever one goes, a sure number does too.

    A continuous one is cut finely enough for 0.1%, unless `points` sets the number of cells.

    >>> Value.normal(mean=50, sd=10)
    {'type': 'normal', 'mean': 50, 'sd': 10}
    """

    @classmethod
    def discrete(cls, values: Numbers, probabilities: Numbers) -> Value:
        """Each value with its probability, one of which may be "rest"."""
        return cls._of("discrete", values=values, probabilities=probabilities)

    @classmethod
    def samples(cls, values: Numbers) -> Value:
        """Equally likely values, such as past observations."""
        return cls._of("samples", values=values)

    @classmethod
    def normal(cls, mean: Number, sd: Number, *, points: Number | None = None) -> Value:
        """The normal distribution."""
        return cls._of("normal", mean=mean, sd=sd, points=points)

    @classmethod
    def lognormal(cls, mean: Number, sd: Number, *, points: Number | None = None) -> Value:
        """The lognormal distribution, by the mean and sd of the value itself."""
        return cls._of("lognormal", mean=mean, sd=sd, points=points)

    @classmethod
    def gamma(cls, mean: Number, sd: Number, *, points: Number | None = None) -> Value:
        """The gamma distribution."""
        return cls._of("gamma", mean=mean, sd=sd, points=points)

    @classmethod
    def exponential(cls, mean: Number, *, points: Number | None = None) -> Value:
        """The exponential distribution."""
        return cls._of("exponential", mean=mean, points=points)

    @classmethod
    def uniform(cls, min: Number, max: Number, *, points: Number | None = None) -> Value:
        """Any value from `min` to `max`, all equally likely."""
        return cls._of("uniform", min=min, max=max, points=points)

    @classmethod
    def triangular(cls, min: Number, mode: Number, max: Number, *, points: Number | None = None) -> Value:
        """A three-point estimate, with straight sides."""
        return cls._of("triangular", min=min, mode=mode, max=max, points=points)

    @classmethod
    def pert(cls, min: Number, mode: Number, max: Number, *, points: Number | None = None) -> Value:
        """A three-point estimate, as a beta distribution."""
        return cls._of("pert", min=min, mode=mode, max=max, points=points)

    @classmethod
    def beta(
        cls,
        alpha: Number,
        beta: Number,
        *,
        min: Number | None = None,
        max: Number | None = None,
        points: Number | None = None,
    ) -> Value:
        """The beta distribution, from `min` (0) to `max` (1)."""
        return cls._of("beta", alpha=alpha, beta=beta, min=min, max=max, points=points)
