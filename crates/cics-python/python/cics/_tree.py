"""The policy as a decision tree."""

from __future__ import annotations

from typing import Literal, SupportsFloat, SupportsInt

from . import _html, _native
from ._answers import Remarked, Step
from ._html import shown
from ._options import PolicyName, settings, whole
from ._problem import ProblemLike, native
from ._record import Record


class Range(Record):
    """The values from `low` to `high`, which lead to the same step."""

    low: float
    high: float


class Node(Record):
    """A point of a tree.

    Attributes:
        step: What to do here, or None at the end.
        value: The expected result from here on, with its `stderr`.
        outcomes: What can follow, or None past the depth.
    """

    step: Step | None
    value: float
    stderr: float
    outcomes: list[Branch] | None


class Branch(Record):
    """One way in which a step can turn out, with its chance. The `outcome` is None if there is nothing to learn."""

    outcome: Range | list[str] | str | float | None
    chance: float
    node: Node


class Tree(Remarked, Node):
    """The answer of `tree`, which is its first `Node`."""

    objective: Literal["minimize", "maximize"]
    policy: str
    _dot: str

    def to_mermaid(self) -> str:
        """A flowchart for Markdown pages and slides."""
        return self._text

    def to_dot(self) -> str:
        """A graph for Graphviz."""
        return self._dot

    def _repr_html_(self) -> str:
        return _html.outline(_outline(self, ""), self.assumptions)


def _outline(node: Node, heading: str) -> _html.Outline:
    branches = [_outline(own.node, _heading(own)) for own in node.outcomes or []]
    return _html.Outline(f"{heading}{_words(node.step)}, worth {shown(node.value)}", branches)


def _words(step: Step | None) -> str:
    if step is None:
        return "stop"
    details = {"threshold": step.threshold, "trials": step.trials, "decision": step.decision}
    stated = "".join(f" ({name}: {shown(own)})" for name, own in details.items() if own is not None)
    return f"{shown(step.action)} {shown(step.alternative)}{stated}"


def _heading(branch: Branch) -> str:
    seen = branch.outcome
    if seen is None:
        return "Then "
    if isinstance(seen, Range):
        seen = f"{shown(seen.low)} to {shown(seen.high)}"
    return f"If {shown(', '.join(seen) if isinstance(seen, list) else seen)} ({100 * branch.chance:.3g}%): "


def tree(
    problem: ProblemLike,
    *,
    depth: SupportsInt | None = None,
    policy: PolicyName | None = None,
    effort: SupportsFloat | None = None,
    seed: SupportsInt | None = None,
) -> Tree:
    """The policy as a decision tree, with the outcomes of its first `depth` (3) steps. See `solve` for the rest."""
    options = _native.Options(**settings(policy, effort=effort, seed=seed))
    printed, dot = _native.tree(native(problem), options, None if depth is None else whole("depth", depth))
    answer = Tree._read(printed)
    answer._dot = dot
    return answer
