"""The keyword arguments that say how to look for an answer."""

from typing import Any, Literal, TypeAlias

from ._convert import real
from ._errors import InputError, plain
from ._limits import MOST_TRIALS

PolicyName: TypeAlias = Literal["best", "tuned", "lookahead", "paper"]
# The arguments of `_native.Options`, as plain data that can be sent to a worker.
Settings: TypeAlias = dict[str, Any]

_WHOLE_RANGES = {"seed": (0, 2**64 - 1), "trials": (2, MOST_TRIALS)}


def settings(policy: PolicyName | None = None, **amounts: object) -> Settings:
    """The arguments that are not None, checked."""
    stated = {name: _checked(name, value) for name, value in amounts.items() if value is not None}
    return stated if policy is None else {**stated, "policy": plain(policy)}


def whole(name: str, value: Any, least: int = 0, most: int = 2**32 - 1) -> int:
    """`value` as an int, which 1e6 is too."""
    number = real(value)
    if number is not None and number.is_integer() and least <= int(value) <= most:
        return int(value)
    raise InputError(f"expected a whole number from {least} to {most}, but found {value!r}", name)


def _checked(name: str, value: object) -> float:
    if name in _WHOLE_RANGES:
        return whole(name, value, *_WHOLE_RANGES[name])
    number = real(value)
    if number is not None and number >= 0:
        return number
    raise InputError(f"expected a number, 0 or more, but found {value!r}", name)
