"""Builders of constraints."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypedDict

from ._fields import Fields, Named, Number, Numbers, by_name


class Group(TypedDict):
    """The names of some `members`, of which `k` are selected."""

    members: Iterable[str]
    k: Number


class Constraint(Fields):
    """What may be selected, as the dict of the instance file.

    A matroid takes `exactly`: True selects as many as it allows, and False any allowed set, even none. The default is
    True to minimize and False to maximize. Nodes, slots and elements are text or numbers.

    >>> Constraint.uniform(2, exactly=True)
    {'type': 'uniform', 'k': 2, 'exactly': True}
    """

    @classmethod
    def uniform(cls, k: Number, *, exactly: bool | None = None) -> Constraint:
        """Any `k` of the alternatives."""
        return cls._of("uniform", k=k, exactly=exactly)

    @classmethod
    def partition(cls, groups: Iterable[Group], *, exactly: bool | None = None) -> Constraint:
        """So many from each of some disjoint groups."""
        return cls._of("partition", groups=groups, exactly=exactly)

    @classmethod
    def laminar(cls, groups: Iterable[Group], *, exactly: bool | None = None) -> Constraint:
        """So many from each of some nested or disjoint groups."""
        return cls._of("laminar", groups=groups, exactly=exactly)

    @classmethod
    def graphic(cls, edges: Named[Numbers], *, exactly: bool | None = None) -> Constraint:
        """A spanning forest, given the two nodes of each alternative."""
        return cls._of("graphic", edges=by_name(edges), exactly=exactly)

    @classmethod
    def linear(cls, vectors: Named[Numbers], *, exactly: bool | None = None) -> Constraint:
        """Alternatives whose vectors are linearly independent."""
        return cls._of("linear", vectors=by_name(vectors), exactly=exactly)

    @classmethod
    def transversal(cls, slots: Named[Numbers], *, exactly: bool | None = None) -> Constraint:
        """Each selected alternative fills one of its slots, and no slot is filled twice."""
        return cls._of("transversal", slots=by_name(slots), exactly=exactly)

    @classmethod
    def matching(cls, edges: Named[Numbers]) -> Constraint:
        """To maximize: edges of which no two share a node."""
        return cls._of("matching", edges=by_name(edges))

    @classmethod
    def knapsack(cls, sizes: Named[Number], capacity: Number) -> Constraint:
        """To maximize: alternatives whose sizes add up to no more than `capacity`."""
        return cls._of("knapsack", sizes=by_name(sizes), capacity=capacity)

    @classmethod
    def set_cover(cls, covers: Named[Numbers]) -> Constraint:
        """To minimize: alternatives that between them cover every element."""
        return cls._of("set_cover", covers=by_name(covers))

    @classmethod
    def facility_location(cls, distances: Named[Numbers]) -> Constraint:
        """To minimize: each client also pays its distance to the nearest selected alternative."""
        return cls._of("facility_location", distances=by_name(distances))
