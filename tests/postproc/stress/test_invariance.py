"""A model that is turned, mirrored, renumbered or given in other units has the same stresses."""

import numpy as np
import pytest
from mesh_files import grid, mesh_study
from scipy.spatial.transform import Rotation
from studies import plates, probe

from boxgirder.pipeline import run
from boxgirder.pipeline.runner.prepare import prepare

THICKNESS = {"deck": 12, "thick": 18, "web": 8, "wing": 10}
# Place, direction, the side that is read, and the plate. Some lie on a joint, a thickness step or a free edge.
READINGS = [
    ((230, 70, 0), (1, 0.4, 0), (0, 0, 1), "deck"),
    ((300, 0, 0), (0, 1, 0), (0, 0, -1), "deck"),
    ((600, -90, 0), (1, 0, 0), (0, 0, 1), "thick"),
    ((450, 0, -150), (1, 0, 0), (0, 1, 0), "web"),
    ((700, 0, -60), (1, 0, 1), (0, -1, 0), "web"),
    ((400, 200, 0), (0, 1, 0), (0, 0, 1), "deck"),
    ((900, 310, -80), (0, 0, 1), (0, 1, 0), "wing"),
    ((450, 200 + 95 * np.sin(0.8 * np.pi), -80 * (1 - np.cos(0.8 * np.pi))), (1, 0, 0), (0, 0, -1), "wing"),
]
SUPPORT = (-30, 10, -40)


def placing(seed):
    """A rotation, mirrored for odd seeds, and a shift. The first seeds map the axes onto each other."""
    random = np.random.default_rng(seed)
    turn = np.eye(3)[random.permutation(3)] if seed < 2 else Rotation.random(random_state=seed).as_matrix()
    turn = turn * [1, 1, np.linalg.det(turn).round() * (-1) ** seed]
    return turn, random.uniform(-5000, 5000, 3).round()


def distorted_girder():
    """A deck with a thickness step, a web, and a warped wing whose normal passes through the horizontal."""

    def wing(s, t):
        angle = 0.8 * np.pi * t
        return 900 * s, 200 + (80 + 30 * s) * np.sin(angle), -80 * (1 - np.cos(angle))

    irregular = {"jitter": 0.25, "triangles": 0.15}
    halves = [
        grid(lambda s, t, x=x, length=length, y=y: (x + length * s, y * t, 0 * s), length // 50, 4, **irregular, seed=x)
        for x, length in ((0, 600), (600, 300))
        for y in (-200, 200)
    ]
    joined = [(np.r_[a[0], b[0]], np.r_[a[1], b[1] + len(a[0])]) for a, b in (halves[:2], halves[2:])]
    web = grid(lambda s, t: (900 * s, 0 * s, -150 * t), 18, 4, **irregular)
    return dict(zip(THICKNESS, [*joined, web, grid(wing, 18, 8, **irregular)], strict=True))


def tables_of(turn, shift, surfaces, readings=READINGS, length=float, force=float):
    """Supports, loads and probes that move with the model. Faces and pressures are signed by where the top face is."""

    def point(place):
        return [length(value) for value in turn @ place + shift]

    def is_top(name, place, side):
        return next(item for item in surfaces if item.name == name).normal(turn @ place + shift) @ turn @ side > 0

    def spot(place):
        return [point(np.array(place, dtype=float))] * 2

    moment = np.linalg.det(turn) * turn @ [2e5, -1e5, 3e5]
    held = [(0, -200, 0), (0, 200, 0), (0, 0, -150), (900, 200, 0)]
    everything = [[length(-1e5)] * 3, [length(1e5)] * 3]
    loads = [
        {"case": "force", "box": spot((900, -200, 0)), "force": [force(f) for f in turn @ [900, -400, 1500]]},
        {"case": "moment", "plates": "web", "moment": moment.tolist()},
        {"case": "heat", "plates": "thick", "temperature": 20},
        {"case": "link", "link": "web", "force": [force(f) for f in turn @ [300, 2000, -700]]},
    ]
    for name, place, side in (("deck", (100, 100, 0), (0, 0, 1)), ("wing", (50, 210, -1), (0, 0, 1))):
        loads.append({"case": "pressure", "plates": name, "pressure": 0.02 if is_top(name, place, side) else -0.02})
    faces = {True: "top", False: "bottom"}
    probes = [
        probe(f"p{index}", point(place), faces[is_top(name, place, side)], (turn @ along).tolist(), plate=name)
        | {"side": (turn @ [1, -1, 0]).tolist()}
        for index, (place, along, side, name) in enumerate(readings)
    ]
    probes += [
        {"name": "toe", "weld": ["deck", "web"], "at": point((330, 0, 0)), "side": turn[:, 1].tolist()},
        {"name": "edge", "kind": "edge", "at": point((500, 0, -150)), "plate": "web"},
    ]
    beam = {"name": "rib", "start": point((0, -200, 0)), "end": point((900, -200, 0))}
    beam |= {"section": {"width": 10, "depth": 40}, "up": turn[:, 2].tolist(), "offset": (-25 * turn[:, 2]).tolist()}
    return {
        "support": [{"box": spot(place), "fix": "all"} for place in held],
        "link": [{"name": "web", "at": point(SUPPORT), "box": everything, "plates": "web", "coupling": "distributing"}],
        "beam": [beam],
        "load": loads,
        "probe": probes,
    }


def stresses(study):
    """(probes + 2, cases): with each case's greatest displacement and von Mises stress."""
    result = run(study)
    rows = [list(values["stress"].values()) for values in result["probes"].values()]
    cases = result["cases"].values()
    rows.append([case["max_displacement"] for case in cases])
    rows.append([max(face["value"] for face in case["von_mises"].values()) for case in cases])
    return np.array(rows)


def imported(folder, turn=None, shift=0.0, seed=None, unit="mm", millimetres=1.0, **units):
    turn = np.eye(3) if turn is None else turn
    groups = {
        name: ((points @ turn.T + shift) / millimetres, corners)
        for name, (points, corners) in distorted_girder().items()
    }
    thickness = {name: f"{value / millimetres} {unit}" for name, value in THICKNESS.items()}
    study = mesh_study(folder, groups, seed, {"groups": thickness, "unit": unit})
    return stresses(study.changed(tables_of(turn, shift, prepare(study).placed.whole.surfaces, **units)))


def assert_same(changed, plain, share=1e-6):
    by_probe = (abs(changed - plain)[:-2] / abs(plain[:-2]).max(axis=0)).max(axis=1)
    assert {index: error for index, error in enumerate(by_probe) if error > share} == {}
    np.testing.assert_allclose(changed[-2:], plain[-2:], rtol=share)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    values = imported(tmp_path_factory.mktemp("plain"))
    assert (np.ptp(values[:-2], axis=0) > 1).all(), "the field must not be uniform"
    return values


@pytest.mark.parametrize("seed", range(6))
def test_turned_or_mirrored(tmp_path, plain, seed):
    assert_same(imported(tmp_path, *placing(seed)), plain)


@pytest.mark.parametrize("seed", range(3))
def test_renumbered(tmp_path, plain, seed):
    assert_same(imported(tmp_path, seed=seed), plain)


@pytest.mark.parametrize(
    ("unit", "millimetres", "force", "newtons"), [("m", 1e3, "kN", 1e3), ("in", 25.4, "kip", 4448.2216152605)]
)
def test_in_other_units(tmp_path, plain, unit, millimetres, force, newtons):
    units = {
        "length": lambda value: f"{value / millimetres} {unit}",
        "force": lambda value: f"{value / newtons} {force}",
    }
    assert_same(imported(tmp_path, *placing(7), 7, unit, millimetres, **units), plain)


def of_plates(turn, shift, order):
    """The same girder with a flat wing, meshed by us."""
    outlines = {
        "deck": [(0, -200, 0), (600, -200, 0), (600, 200, 0), (0, 200, 0)],
        "thick": [(600, -200, 0), (900, -200, 0), (900, 200, 0), (600, 200, 0)],
        "web": [(0, 0, 0), (900, 0, 0), (900, 0, -150), (0, 0, -150)],
        "wing": [(0, 200, 0), (900, 200, 0), (900, 300, -50), (0, 300, -50)],
    }
    items = [
        {"name": name, "corners": (np.array(corners)[order] @ turn.T + shift).tolist(), "thickness": THICKNESS[name]}
        for name, corners in outlines.items()
    ]
    study = plates(*items).changed({"mesh.refine": False})
    return stresses(study.changed(tables_of(turn, shift, prepare(study).placed.whole.plates, READINGS[:-2])))


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_plates_that_we_mesh_turned_mirrored_and_given_from_another_corner(seed):
    order = np.roll(range(4), seed)[:: (-1) ** seed]
    assert_same(of_plates(*placing(seed), order), of_plates(np.eye(3), 0.0, [0, 1, 2, 3]))
