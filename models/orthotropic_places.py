"""The places A to F of an orthotropic deck, at which probes read the stresses for fatigue."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..core.arrays import Floats, as_point, unit_vectors
from ..geometry import Place
from ..geometry.girders.diaphragm import DiaphragmType
from ..geometry.girders.openings import polygon_of
from ..geometry.plates.outline import upward
from ..geometry.sections.section import BEYOND_SECTION, PlacedStiffener, Wall
from ..geometry.sections.stiffeners import Trough
from ..geometry.structure import UNWELDED_COMPRESSION

# A weld from outside that lacks a fifth of the web's thickness (PS0080 section 9.16) has its centre a tenth off.
_WELD_ECCENTRICITY = 0.1
_ALONG_X = (1.0, 0.0, 0.0)
# mm. Shapes are widened by this, so that a line on their very edge counts as inside.
_MARGIN = 1e-6


class _WeldEnd(NamedTuple):
    point: Floats  # (y, z)
    wall: Wall


@dataclass(frozen=True, eq=False)
class StiffenerBay:
    """One stiffener under the deck, from a diaphragm to the next. All its places but A lie on its +y side."""

    stiffener: PlacedStiffener
    diaphragm: DiaphragmType
    x: float  # of the bay's first diaphragm, in mm
    length: float  # of the bay

    def places(self) -> dict[str, Place]:
        """A, B, C and E; D too on a trough; and F too if the diaphragm has a cut-out."""
        places = {"A": self._underside(), "B": self._deck_at_diaphragm(), "C": self._deck_over_web(self.length / 2)}
        if self._is_trough:
            places["D"] = self._weld_to_deck()
        cutout = self._cutout()
        places["E"] = self._end_of_weld_to_diaphragm(cutout)
        if not cutout.is_empty:
            places["F"] = self._edge_of_cutout(cutout)
        return places

    @property
    def _is_trough(self) -> bool:
        return isinstance(self.stiffener.shape, Trough)

    @property
    def _web(self) -> Wall:
        """The web on the +y side. A trough's runs up to the deck."""
        return self.stiffener.walls[-1]

    def _cutout(self) -> Any:
        """As a shapely polygon in (y, z), which is empty if there is no cut-out."""
        if self.diaphragm.cutout.kind == "none":
            return shapely.Polygon()
        *_, outline = self.stiffener.openings(self.diaphragm.cutout)
        return polygon_of(outline)

    def _underside(self) -> Place:
        """The underside of a trough's flange, or a flat's free edge, at mid-bay."""
        walls = self.stiffener.walls
        lowest_wall = walls[len(walls) // 2]
        point = (self.x, float(self.stiffener.origin[0]), float(lowest_wall.end[1]))
        face = "bottom" if self._is_trough else "mid"
        return Place(point, distance=self.length / 2, plate=lowest_wall.name, direction=_ALONG_X, face=face)

    def _deck_at_diaphragm(self) -> Place:
        """Three plates cross on the diaphragm's own line, and the stress there has no limit.

        This is a nominal stress, so it is read clear of the weld: one deck thickness from the diaphragm's face.
        """
        return self._deck_over_web(self.diaphragm.thickness / 2 + self.stiffener.host.thickness)

    def _deck_over_web(self, distance: float) -> Place:
        point = (self.x, float(self._web.end[0]), 0.0)
        return Place(point, distance=distance, plate=self.stiffener.host.name, direction=_ALONG_X, face="mid")

    def _weld_to_deck(self) -> Place:
        """The bending of a trough's web across its weld to the deck, on the inner face, at mid-bay."""
        web = self._web
        down_y, down_z = unit_vectors(web.start - web.end)
        _, top_normal_y, _ = upward(np.array([0, down_z, -down_y]))
        inner_face = "top" if top_normal_y < 0 else "bottom"
        return Place(
            as_point((self.x, *web.end)),
            distance=self.length / 2,
            plate=web.name,
            direction=as_point((0, down_y, down_z)),
            face=inner_face,
            keys={"eccentricity": _WELD_ECCENTRICITY},
        )

    def _end_of_weld_to_diaphragm(self, cutout: Any) -> Place:
        """Going down from the deck, the weld to the diaphragm stops at the cut-out, or else at the stiffener's foot.

        Three plates cross there too, so the stress is read one thickness from the diaphragm's face.
        """
        centre_y = self.stiffener.origin[0]
        positive_side = shapely.box(centre_y - _MARGIN, -BEYOND_SECTION, BEYOND_SECTION, BEYOND_SECTION)
        weld_ends = []
        for wall in self.stiffener.walls:
            if max(wall.start[0], wall.end[0]) >= centre_y:
                weld = wall.line.intersection(positive_side).difference(cutout.buffer(_MARGIN))
                weld_ends += [_WeldEnd(point, wall) for point in shapely.get_coordinates(weld)]
        # Of the ends at the lowest level, the one with the least y.
        lowest = min(weld_ends, key=lambda end: (end.point[1].round(3), end.point[0]))
        distance = self.diaphragm.thickness / 2 + lowest.wall.thickness
        point = as_point((self.x, *lowest.point))
        return Place(point, distance=distance, plate=lowest.wall.name, direction=_ALONG_X, face="mid")

    def _edge_of_cutout(self, cutout: Any) -> Place:
        """The peak along the cut-out's edge. The probe starts from the edge's point with the greatest y."""
        edge_points = shapely.get_coordinates(cutout)
        outermost = edge_points[edge_points[:, 0].argmax()]
        return Place(
            as_point((self.x, *outermost)),
            distance=0.0,
            plate="diaphragm *",
            direction=(0.0, 0.0, 1.0),
            face="mid",
            keys={"kind": "edge", "face": None, "compression": UNWELDED_COMPRESSION},
        )
