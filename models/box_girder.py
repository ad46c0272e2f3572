"""`kind = "box_girder"`: one cross-section over a row of diaphragms."""

from ..geometry import Girder, Structure
from .bays import Bays


class BoxGirder(Girder, Bays):
    """`kind = "box_girder"`: a straight girder of any stiffened cross-section, over a row of diaphragms."""

    def build(self) -> Structure:
        """The girder along x, with its first diaphragm at x = 0."""
        return self.build_structure(
            self.stations, overhang=self.overhang, surfacing=self.surfacing, material=self.material
        )
