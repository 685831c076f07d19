"""Tasks on someone else's executor. Where they run, and what follows the loss of a worker, is for it to decide."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from ._errors import InputError
from ._limits import MOST_PENDING_TASKS

if TYPE_CHECKING:
    from concurrent.futures import Future

_T = TypeVar("_T")


class Executor(Protocol):
    """A `concurrent.futures` executor, or a Dask client."""

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any:
        """Begin a call, and return its future."""


def check(executor: object) -> None:
    """Refuse what is no executor, before any work is done."""
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        cause = f"expected a concurrent.futures executor or a Dask client, but found {executor!r}"
        raise InputError(cause, "executor")


def results(
    executor: Executor, task: Callable[[Any, Any], _T], shared: object, pieces: Iterable[object]
) -> Generator[_T, None, None]:
    """Yield `task(shared, piece)` for each piece, in order. Closing it cancels the tasks that have not begun."""
    if hasattr(executor, "get_executor"):
        # Dask sends a task's result to each worker once, and unlike scattered data can make it anew if it is lost.
        client: Any = executor
        shared, executor = client.submit(_same, shared, pure=False), client.get_executor(pure=False)
    pending: deque[Future[_T]] = deque()
    try:
        for piece in pieces:
            if len(pending) == MOST_PENDING_TASKS:
                yield _first_result(pending)
            pending.append(executor.submit(task, shared, piece))
        while pending:
            yield _first_result(pending)
    finally:
        # From the last, or each worker that falls idle would begin one more.
        for future in reversed(pending):
            future.cancel()


def _first_result(pending: deque[Future[_T]]) -> _T:
    """It stays pending while it is waited for, so that Ctrl-C cancels it too."""
    result = pending[0].result()
    pending.popleft()
    return result


def _same(value: _T) -> _T:
    return value
