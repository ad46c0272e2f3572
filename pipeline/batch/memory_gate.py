"""Sharing the machine's memory between runs that go at once."""

import threading
from collections.abc import Hashable


class MemoryGate:
    """Holds a run back while the other runs leave it too little memory. Any number of threads may use it at once.

    A run that needs more than there is goes ahead once no other run is at work.

    Args:
        memory: The bytes for all runs together.
    """

    def __init__(self, memory: float) -> None:
        self._memory = memory
        self._changed = threading.Condition()
        self._held_by_run: dict[Hashable, float] = {}
        self._waiting_runs: set[Hashable] = set()

    def take(self, run: Hashable, amount: float) -> None:
        """Wait until a run may hold `amount` bytes in all. `run` is any object that stands for it."""
        with self._changed:
            if amount <= self._held_by_run.get(run, 0):
                return
            self._waiting_runs.add(run)
            self._changed.notify_all()
            self._changed.wait_for(lambda: self._may_take(run, amount))
            self._waiting_runs.remove(run)
            self._held_by_run[run] = amount

    def release(self, run: Hashable) -> None:
        """Give back all that a run holds."""
        with self._changed:
            self._held_by_run.pop(run, None)
            self._changed.notify_all()

    def _may_take(self, run: Hashable, amount: float) -> bool:
        other_runs = self._held_by_run.keys() - {run}
        held_by_others = sum(self._held_by_run[other] for other in other_runs)
        fits = amount + held_by_others <= self._memory
        # If all the others are waiting too, none of them would ever give memory back.
        all_others_wait = other_runs.issubset(self._waiting_runs)
        return fits or all_others_wait
