"""The same digits from threads, processes and a Dask cluster."""

import multiprocessing
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pytest
from distributed import Client, WorkerPlugin

import cics
from cics import _job, _native
from cics._limits import MOST_PENDING_TASKS
from support import PATIENCE, close_race, coins

RACE = close_race(6, 2)
# More than a report keeps, and not a whole number of blocks.
TRIALS = 200_001


@pytest.fixture(scope="module")
def alone() -> cics.Simulation:
    """It has also started this process's threads, which a forked child lacks."""
    return cics.simulate(RACE, trials=TRIALS, seed=3)


@pytest.fixture(scope="module")
def client(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Any]:
    place: dict[str, Any] = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "local_directory": tmp_path_factory.mktemp("dask"),
    }
    # Even without a dashboard the scheduler serves HTTP, on a fixed port unless it is told otherwise.
    place["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    cluster: Any = Client
    with cluster(n_workers=2, threads_per_worker=2, timeout=PATIENCE, **place) as client:
        yield client


class Inline:
    """Runs each task at once."""

    def __init__(self) -> None:
        self.futures: list[Future[Any]] = []

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Future[Any]:
        self.futures.append(Future())
        self.start(self.futures[-1], function, *arguments)
        return self.futures[-1]

    def start(self, future: Future[Any], function: Callable[..., Any], *arguments: Any) -> None:
        future.set_result(function(*arguments))


def assert_sweeps_alike(executor: Any) -> None:
    problem, vary = cics.example("wildcatter"), {"fee": (0, 20), "drilling": (40, 120, 4)}
    assert cics.sweep(problem, vary, executor=executor) == cics.sweep(problem, vary)
    with pytest.raises(cics.InputError, match="^at fee = -2 > "):
        cics.sweep(problem, {"fee": (-2, 2, 5)}, executor=executor)


def test_threads(alone: cics.Simulation) -> None:
    with ThreadPoolExecutor(3) as executor:
        spread = cics.simulate(RACE, trials=TRIALS, seed=3, executor=executor)
        assert_sweeps_alike(executor)
    assert (spread.to_dict(), repr(spread)) == (alone.to_dict(), repr(alone))


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_processes(alone: cics.Simulation, method: str) -> None:
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as executor:
        assert executor.submit(cics.solve, RACE).result(PATIENCE) == cics.solve(RACE)
        assert cics.simulate(RACE, trials=TRIALS, seed=3, executor=executor) == alone
        assert_sweeps_alike(executor)
        with pytest.raises(cics.InputError, match="objective"):
            executor.submit(cics.solve, {}).result(PATIENCE)


@pytest.mark.parametrize("trials", [None, 2, 128, 129, 5000])
@pytest.mark.parametrize("policy", ["paper", "lookahead"])
def test_any_length_and_policy(trials: int | None, policy: Any) -> None:
    own: dict[str, Any] = {"trials": trials, "policy": policy}
    assert cics.simulate(coins(), executor=Inline(), **own) == cics.simulate(coins(), **own)


def test_a_shared_level() -> None:
    problem = coins().to_dict() | {"shared_level": cics.Value.samples([0, 4, 9])}
    assert cics.simulate(problem, trials=1000, executor=Inline()) == cics.simulate(problem, trials=1000)


def test_dask(alone: cics.Simulation, client: Any) -> None:
    for executor in (client, client.get_executor()):
        assert cics.simulate(RACE, trials=TRIALS, seed=3, executor=executor) == alone
        assert_sweeps_alike(executor)


def test_a_dask_worker_is_lost_midway(alone: cics.Simulation, client: Any, tmp_path: Path) -> None:
    died = tmp_path / "died"

    class Mortal(WorkerPlugin):
        """The first worker to begin its tenth part ends there, with all that it holds."""

        begun = 0

        def transition(self, key: Any, start: str, finish: str, **details: Any) -> None:
            self.begun += finish == "executing"
            if self.begun == 10:
                try:
                    died.touch(exist_ok=False)
                except FileExistsError:
                    return
                os._exit(1)

    client.register_plugin(Mortal(), name="mortal")
    try:
        assert cics.simulate(RACE, trials=TRIALS, seed=3, executor=client) == alone
    finally:
        client.wait_for_workers(2, PATIENCE)
        client.unregister_worker_plugin("mortal")
    assert died.exists()


def test_a_worker_prepares_once() -> None:
    made = []

    def prepare(problem: _native.Problem, options: _native.Options) -> _native.Simulator:
        made.append(problem)
        return _native.Simulator(problem, options)

    def task(job: _job.Job[_native.Simulator]) -> int:
        with job.prepared() as simulator:
            return simulator.trials

    jobs = [_job.Job(prepare, RACE._native, {"trials": trials, "policy": "tuned"}) for trials in (10, 20)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(task, jobs * 8)) == [10, 20] * 8
    assert len(made) == 2


def test_a_worker_of_another_release_is_refused(monkeypatch: pytest.MonkeyPatch) -> None:
    job = _job.Job(_native.Simulator, RACE._native, {})
    monkeypatch.setattr(_native, "VERSION", "0.0.0")
    with pytest.raises(RuntimeError, match=r"a worker has 0\.0\.0"), job.prepared():
        pass


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError])
def test_few_tasks_wait_and_a_failure_cancels_them(failure: type[BaseException]) -> None:
    class Failing(Inline):
        def start(self, future: Future[Any], function: Callable[..., Any], *arguments: Any) -> None:
            if len(self.futures) == 1:
                future.set_exception(failure())

    executor = Failing()
    with pytest.raises(failure):
        cics.simulate(coins(), trials=10**12, executor=executor)
    assert [future.cancelled() for future in executor.futures[1:]] == [True] * (MOST_PENDING_TASKS - 1)
    assert not _job._held
