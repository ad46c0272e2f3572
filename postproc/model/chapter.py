"""The report's chapters on the mesh, the cross-sections and a whole bridge."""

from collections.abc import Sequence
from functools import partial

from ...geometry.sections.properties import Properties
from ...geometry.sections.section import Section
from ...geometry.skeleton import DEAD, Skeleton
from ...solvers import System
from ..stage.blocks import Block, Chapter, Grid, Picture, Text
from ..stage.numbers import unit_for
from .facts import MeshFigures, Stays, weights_by_role
from .pictures import draw_bridge, draw_cutaway, draw_model, draw_stays
from .section_picture import draw_section

# With more plates than this, some are likely to be hidden, and the inside is drawn too.
_MOST_VISIBLE_PLATES = 4


def mesh_chapter(system: System, facts: MeshFigures) -> Chapter:
    """Pictures of the mesh, and its figures."""
    caption = (
        "The mesh, coloured by plate thickness. Any dots are the nodes of links and ends, and purple lines are beams."
    )
    blocks: list[Block] = [Picture(caption, partial(draw_model, system=system))]
    if len(system.mesh.parts) > _MOST_VISIBLE_PLATES:
        caption = "The inside, with the plates that hide it taken off."
        blocks.append(Picture(caption, partial(draw_cutaway, mesh=system.mesh)))
    rows = [
        ("Nodes", facts.nodes),
        ("Shell elements", facts.elements),
        ("Triangles among them", facts.triangles),
        ("Beam elements", facts.beam_elements),
        ("Degrees of freedom", facts.dofs),
        ("General element size, mm", facts.size),
        ("Smallest corner angle, degrees", facts.smallest_angle),
        ("Largest corner angle, degrees", facts.largest_angle),
        ("Largest ratio of sides", facts.largest_aspect),
        ("Connected pieces", facts.pieces),
        ("Plate area, m²", facts.area / 1e6),
        ("Mass of the plates, t", facts.mass / 1000),
    ]
    return Chapter("Model", [*blocks, Grid(("Mesh", ""), rows)])


def section_chapter(title: str, section: Section, properties: Properties) -> Chapter:
    """A drawing of one cross-section, and its properties."""
    caption = "Mid-lines and thicknesses in mm. G is the centroid, with the principal axes; S is the shear centre."
    centroid_y, centroid_z = properties.centroid
    shear_centre_y, shear_centre_z = properties.shear_centre
    rows = [
        ("Area", properties.area, "mm²"),
        ("Centroid, y", centroid_y, "mm"),
        ("Centroid, z", centroid_z, "mm"),
        ("Iy", properties.iy, "mm⁴"),
        ("Iz", properties.iz, "mm⁴"),
        ("Iyz", properties.iyz, "mm⁴"),
        ("Larger principal moment", properties.i1, "mm⁴"),
        ("Smaller principal moment", properties.i2, "mm⁴"),
        ("Principal axes, from y towards z", properties.angle, "degrees"),
        ("Torsion constant J", properties.j, "mm⁴"),
        ("Shear area along y", properties.shear_area_y, "mm²"),
        ("Shear area along z", properties.shear_area_z, "mm²"),
        ("Shear centre, y", shear_centre_y, "mm"),
        ("Shear centre, z", shear_centre_z, "mm"),
    ]
    shown_rows = _in_readable_units(rows)
    picture = Picture(caption, partial(draw_section, section=section, properties=properties))
    return Chapter(title, [picture, Grid(("Property", "Value", "Unit"), shown_rows)])


def _in_readable_units(rows: Sequence[tuple[str, float, str]]) -> list[tuple[str, float, str]]:
    """Values of one kind share a unit. One that is tiny beside the largest is only rounding, and becomes zero."""
    cleaned = []
    for name, value, unit in rows:
        largest = max(abs(other_value) for _, other_value, other_unit in rows if other_unit == unit)
        is_rounding = abs(value) < 1e-7 * max(largest, 1.0)
        shown_unit = unit_for([largest], unit)
        cleaned.append((name, 0.0 if is_rounding else value / shown_unit.size, shown_unit.name))
    return cleaned


def bridge_chapter(skeleton: Skeleton, stays: Stays | None) -> Chapter:
    """A drawing of the members, the dead load, and the forces in any stays."""
    text = (
        "The bridge is made of beams and cables. It is linearised about the dead-load state, with the geometric "
        "stiffness of the axial forces in that state. "
        f"Case '{DEAD}' is that state. Every other case gives only the change that its own load causes."
    )
    caption = "The members. Triangles are supports, any shells are blue, and a member that is taken out is dashed."
    rows = [(f"Weight of the {role}s, MN", weight / 1e6) for role, weight in weights_by_role(skeleton).items()]
    for cable, tension in skeleton.facts.get("horizontal_tension", {}).items():
        rows.append((f"Horizontal tension of '{cable}', MN", tension / 1e6))
    blocks: list[Block] = [
        Text(text),
        Picture(caption, partial(draw_bridge, skeleton=skeleton)),
        Grid(("Dead load", ""), rows),
    ]
    if stays:
        blocks.append(Picture("The stays' forces under the dead load.", partial(draw_stays, stays=stays)))
    return Chapter("The whole bridge", blocks)
