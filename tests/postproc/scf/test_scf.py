import csv

import numpy as np
import pytest
from girders import SIMPLE, box
from studies import cantilever, probe, small_deck

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run, validate
from boxgirder.pipeline.runner.prepare import prepare
from boxgirder.postproc.traffic.library import built_in
from boxgirder.postproc.traffic.vehicles import Wheel

TIP = {"case": "tip", "link": "end", "force": [50000, 20000, -30000]}


def test_beam_theory_is_the_hand_calculation_at_any_station_and_fibre():
    scfs = [
        {"name": "p", "nominal": "beam"},
        {"name": "elsewhere", "probe": "p", "nominal": {"kind": "beam", "x": 2500, "fibre": [0, -500, -500]}},
        {"name": "mean", "probe": "p", "nominal": "average"},
        {"name": "flange", "probe": "p", "nominal": {"kind": "average", "plates": "top"}},
    ]
    result = run(box(load=[TIP], probe=[probe("p", (4500, 250, 0), "top")], scf=scfs))
    area = 2 * (1000 * 12 + 500 * 10)
    iy, iz = 2 * (12000 * 250**2 + 1000 * 12**3 / 12 + 10 * 500**3 / 12), 2 * (5000 * 500**2 + 500 * 10**3 / 12 + 1e9)

    def stress(x, y, z):
        return 50000 / area + (8000 - x) * (30000 * (z + 250) / iy - 20000 * y / iz)

    nominal = {name: concentration["nominal"]["static"]["tip"] for name, concentration in result["scf"].items()}
    assert nominal["p"] == pytest.approx(stress(4500, 250, 6), rel=1e-5)
    assert nominal["elsewhere"] == pytest.approx(stress(2500, -500, -500), rel=1e-5)
    assert nominal["mean"] == pytest.approx(50000 / area, rel=1e-5)
    assert nominal["flange"] == pytest.approx(stress(4500, 0, 0), rel=0.003)
    assert result["scf.p.static.tip"] == pytest.approx(1, abs=0.02)
    kinds = [concentration["kind"] for concentration in result["scf"].values()]
    assert kinds == ["shell_over_beam"] * 2 + ["point"] * 2


def test_beam_theory_counts_beams_and_each_plates_modulus():
    rib = {
        "name": "rib",
        "start": [0, 0, 0],
        "end": [1000, 0, 0],
        "offset": [0, 0, -25],
        "section": {"width": 8, "depth": 40},
    }
    study = cantilever(
        beam=[rib], scf=[{"name": "middle", "nominal": "beam"}], **{"model.plate.0.material.youngs_modulus": 70000}
    )
    centroid = -25 * 960 / 1960
    inertia = 1000 * (centroid**2 + 10**2 / 12) + 960 * ((25 + centroid) ** 2 + 40**2 / 12)
    assert run(study)["scf.middle.nominal.static.tip"] == pytest.approx(50000 * (5 - centroid) / inertia, rel=1e-4)


def test_a_probe_or_a_number_as_nominal_and_none_where_it_vanishes():
    scfs = [
        {"name": "by probe", "probe": "middle", "nominal": {"kind": "probe", "name": "outer"}},
        {"name": "by number", "probe": "middle", "nominal": "0.02 GPa"},
        {"name": "by case", "probe": "middle", "nominal": {"kind": "number", "values": {"tip": -10}}},
        {"name": "by nothing", "probe": "middle", "nominal": "average"},
    ]
    result = run(cantilever(probe=[probe("middle", (500, 0, 0), "top"), probe("outer", (750, 0, 0), "top")], scf=scfs))
    *factors, none = (concentration["static"]["tip"] for concentration in result["scf"].values())
    assert (factors, none) == (pytest.approx([2, 1.5, -3], rel=1e-4), None)
    assert "almost zero" in result.warnings[0]


def test_the_ratio_of_ranges_under_a_train_has_the_range_of_statics_below_it():
    traffic = {"rail": ["EN5", "EN2"], "rail_spacing": 800, "rail_patch": [100, 100], "direction": "+x"}
    study = box(
        end=SIMPLE, probe=[probe("p", (4500, 0, -500))], traffic=traffic, scf=[{"name": "p", "nominal": "beam"}]
    )
    result = run(study)
    modulus = 2 * (12000 * 250**2 + 1000 * 12**3 / 12 + 10 * 500**3 / 12) / 250
    for name in traffic["rail"]:
        train = built_in().train(name, Wheel(1, 1, (0,)), 1)
        behind, loads = np.array([(axle.behind, axle.load) for axle in train.axles]).T
        xs = np.arange(0, behind.max() + 9000, 50.0)[:, None, None] - behind[:, None] + np.linspace(-45, 45, 10)
        moments = np.interp(xs, [0, 4500, 8000], [0, 4500 * 3500 / 8000, 0]).mean(axis=2) @ loads
        assert result[f"scf.p.nominal.range.{name}"] == pytest.approx(moments.max() / modulus, rel=0.002)
        assert result[f"scf.p.range.{name}"] == pytest.approx(
            result[f"probes.p.range.{name}"] / (moments.max() / modulus), rel=0.002
        )


def test_an_edge_has_the_stress_of_bending_and_of_restraint(tmp_path):
    edge = {"name": "e", "kind": "edge", "at": [500, 50, 0], "box": [[300, 0, 0], [700, 60, 0]]}
    result = run(cantilever(probe=[edge]), tmp_path, report=False)
    x = result["probes.e.where.tip.at.0"]
    assert 300 < x < 330
    assert result["probes.e.stress.tip"] == pytest.approx(100 * (1000 - x) / (100 * 10**2 / 6), rel=1e-3)
    with (tmp_path / "edge-e.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {row["face"] for row in rows} == {"top", "bottom"}
    assert min(float(row["tip [MPa]"]) for row in rows) == pytest.approx(-result["probes.e.stress.tip"])

    held = [*cantilever().data["support"], {"box": [[1000, -50, 0], [1000, 50, 0]], "fix": "all"}]
    warm = run(cantilever(probe=[edge], support=held, load=[{"case": "warm", "temperature": 10}]))
    assert warm["probes.e.stress.warm"] == pytest.approx(-210000 * 12e-6 * 10, rel=1e-5)


def test_an_edge_whose_stress_rises_to_a_support_says_so():
    result = run(cantilever(probe=[{"name": "e", "kind": "edge", "at": [500, 50, 0]}]))
    assert "has no peak on its edge" in result.warnings[0]
    assert not result["probes.e.singular"]


@pytest.fixture(scope="module")
def deck():
    probes = [{"name": name, "at": name} for name in "DEF"]
    probes += [
        {"name": face, "at": [3000, 150, 0], "plate": "trough 2 right web", "direction": [0, -75, -254], "face": face}
        for face in ("top", "mid")
    ]
    load = [{"case": "wheel", "patch": [[2800, -50], [3200, 350]], "force": [0, 0, -60000]}]
    changes = {
        "model.diaphragm.cutout": "free",
        "probe": probes,
        "load": load,
        "detail": [{"name": "F", "category": 112}],
        "traffic.lorry_by_lorry": True,
    }
    return run(small_deck(**changes))


def test_d_is_the_webs_bending_with_its_force_off_centre(deck):
    inner, middle = (deck[f"probes.{name}.stress.wheel"] for name in ("top", "mid"))
    force, eccentricity, modulus = middle * 8, 0.1 * 8, 8**2 / 6
    assert middle < -5
    assert deck["probes.D.stress.wheel"] == pytest.approx(inner - middle + force * eccentricity / modulus, rel=1e-5)


def test_e_lies_where_the_cut_out_starts(deck):
    """The cut-out is a quarter of the trough's depth high, and E is one thickness from the diaphragm's face."""
    z = -(8 + 250 - 4) + 250 / 4
    assert deck["probes.E.at"] == pytest.approx([2000 + 6 + 8, 150 + 75 * z / 254, z], abs=1e-3)


def test_f_counts_sixty_per_cent_of_compression(deck):
    point_f = deck["probes.F"]
    passage = point_f["governing"]["FLM2"]
    assert (point_f["kind"], passage["at"][0], passage["direction"] in ("+x", "-x")) == ("edge", 2000, True)
    assert passage["min"] < -10 * passage["max"] < 0
    assert point_f["effective_range"]["FLM2"] == pytest.approx(passage["max"] - 0.6 * passage["min"], rel=0.005)
    assert deck["details.F.unlimited_life.utilisation"] == pytest.approx(
        1.35 * point_f["effective_range"]["FLM2"] / 82.52, rel=1e-3
    )


def test_an_edges_history_peaks_at_the_stress_under_the_lorry_standing_there(deck):
    passage = deck["probes.F.governing.FLM3"]
    heading, y = (1 if passage["direction"] == "+x" else -1), passage["offset"]
    xs = [passage["min_at"] - heading * behind for behind in (0, 1200, 7200, 8400)]
    load = [
        {"case": "lorry", "patch": [[x - 212, y - 212], [x + 212, y + 212]], "pressure": 60000 / 424**2}
        for x in xs
        if -200 < x < 6200
    ]
    standing = run(deck._study.changed({"load": load, "traffic": None, "detail": None}))
    assert standing["probes.F.stress.lorry"] == pytest.approx(passage["min"], rel=0.005)


@pytest.mark.parametrize(
    ("changes", "places"),
    [
        ({}, "ABCDE"),
        ({"model.diaphragm.cutout": "cope"}, "ABCDEF"),
        ({"model.troughs.corner_radius": 30, "model.troughs.count": 4, "model.diaphragm.cutout": "free"}, "ABCDEF"),
        (
            {
                "model.troughs": None,
                "model.flats": {"count": 3, "spacing": 300, "depth": 200, "thickness": 16},
                "model.diaphragm.cutout": "cope",
            },
            "ABCEF",
        ),
    ],
)
def test_places_follow_the_parameters(changes, places):
    study = small_deck(**changes, probe=[{"name": name, "at": name} for name in places], traffic=None)
    assert "".join(study.model.build().places) == places
    assert not validate(study)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"scf.net.probe": "hoel"}, "scf.net.probe: no probe is named 'hoel'; did you mean 'hole'"),
        ({"scf.net.nominal": "bean"}, "scf.net.nominal.kind: cannot be 'bean'; did you mean 'beam'"),
        ({"scf.net.nominal": 0}, "scf.net.nominal: a nominal stress cannot be 0"),
        ({"scf.net.nominal": "average"}, "scf.net.nominal.x: is required"),
        ({"scf.net.nominal.kind": "beam"}, "scf.net.nominal.fibre: is required"),
        ({"scf.net.nominal.x": 900}, "scf.net.nominal.x: selects nothing"),
        ({"scf.net.nominal": {"kind": "number", "values": {"push": 1}}}, "values.push: no case or load model"),
        (
            {"probe.hole": {"name": "hole", "at": [100, 0, 0], "direction": [0, 1, 0]}},
            "nominal.x: gives a stress along x",
        ),
        ({"probe.hole.at": [400, 0, 99]}, "probe.hole.at: .* lies outside every plate"),
        ({"probe.hole.box": [[0, 0, 0], [9, 9, 9]]}, "probe.hole.box: contains no part of the edge"),
    ],
)
def test_bad_factors_are_named(changes, said):
    with pytest.raises(InputError, match=said):
        validate(Study.load("plate-with-hole", changes))


def test_a_section_through_a_skew_member_is_refused():
    skew = {
        "model.plate.0.corners": [[0, -50, 0], [1000, 450, 0], [1000, 550, 0], [0, 50, 0]],
        "load.0.box": [[1000, 0, 0], [1000, 600, 0]],
    }
    with pytest.raises(InputError, match=r"nominal\.x: the plates there run at 27° to the x axis"):
        run(cantilever(**skew, probe=[probe("p", (500, 250, 0))], scf=[{"name": "p", "nominal": "average"}]))


def test_an_edge_far_from_its_point_or_its_fibre_is_pointed_out():
    assert "95 mm from the nearest free edge" in validate(Study.load("plate-with-hole", {"probe.0.at": [200, 5, 0]}))[0]
    with pytest.raises(InputError, match="lies outside every plate named 'strip'"):
        validate(Study.load("plate-with-hole", {"probe.0.at": [4000, 0, 0], "probe.0.plate": "strip"}))
    for y, doubts in ((50, 1), (-50, 0)):
        changes = {"load.0.moment": [0, 0, 1e7], "scf.0.nominal": {"kind": "beam", "x": 400, "fibre": [400, y, 0]}}
        assert (
            sum("than its `fibre`" in text for text in run(Study.load("plate-with-hole", changes)).warnings) == doubts
        )


def test_f_goes_to_the_diaphragm_at_its_distance():
    study = small_deck(**{"model.diaphragm.cutout": "free"}, probe=[{"name": "F", "at": "F", "distance": -2000}])
    assert {item.point[0] for item in prepare(study).refinements} == {0}
    with pytest.raises(InputError, match=r"probe\.F\.distance: .* lies outside every plate"):
        validate(study.changed({"probe.F.distance": 1000}))
