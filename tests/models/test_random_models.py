import numpy as np
import pytest
from grids import held
from random_models import valid_model

from boxgirder.geometry.meshing.mesher import mesh_plates
from boxgirder.geometry.plates.outline import Arc


@pytest.mark.parametrize(
    "seed", [seed if seed < 20 else pytest.param(seed, marks=pytest.mark.long) for seed in range(250)]
)
def test_a_valid_set_meshes_soundly_and_the_others_are_refused_by_key(seed):
    study, structure, refusals = valid_model(seed)
    assert all(refusal.key for refusal in refusals)
    mesh = mesh_plates(structure.plates, study.mesh)
    assert not held(mesh).pieces.any()
    normals = np.array([plate.axes[2] for plate in structure.plates])[mesh.part]
    assert (np.sum(mesh.vector_areas * normals, axis=1) > 0).all()
    assert np.nanmax(mesh.angles) < 180
    # A chord that turns 22.5 degrees cuts off 2.55 % of its sector, and nothing else may differ.
    for plate, area in zip(structure.plates, np.bincount(mesh.part, mesh.areas), strict=True):
        arcs = [Arc.through(*side) for loop in (plate.outline, *plate.holes) for side in loop.sides() if side[1]]
        chords = 0.0255 * sum(arc.radius**2 * arc.angle / 2 for arc in arcs)
        assert area == pytest.approx(plate.shape.area, abs=chords + 1e-4 * area)
