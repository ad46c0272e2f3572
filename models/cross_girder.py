"""`kind = "cross_girder"`: a closed box across the bridge, of variable depth."""

from ..core.units import SizeOrZero
from ..geometry import Material, Structure
from ..geometry.materials import STEEL
from .cross_box import CrossBox, frame_across


class CrossGirder(CrossBox):
    """A closed box of variable depth across the bridge, centred on x = 0."""

    surfacing: SizeOrZero = 0.0
    material: Material = STEEL

    def build(self) -> Structure:
        """The box with its two ends. The section that it reports is its deepest."""
        built = self.build_in_frame(frame_across(0.0), self.material)
        sections = {f"cross girder at y = {self.deepest_y:g}": built.section_at(self.deepest_y)}
        return Structure(built.plates, surfacing=self.surfacing, sections=sections, ends=built.ends)
