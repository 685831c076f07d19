"""A simulation whose parts are played by an executor."""

import time
from collections.abc import Generator
from contextlib import closing

from . import _native
from ._executor import Executor, results
from ._job import Job
from ._limits import FEWEST_PARTS, MOST_TRIALS_PER_PART, PART_SECONDS, PILOT_SECONDS
from ._options import Settings

_BLOCK = _native.Simulator.BLOCK


def simulate(problem: _native.Problem, settings: Settings, executor: Executor) -> tuple[str, str]:
    """What `_native.simulate` gives."""
    simulator = _native.Simulator(problem, _native.Options(**settings))
    with Job(_native.Simulator, problem, settings).held(simulator) as job:
        with closing(_parts(simulator, job, executor)) as parts:
            return simulator.finish(parts)


def _parts(
    simulator: _native.Simulator, job: Job[_native.Simulator], executor: Executor
) -> Generator[bytes, None, None]:
    """The first parts are played here, to size the others. No digit depends on where the cuts fall."""
    most = min(simulator.trials // FEWEST_PARTS, MOST_TRIALS_PER_PART)
    played, seconds = 0, 0.0
    while played == 0 or (2 * played <= most and seconds < PILOT_SECONDS):
        began, end = time.perf_counter(), max(2 * played, _BLOCK)
        part = simulator.play(played, end)
        played, seconds = end, seconds + time.perf_counter() - began
        yield part
    size = max(int(min(most, played * PART_SECONDS / seconds)) // _BLOCK, 1) * _BLOCK
    starts = range(played, simulator.trials, size)
    yield from results(executor, _play, job, ((start, start + size) for start in starts))


def _play(job: Job[_native.Simulator], trials: tuple[int, int]) -> bytes:
    with job.prepared() as simulator:
        return simulator.play(*trials)
