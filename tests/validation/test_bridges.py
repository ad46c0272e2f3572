"""Whole bridges against closed forms, deflection theory, and a geometrically nonlinear run in OpenSees."""

import numpy as np
import pytest
from bridges import GIRDER, SHELLS, STEEL, E, boxes, continuous, on_towers, stayed, suspended

from boxgirder.pipeline import Study, run
from boxgirder.pipeline.runner.prepare import prepare
from boxgirder.solvers.opensees.model import load_opensees

EI = E * GIRDER["iy"]


def three_moments(spans, load_at, station):
    """The sagging moment and the shear there under a unit load, by Clapeyron's equation."""
    spans, supports = np.array(spans, float), np.cumsum([0, *spans])
    loaded, read = np.searchsorted(supports, [load_at, station]).clip(1) - 1
    a, length, right = load_at - supports[loaded], spans[loaded], np.zeros(len(supports))
    right[loaded : loaded + 2] = [
        -(length - a) * (length**2 - (length - a) ** 2) / length,
        -a * (length**2 - a**2) / length,
    ]
    matrix = np.diag(2 * (spans[:-1] + spans[1:])) + np.diag(spans[1:-1], 1) + np.diag(spans[1:-1], -1)
    ends = np.r_[0, np.linalg.solve(matrix, right[1:-1]), 0][read : read + 2]
    x, span = station - supports[read], spans[read]
    moment, shear = np.interp(x, [0, span], ends), (ends[1] - ends[0]) / span
    if loaded == read:
        moment, shear = moment + min(x, a) * (span - max(x, a)) / span, shear + (a > x) - a / span
    return moment, shear


@pytest.mark.parametrize("spans", [(30000, 30000), (30000, 42000, 24000), (20000, 35000, 35000, 50000, 18000)])
@pytest.mark.parametrize("share", [0.37, 1.0, 1.61])
def test_influence_lines_of_continuous_beams_are_the_closed_forms(spans, share):
    station = float(np.interp(share, range(len(spans) + 1), np.cumsum([0, *spans])))
    cut = [{"name": "c", "member": "deck", "x": station, "lines": 0}]
    line = run(continuous(spans, cut=cut)).tables["influence-line-c"]
    xs = line["x [mm]"]
    clear = abs(xs - station) > 1  # the shear jumps there
    moments, shears = np.transpose([three_moments(spans, x, station) for x in xs])
    # A sagging moment turns about -y, and a shear that makes it grow acts downwards on the face towards +x.
    assert -line["My [N mm/N]"] == pytest.approx(moments, abs=1e-6 * abs(moments).max())
    assert -line["Vz [N/N]"][clear] == pytest.approx(shears[clear], abs=1e-6)
    assert np.ptp(line["Vz [N/N]"][~clear]) == pytest.approx(1, abs=1e-6)


def test_a_continuous_beam_has_the_frequencies_and_the_dead_moment_of_beam_theory():
    cut = [{"name": "pier", "member": "deck", "x": 30000}]
    result = run(continuous((30000, 30000), cut=cut, frequencies={"modes": 2}))
    weight = STEEL * GIRDER["area"]
    first = np.pi / 2 / 30000**2 * np.sqrt(EI / (weight / 9810))
    assert result["frequencies"] == pytest.approx([first, first * (3.9266 / np.pi) ** 2], rel=1e-3)
    assert result["cuts.pier.forces.dead.My"] == pytest.approx(weight * 30000**2 / 8, rel=1e-3)


def deflection_theory(span, sag, inertia, weight, end, xs, slope):
    """EI w'''' - H w'' = p - h 8f/L², with h Le/EA = 8f/L² times the integral of w; p is 1 from 0 to `end`.

    By sines. With `slope`, H w'' becomes (H (1 + y'²) w')', which takes in the cable's movement along the bridge.
    Returns the deflections, the sagging moments and h.
    """
    tension, curve, waves = weight * span**2 / (8 * sag), 8 * sag / span**2, np.arange(1, 301) * np.pi / span
    along = (np.arange(4000) + 0.5) * span / 4000
    slopes, rises = waves * np.cos(np.outer(along, waves)), curve * (along - span / 2)
    matrix = (
        np.diag(E * inertia * waves**4 * span / 2) + tension * slopes.T * (1 + slope * rises**2) @ slopes * span / 4000
    )
    load, areas = ((1 - np.cos(waves * reach)) / waves for reach in (end, span))
    pull = 200000 * 1e5 / (span * np.mean((1 + rises**2) ** 1.5)) * curve * areas
    amplitudes, sines = np.linalg.solve(matrix + curve * np.outer(areas, pull), load), np.sin(np.outer(xs, waves))
    return sines @ amplitudes, E * inertia * sines @ (amplitudes * waves**2), pull @ amplitudes


@pytest.mark.parametrize("end", [100e3, 200e3, 400e3])
@pytest.mark.parametrize(
    ("ratio", "inertia", "slope"),
    [(11, 2e13, False), (25, 4e11, False), (11, 4e11, True)],
    ids=["a stiff girder", "a flat cable", "neither, so with the cable's slope"],
)
def test_a_suspension_bridge_agrees_with_deflection_theory(end, ratio, inertia, slope):
    span, sag, xs = 400e3, 400e3 / ratio, np.arange(2.5e3, 400e3, 20e3)
    probes = [{"name": str(x), "member": "deck", "distance": x - span / 2, "fibre": "bottom"} for x in xs]
    load = [{"case": "p", "members": "deck", "between": [-span / 2, end - span / 2], "per_length": [0, 0, -1]}]
    # The theory's hangers are close together, stay upright and do not stretch.
    model = {"hangers": {"spacing": 2000, "area": 100, "youngs_modulus": 1e11}, "cable.lowest": 200e3, "cable.sag": sag}
    changes = {f"model.{key}": value for key, value in (model | {"girder.0.properties.iy": inertia}).items()}
    result = run(suspended(**changes, load=load, probe=probes, cut=[{"name": "cable", "member": "cable", "x": 1000}]))
    weight = 60 + STEEL * (GIRDER["area"] + 1e5 * (1 + 8 / 3 / ratio**2) + 100 * 200e3 / 2000)
    assert result["bridge.horizontal_tension.cable"] == pytest.approx(weight * span**2 / (8 * sag), rel=0.005)
    moved, moments, added = deflection_theory(span, sag, inertia, weight, end, xs, slope)
    readings = list(result["probes"].values())
    ours = -np.array([reading["displacement"]["p"][2] for reading in readings])
    bending = np.array([reading["stress"]["p"] for reading in readings]) * inertia / 1400
    assert ours == pytest.approx(moved, abs=0.02 * abs(moved).max())
    assert result["cuts.cable.forces.p.N"] == pytest.approx(added, rel=0.02)
    assert bending == pytest.approx(moments, abs=0.02 * abs(moments).max())


class Nonlinear:
    """A bridge's nodes, sections and unstressed lengths in OpenSees, with corotational trusses and beams."""

    def __init__(self, study):
        ops, skeleton = load_opensees(), prepare(study).placed.whole.skeleton.divided()
        self.ops, self.skeleton, parts, self.steps = ops, skeleton, skeleton.elements, 0
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for tag, (point, fixed) in enumerate(zip(skeleton.points.tolist(), skeleton.fixed, strict=True), 1):
            ops.node(tag, *point)
            if fixed.any():
                ops.fix(tag, *fixed.astype(int).tolist())
        self.weights = np.zeros(skeleton.fixed.shape)
        for tag, (nodes, is_cable) in enumerate(zip(parts.nodes, skeleton.in_role("cable"), strict=True), 1):
            profile, ends = skeleton.profiles[parts.profile[tag - 1]], (nodes + 1).tolist()
            (area, iy, iz, j), modulus = profile.section.values()[:4], profile.material.youngs_modulus
            length = np.linalg.norm(np.subtract(*skeleton.points[nodes]))
            self.weights[nodes, 2] -= profile.material.density * 9.81e-9 * area * length / 2
            stiffnesses = (modulus * area, modulus * iz, modulus * iy, modulus / 2.6 * j)
            for index, stiffness in enumerate(stiffnesses):
                ops.uniaxialMaterial("Elastic", 5 * tag + index, stiffness)
            ops.uniaxialMaterial("InitStrainMaterial", 5 * tag + 4, 5 * tag, -float(parts.strain[tag - 1]))
            if is_cable:
                ops.element("corotTruss", tag, *ends, 1.0, 5 * tag + 4)
            else:
                ops.section("Aggregator", tag, 5 * tag + 4, "P", 5 * tag + 1, "Mz", 5 * tag + 2, "My", 5 * tag + 3, "T")
                ops.geomTransf("Corotational", tag, *profile.axes[2].tolist())
                ops.beamIntegration("Legendre", tag, tag, 2)
                ops.element("dispBeamColumn", tag, *ends, tag, tag)
        ops.timeSeries("Constant", 1)
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("UmfPack")
        ops.test("NormDispIncr", 1e-6, 50)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")

    def add(self, loads):
        """The displacements and the cables' forces, once these loads are on as well."""
        ops, self.steps = self.ops, self.steps + 1
        ops.pattern("Plain", self.steps, 1)
        for node in np.flatnonzero(loads.any(axis=1)).tolist():
            ops.load(node + 1, *loads[node].tolist())
        assert ops.analyze(1) == 0
        cables = np.flatnonzero(self.skeleton.in_role("cable")).tolist()
        moved = [ops.nodeDisp(node + 1) for node in range(len(loads))]
        return np.array(moved), np.array([ops.eleResponse(element + 1, "axialForce")[0] for element in cables])


@pytest.mark.usefixtures("opensees")
@pytest.mark.parametrize(
    ("x", "load"),
    [
        (-100e3, [0, 0, -1e5, 0, 0, 0]),
        (0, [0, 0, -1e5, 0, 0, 0]),
        (60e3, [0, 5e3, 0, 0, 0, 0]),
        (-80e3, [0, 0, 0, 5e8, 0, 0]),
    ],
    ids=["quarter span", "mid-span", "sideways", "twist"],
)
def test_a_suspension_bridge_agrees_with_a_nonlinear_run(x, load):
    study = on_towers(load=[{"case": "p", "members": "deck", "at": x, "force": load[:3], "moment": load[3:]}])
    peer, result = Nonlinear(study), run(study)
    points, cables = peer.skeleton.points, peer.skeleton.in_role("cable")
    dead, tensions = peer.add(peer.weights)
    more, forces = peer.add(np.outer((points == (x, 0, 0)).all(axis=1), load))
    assert result.system.mesh.nodes == pytest.approx(points)
    ours = next(findings.point_fields for findings in result.findings if "displacement.p" in findings.point_fields)
    scale, members = abs(more - dead)[:, :3].max(), result.tables["members"]
    assert ours["displacement.p"] == pytest.approx((more - dead)[:, :3], abs=0.02 * scale)
    for case, wanted in (("dead", tensions), ("p", forces - tensions)):
        cable_forces = members["N [N]"][members["case"] == case][::2][cables]
        # A sideways load changes the cables' forces by a hundredth of itself, and only by the way.
        scale = max(abs(wanted).max(), load[1] / 10) * (case == "p")
        assert cable_forces == pytest.approx(wanted, rel=0.02, abs=0.02 * scale)


def test_tuned_stays_reach_their_targets():
    targets = {"W": [1.3e6, 1.6e6, 2.0e6, 2.7e6], "E": [1.5e6, 1.7e6, 2.1e6, 2.5e6]}
    names = [f"{fan}{number}" for fan in targets for number in range(1, 5)]
    changes = {f"model.tower.0.fan.{fan}.force": forces for fan, forces in targets.items()}
    result = run(stayed(**changes, cut=[{"name": name, "member": name} for name in names]))
    wanted, cables = np.ravel(list(targets.values())), result["bridge.cables"]
    assert [cut["forces"]["dead"]["N"] for cut in result["cuts"].values()] == pytest.approx(wanted, rel=1e-3)
    assert abs(np.array([cables[name]["untuned"] for name in names]) / wanted - 1).max() > 0.1


def test_with_no_force_the_stays_carry_the_reactions_of_a_beam_on_rigid_supports():
    xs = 80e3 + np.r_[-15e3 * np.arange(1, 5), 2e3 + 15e3 * np.arange(1, 5)]
    spans, rises = np.diff(np.sort([0, 80e3, 160e3, *xs])), np.tile(30e3 + 2500 * np.arange(4), 2)
    loads, weight = np.arange(25, 160e3, 50), 40 + STEEL * GIRDER["area"]
    jumps = [sum(three_moments(spans, at, x + 1)[1] - three_moments(spans, at, x - 1)[1] for at in loads) for x in xs]
    cables, lengths = list(run(stayed())["bridge.cables"].values()), np.hypot(xs - 80e3, rises)
    half_stay_weights = STEEL * np.tile(np.linspace(4000, 7000, 4), 2) * lengths / 2
    wanted = (np.array(jumps) * 50 * weight + half_stay_weights) * lengths / rises
    assert [cable["force"] for cable in cables] == pytest.approx(wanted, rel=2e-3)


PLACES = (26000, 30000, 34000)  # each midway between two diaphragms, and 1.5 m or more from a cross girder's web
LOADS = [
    {"case": "on the shells", "patch": [[28000, 2000], [29000, 3000]], "force": [0, 0, -5e5]},
    {"case": "far away", "patch": [[-42000, 2000], [-30000, 4000]], "force": [0, 0, -5e5]},
    {"case": "other girder", "patch": [[27000, -4000], [33000, -2000]], "force": [0, 0, -5e5]},
]


def test_embedded_shells_carry_the_section_forces_of_the_beams():
    def forces(changes, where):
        cuts = [{"name": str(x), "x": x, "about": [x, 3000, -500], "lines": 3000, **where} for x in PLACES]
        return run(boxes(**changes, load=LOADS, cut=cuts))["cuts"]

    beams, shells = forces({}, {"member": "north"}), forces(SHELLS, {"plates": "north *"})
    for cases in (["dead"], [load["case"] for load in LOADS]):
        ours, wanted = (
            np.array([list(cut["forces"][case].values()) for cut in cuts.values() for case in cases])
            for cuts in (shells, beams)
        )
        # Vz against its largest value, Mx and My against the largest My. N and Mz come of Poisson's effect too.
        sizes = abs(wanted[:, [2, 4]]).max(axis=0).repeat(3)
        assert (abs(ours - wanted).max(axis=0) / sizes)[2:5].max() < 0.03
    for name, shell_cut in shells.items():
        ours, wanted = ([cut["lines"][0]["My"][key] for key in ("min", "max")] for cut in (shell_cut, beams[name]))
        assert ours == pytest.approx(wanted, abs=0.03 * np.ptp(wanted))


@pytest.mark.long
def test_the_shells_of_span_12_carry_the_section_forces_of_the_beams():
    """Under a train on the span, one beside it, and a lorry; midway between diaphragms."""
    patches = {
        "train": ([[-1440e3, -2800], [-1410e3, -1200]], 4e6),
        "train beside": ([[-1560e3, -2800], [-1450e3, -1200]], 14e6),
        "lorry": ([[-1430e3, -20200], [-1420e3, -18200]], 6e5),
    }
    loads = [{"case": case, "patch": patch, "force": [0, 0, -force]} for case, (patch, force) in patches.items()]
    study = Study.load("messina-semi-local", dict.fromkeys(("probe", "scf", "traffic")) | {"load": loads, "fields": []})
    places = [(name, x) for name in ("railway", "south roadway") for x in (-1432500, -1425000, -1417500)]

    def forces(changes, where):
        cuts = [{"name": f"{name} {x}", "x": x, **where(name)} for name, x in places]
        cut_results = run(study.changed(changes | {"cut": cuts}))["cuts"].values()
        return np.array([[list(case.values()) for case in cut["forces"].values()] for cut in cut_results]).reshape(
            2, 3, -1, 6
        )

    beams = forces({"model.shells": None}, lambda name: {"member": name})
    shells = forces({}, lambda name: {"plates": f"{name} *"})
    for girder, case in ((0, 1), (1, 3)):  # each girder under its own traffic: Vz, Mx and My
        ours, wanted = shells[girder, :, case, 2:5], beams[girder, :, case, 2:5]
        assert (abs(ours - wanted).max(axis=0) < 0.03 * abs(wanted).max(axis=0)).all()
    # Under any of the loads, against the largest moment that traffic gives.
    assert (abs(shells - beams)[..., 4].max(axis=(1, 2)) < 0.04 * abs(beams[..., 4]).max(axis=(1, 2))).all()


# PS0080 sections 9.1, 9.2, 10.1 and 10.2: the ranges under EN1 to EN8.
PRINTED = {
    "railway 39": [29.2, 21.4, 19.6, 18.0, 40.6, 30.4, 32.3, 30.8],
    "railway 28": [25.9, 18.8, 17.0, 15.5, 37.1, 27.0, 29.3, 27.9],
    "roadway 39": [13.4, 9.5, 9.2, 8.3, 24.1, 15.7, 17.2, 16.5],
    "roadway 28": [15.0, 10.6, 10.3, 9.4, 27.5, 17.6, 19.4, 18.6],
}


@pytest.mark.long
def test_the_whole_of_messina_lies_near_the_printed_values():
    result = run(Study.load("messina-global", {"screening": None, "frequencies.modes": 1, "fields": []}))
    for name, printed in PRINTED.items():
        assert [result[f"probes.{name}.range.EN{number}"] for number in range(1, 9)] == pytest.approx(printed, rel=0.2)
    assert result["cuts.hanger 40.range.EN5.N"] == pytest.approx(1.38e6, rel=0.2)
    assert result["frequencies"] == pytest.approx([0.03015], rel=0.2)
