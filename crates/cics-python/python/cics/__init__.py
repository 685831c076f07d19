"""What to do next, and what that is worth, when learning about alternatives costs money.

>>> import cics
>>> coin = cics.Alternative.pandora("coin", cost=1, value=cics.Value.samples([0, 10]), copies=2)
>>> answer = cics.solve(cics.Problem.maximize([coin]))
>>> answer.next.alternative, answer.policy.value
('coin#1', 6.0)
"""

from . import _native
from ._alternatives import Action, Alternative, NoisyTest, Stage, State
from ._answers import (
    Answer,
    Backtest,
    Bound,
    Chosen,
    Estimate,
    Inspected,
    Inspection,
    Interval,
    Optimum,
    Policy,
    Quantile,
    Simulation,
    Spread,
    Step,
    Summary,
)
from ._commands import exact, inspect, report, simulate, solve
from ._constraints import Constraint, Group
from ._errors import InputError, InputWarning
from ._explain import Explanation, FirstStep, explain
from ._pages import Report
from ._problem import Event, Problem, example, load
from ._study import Instruction, Study
from ._sweep import Advice, Point, Sweep, Sweeps, Switch, sweep
from ._tables import backtest, from_table
from ._tree import Branch, Node, Range, Tree, tree
from ._values import Value

__version__ = _native.VERSION

__all__ = [
    "Action",
    "Advice",
    "Alternative",
    "Answer",
    "Backtest",
    "Bound",
    "Branch",
    "Chosen",
    "Constraint",
    "Estimate",
    "Event",
    "Explanation",
    "FirstStep",
    "Group",
    "InputError",
    "InputWarning",
    "Inspected",
    "Inspection",
    "Instruction",
    "Interval",
    "Node",
    "NoisyTest",
    "Optimum",
    "Point",
    "Policy",
    "Problem",
    "Quantile",
    "Range",
    "Report",
    "Simulation",
    "Spread",
    "Stage",
    "State",
    "Step",
    "Study",
    "Summary",
    "Sweep",
    "Sweeps",
    "Switch",
    "Tree",
    "Value",
    "backtest",
    "exact",
    "example",
    "explain",
    "from_table",
    "inspect",
    "load",
    "report",
    "simulate",
    "solve",
    "sweep",
    "tree",
]
