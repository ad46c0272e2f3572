"""`kind = "stiffened_panel"`: one rectangular plate with its stiffeners, on supports that leave its plane free.

The plate lies at z = 0, from x = 0 to its length and from y = 0 to its width.
"""

from typing import Annotated, Literal, TypeAlias

import numpy as np
from pydantic import Field

from ..core import InputError
from ..core.errors import within
from ..core.public_table import PublicTable
from ..core.table import OneOrMany
from ..core.units import Length, Size
from ..geometry import CrossSection, Material, Outline, Place, Plate, Structure, Support
from ..geometry.girders.loft import extrude
from ..geometry.girders.transverse import TransverseTee
from ..geometry.materials import STEEL
from ..geometry.regions import FAR
from ..geometry.sections.plate_tables import Stiffened
from ..geometry.sections.section import Section

_Fixity: TypeAlias = Literal["simple", "clamped", "free"]
_PLATE_NAME = "plate"


class PanelEdges(PublicTable):
    """`[model.edges]`: how each edge of a stiffened panel is supported out of its plane."""

    start: _Fixity = "simple"
    """The support of the edge at x = 0."""
    end: _Fixity = "simple"
    """The support of the edge at x = `length`."""
    near: _Fixity = "simple"
    """The support of the edge at y = 0."""
    far: _Fixity = "simple"
    """The support of the edge at y = `width`."""


class PanelTees(TransverseTee):
    """`[model.tees]` of a stiffened panel: equal transverse tees under the plate, from one wall to the other."""

    at: Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1)]
    """The x of the web of each tee."""


class PanelWalls(PublicTable):
    """`[model.walls]`: the two vertical plates under the edges of a stiffened panel at y = 0 and y = `width`."""

    thickness: Size
    """The thickness of each wall."""
    depth: Size
    """How far each wall reaches below the mid-plane of the panel's plate. The walls must be deeper than the tees."""


class StiffenedPanel(Stiffened):
    """`kind = "stiffened_panel"`: a rectangular stiffened plate, for buckling under edge stresses."""

    length: Size
    """The length of the plate along x, from x = 0. The longitudinal stiffeners run in this direction."""
    width: Size
    """The width of the plate along y, from y = 0. The positions of the stiffeners are measured from that edge."""
    edges: PanelEdges = PanelEdges()
    """The supports of the four edges. Without it, all four are simply supported."""
    tees: PanelTees | None = None
    """The transverse tees under the plate, which need `walls`. Without it, there are none."""
    walls: PanelWalls | None = None
    """The vertical plates under the two longitudinal edges, which hold the ends of the tees. Without it, there are
    none.
    """
    material: Material = STEEL
    """The material of every plate that has none of its own. Without it, the material is structural steel."""

    def build(self) -> Structure:
        """The plate and its stiffeners, then any walls and tees, with the supports of its edges."""
        section = self._section()
        plates = extrude(section, self.length, zones={}, diaphragm_stations=[])
        plates += self._wall_plates(section)
        plates += self._tee_plates(section)
        return Structure(
            tuple(plates),
            supports=self._supports(),
            places=self._places(),
            roadway=(_PLATE_NAME,),
            section=section,
        )

    def _section(self) -> Section:
        for index, row in enumerate(self.stiffeners):
            if row.between:
                raise InputError(
                    "a panel's stiffeners run its whole length; remove `between`", f"stiffeners.{index}.between"
                )
        plate = self.in_section(_PLATE_NAME, (0.0, 0.0), (self.width, 0.0))
        try:
            return CrossSection.model_construct(plate=(plate,)).build(self.material)
        except InputError as error:
            # The section's key "plate.plate.stiffeners" is this table's "stiffeners".
            raise InputError(error.message, error.key.removeprefix(f"plate.{_PLATE_NAME}.")) from None

    def _wall_plates(self, section: Section) -> list[Plate]:
        """The walls lie below the plate's long edges, and are of the same steel."""
        if not self.walls:
            return []
        bottom = -self.walls.depth
        plates = []
        for name, y in (("near wall", 0), ("far wall", self.width)):
            outline = Outline.polygon([(0, y, 0), (self.length, y, 0), (self.length, y, bottom), (0, y, bottom)])
            plates.append(Plate(name, outline, self.walls.thickness, material=section.skin[0].material))
        return plates

    def _tee_plates(self, section: Section) -> list[Plate]:
        """The tees lie below the plate, from one wall to the other."""
        tees = self.tees
        if not tees:
            return []
        if not self.walls or self.walls.depth < self.thickness + tees.web_depth + tees.flange_thickness:
            raise InputError(
                "must be given with `tees`, and must be deeper than the tees, because the walls hold the ends of "
                "the tees",
                "walls",
            )
        xs = sorted(tees.at)
        # The panel's ends count as the near edges of two more flanges.
        flange_centres = [-tees.flange_width / 2, *xs, self.length + tees.flange_width / 2]
        if min(np.diff(flange_centres)) <= tees.flange_width:
            raise InputError("must keep the flanges of the tees within the panel, and clear of each other", "tees.at")

        down = np.array([0.0, -1.0])
        plates = []
        with within("tees"):
            for number, x in enumerate(xs, 1):
                name = f"tee {number}"
                plates += tees.plates(name, x=x, wall=section.skin[0], away=down, stiffeners=section.stiffeners)
        return plates

    def _places(self) -> dict[str, Place]:
        """Each tee's flange at mid-span, on its outer face."""
        if not self.tees:
            return {}
        z = -self.tees.flange_level(self.thickness)
        places = {}
        for number, x in enumerate(sorted(self.tees.at), 1):
            name = f"tee {number} flange"
            places[name] = Place((x, self.width / 2, z), distance=0.0, plate=name, direction=(0, 1, 0), face="bottom")
        return places

    def _supports(self) -> tuple[Support, ...]:
        plate_only = (_PLATE_NAME,)
        supports = []
        for fixity, x in ((self.edges.start, 0.0), (self.edges.end, self.length)):
            if fixity != "free":
                supports.append(Support(box=((x, 0, 0), (x, self.width, 0)), plates=plate_only, fix=("uz",)))
                # The stiffeners cannot twist there, and yet they follow the plate as it widens.
                rotations = ("rx",) if fixity == "simple" else ("rx", "ry")
                supports.append(Support(box=((x, -FAR, -FAR), (x, FAR, FAR)), fix=rotations))
        for fixity, y in ((self.edges.near, 0.0), (self.edges.far, self.width)):
            if fixity != "free":
                fixed = ("uz", "ry") if fixity == "simple" else ("uz", "ry", "rx")
                supports.append(Support(box=((0, y, 0), (self.length, y, 0)), plates=plate_only, fix=fixed))

        # Two corners stop the plate from moving as a rigid body in its plane.
        first_corner = (0, 0, 0)
        second_corner = (self.length, 0, 0)
        supports.append(Support(box=(first_corner, first_corner), plates=plate_only, fix=("ux", "uy")))
        supports.append(Support(box=(second_corner, second_corner), plates=plate_only, fix=("uy",)))
        return tuple(supports)
