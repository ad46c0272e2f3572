import numpy as np
import pytest
from grids import held
from random_models import valid_model

from boxgirder.geometry._mesher import mesh_plates


@pytest.mark.parametrize(
    "seed", [seed if seed < 20 else pytest.param(seed, marks=pytest.mark.long) for seed in range(250)]
)
def test_a_valid_set_meshes_soundly_and_the_others_are_refused_by_key(seed):
    study, structure, refusals = valid_model(seed)
    assert all(refusal.key for refusal in refusals)
    mesh = mesh_plates(structure.plates, study._mesh)
    assert not held(mesh)._pieces.any()
    normals = np.array([plate._axes[2] for plate in structure.plates])[mesh.part]
    assert (np.sum(mesh._vector_areas * normals, axis=1) > 0).all()
    assert np.nanmax(mesh._angles) < 180
    # Only the chords of curved edges may differ.
    areas = np.bincount(mesh.part, mesh._areas)
    for plate, area in zip(structure.plates, areas, strict=True):
        assert area == pytest.approx(plate._shape.area, rel=0.01 if plate.holes else 1e-4)
    assert areas.sum() == pytest.approx(sum(plate._shape.area for plate in structure.plates), rel=5e-4)
