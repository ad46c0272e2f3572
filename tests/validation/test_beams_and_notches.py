"""Whole runs against closed forms."""

import numpy as np
import pytest
from studies import ALL, cantilever, plates, probe, rectangle

from boxgirder.pipeline import Study, run


def test_cantilever_in_bending():
    result = run(cantilever())
    assert result["probes.middle.stress.tip"] == pytest.approx(100 * 500 / (100 * 10**2 / 6), rel=1e-6)
    assert result["cases.tip.max_displacement"] == pytest.approx(
        100 * 1000**3 / (3 * 210000 * 100 * 10**3 / 12), rel=1e-3
    )
    assert result["probes.middle.displacement.tip.2"] == pytest.approx(
        -5 / 16 * result["cases.tip.max_displacement"], rel=1e-3
    )


def test_cantilever_in_its_plane():
    result = run(cantilever(**{"load.0.force": [0, -1000, 0], "probe.0.at": [500, 50, 0]}))
    assert result["probes.middle.stress.tip"] == pytest.approx(1000 * 500 / (10 * 100**2 / 6), rel=0.01)
    bending, shear = 1000 * 1000**3 / (3 * 210000 * 10 * 100**3 / 12), 1.2 * 1000 * 1000 / (105000 * 1000)
    assert result["cases.tip.max_displacement"] == pytest.approx(bending + shear, rel=0.01)


@pytest.mark.parametrize("radius", [10, 30, 50])
def test_hole_in_a_strip(radius):
    """Roark's fit for the factor on net stress."""
    study = Study.load("plates", {"model.plate.strip.holes.0.radius": radius, "probe.0.at": [400, radius, 0]})
    r = radius / 100
    expected = (3 - 3.13 * r + 3.66 * r**2 - 1.53 * r**3) * 100 / (1 - r)
    assert run(study)["probes.hole edge.stress.pull"] == pytest.approx(expected, rel=0.02)


def test_box_in_torsion_follows_bredt():
    walls = [
        ((0, -100, -50), (0, 200, 0)),
        ((0, 100, -50), (0, 0, 100)),
        ((0, 100, 50), (0, -200, 0)),
        ((0, -100, 50), (0, 0, -100)),
    ]
    flow = 1e6 / (2 * 200 * 100)
    loads = [
        {"case": "twist", "box": [[3000, y, z], [3000, y + dy, z + dz]], "force": [0, flow * dy, flow * dz]}
        for (_, y, z), (_, dy, dz) in walls
    ]
    study = plates(
        *(rectangle(f"wall {i}", corner, (3000, 0, 0), side, 4) for i, (corner, side) in enumerate(walls)),
        support=[{"box": [[0, -100, -50], [0, 100, 50]], "fix": ALL}],
        load=loads,
        probe=[probe("shear", (1500, 0, -50), direction=(1, 1, 0))],
    )
    assert run(study)["probes.shear.stress.twist"] == pytest.approx(flow / 4, rel=0.01)


def test_lorry_on_a_simple_span():
    """A strip as wide as the wheel: the moment at mid-span by statics, with each wheel spread along it."""
    span, patch = 5000, 400 + 2 * 50
    study = plates(
        rectangle("span", (0, -250, 0), (span, 0, 0), (0, 500, 0), 60, material={"poisson_ratio": 0}),
        size=100,
        support=[
            {"box": [[0, -250, 0], [0, 250, 0]], "fix": ["ux", "uy", "uz"]},
            {"box": [[span, -250, 0], [span, 250, 0]], "fix": ["uz"]},
        ],
        probe=[probe("middle", (span / 2, 0, 0), "bottom", size=20)],
        traffic={"road": ["FLM3"], "wheels": "one_side"},
    ).changed({"model.surfacing": 50})
    along = np.linspace(-patch / 2, patch / 2, 1001)
    moments = [
        sum(
            60e3 * np.maximum(span / 4 - abs(x - behind + along - span / 2) / 2, 0).mean()
            for behind in (0, 1200, 7200, 8400)
        )
        for x in np.arange(0, 14000, 10.0)
    ]
    assert run(study)["probes.middle.range.FLM3"] == pytest.approx(max(moments) / (500 * 60**2 / 6), rel=1e-3)
