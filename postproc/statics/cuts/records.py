"""What later stages get of the cuts: where each one lies, and its forces on the solved model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ....core.arrays import Floats, Sparse
from ....geometry.regions import Region
from ....geometry.roadway import Roadway
from ....geometry.skeleton import Mark
from ....geometry.structure import COMPONENTS
from ....solvers.elements.beam import rigid_motion
from .tables import CutTable

PER_LOAD = [f"{name} [{'N mm/N' if name.startswith('M') else 'N/N'}]" for name in COMPONENTS]
# Each one's way from the centroid, along the girder's own y and z.
CORNERS = {"top_left": (-1, 1), "top_right": (1, 1), "bottom_left": (-1, -1), "bottom_right": (1, -1)}


@dataclass(frozen=True)
class PlannedCut:
    table: CutTable
    axis: int
    position: float
    roadway: Sequence[int]
    region: Region | None = None
    mark: Mark | None = None
    after: bool = False


@dataclass(frozen=True, eq=False)
class CutForces:
    """A cut on the solved model. Its forces are signed as its table says."""

    table: CutTable
    axis: int
    position: float
    about: Floats
    centroid: Floats
    frame: Floats  # (6, 6), from our own signs in the girder's axes to global ones
    functionals: Sparse
    forces: Mapping[str, Floats]  # by case
    # (6, elements, corners, 3). A load on the elements next to the cut reaches its nodes without crossing it.
    standing_on: Callable[[Roadway], Floats]
    # Beam theory's stress at each of `CORNERS` (4, 6), from global forces about the centroid.
    corners: Callable[[], Floats]
    warnings: Sequence[str] = ()

    def about_centroid(self, case: str) -> Floats:
        """In our own signs, and the girder's axes."""
        return self._to_centroid @ self.forces[case] @ self.frame

    def at_corners(self) -> Floats:
        """(4, 6), from its own forces."""
        return self.corners() @ self._to_centroid

    @property
    def _to_centroid(self) -> Floats:
        return rigid_motion((self.about - self.centroid)[None])[0].T @ self.frame @ self.table.to_global(0)


class PlannedCuts(tuple[PlannedCut, ...]):
    """Every cut of the study, before meshing."""


class SolvedCuts(dict[str, CutForces]):
    """Every cut on the solved model, by its name."""
