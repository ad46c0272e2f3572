"""`kind = "cross_girder"`: a closed box across the bridge, of variable depth."""

from ..core.units import SizeOrZero
from ..geometry import Material, Structure
from ..geometry.materials import STEEL
from .cross_box import CrossBox, frame_across


class CrossGirder(CrossBox):
    """`kind = "cross_girder"`: a closed box of variable depth that runs along y and is centred on x = 0."""

    surfacing: SizeOrZero = 0.0
    """The length by which a wheel's contact patch grows on every side, for the spread of load through the surfacing."""
    material: Material = STEEL
    """The material of every plate that has none of its own. Without it, the material is structural steel."""

    def build(self) -> Structure:
        """The box with its two ends. The section that it reports is its deepest."""
        built = self.build_in_frame(frame_across(0.0), self.material)
        sections = {f"cross girder at y = {self.deepest_y:g}": built.section_at(self.deepest_y)}
        return Structure(built.plates, surfacing=self.surfacing, sections=sections, ends=built.ends)
