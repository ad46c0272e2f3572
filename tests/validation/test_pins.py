"""A pin in a hole against Bickley's solution, and the hanger anchorage."""

import numpy as np
import pytest
from studies import plates, rectangle

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run, validate

RADIUS, HALF = 50, 6000


def pinned(**load):
    """A hole in a plate so large that its held edges do not matter."""
    plate = rectangle(
        "plate", (-HALF, -HALF, 0), (2 * HALF, 0, 0), (0, 2 * HALF, 0), holes=[{"centre": [0, 0, 0], "radius": RADIUS}]
    )
    edges = [[[-HALF, y, 0], [HALF, y, 0]] for y in (-HALF, HALF)] + [
        [[x, -HALF, 0], [x, HALF, 0]] for x in (-HALF, HALF)
    ]
    return plates(
        plate,
        size=600,
        support=[{"box": box, "fix": "all"} for box in edges],
        load=[{"case": "pin", "pin": [0, 0, 0], "force": [1e5, 0, 0], **load}],
        probe=[{"name": "hole", "kind": "edge", "at": [0, 0, 0], "face": "mid", "size": 0.75}],
    )


@pytest.mark.parametrize(("contact", "turn"), [(180, 0), (120, 35), (70, -60)])
def test_the_hoop_stress_is_bickleys(contact, turn):
    """For p = a0 + a1 cos θ + ..., it is 2 a0 - p + a1 cos θ (3 - ν) / 2."""
    result = run(pinned(contact=contact, tilt=[0, 0, turn]))
    half, table = np.radians(contact) / 2, result.tables["edge-hole"]
    peak = 2 * 1e5 / (np.pi * 10 * RADIUS * np.sin(half))

    def pressure(angles):
        return peak * np.sqrt(np.maximum(1 - (np.sin(angles) / np.sin(half)) ** 2, 0)) * (np.cos(angles) > 0)

    around = np.linspace(-np.pi, np.pi, 20000, endpoint=False)
    mean, first = pressure(around).mean(), 2 * (pressure(around) * np.cos(around)).mean()
    angles = np.arctan2(table["y [mm]"], table["x [mm]"]) - np.radians(turn)
    wanted = 2 * mean - pressure(angles) + first * np.cos(angles) * (3 - 0.3) / 2
    # At the ends of the contact the stress has a cusp, which elements of a finite size round off.
    smooth = abs(abs(np.arccos(np.cos(angles))) - half) > np.radians(4)
    assert table["pin [MPa]"][smooth] == pytest.approx(wanted[smooth], abs=0.02 * wanted.max())
    assert result["probes.hole.stress.pin"] == pytest.approx(wanted.max(), rel=0.03)
    assert result["pins.pin.0.pressure"] == pytest.approx(peak)
    assert first * np.pi * RADIUS * 10 == pytest.approx(1e5, rel=1e-4)
    assert result["cases.pin.load"] == pytest.approx(
        [1e5 * np.cos(np.radians(turn)), 1e5 * np.sin(np.radians(turn)), 0, 0, 0, 0], abs=1e-3
    )


def test_the_anchorage_passes_a_tilted_force_on_and_its_details_scale_with_it():
    source = {"kind": "case", "case": "hangers", "factors": {"EN5": 0.759, "FLM2": 0.121}}
    traffic = {"on_model": False, "road": "FLM2", "rail": "EN5", "dynamic": {"global": {"EN5": 1.056}}}
    detail = [{"name": "cheek foot", "category": 40, "source": source, "checks": "unlimited_life"}]
    cut = [{"name": "c", "y": 8800, "about": [0, 8800, -400]}]
    result = run(Study.load("hanger-anchorage", {"traffic": traffic, "detail": detail, "cut": cut, "mesh.size": 100}))
    about_x, about_y = np.radians([3, 5])
    force = 1.2e6 * np.array([np.cos(about_x) * np.sin(about_y), -np.sin(about_x), np.cos(about_x) * np.cos(about_y)])
    assert result["cases.hangers.load"] == pytest.approx([*force, *np.cross([0, 10000, 450], force)], rel=1e-4)
    assert result["cuts.c.forces.hangers.Vz"] == pytest.approx(force[2], rel=1e-6)
    # The same factors give PS0080's 1.25 MN from 1 MN, and its limit of 29.48 MPa.
    stress = result["probes.cheek foot.stress.hangers"]
    assert result["details.cheek foot.utilisation"] == pytest.approx(1.2454 * stress / 29.48, rel=1e-3)
    assert stress == pytest.approx(600e3 / (700 * 35), rel=0.15)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"load.0.pin": [600, 10000, 400]},
            r"load.0.pin: .* no round hole in a plate; the nearest is at \[600, 10000, 450\]",
        ),
        ({"load.0.pin": "front pin"}, "did you mean 'front pin hole'"),
        ({"load.0.force": [1e5, 0, 0]}, "where a pin cannot bear"),
        ({"load.0.tilt": 7}, "load.0.tilt: must be the angles"),
        ({"model.cheeks.width": 150}, "model.cheeks.width: leaves less than 20 mm round the hole"),
        ({"model.anchor.height": 250}, "model.anchor.height: leaves less than 20 mm round the cheeks"),
        ({"model.anchor.y": 10200}, "model.anchor.y: puts the anchor plate between"),
        ({"model.anchor.radius": 400}, "model.anchor.radius"),
        ({"model.sides.width": 600}, "model.sides.width"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        validate(Study.load("hanger-anchorage", changes))
