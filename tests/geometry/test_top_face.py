"""A plate's top face is one continuous side, whatever the numbering."""

import numpy as np
import pytest
from girders import box, box_section
from mesh_files import grid, mesh_study
from studies import plates, probe, rectangle

from boxgirder.core import InputError
from boxgirder.geometry import Outline, Plate
from boxgirder.geometry.meshing.top_face import with_top_faces
from boxgirder.geometry.plates.outline import upward
from boxgirder.pipeline import run, validate
from boxgirder.pipeline.runner.prepare import prepare


def bowed(low=0.0, high=1.0, bow=2.0):
    """A web of 1000 x 1000 in the plane y = 0, or a band of it."""

    def surface(s, t):
        t = low + (high - low) * t
        return 1000 * s, bow * np.sin(np.pi * s) * np.sin(np.pi * t), 1000 * t

    return grid(surface, 10, round(10 * (high - low)))


def tube(facets, start=0.0, turn=1.0):
    def surface(s, t):
        angle = 2 * np.pi * (start + turn * t)
        return 400 * s, 200 * np.cos(angle), 200 * np.sin(angle)

    return grid(surface, 4, facets)


def one_group(*pieces):
    starts = np.cumsum([0, *(len(points) for points, _ in pieces)])
    corners = [corners + start for (_, corners), start in zip(pieces, starts, strict=False)]
    return np.concatenate([points for points, _ in pieces]), np.concatenate(corners)


def meshes(folder, groups):
    """The same mesh in three numberings."""
    return [mesh_study(folder, groups, seed).model.build().mesh for seed in (None, 1, 2)]


def test_a_bowed_web_takes_the_whole_pressure_and_has_two_faces(tmp_path):
    corners = [[0, 0, 0], [1000, 0, 0], [1000, 0, 1000], [0, 0, 1000]]
    tables = {
        "support": [{"box": [corners[i - 1], corners[i]], "fix": ["ux", "uy", "uz"]} for i in range(4)],
        "load": [{"case": "wind", "plates": "web", "pressure": "2 kPa"}],
        "probe": [probe(f"{face} {z}", (500, 2, z), face) for face in ("top", "bottom") for z in (400, 500, 600)],
    }
    result = run(mesh_study(tmp_path, {"web": bowed()}, 3, {"groups": {"web": 12}}, **tables))
    assert sum(support["wind"][1] for support in result["reactions"].values()) == pytest.approx(2000)
    # Timoshenko's flat square plate: w = 0.00406 q a^4 / D and M = 0.0479 q a². The bow stiffens it a little.
    assert result["cases.wind.max_displacement"] == pytest.approx(0.00406 * 2e9 / (210000 * 144 / 0.91), rel=0.08)
    stress = {name: values["stress"]["wind"] for name, values in result["probes"].items()}
    assert (stress["bottom 500"] - stress["top 500"]) / 2 == pytest.approx(0.0479 * 2000 * 6 / 144, rel=0.1)
    assert stress["top 400"] == pytest.approx(stress["top 600"])


@pytest.mark.parametrize("bow", [2, -2, 60])
def test_a_bowed_web_faces_y_across_its_groups_and_its_stiffener(tmp_path, bow):
    stiffener = grid(lambda s, t: (1000 * s, bow * np.sin(np.pi * s) + 100 * t, 500 + 0 * s), 10, 1)
    halves = {"lower": bowed(0, 0.5, bow), "upper": bowed(0.5, 1, bow)}
    for groups in (halves, {"all": one_group(bowed(bow=bow), stiffener)}):
        for mesh in meshes(tmp_path, groups):
            is_level = abs(mesh.normals[:, 2]) > 0.99
            assert (mesh.normals[~is_level, 1] > 0.9).all()
            assert (mesh.normals[is_level, 2] > 0).all()


@pytest.mark.parametrize(
    "groups",
    [{"a": tube(24)}, {"a": tube(6)}, {"a": tube(22, 0.1, 0.9)}, {"a": tube(8, 0, 0.5), "b": tube(8, 0.5, 0.5)}],
)
def test_a_tubes_top_face_is_its_outside(tmp_path, groups):
    for mesh in meshes(tmp_path, groups):
        assert (np.sum(mesh.normals[:, 1:] * mesh.centres[:, 1:], axis=1) > 0).all()


def test_a_tube_under_pressure_has_its_hoop_stress_all_round(tmp_path):
    tables = {
        "support": [{"box": [[0, -200, -200], [0, 200, 200]], "fix": "all"}],
        "load": [{"case": "p", "plates": "a", "pressure": 1}],
        "probe": [probe(f"{z}", (300, 0, z), direction=(0, 1, 0)) for z in (200, -200)],
    }
    result = run(mesh_study(tmp_path, {"a": tube(48)}, 1, {"groups": {"a": 2}}, **tables))
    assert [values["stress"]["p"] for values in result["probes"].values()] == pytest.approx([-100, -100], rel=0.05)


@pytest.mark.parametrize(
    "groups",
    [{"box": tube(4, 0.125)}, {"trough": tube(8, 0.5, 0.5)}, {f"a{i}": tube(1, i / 12, 1 / 12) for i in range(12)}],
)
def test_flat_plates_and_troughs_face_up_else_y(tmp_path, groups):
    for mesh in meshes(tmp_path, groups):
        np.testing.assert_allclose(mesh.normals, upward(mesh.normals))


def test_a_pressure_that_changes_side_is_pointed_out(tmp_path):
    def warnings(study, names):
        loaded = study.changed({"load": [{"case": "p", "plates": names, "pressure": 1}]})
        return [text for text in validate(loaded) if "changes side" in text]

    assert "plate 'box'" in warnings(mesh_study(tmp_path, {"box": tube(4, 0.125)}), ["box"])[0]
    assert not warnings(mesh_study(tmp_path, {"a": tube(12)}), ["a"])
    kinked = plates(
        rectangle("lower", (0, 0, 0), (1000, 0, 0), (0, 5, 500)),
        rectangle("upper", (0, 5, 500), (1000, 0, 0), (0, -5, 500)),
    )
    assert "'lower', 'upper'" in warnings(kinked, ["lower", "upper"])[0]
    assert not warnings(kinked, ["upper"])


def test_a_band_with_one_side_is_refused_until_it_is_divided(tmp_path):
    def band(start, turn):
        def surface(s, t):
            angle, across = 2 * np.pi * (start + turn * s), 100 * (t - 0.5)
            radius = 500 + across * np.cos(angle / 2)
            return radius * np.cos(angle), radius * np.sin(angle), across * np.sin(angle / 2)

        return grid(surface, round(40 * turn), 2)

    with pytest.raises(InputError, match=r"model\.groups: plate 'band' is a twisted band with only one side"):
        validate(mesh_study(tmp_path, {"band": band(0, 1)}))
    first, *others = meshes(tmp_path, {"a": band(0, 0.5), "b": band(0.5, 0.5)})
    for mesh in others:
        np.testing.assert_allclose(mesh.vector_areas.sum(axis=0), first.vector_areas.sum(axis=0), atol=1e-3)


@pytest.mark.parametrize("radius", [60, 400])
def test_a_webs_rounded_corner_has_the_top_face_of_its_flat_part(radius):
    section = box_section() | {"radii": {"C": radius, "D": radius}}
    study = box(
        **{"model.section": section, "model.bays": 2, "load": [{"case": "p", "plates": "right", "pressure": 1}]}
    )
    webs = [plate for plate in prepare(study).placed.whole.plates if plate.name in ("left", "right")]
    assert len({tuple(plate.axes[2].round(3)) for plate in webs}) > 3
    assert all(plate.axes[2, 1] > 0.7 for plate in webs)
    height = 500 - radius * (1 - np.sqrt(0.5))
    assert run(study)["reactions.start.p"][1] == pytest.approx(2000 * height)


def test_a_tube_of_flat_strips_with_one_name():
    points, corners = tube(12)
    strips = [Plate("tube", Outline.polygon(points[row]), 10) for row in corners]
    for plate in with_top_faces(with_top_faces(strips)[::-1]):
        assert plate.axes[2, 1:] @ plate.origin[1:] > 0
