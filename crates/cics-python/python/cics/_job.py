"""The work that all tasks of one call share, which each process prepares once."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, Protocol, TypeVar

from . import _native
from ._limits import MOST_KEPT_JOBS
from ._options import Settings


class _Interruptible(Protocol):
    def interrupt(self) -> None: ...


_Prepared = TypeVar("_Prepared", bound=_Interruptible)

# What this process has prepared for the calls that it runs itself, and for the latest of other processes.
_held: dict[bytes, Any] = {}
_kept: dict[bytes, Any] = {}
_lock = threading.Lock()


def _unlock() -> None:
    """The thread that held the lock is not in a forked child."""
    global _lock
    _lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock)


class Job(Generic[_Prepared]):
    """A recipe that can be pickled: `prepare(problem, options)`."""

    def __init__(
        self,
        prepare: Callable[[_native.Problem, _native.Options], _Prepared],
        problem: _native.Problem,
        settings: Settings,
    ) -> None:
        self._prepare, self._problem, self._settings = prepare, problem.to_json(), settings
        self._key, self._version = os.urandom(16), _native.VERSION

    @contextmanager
    def held(self, prepared: _Prepared) -> Iterator[Job[_Prepared]]:
        """Lend the caller's own to tasks on its threads, and end those that are still running afterwards."""
        _held[self._key] = prepared
        try:
            yield self
        finally:
            prepared.interrupt()
            del _held[self._key]

    @contextmanager
    def prepared(self) -> Iterator[_Prepared]:
        """For a task. Threads wait for the first of them to prepare it."""
        prepared = _held.get(self._key) or self._keep()
        try:
            yield prepared
        except BaseException:
            # Once interrupted, it is of no more use.
            _kept.pop(self._key, None)
            raise

    def _keep(self) -> _Prepared:
        if self._version != _native.VERSION:
            raise RuntimeError(f"the caller has cics {self._version}, but a worker has {_native.VERSION}")
        with _lock:
            prepared: _Prepared = _kept.pop(self._key, None) or self._prepare(
                _native.Problem.from_json(self._problem), _native.Options(**self._settings)
            )
            _kept[self._key] = prepared
            for stale in list(_kept)[:-MOST_KEPT_JOBS]:
                _kept.pop(stale, None)
            return prepared
