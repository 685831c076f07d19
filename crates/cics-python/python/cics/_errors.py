"""Bad input, and input that is only odd."""

import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import FrameType

from . import _native
from ._limits import MOST_WARNINGS


class InputError(ValueError):
    """Input that cics refuses, with the command's message.

    Attributes:
        cause: What is wrong.
        place: The part of the input that is at fault, or None if it is the whole.
    """

    __module__ = "cics"

    def __init__(self, cause: str, place: str | None = None) -> None:
        super().__init__(cause, place)
        self.cause, self.place = cause, place

    def __str__(self) -> str:
        return self.cause if self.place is None else f"{self.place}: {self.cause}"


class InputWarning(UserWarning):
    """Input that is odd, but could be read."""

    __module__ = "cics"


def plain(text: object) -> str:
    """A user's text, with all that could steer a terminal written out as an escape."""
    return _native.plain(str(text).encode(errors="backslashreplace").decode())


@contextmanager
def naming(file: str | None) -> Iterator[None]:
    """Name the file, if there is one, in any refusal."""
    try:
        yield
    except InputError as error:
        if file is None:
            raise
        raise InputError(error.cause, ": ".join(filter(None, [plain(file), error.place]))) from None


def warn(messages: Sequence[str], file: str | None = None) -> None:
    """Issue the first messages as warnings, at the line that called into this package."""
    shown = list(messages[:MOST_WARNINGS])
    if len(messages) > MOST_WARNINGS:
        shown.append(f"and {len(messages) - MOST_WARNINGS} more warnings")
    for message in shown:
        warnings.warn(plain(message if file is None else f"{file}: {message}"), InputWarning, _levels_to_caller())


def _levels_to_caller() -> int:
    frame: FrameType | None = sys._getframe(1)
    levels = 1
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, levels = frame.f_back, levels + 1
    return levels
