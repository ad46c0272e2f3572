"""What later stages get of the cuts: where each one lies, and its forces on the solved model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ....core.arrays import Floats, Sparse
from ....geometry.regions import Region
from ....geometry.roadway import Roadway
from ....geometry.skeleton import Mark
from ....geometry.structure import COMPONENTS
from ....solvers.elements.beam import rigid_motion
from .tables import CutTable

# The CSV headings of the six section forces under a unit load.
PER_LOAD = [f"{name} [{'N mm/N' if name.startswith('M') else 'N/N'}]" for name in COMPONENTS]
# The direction from the centroid to each corner of a section, along the girder's own y and z.
CORNERS = {"top_left": (-1, 1), "top_right": (1, 1), "bottom_left": (-1, -1), "bottom_right": (1, -1)}


@dataclass(frozen=True)
class PlannedCut:
    """One cut before meshing. It has a `region` if it passes through shells, and a `mark` if it cuts a member."""

    table: CutTable
    axis: int  # that the plane lies across: 0, 1 or 2 for x, y or z
    position: float  # along that axis, mm
    roadway: Sequence[int]  # the plates that its influence lines run over
    region: Region | None = None
    mark: Mark | None = None
    after: bool = False  # the member is cut just after its station, and not just before it


@dataclass(frozen=True, eq=False)
class CutForces:
    """A cut on the solved model. Its six forces are in N and N mm, and signed as its table says."""

    table: CutTable
    axis: int
    position: float
    about: Floats  # (3,), the point that the moments are taken about
    centroid: Floats  # (3,)
    frame: Floats  # (6, 6), from our own signs in the girder's axes to global ones
    functionals: Sparse  # (6, 6 * nodes)
    forces: Mapping[str, Floats]  # (6,) by case
    # A load on the elements next to the cut reaches its nodes without crossing it. This gives the part of the
    # functionals' value that is due to that, for unit forces at the roadway's corners: (6, elements, corners, 3).
    standing_on: Callable[[Roadway], Floats]
    # Gives the factors (4, 6) on the global forces about the centroid for beam theory's stress at each of `CORNERS`.
    corners: Callable[[], Floats]
    warnings: Sequence[str] = ()

    def about_centroid(self, case: str) -> Floats:
        """The six forces about the centroid, in our own signs and the girder's axes."""
        return self._to_centroid @ self.forces[case] @ self.frame

    def at_corners(self) -> Floats:
        """The factors (4, 6) on the cut's own forces that give beam theory's stress at each of `CORNERS`."""
        return self.corners() @ self._to_centroid

    @property
    def _to_centroid(self) -> Floats:
        """(6, 6), from the cut's own forces to global ones about the centroid."""
        shift = rigid_motion((self.about - self.centroid)[None])[0].T
        return shift @ self.frame @ self.table.to_global(0)


class InfluenceLine(NamedTuple):
    """The six section forces under a unit load downwards, as it moves along a line."""

    xs: Floats  # (points,), mm
    ordinates: Floats  # (6, points)


class PlannedCuts(tuple[PlannedCut, ...]):
    """Every cut of the study, before meshing."""


class SolvedCuts(dict[str, CutForces]):
    """Every cut on the solved model, by its name."""
