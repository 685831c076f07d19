"""What the builders have in common."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, Protocol, SupportsFloat, TypeAlias, TypeVar

from ._errors import InputError

# Text may be a fraction, a percentage, "rest" or a formula.
Number: TypeAlias = SupportsFloat | str
Numbers: TypeAlias = Iterable[Number]

_T_co = TypeVar("_T_co", covariant=True)
_Built = TypeVar("_Built", bound="Fields")


class Named(Protocol[_T_co]):
    """A dict or a pandas Series, by name."""

    def items(self) -> Iterable[tuple[Any, _T_co]]:
        """Each name with its entry."""


class Fields(dict[str, Any]):
    """An object of the instance file. It is checked when it becomes part of a problem."""

    @classmethod
    def _of(cls: type[_Built], kind: str, **fields: object) -> _Built:
        return cls(type=kind, **stated(fields))


def stated(fields: dict[str, object]) -> dict[str, object]:
    """The fields that are not None. An iterator is listed, so that it can be read more than once."""
    return {key: list(own) if isinstance(own, Iterator) else own for key, own in fields.items() if own is not None}


def by_name(entries: Named[object] | None) -> object:
    """A dict. Whatever has no names is left for the reader to refuse."""
    if entries is None or not hasattr(entries, "items"):
        return entries
    pairs = list(entries.items())
    named = dict(pairs)
    if len(named) < len(pairs):
        repeated = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the name {repeated!r} is repeated")
    return named
