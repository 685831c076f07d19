"""The objects of NumPy, pandas and the standard library as Python's simplest ones. Neither package is imported."""

import datetime
import math
import numbers
from collections.abc import Iterator, KeysView, Mapping, Sequence, Set, ValuesView
from typing import Any

_EXACT_WHOLES = 2**53


def simplify(value: Any) -> object:
    """One step towards JSON, for a value that is not yet a dict, list, text, float or small int."""
    if _is_numpy_time(value) or isinstance(value, bytes | bytearray):
        pass
    elif isinstance(value, Mapping):
        return dict(value)
    elif isinstance(value, numbers.Integral) and not isinstance(value, int):
        return int(value)
    elif (number := real(value)) is not None:
        return number
    elif hasattr(value, "tolist") and not isinstance(value, numbers.Number):
        return value.tolist()
    elif hasattr(value, "to_list"):
        return value.to_list()
    elif isinstance(value, Sequence | Iterator | KeysView | ValuesView):
        return list(value)
    elif isinstance(value, Set):
        # A set's own order differs from run to run.
        return sorted(value, key=str)
    raise TypeError(f"expected a number, text, a list or a dict, but found {type(value).__name__}")


def cell(value: Any) -> float | str | None:
    """A table's cell as a file would hold it, but with a duration in seconds."""
    if _is_numpy_time(value):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return None
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    # A long whole number is a code, of which a float would lose digits.
    is_code = isinstance(value, numbers.Integral) and abs(int(value)) > _EXACT_WHOLES
    number = None if is_code else real(value)
    return str(value) if number is None else number


def real(value: Any) -> float | None:
    """A real number of any type as a float, and None for all else."""
    # A Decimal is a Number and nothing more.
    is_decimal = isinstance(value, numbers.Number) and not isinstance(value, numbers.Complex)
    if isinstance(value, bool) or _is_numpy_time(value) or not (is_decimal or isinstance(value, numbers.Real)):
        return None
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _is_numpy_time(value: object) -> bool:
    """NumPy would give these as counts of whatever unit they have."""
    return getattr(getattr(value, "dtype", None), "kind", None) in ("m", "M")
