"""Array work on several threads. numpy and scipy let go of the interpreter's lock while they compute."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any, TypeVar

from .machine import threads

Item = TypeVar("Item")
Answer = TypeVar("Answer")

if TYPE_CHECKING:
    from functools import cached_property
else:

    class cached_property:
        """That of Python 3.11 has one lock for all instances, so threads would take turns."""

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self.compute = compute

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            return (
                self if instance is None else vars(instance).setdefault(self.compute.__name__, self.compute(instance))
            )


__all__ = ["cached_property", "in_threads"]


def in_threads(work: Callable[[Item], Answer], items: Iterable[Item]) -> Iterator[Answer]:
    """The answers in order, with only a few held at once."""
    with ThreadPoolExecutor(count := threads()) as pool:
        waiting = deque()
        for item in items:
            waiting.append(pool.submit(work, item))
            if len(waiting) > 2 * count:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
