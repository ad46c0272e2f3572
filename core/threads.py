"""Array work on several threads. numpy and scipy release the interpreter's lock while they compute."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TYPE_CHECKING, Any, TypeVar

from .machine import thread_count

__all__ = ["cached_property", "in_threads"]

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# This many tasks are in hand for each thread. So no thread is idle, and few answers take up memory.
_TASKS_PER_THREAD = 2

if TYPE_CHECKING:
    from functools import cached_property
else:

    class cached_property:
        """A property that is computed once, like `functools.cached_property`, but without a lock.

        That of Python 3.11 has one lock for all instances, so threads would have to take turns.
        """

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self._compute = compute

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            if instance is None:
                return self
            value = self._compute(instance)
            # Python finds the stored value first from here on. If another thread has stored one already, that stays.
            return instance.__dict__.setdefault(self._compute.__name__, value)


def in_threads(work: Callable[[Item], Answer], items: Iterable[Item]) -> Iterator[Answer]:
    """Call `work` on each of the items, on several threads, and yield the answers in the order of the items.

    Nothing is done until the answers are asked for, and only a few of them are held at once.
    """
    worker_count = thread_count()
    with ThreadPoolExecutor(worker_count) as pool:
        tasks: deque[Future[Answer]] = deque()
        for argument in items:
            tasks.append(pool.submit(work, argument))
            if len(tasks) > _TASKS_PER_THREAD * worker_count:
                yield tasks.popleft().result()
        while tasks:
            yield tasks.popleft().result()
