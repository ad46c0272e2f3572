"""The meshes of a convergence run, and what the run has found on them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .readout import Quantity, Readout
from .trends import Trend


class Level(NamedTuple):
    """One mesh of a convergence run.

    Attributes:
        halvings: How often the elements of the study's mesh are halved.
        reach: Only the elements within this distance of a probe are halved, in mm. None means all elements.
    """

    halvings: int
    reach: float | None

    @property
    def title(self) -> str:
        """The mesh in words, such as "Halved twice everywhere"."""
        if not self.halvings:
            return "The study's mesh"
        how_often = {1: "once", 2: "twice"}.get(self.halvings, f"{self.halvings} times")
        where = f"within {self.reach:g} mm of the probes" if self.reach else "everywhere"
        return f"Halved {how_often} {where}"


STUDY_MESH = Level(halvings=0, reach=None)


@dataclass(frozen=True)
class Convergence:
    """All that a convergence run has found.

    Attributes:
        tolerance: The error that was allowed, as a share of each value.
        budget: The largest number of elements that a mesh was allowed.
        readouts: One for each mesh that was solved, in the order of solving.
        finest: The mesh that the checks and the rest of the report use.
        trends: How each stress and SCF settles.
        unmeasured_beyond: The distance from the probes, in mm, beyond which the budget allowed no halving at all.
            None if the budget set no such limit.
    """

    tolerance: float
    budget: int
    readouts: Mapping[Level, Readout]
    finest: Level
    trends: Mapping[Quantity, Trend]
    unmeasured_beyond: float | None
