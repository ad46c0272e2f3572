"""What is reported of the mesh, the plates and the cross-sections."""

from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np

from ...geometry import Structure
from ...geometry.meshing.quality import quality_of
from ...geometry.sections.properties import Properties, section_properties
from ...geometry.skeleton import DEAD, ROLES
from ...solvers import System
from ...solvers.problem.bridge import Bridge
from ..drawing.bridges import draw_bridge, draw_stays
from ..drawing.meshes import draw_cutaway, draw_model
from ..drawing.sections import draw_section
from ..stage.blocks import Block, Chapter, Grid, Picture, Text
from ..stage.interface import Analysis, Findings
from .summary import MESH_SUMMARY, SECTION_SUMMARY


def mesh_findings(system: System, pieces: int, size: float) -> Findings:
    mesh = system.mesh
    if not mesh.element_count:
        counts = {"nodes": len(mesh.nodes), "elements": 0, "beam_elements": len(system.members.nodes)}
        return Findings({"mesh": counts | {"dofs": 6 * len(mesh.nodes), "pieces": pieces}})
    quality = quality_of(mesh)
    areas = np.bincount(mesh.part, mesh.areas, minlength=len(mesh.parts))
    mass = float(np.sum(mesh.areas * mesh.thickness * mesh.material("density")) * 1e-9)
    facts = [
        ("nodes", "Nodes", len(mesh.nodes)),
        ("elements", "Shell elements", mesh.element_count),
        ("triangles", "Triangles among them", quality.triangles),
        ("beam_elements", "Beam elements", len(system.members.nodes)),
        ("dofs", "Degrees of freedom", 6 * len(mesh.nodes)),
        ("size", "General element size, mm", size),
        ("smallest_angle", "Smallest corner angle, degrees", quality.smallest_angle),
        ("largest_angle", "Largest corner angle, degrees", quality.largest_angle),
        ("largest_aspect", "Largest ratio of sides", quality.largest_aspect),
        ("pieces", "Connected pieces", pieces),
        ("area", "Plate area, mm²", float(areas.sum())),
        ("mass", "Mass of the plates, kg", mass),
    ]
    plates = {
        "plate": np.arange(len(mesh.parts)),
        "name": [part.name for part in mesh.parts],
        "thickness [mm]": [part.thickness for part in mesh.parts],
        "area [mm2]": areas,
        "grade": [part.material.grade or "" for part in mesh.parts],
    }
    blocks: list[Block] = [
        Picture(
            "The mesh, coloured by plate thickness. Any dots are the nodes of links and ends, and purple lines "
            "are beams.",
            partial(draw_model, system=system),
        )
    ]
    if len(mesh.parts) > 4:
        blocks.append(Picture("The inside, with the plates that hide it taken off.", partial(draw_cutaway, mesh=mesh)))
    return Findings(
        results={"mesh": {key: value for key, _, value in facts}},
        tables={"plates": plates},
        chapters=[Chapter("Model", [*blocks, Grid(("Mesh", ""), [(label, value) for _, label, value in facts])])],
    )


def section_findings(structure: Structure) -> Findings:
    results: dict[str, dict] = {}
    chapters = []
    for name, section in {"": structure.section, **structure.sections}.items():
        if not section or not (found := section_properties(section.walls)):
            continue
        (results.setdefault("sections", {}) if name else results)[name or "section"] = asdict(found)
        picture = Picture(
            "Mid-lines and thicknesses in mm. G is the centroid, with the principal axes; S is the shear centre.",
            partial(draw_section, section=section, properties=found),
        )
        chapters.append(
            Chapter(
                f"Cross-section: {name}" if name else "Cross-section",
                [picture, Grid(("Property", "", ""), _rows(found))],
            )
        )
    return Findings(results, chapters=chapters)


def _rows(found: Properties) -> list[tuple[str, float, str]]:
    return [
        ("Area", found.area, "mm²"),
        *((f"Centroid, {axis}", value, "mm") for axis, value in zip("yz", found.centroid, strict=True)),
        *((name, value, "mm⁴") for name, value in (("Iy", found.iy), ("Iz", found.iz), ("Iyz", found.iyz))),
        ("Larger principal moment", found.i1, "mm⁴"),
        ("Smaller principal moment", found.i2, "mm⁴"),
        ("Principal axes, from y towards z", found.angle, "degrees"),
        ("Torsion constant J", found.j, "mm⁴"),
        ("Shear area along y", found.shear_area_y, "mm²"),
        ("Shear area along z", found.shear_area_z, "mm²"),
        *((f"Shear centre, {axis}", value, "mm") for axis, value in zip("yz", found.shear_centre, strict=True)),
    ]


# Of the deck's length.
FAR_FROM_LEVEL = 500


def bridge_findings(bridge: Bridge) -> Findings:
    intact = bridge.intact
    weights = {role: float(intact.weights[intact.in_role(role)].sum()) for role in ROLES if intact.in_role(role).any()}
    results: dict[str, Any] = {"weight": weights, **intact.facts}
    rows = [(f"Weight of the {role}s, MN", value / 1e6) for role, value in weights.items()]
    rows += [
        (f"Horizontal tension of '{name}', MN", value / 1e6)
        for name, value in intact.facts.get("horizontal_tension", {}).items()
    ]
    text = (
        "Beams and cables, linearised about the dead-load state with the geometric stiffness of its axial forces. "
        f"Case '{DEAD}' is that state; every other case is what its load adds."
    )
    caption = "The members, with supports as triangles; any shells are blue, and what is taken out is dashed."
    blocks: list[Block] = [
        Text(text),
        Picture(caption, partial(draw_bridge, skeleton=intact)),
        Grid(("Dead load", ""), rows),
    ]
    warnings = []
    if tuning := bridge.tuning:
        stays = ~np.isnan(intact.parts.target)
        names = [intact.lines[line].name for line in intact.parts.line[stays]]
        xs, forces = intact.points[intact.parts.nodes[stays, 0], 0], intact.parts.tension[stays]
        draw = partial(
            draw_stays,
            xs=xs,
            forces={"Untuned": tuning.untuned, "Target": tuning.targets, "Reached": forces},
        )
        blocks.append(Picture("The stays' forces under the dead load.", draw))
        if abs(tuning.rise[worst := abs(tuning.rise).argmax()]) > np.ptp(intact.extent(0)) / FAR_FROM_LEVEL:
            warnings.append(
                f"the stays' forces do not balance the dead load: the deck moves by {tuning.rise[worst]:.0f} mm at "
                f"'{names[worst]}', and its dead-load moments are as far out; leave `force` out to keep it level"
            )
    return Findings({"bridge": results}, warnings=tuple(warnings), chapters=[Chapter("The whole bridge", blocks)])


class WholeBridge:
    """A whole bridge's members, weights and dead-load state."""

    after = ()

    def run(self, analysis: Analysis) -> Findings:
        bridge = analysis.model.bridge
        return bridge_findings(bridge) if bridge else Findings()


class MeshFacts:
    """The size and the quality of the mesh, and the list of plates."""

    after = ("bridge",)

    def run(self, analysis: Analysis) -> Findings:
        model = analysis.model
        if not len(analysis.mesh.nodes):
            return Findings()
        findings = mesh_findings(model.system, int(model.whole.pieces.max()) + 1, model.element_size)
        return replace(findings, summaries=[MESH_SUMMARY])


class Sections:
    """The properties of each cross-section."""

    after = ("mesh",)

    def run(self, analysis: Analysis) -> Findings:
        return replace(section_findings(analysis.model.placed.whole), summaries=[SECTION_SUMMARY])
