import numpy as np
import pytest
from girders import box
from studies import ALL, cantilever, plates, probe, rectangle

from boxgirder.core import AnalysisError, InputError
from boxgirder.pipeline import run

E, G = 210000, 210000 / 2.6
ROOT, TIP = [[0, -50, 0], [0, 50, 0]], [[1000, -50, 0], [1000, 50, 0]]


@pytest.fixture(params=["sparse", "opensees"])
def solver(request):
    if request.param == "opensees":
        request.getfixturevalue("opensees")
    return request.param


def test_a_skew_beam_alone_is_exact(solver):
    """Short and deep, so that shear counts; each load acts along one of its own axes."""
    section = {"area": 5000, "iy": 4e7, "iz": 1e7, "j": 2e6, "shear_area_y": 2000, "shear_area_z": 3000}
    start, axes = np.array([0, 500, 0]), np.array([[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]])
    tip = [(start + 600 * axes[0]).tolist()] * 2
    loads = [{"case": f"F{i}", "box": tip, "force": (1e4 * axes[i]).tolist()} for i in range(3)]
    loads.append({"case": "T", "box": tip, "moment": (1e6 * axes[0]).tolist()})
    study = cantilever(
        beam=[{"name": "arm", "start": start.tolist(), "end": tip[0], "section": section}],
        support=[{"box": [[0, -50, 0], [0, 500, 0]], "fix": "all"}],
        load=loads,
    )
    result = run(study, solver=solver)
    sways = [1e4 * 600**3 / (3 * E * inertia) + 1e4 * 600 / (G * area) for inertia, area in ((1e7, 2000), (4e7, 3000))]
    assert [result[f"cases.F{i}.max_displacement"] for i in range(3)] == pytest.approx(
        [1e4 * 600 / (E * 5000), *sways], rel=1e-7
    )
    assert result["beams.arm.T.Mx"] == pytest.approx(1e6)
    assert result["beams.arm.F2"] == pytest.approx(
        {"N": 0, "Vy": 0, "Vz": 1e4, "Mx": 0, "My": -1e4 * 600, "Mz": 0}, abs=0.1
    )


def test_an_offset_beam_stiffens_a_plate_as_a_rib_of_shells_does(solver):
    rib = {
        "name": "rib",
        "start": [0, 0, 0],
        "end": [1000, 0, 0],
        "section": {"width": 8, "depth": 60},
        "offset": [0, 0, -30],
    }
    common = {
        "load": [{"case": "g", "self_weight": True}],
        "cut": [{"name": "c", "x": 400}],
        "probe.0.face": "mid",
        "probe.0.at": [500, 25, 0],
    }
    beams = run(cantilever(beam=[rib], **common, **{"model.plate.0.material": None}), solver=solver)
    shells = [
        rectangle("strip", (0, -50, 0), (1000, 0, 0), (0, 100, 0)),
        rectangle("rib", (0, 0, 0), (1000, 0, 0), (0, 0, -60), 8),
    ]
    shell = run(cantilever(**common, **{"model.plate": shells, "support.0.box": [[0, -50, -60], [0, 50, 0]]}))
    for key in ("cases.g.max_displacement", "probes.middle.stress.g"):
        assert beams[key] == pytest.approx(shell[key], rel=0.02)
    weight = 7850e-9 * 9.81 * 1480
    assert beams["cuts.c.about"] == pytest.approx([400, 0, -30 * 480 / 1480])
    assert [beams[f"cuts.c.forces.g.{name}"] for name in ("Vz", "My")] == pytest.approx(
        [-600 * weight, weight * 600**2 / 2], rel=1e-4
    )


@pytest.mark.parametrize("coupling", ["rigid", "distributing"])
def test_a_load_on_a_link_acts_through_its_arm(solver, coupling):
    link = {"name": "hook", "at": [1300, 0, 200], "box": TIP, "coupling": coupling}
    result = run(cantilever(link=[link], load=[{"case": "tip", "link": "hook", "force": [50, 0, -100]}]), solver=solver)
    assert result["probes.middle.stress.tip"] == pytest.approx(
        (100 * 800 + 50 * 200) / (100 * 10**2 / 6) + 0.05, rel=1e-3
    )
    assert result["cases.tip.imbalance"] < 1e-6


@pytest.mark.parametrize("coupling", ["rigid", "distributing"])
def test_a_held_link_with_a_spring_and_a_beam(solver, coupling):
    """A strip hinged through a link on a rotational spring, and lengthened by a beam from another link."""
    links = [
        {"name": name, "at": np.mean(edge, axis=0).tolist(), "box": edge, "coupling": coupling}
        for name, edge in (("root", ROOT), ("tip", TIP))
    ]
    study = cantilever(
        link=links,
        beam=[{"name": "arm", "start": [1000, 0, 0], "end": [1500, 0, 0], "section": {"width": 100, "depth": 10}}],
        support=[{"link": "root", "fix": ["ux", "uy", "uz", "rx", "rz"], "springs": {"ry": 1e7}}],
        **{"load.0.box": [[1500, 0, 0], [1500, 0, 0]]},
    )
    result = run(study, solver=solver)
    assert result["cases.tip.max_displacement"] == pytest.approx(
        100 * 1500**3 / (3 * E * 100 * 10**3 / 12) + 100 * 1500**2 / 1e7, rel=2e-3
    )
    assert result["cases.tip.reaction"] == pytest.approx([0, 0, 100, 0, -150e3, 0], abs=0.1)


def test_a_distributing_coupling_leaves_the_section_free_and_a_rigid_one_does_not(solver):
    def across(coupling):
        changes = {
            "model.diaphragm": None,
            "model.bays": 3,
            "mesh.refine": False,
            "end.end.forces": {"pull": {"N": 3.4e6}},
            "end.end.coupling": coupling,
        }
        return run(box(**changes, probe=[probe("edge", (3000, 250, 0))]), solver=solver)["probes.edge"]

    free, rigid = across("distributing"), across("rigid")
    assert free["stress"]["pull"] == pytest.approx(100, rel=0.01)
    assert free["displacement"]["pull"][1] == pytest.approx(-0.3 * 100 / E * 250, rel=0.02)
    assert abs(rigid["displacement"]["pull"][1]) < 1e-3


def test_a_moment_on_a_section_is_a_couple_of_forces():
    flanges = [rectangle(name, (0, -100, z), (3000, 0, 0), (0, 200, 0)) for name, z in (("top", 0), ("bottom", -300))]
    study = plates(
        *flanges,
        rectangle("web", (0, 0, 0), (3000, 0, 0), (0, 0, -300), 8),
        support=[{"box": [[0, -100, -300], [0, 100, 0]], "fix": ALL}],
        load=[{"case": "M", "box": [[3000, -100, -300], [3000, 100, 0]], "moment": [0, 1e8, 0]}],
        probe=[probe(face, (2400, 0, 0), face, plate="top") for face in ("mid", "top")],
    )
    result, inertia = run(study), 2 * 2000 * 150**2 + 8 * 300**3 / 12
    assert [result[f"probes.{face}.stress.M"] for face in ("mid", "top")] == pytest.approx(
        [1e8 * 150 / inertia, 1e8 * 155 / inertia], rel=0.005
    )
    root = {"box": [[0, -100, -300], [0, 100, 0]], "fix": ["uy", "uz"], "springs": {"ry": 1e12}}
    with pytest.raises(InputError, match=r"support\.0\.springs\.ry: needs a point or a line along y"):
        run(study.changed({"support": [root]}))
    pinned = [root | {"fix": ["uy", "uz", "ry", "rz"], "springs": {}}, {"box": [[0, 0, -150]] * 2, "fix": ["ux"]}]
    assert "but the section as a whole can still rotate" in run(study.changed({"support": pinned})).warnings[0]


def test_what_cannot_work_is_named():
    loose = {"name": "strut", "start": [0, 0, 300], "end": [900, 0, 300], "section": {"width": 8, "depth": 60}}
    with pytest.raises(AnalysisError, match="mechanism: beam 'strut' can move freely"):
        run(cantilever(beam=[loose]))
    with pytest.raises(InputError, match=r"beam\.strut\.start: runs 5 mm from plate 'strip'"):
        run(cantilever(beam=[loose | {"start": [0, 0, 5], "end": [900, 0, 5]}]))
    with pytest.raises(InputError, match=r"link\.root: the rigid link takes in the support"):
        run(cantilever(link=[{"name": "root", "at": [-100, 0, 0], "box": ROOT}]))


def test_a_joint_at_one_node_is_pointed_out():
    post = {"name": "post", "start": [800, 0, 0], "end": [800, 0, 300], "section": {"width": 20, "depth": 20}}
    assert "beam 'post' meets the plates at one node" in run(cantilever(beam=[post])).warnings[0]
