"""How a long step tells whoever is watching where it stands."""

from collections.abc import Callable
from typing import TypeAlias

# Called with what is being done and the share of it that is finished, or None where that is not known.
Progress: TypeAlias = Callable[[str, float | None], None]


def silent(step: str, share: float | None) -> None:
    """The progress callback of a run that nobody watches."""
