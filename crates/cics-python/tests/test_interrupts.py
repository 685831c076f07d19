"""Ctrl-C. Each piece of work would go on far longer than the tests wait."""

import faulthandler
import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest

import cics
from support import COMMAND, PATIENCE, close_race, coins

ENDLESS = 10**12
HARD = close_race(24, 6)


@contextmanager
def ctrl_c() -> Iterator[None]:
    """Pressed once the work has begun, by a thread that can do so only if the GIL is released."""

    def press() -> None:
        while time.process_time() < began + 0.3:
            if ended.wait(0.01):
                return
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)

    # A run in the background begins with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    began, ended, finger = time.process_time(), threading.Event(), threading.Thread(target=press)
    faulthandler.dump_traceback_later(PATIENCE, exit=True, file=2)
    finger.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        ended.set()
        finger.join()
        faulthandler.cancel_dump_traceback_later()
        signal.signal(signal.SIGINT, before)


def on_threads() -> None:
    with ThreadPoolExecutor(2) as executor:
        cics.simulate(coins(), trials=ENDLESS, executor=executor)


@pytest.mark.parametrize(
    "work",
    [
        lambda: cics.simulate(coins(), trials=ENDLESS),
        lambda: cics.report(coins(), trials=ENDLESS),
        lambda: cics.exact(HARD, time_limit=1e6),
        lambda: cics.solve(HARD, effort=1e6),
        lambda: cics.Study(HARD, effort=1e6).ask(),
        lambda: cics.sweep(HARD.to_dict() | {"parameters": {"idle": 0}}, {"idle": (0, 1)}, effort=1e6),
        on_threads,
    ],
)
def test_work_stops_and_the_next_call_is_whole(work: Callable[[], object]) -> None:
    with ctrl_c():
        work()
    assert cics.simulate(coins(), trials=1000).verdict == "pass"


def test_a_study_goes_on_afterwards() -> None:
    study = cics.Study(close_race(2000, 50), policy="tuned")
    step = study.ask()
    with ctrl_c():
        while True:
            study.record("box 0", "open", 50)
            study.answer()
            study.undo()
    while study.undo():
        pass
    assert study.ask() == step


def test_the_command_ends(tmp_path: Path) -> None:
    os.mkfifo(pipe := tmp_path / "problem.json")
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen([COMMAND, "solve", pipe]) as command:
        signal.signal(signal.SIGINT, before)
        # Opening waits for the command to be reading.
        with pipe.open("w"):
            command.send_signal(signal.SIGINT)
            assert command.wait(PATIENCE) == -signal.SIGINT
