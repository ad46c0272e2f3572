"""The parts of a result by name, and the error for a part that a result does not have."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

from ...core import BoxgirderError
from ...core.errors import suggest

Value = TypeVar("Value")


class MissingResultError(BoxgirderError, KeyError):
    """A result does not have what was asked for. The message says why, and what to do.

    It is also a `KeyError`, so `result.influence.get(name)` returns None for a surface that is missing.
    """

    def __str__(self) -> str:
        # A KeyError would put the message in quotes.
        return str(self.args[0])


class ByName(Mapping[str, Value]):
    """A mapping whose values are read or computed when they are asked for.

    Args:
        noun: What a name stands for, such as "load case".
        names: The names, in their order.
        read: It gives the value for one of the names.
    """

    def __init__(self, noun: str, names: Iterable[str], read: Callable[[str], Value]) -> None:
        self._noun = noun
        self._names = dict.fromkeys(names)
        self._read = read

    def __getitem__(self, name: str) -> Value:
        if name not in self._names:
            advice = suggest(str(name), self._names) if self._names else f"these results have no {self._noun}"
            raise MissingResultError(f"there is no {self._noun} {name!r}; {advice}")
        return self._read(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<by {self._noun}: {list(self._names)}>"
