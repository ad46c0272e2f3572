"""What later stages get of the stress concentration factors."""

from dataclasses import dataclass
from typing import Any

from .nominal import Nominal


@dataclass(frozen=True)
class PlannedScf:
    """One SCF, before meshing.

    Attributes:
        name: Its name in the study.
        probe: The name of the probe whose stress is the numerator.
        kind: "shell_over_beam", "hot_spot", "edge_peak" or "point".
        nominal: The denominator.
    """

    name: str
    probe: str
    kind: str
    nominal: Nominal


class PlannedScfs(tuple[PlannedScf, ...]):
    """Every SCF of the study, before meshing."""


class ScfValues(dict[str, Any]):
    """The entry of each SCF in results.json, by its name."""
