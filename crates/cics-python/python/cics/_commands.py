"""A problem in, an answer out."""

from typing import SupportsFloat, SupportsInt

from . import _executor, _native, _parts
from ._answers import Answer, Inspection, Optimum, Simulation
from ._errors import plain
from ._executor import Executor
from ._options import PolicyName, settings
from ._pages import Report
from ._problem import ProblemLike, native


def solve(
    problem: ProblemLike,
    *,
    policy: PolicyName | None = None,
    effort: SupportsFloat | None = None,
    seed: SupportsInt | None = None,
) -> Answer:
    """What to do next, what that is worth, and how far from the best possible it can be.

    Args:
        problem: A `Problem`, or the dict of one.
        policy: "best", "tuned", "lookahead" or "paper". By default it is the problem's own, or else "best".
        effort: Multiplies the steps that "best" may take; 1 by default.
        seed: Decides all that is sampled; 1 by default.
    """
    options = _native.Options(**settings(policy, effort=effort, seed=seed))
    return Answer._read(_native.solve(native(problem), options))


def exact(
    problem: ProblemLike,
    *,
    time_limit: SupportsFloat | None = None,
    memory_limit: SupportsFloat | None = None,
    gap: SupportsFloat | None = None,
) -> Optimum:
    """The optimum, or an interval that holds it if a limit is reached first.

    Args:
        problem: A `Problem`, or the dict of one.
        time_limit: In seconds; 60 by default.
        memory_limit: In mebibytes; 2048 by default.
        gap: The relative width of the interval that counts as optimal; 1e-9 by default.
    """
    options = _native.Options(**settings(time_limit=time_limit, memory_limit=memory_limit, gap=gap))
    return Optimum._read(_native.exact(native(problem), options))


def inspect(
    problem: ProblemLike,
    *,
    policy: PolicyName | None = None,
    effort: SupportsFloat | None = None,
    seed: SupportsInt | None = None,
) -> Inspection:
    """What each alternative is like on its own. The arguments are those of `solve`."""
    options = _native.Options(**settings(policy, effort=effort, seed=seed))
    return Inspection._read(_native.inspect(native(problem), options))


def simulate(
    problem: ProblemLike,
    *,
    trials: SupportsInt | None = None,
    executor: Executor | None = None,
    policy: PolicyName | None = None,
    effort: SupportsFloat | None = None,
    seed: SupportsInt | None = None,
) -> Simulation:
    """Play the policy many times, and judge the mean against what `solve` states. It takes the arguments of that.

    Args:
        trials: 100,000 by default, or fewer if a play is long.
        executor: A `concurrent.futures` executor or a Dask client, whose workers have this release of cics. The answer
            is the same to the last digit as without it.
    """
    own = settings(policy, effort=effort, seed=seed, trials=trials)
    if executor is None:
        return Simulation._read(_native.simulate(native(problem), _native.Options(**own)))
    _executor.check(executor)
    return Simulation._read(_parts.simulate(native(problem), own, executor))


def report(
    problem: ProblemLike,
    *,
    title: str | None = None,
    trials: SupportsInt | None = None,
    policy: PolicyName | None = None,
    effort: SupportsFloat | None = None,
    seed: SupportsInt | None = None,
) -> Report:
    """One page to hand to a colleague, which `save` writes. The other arguments are those of `simulate`."""
    options = _native.Options(**settings(policy, effort=effort, seed=seed, trials=trials))
    keys, page = _native.report(native(problem), options, title and plain(title))
    answer = Report._read((keys, "<Report: save(path) writes its page>"))
    answer._page = page
    return answer
