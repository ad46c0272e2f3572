"""What is reported of the mesh and the plates."""

from functools import partial

import numpy as np

from ...geometry import Mesh
from ...geometry._quality import quality_of
from .._report.blocks import Grid, Picture, Section
from .._report.mesh_pictures import draw_model
from .._stage import Findings


def mesh_findings(mesh: Mesh, size: float) -> Findings:
    quality = quality_of(mesh)
    areas = np.bincount(mesh.part, mesh._areas, minlength=len(mesh.parts))
    mass = float(np.sum(mesh._areas * mesh._thickness * mesh._material("density")) * 1e-9)
    facts = [
        ("nodes", "Nodes", len(mesh.nodes)),
        ("elements", "Elements", len(mesh.corners)),
        ("triangles", "Triangles among them", quality.triangles),
        ("dofs", "Degrees of freedom", 6 * len(mesh.nodes)),
        ("size", "General element size, mm", size),
        ("smallest_angle", "Smallest corner angle, degrees", quality.smallest_angle),
        ("largest_angle", "Largest corner angle, degrees", quality.largest_angle),
        ("largest_aspect", "Largest ratio of sides", quality.largest_aspect),
        ("pieces", "Connected pieces", quality.pieces),
        ("area", "Plate area, mm²", float(areas.sum())),
        ("mass", "Mass, kg", mass),
    ]
    plates = {
        "plate": np.arange(len(mesh.parts)),
        "name": [part.name for part in mesh.parts],
        "thickness [mm]": [part.thickness for part in mesh.parts],
        "area [mm2]": areas,
    }
    blocks = (
        Picture("The mesh from above and from below, coloured by plate thickness.", partial(draw_model, mesh=mesh)),
        Grid(("Mesh", ""), [(label, value) for _, label, value in facts]),
    )
    return Findings(
        results={"mesh": {key: value for key, _, value in facts}},
        warnings=quality.warnings,
        tables={"plates": plates},
        _sections=[Section("Model", blocks)],
    )
