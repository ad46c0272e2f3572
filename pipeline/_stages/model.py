"""What is reported of the mesh, the plates and the cross-sections."""

from dataclasses import asdict
from functools import partial

import numpy as np

from ...geometry import Structure
from ...geometry._quality import quality_of
from ...geometry._section_properties import Properties, section_properties
from ...solvers import System
from .._report.blocks import Block, Chapter, Grid, Picture
from .._report.mesh_pictures import draw_cutaway, draw_model
from .._report.section_pictures import draw_section
from .._stage import Findings


def mesh_findings(system: System, pieces: int, size: float) -> Findings:
    mesh = system.mesh
    if not len(mesh.corners):
        counts = {"nodes": len(mesh.nodes), "elements": 0, "beam_elements": len(system._members.nodes)}
        return Findings({"mesh": counts | {"dofs": 6 * len(mesh.nodes), "pieces": pieces}})
    quality = quality_of(mesh)
    areas = np.bincount(mesh.part, mesh._areas, minlength=len(mesh.parts))
    mass = float(np.sum(mesh._areas * mesh._thickness * mesh._material("density")) * 1e-9)
    facts = [
        ("nodes", "Nodes", len(mesh.nodes)),
        ("elements", "Shell elements", len(mesh.corners)),
        ("triangles", "Triangles among them", quality.triangles),
        ("beam_elements", "Beam elements", len(system._members.nodes)),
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
        _chapters=[Chapter("Model", [*blocks, Grid(("Mesh", ""), [(label, value) for _, label, value in facts])])],
    )


def section_findings(structure: Structure) -> Findings:
    results: dict[str, dict] = {}
    chapters = []
    for name, section in {"": structure._section, **structure._sections}.items():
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
    return Findings(results, _chapters=chapters)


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
