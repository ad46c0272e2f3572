"""How a long step reports its progress."""

from collections.abc import Callable
from typing import TypeAlias

# It is called with what is being done, and with the finished share from 0 to 1, or None where that is not known.
Progress: TypeAlias = Callable[[str, float | None], None]


def silent(step: str, share: float | None) -> None:
    """Report nothing. This is the progress callback of a run that nobody watches."""
