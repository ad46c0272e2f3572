import numpy as np
import pytest
from grids import held
from hypothesis import given, settings
from hypothesis import strategies as st
from studies import small_deck

from boxgirder.geometry.meshing.mesher import mesh_plates
from boxgirder.pipeline import run

FLATS = {"model.troughs": None, "model.flats": {"count": 5, "spacing": 350, "depth": 240, "thickness": 18}}


def areas(study):
    area_by_plate = {}
    for plate in study.model.build().plates:
        area_by_plate[plate.name, plate.thickness] = (
            area_by_plate.get((plate.name, plate.thickness), 0) + plate.shape.area
        )
    return area_by_plate


def test_dimensions_mean_what_the_manual_says():
    area_by_plate = areas(small_deck())
    height = 8 + 250 - 4
    assert area_by_plate["deck", 16] == pytest.approx(6000 * 1800)
    assert area_by_plate["trough 2 flange", 8] == pytest.approx(6000 * 150)
    assert area_by_plate["trough 2 left web", 8] == pytest.approx(6000 * np.hypot(75, height))
    assert area_by_plate["diaphragm 4", 12] == pytest.approx(1800 * 600 - 3 * 225 * height)


def test_curved_corners_shorten_the_trough_as_arcs_do():
    turn = np.arctan2(254, 75)
    sharp, curved = (
        sum(
            area
            for (name, _), area in areas(small_deck(**{"model.troughs.corner_radius": radius})).items()
            if "trough 1" in name
        )
        for radius in (0, 40)
    )
    assert (sharp - curved) / 6000 == pytest.approx(2 * 40 * (2 * np.tan(turn / 2) - turn), rel=0.05)


def test_cutouts_take_what_their_sizes_say():
    plain = areas(small_deck())["diaphragm 1", 12]
    cope = areas(small_deck(**{"model.diaphragm.cutout": {"kind": "cope", "radius": 40}}))["diaphragm 1", 12]
    assert plain - cope == pytest.approx(3 * np.pi * 40**2 / 2, rel=1e-3)
    free = {"kind": "free", "height": 90, "radius": 30, "clearance": 20, "bottom_radius": 25}
    slots = areas(small_deck(**FLATS, **{"model.diaphragm.cutout": free}))["diaphragm 1", 12]
    one = 60 * (90 + 20) - (2 - np.pi / 2) * (30**2 + 25**2)
    assert 1750 * 600 - slots == pytest.approx(5 * one, rel=1e-3)


def test_thickness_zones():
    zones = [
        {"origin": "each_diaphragm", "start": -100, "end": 100, "thickness": 10},
        {"origin": "middle_bay", "start": 300, "end": 700, "thickness": 6, "only": [2]},
    ]
    area_by_plate = areas(small_deck(**{"model.troughs.zones": zones}))
    assert [area_by_plate["trough 2 flange", t] / 150 for t in (6, 8, 10)] == pytest.approx([400, 5000, 600])
    assert ("trough 1 flange", 6) not in area_by_plate


@settings(max_examples=12)
@given(st.data())
def test_any_deck_meshes_soundly(data):
    def between(low, high):
        return data.draw(st.floats(low, high))

    row = {
        "count": data.draw(st.integers(1, 3)),
        "spacing": between(550, 800),
        "depth": between(200, 350),
        "thickness": between(6, 12),
    }
    row["zones"] = [{"start": between(100, 400), "end": between(500, 1400), "thickness": 14}]
    troughs = row | {
        "top_width": between(230, 330),
        "bottom_width": between(130, 220),
        "corner_radius": data.draw(st.sampled_from([0, 25.5])),
    }
    kind = {"model.troughs": troughs} if data.draw(st.booleans()) else {"model.troughs": None, "model.flats": row}
    changes = {
        "model.bays": data.draw(st.integers(1, 2)),
        "model.diaphragm.cutout": data.draw(st.sampled_from(["none", "cope", "free"])),
    }
    study = small_deck(**kind, **changes, **{"mesh.size": between(80, 400)})
    plates = study.model.build().plates
    mesh = mesh_plates(plates, study.mesh)
    assert not held(mesh).pieces.any()
    assert mesh.is_quad.mean() > 0.9
    assert np.bincount(mesh.part, mesh.areas) == pytest.approx([plate.shape.area for plate in plates], rel=2e-3)


@pytest.mark.parametrize("changes", [{}, FLATS])
def test_one_bay_under_its_weight_follows_beam_theory(changes):
    """A long single bay is a simple beam, if its diaphragms are too thin to restrain it."""
    span = 9000
    study = small_deck(
        **changes,
        **{"model.bays": 1, "model.diaphragm_spacing": span, "model.diaphragm.thickness": 4, "traffic": None},
        load=[{"case": "weight", "self_weight": True}],
        probe=[{"name": "A", "at": "A", "face": "mid"}],
    )
    # Each plate of one stiffener's width of deck: its area, and the depths of its two edges.
    if changes:
        parts, fibre = [(350 * 16, 0, 0), (248 * 18, 0, 248)], 248
    else:
        parts, fibre = [(600 * 16, 0, 0), (2 * np.hypot(75, 254) * 8, 0, 254), (150 * 8, 254, 254)], 254
    area = sum(a for a, _, _ in parts)
    centroid = sum(a * (top + bottom) / 2 for a, top, bottom in parts) / area
    inertia = sum(a * (((top + bottom) / 2 - centroid) ** 2 + (bottom - top) ** 2 / 12) for a, top, bottom in parts)
    expected = area * 7850e-9 * 9.81 * span**2 / 8 * (fibre - centroid) / inertia
    assert run(study)["probes.A.stress.weight"] == pytest.approx(expected, rel=0.02)
