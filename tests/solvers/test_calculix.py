"""An exported deck gives our answer in CalculiX, or the export says why it cannot."""

import numpy as np
import pytest
from calculix_cases import CLAMPED, FORCES, SHAPES, TABLES, both_answers, differences, strip
from girders import box
from mesh_files import grid, mesh_study
from studies import needs, plates, rectangle

from boxgirder.core import InputError
from boxgirder.geometry import Material, Mesh
from boxgirder.geometry.meshing.mesh import Part
from boxgirder.pipeline import export
from boxgirder.solvers import System
from boxgirder.solvers.export.abaqus import abaqus_deck

with_calculix = needs("ccx", "calculix-ccx")
ROOT = [[0, 0, 0], [0, 100, 0]]
ONE_NODE = ("post", "arm", "point clamp")
QUICK = [
    ("distributing link held", "leaning"),
    ("springs along an edge", "leaning"),
    ("symmetry", "leaning"),
    ("one rotation held", "leaning"),
    ("rib", "flat"),
    ("heat", "tee"),
]
OTHERS = [
    pytest.param(table, shape, marks=pytest.mark.long)
    for table in TABLES
    for shape in SHAPES
    if (table, shape) not in QUICK and table not in ONE_NODE
]


@with_calculix
@pytest.mark.parametrize(
    ("tables", "at_the_root"),
    [
        ({"link": [{"name": "a", "at": [0, 50, 0], "box": ROOT}], "support": [{"link": "a", "fix": "all"}]}, 0),
        ({"support": [{"box": ROOT, "fix": ["ux", "uy", "uz"], "springs": {"ry": "10 kNm/rad"}}]}, 100 * 1000**2 / 1e7),
    ],
)
def test_a_cantilever_on_a_rigid_link_or_a_rotational_spring(tmp_path, tables, at_the_root):
    plate = rectangle("strip", (0, 0, 0), (1000, 0, 0), (0, 100, 0), material={"poisson_ratio": 0})
    load = {"case": "tip", "box": [[1000, 0, 0], [1000, 100, 0]], "force": [0, 0, -100]}
    theirs, _ = both_answers(plates(plate, load=[load], **tables), tmp_path)
    assert -theirs[..., 2].min() == pytest.approx(100 * 1000**3 / (3 * 210000 * 1e5 / 12) + at_the_root, rel=2e-3)


@with_calculix
@pytest.mark.parametrize(("table", "shape"), QUICK + OTHERS)
def test_every_way_to_a_nodes_rotation(tmp_path, table, shape):
    assert differences(*both_answers(strip(**SHAPES[shape], **TABLES[table]), tmp_path)).max() < 0.03


@with_calculix
@pytest.mark.parametrize("coupling", ["rigid", "distributing"])
def test_a_girders_ends_where_it_has_no_diaphragm(tmp_path, coupling):
    forces = {"V": {"Vz": 1e4}, "T": {"Mx": 1e7}}
    ends = [{"name": "start", "fix": "all", "coupling": coupling}, {"name": "end", "forces": forces}]
    study = box(end=ends, **{"model.diaphragm": None, "model.bays": 3})
    assert differences(*both_answers(study, tmp_path)).max() < 0.02


@with_calculix
@pytest.mark.parametrize("thickness", [3, 10])
def test_a_thin_clamped_plate_of_eight_elements_each_way_does_not_lock(tmp_path, thickness):
    corners = [[0, 0, 0], [1000, 0, 0], [1000, 1000, 0], [0, 1000, 0]]
    study = plates(
        {"name": "a", "corners": corners, "thickness": thickness},
        size=125,
        support=[{"box": [corners[i - 1], corners[i]], "fix": "all"} for i in range(4)],
        load=[{"case": "p", "plates": "a", "pressure": 0.001}],
    )
    theirs, ours = both_answers(study, tmp_path)
    assert differences(theirs, ours) < 0.05
    # Timoshenko: w = 0.00126 q a^4 / D.
    assert -theirs.min() == pytest.approx(0.00126e9 / (210000 * thickness**3 / (12 * 0.91)), rel=0.05)


@pytest.mark.parametrize("table", ONE_NODE)
def test_a_moment_through_one_node_is_refused(tmp_path, table):
    with pytest.raises(
        InputError, match=r"CalculiX would not give the same answer as boxgirder: .* passes through the one node at"
    ):
        export(strip(**TABLES[table]), tmp_path, formats=["abaqus"])


@with_calculix
def test_a_force_through_one_node_is_not(tmp_path):
    study = strip(**TABLES["post"] | {"load": TABLES["post"]["load"][2:3]})
    assert differences(*both_answers(study, tmp_path)).max() < 0.01


@with_calculix
@pytest.mark.parametrize("irregular", [{"triangles": 1.0}, {"jitter": 0.35}])
def test_elements_that_lock_are_refused_only_where_they_bend(tmp_path, irregular):
    shells = grid(lambda s, t: (1000 * s, 400 * t - 200, 0 * s), 20, 8, **irregular)
    with pytest.raises(InputError, match="case 'Fz' bends plate 'a' where its elements are triangles or distorted"):
        export(mesh_study(tmp_path, {"a": shells}, support=CLAMPED, load=FORCES), tmp_path / "out", formats=["abaqus"])
    in_plane = mesh_study(tmp_path, {"a": shells}, support=CLAMPED, load=FORCES[:2])
    assert differences(*both_answers(in_plane, tmp_path / "out")).max() < 0.03


def test_buckling_with_beams_is_refused(tmp_path):
    study = strip(**TABLES["rib"], load=FORCES[:1], buckling={})
    with pytest.raises(InputError, match=r"buckling: CalculiX would not .* springs, which do not buckle"):
        export(study, tmp_path, formats=["abaqus"])


def test_a_warm_case_gives_no_stresses_and_is_not_buckled():
    points, corners = grid(lambda s, t: (100 * s, 100 * t, 0 * s), 1, 1)
    mesh = Mesh(points, corners, np.zeros(1, int), (Part("a", 10, Material()),))
    system = System(mesh, np.tile(points[:, :1] == 0, 6), np.zeros((4, 6)))
    loads = dict.fromkeys(("cold", "warm"), np.tile([1.0, 0, 0, 0, 0, 0], (4, 1)))
    cold, warm = abaqus_deck(system, loads, "a", warm=["warm"]).split("*STEP")[1:]
    assert "*EL FILE\nS" in cold
    assert "*EL FILE\n*END STEP" in warm
    with pytest.raises(InputError, match="the temperature of case 'warm'"):
        abaqus_deck(system, loads, "a", buckling={"warm": 1}, warm=["warm"])
