"""Where a study is silent it gets the code's rule, and a key gives the other one. Values are worked by hand here."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from studies import case, plates, probe, rectangle

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run, validate
from boxgirder.postproc.fatigue import detail_curve

LIMIT_OF_80 = 80 * 0.4 ** (1 / 3)
FLM2 = [
    ([90, 190], [4.5]),
    ([80, 140, 140], [4.2, 1.3]),
    ([90, 180, 120, 120, 120], [3.2, 5.2, 1.3, 1.3]),
    ([90, 190, 140, 140], [3.4, 6.0, 1.8]),
    ([90, 180, 120, 110, 110], [4.8, 3.6, 4.4, 1.3]),
]


def details(traffic=None, **detail):
    tables = {"detail": [{"name": "d", **detail}]}
    return Study(tables | ({"traffic": traffic} if traffic else {}))


def left_out(result):
    return {item.name for item in result.not_checked}


def line_of(study):
    source = study.data["detail"][0]["source"][0]
    return np.array(source["x"]) / 1000, np.array(source["mpa_per_kn"])


def history(xs, ordinates, loads, spacings):
    fronts = np.arange(xs[0] - 20, xs[-1] + 20, 0.1)
    behind = np.cumsum([0, *spacings])
    return sum(load * np.interp(fronts - lag, xs, ordinates, 0, 0) for load, lag in zip(loads, behind, strict=True))


def triangle(span, peak=0.05):
    return {"kind": "line", "x": [0, 500 * span, 1000 * span], "mpa_per_kn": [0, peak, 0]}


def test_trains_on_two_tracks_meet():
    study = case("two-tracks-no-meetings")
    assert run(study).checks[0].utilisation == pytest.approx(1.181, abs=5e-4)
    never = run(study.changed({"traffic.meetings": 0}))
    assert never.checks[0].utilisation == pytest.approx(0.866, abs=5e-4)
    assert "trains that meet" in left_out(never)
    assert run(study.changed({"traffic.track_count": 1}))["details.bottom flange.damage.meetings"] == 0
    assert "trains that meet on further tracks" in left_out(run(study.changed({"traffic.track_count": 3})))


def test_unlimited_life_has_two_trains_where_they_meet():
    traffic = {"rail": "EN5", "track_count": 2, "dynamic": {"global": {"EN5": 1.1}}}
    study = details(traffic, category=80, **{"global": {"EN5": 30}})
    assert run(study)["details.d.unlimited_life.stress_range"] == pytest.approx(2 * 33)
    for changes in ({"detail.d.trains": 1}, {"traffic.trains_at_once": 1}):
        result = run(study.changed(changes))
        assert result["details.d.unlimited_life.stress_range"] == pytest.approx(33)
        assert "unlimited life under two trains" in left_out(result)


def test_a_lorry_comes_with_every_train():
    traffic = {"road": "FLM3", "mix": {"EN5": 10}, "dynamic": {"global": {"EN5": 1}}}
    study = details(traffic, category=80, gamma_mf=1, checks="damage", **{"global": {"EN5": 70, "FLM3": 20}})
    trains = 10 * 365 * 100
    assert run(study)["details.d.damage.track1"] == pytest.approx(trains / 2e6 * (90 / 80) ** 3)
    apart = run(study.changed({"traffic.lorry_with_train": "none"}))
    assert apart["details.d.damage.track1"] == pytest.approx(trains / 2e6 * (70 / 80) ** 3)
    assert "lorries with trains" in left_out(apart)


def test_flm2_takes_its_extremes_from_different_lorries():
    study = case("flm2-envelope")
    xs, ordinates = line_of(study)
    lines = [(xs, ordinates), (-xs[::-1], ordinates[::-1])]
    by_heading = [[history(*line, *lorry) for lorry in FLM2] for line in lines]
    result = run(study)["details.splice.unlimited_life"]
    assert result["stress_range"] == pytest.approx(max(np.ptp(histories) for histories in by_heading), rel=1e-6)
    assert (result["utilisation"], len(set(result["vehicles"]))) == (pytest.approx(1.13, abs=5e-3), 2)
    for changes in ({"traffic.lorry_by_lorry": True}, {"traffic.preset": "messina", "traffic.counting": "rainflow"}):
        old = run(
            study.changed(changes | {"detail.splice.source.0.lanes": 1, "detail.splice.checks": "unlimited_life"})
        )
        assert old["details.splice.unlimited_life.utilisation"] == pytest.approx(0.991, abs=5e-4)


def test_flm1_is_checked_beside_flm2_on_a_long_line():
    study = case("long-span-single-lorry")
    xs, ordinates = line_of(study)
    flm1 = history(xs, ordinates, [210, 210], [1.2]).max() + 0.3 * 9 * 3 * np.trapezoid(ordinates, xs)
    result = run(study)
    assert result.checks[0].utilisation == pytest.approx(1.35 * flm1 / LIMIT_OF_80, rel=1e-4)
    assert result.checks[0].utilisation == pytest.approx(1.97, abs=6e-3)
    assert any("FLM1 is checked as well" in warning for warning in result.warnings)

    old = run(study.changed({"traffic.one_lorry_at_a_time": True}))
    assert old.checks[0].utilisation == pytest.approx(0.971, abs=5e-4)
    assert "several lorries at once" in left_out(old)
    by_lambda = run(study.changed({"detail.pier.lambda": {"length": "80 m", "zone": "support"}}))
    assert by_lambda["details.pier.lambda.utilisation"] == pytest.approx(1.47, abs=6e-3)


@pytest.mark.parametrize("model", ["FLM3", "FLM4"])
def test_a_damage_sum_on_a_long_line_says_what_it_lacks(model):
    assert "several lorries at once" in left_out(run(details({"road": model}, category=80, source=triangle(80))))
    assert "several lorries at once" not in left_out(run(details({"road": model}, category=80, source=triangle(25))))
    assert "several lorries at once" in left_out(run(details({"road": model}, category=80, **{"global": {model: 9}})))


def test_a_local_peak_does_not_hide_a_long_line():
    long, short = triangle(400, 0.012), triangle(2, 0.2) | {"part": "local"}
    peak_with_a_tail = {"kind": "line", "x": [0, 199e3, 200e3, 201e3, 400e3], "mpa_per_kn": [0, 0.012, 0.3, 0.012, 0]}
    for sources in ([long, short], [peak_with_a_tail]):
        study = details({"road": ["FLM2", "FLM4"]}, category=80, source=sources)
        result, asked_for = run(study), run(study.changed({"traffic.road": ["FLM1", "FLM2"]}))
        assert result["details.d.unlimited_life.stress_range"] == asked_for["details.d.unlimited_life.stress_range"]
        assert "several lorries at once" in left_out(result)


def test_lanes_that_are_not_listed_take_the_worst_that_is():
    tandem, area = 1 + 8.8 / 10, 20 / 2
    by_hand = 0.05 * ((210 + 140) * tandem + (2.7 * 3 + 0.75 * 5) * area) + 0.01 * (70 * tandem + 0.75 * 3 * area)
    traffic = {"road": "FLM1", "lane": [{"name": "a"}, {"name": "b"}], "carriageways": [0, "11 m"]}
    for peaks in ((0.05, 0.01), (0.01, 0.05)):
        sources = [triangle(20, peak) | {"lanes": lane} for lane, peak in enumerate(peaks, 1)]
        result = run(details(traffic, category=80, source=sources))
        assert result["details.d.unlimited_life.stress_range"] == pytest.approx(by_hand, rel=1e-5)
    assert "part of the traffic" in left_out(run(details(traffic, category=80, source=sources[:1])))


def test_a_busy_lane_does_not_hide_one_with_a_larger_range():
    sources = [{"kind": "ranges", "ranges": {"FLM3": size}, "lanes": lane} for lane, size in ((1, 22), (2, 42))]

    def equivalent_range(lorries):
        lanes = [{"name": "a", "lorries_per_year": lorries}, {"name": "b", "lorries_per_year": 5e4}]
        keys = {"category": 80, "source": sources, "lambda": {"length": "10 m", "zone": "midspan"}}
        return run(details({"road": "FLM3", "lane": lanes, "mean_weight": "480 kN"}, **keys))["details.d.lambda"]

    # Below λmax it makes no difference which lane is the first.
    by_hand = 2.55 * ((2e6 * 22**5 + 5e4 * 42**5) / 5e5) ** 0.2
    assert equivalent_range(2e6)["equivalent_range"] == pytest.approx(by_hand)
    assert by_hand > equivalent_range(1e3)["equivalent_range"] > 2.5 * 22


def test_heavy_lorries_reach_out_of_a_permanent_compression():
    keys = {"category": 125, "welded": False, "permanent": -30, "lambda": {"length": "60 m", "zone": "midspan"}}
    result = run(details({"road": "FLM3"}, **keys, **{"global": {"FLM3": 30}}))
    assert result["details.d.lambda.equivalent_range"] == pytest.approx(0.6 * 30 + 30)


def test_flm1_takes_the_lanes_and_the_remaining_area_of_a_carriageway():
    study = details({"road": "FLM1"}, category=80, source=triangle(20))
    tandem, area = 0.05 * (1 + 8.8 / 10), 0.05 * 20 / 2
    one_lane = 210 * tandem + 2.7 * 3 * area
    result = run(study)
    assert result["details.d.unlimited_life.stress_range"] == pytest.approx(one_lane, rel=1e-5)
    assert "FLM1 on the rest of the carriageway" in left_out(result)
    result = run(study.changed({"traffic.carriageways": [0, "10.5 m"]}))
    whole = one_lane + (140 + 70) * tandem + 0.75 * 7.5 * area
    assert result["details.d.unlimited_life.stress_range"] == pytest.approx(whole, rel=1e-5)
    assert "FLM1 on the rest of the carriageway" not in left_out(result)


def test_flm1_loads_the_whole_deck_of_a_model():
    """A beam of 20 m with a deck of 10 m: every lane gives the same moment."""
    properties = {"area": 1e5, "iy": 1e11, "iz": 1e13, "j": 1e13}
    girder = {"name": "g", "properties": properties, "fibres": {"bottom": [0, -1000]}, "deck": [-5000, 5000]}
    study = Study(
        {
            "model": {"kind": "continuous_girder", "spans": ["20 m"], "girder": girder, "element_length": 200},
            "probe": [{"name": "d", "member": "g", "distance": "10 m", "fibre": "bottom"}],
            "traffic": {"road": "FLM1"},
            "detail": [{"name": "d", "category": 80}],
        }
    )
    # In kNm under 1 kN. An axle on the peak is spread over 0.4 m, which takes 0.05 m off its ordinate.
    tandem, area, to_stress = 5 - 0.05 + 4.4, 20**2 / 8, 1e6 * 1000 / 1e11
    one_lane = (210 * tandem + 2.7 * 3 * area) * to_stress
    result = run(study)
    whole = one_lane + (210 * tandem + 0.75 * 7 * area) * to_stress
    assert result["details.d.unlimited_life.stress_range"] == pytest.approx(whole, rel=5e-3)
    assert result["probes.d.range.FLM1"] == pytest.approx(one_lane, rel=5e-3)
    old = run(study.changed({"traffic.carriageways": "lanes"}))
    assert old["details.d.unlimited_life.stress_range"] == pytest.approx(one_lane, rel=5e-3)
    assert "FLM1 on the rest of the carriageway" in left_out(old)


@pytest.mark.parametrize(("given", "words"), [("all", "the y of two kerbs"), ([0, 2500], "narrower than a lane")])
def test_a_bad_carriageway_is_refused(given, words):
    with pytest.raises(InputError, match=f"traffic.carriageways: .*{words}"):
        validate(details({"road": "FLM1", "carriageways": given}, category=80, source=triangle(20)))


def test_global_and_local_stress_each_take_their_own_lambda():
    study = case("lambda-global-local")
    result = run(study)["details.trough.lambda"]
    assert (result["global"]["value"], result["local"]["value"]) == (2.0, 2.5)
    assert result["utilisation"] == pytest.approx(1.35 * (2.0 * 6 + 2.5 * 23) / 80)
    assert result["equivalent_range"] == pytest.approx(result["value"] * result["stress_range"])
    assert run(study.changed({"detail.trough.lambda.separate": False})).checks[0].utilisation == pytest.approx(
        1.35 * 2.0 * 29 / 80
    )
    at_a_support = run(study.changed({"detail.trough.lambda.local_zone": "support"}))
    assert at_a_support["details.trough.lambda.local.value"] == 1.8
    with pytest.raises(InputError, match="local_length: applies only if the detail has both a global and a local"):
        validate(study.changed({"detail.trough.local": None, "detail.trough.lambda.local_length": "4 m"}))


def test_a_track_has_standard_maintenance():
    study = case("phi2-default")
    plain, standard, careful = (
        run(study.changed({f"live_load.LM71.{key}": value for key, value in changes.items()}))
        for changes in ({"determinant_length": None, "dynamic": 1}, {}, {"maintenance": "careful"})
    )
    moment = "live_loads.LM71.m.My.min.value"
    assert standard[moment] / plain[moment] == pytest.approx(1.3917, abs=1e-4)
    assert careful[moment] / plain[moment] == pytest.approx(1.261, abs=5e-4)


@pytest.mark.parametrize(
    ("keys", "limit"),
    [
        ({}, 1.5 * 235),
        ({"thickness": 50}, 1.5 * 215),
        ({"fy": 355}, 1.5 * 355),
        ({"curve": "shear"}, 1.5 * 235 / 3**0.5),
    ],
)
def test_no_range_may_pass_one_and_a_half_times_the_yield_strength(keys, limit):
    def under(stress_range):
        return run(details(category=100, spectrum={"name": "rare", "ranges": stress_range, "cycles": 10}, **keys))

    assert under(0.99 * limit).passed
    result = under(1.01 * limit)
    assert result["details.d.damage.total"] < 0.01
    assert (result.passed, result["details.d.utilisation"]) == (False, pytest.approx(1.01))


def test_the_range_limit_takes_the_grade_of_the_probes_plate():
    study = plates(
        rectangle("strip", (0, -50, 0), (1000, 0, 0), (0, 100, 0), material={"grade": "S460"}),
        support=[{"box": [[0, -50, 0], [0, 50, 0]], "fix": "all"}],
        load=[{"case": "pull", "box": [[1000, -50, 0], [1000, 50, 0]], "force": [400e3, 0, 0]}],
        probe=[probe("d", (500, 0, 0), "top")],
        detail=[{"name": "d", "category": 160, "spectrum": {"name": "s", "case": "pull", "cycles": 10}}],
    )
    assert run(study)["details.d.range_limit.utilisation"] == pytest.approx(400 / 690, rel=1e-3)


def test_a_fillet_weld_has_a_root():
    study = case("weld-root")
    toe, root = (detail["name"] for detail in study.data["detail"])
    result = run(study.changed({f"detail.{root}.category": None, f"detail.{root}.type": "8.5/3"}))
    assert [check.utilisation for check in result.checks] == pytest.approx([0.80, (1.35 * 55 / 36) ** 3], abs=2e-3)
    assert left_out(result) == {"weld root"}
    assert not run(study.changed({f"detail.{toe}.root": root})).not_checked
    with pytest.raises(InputError, match="root: no other detail is named 'rot'"):
        validate(study.changed({f"detail.{toe}.root": "rot"}))


@pytest.mark.parametrize(
    ("detail", "sizes", "category"),
    [
        ("8.3/13", {}, 36),
        ("8.3/14", {"thickness": 20}, 71),
        ("8.3/16", {"thickness": 50}, 50 * 0.5**0.2),
        ("8.3/17", {"thickness": 20}, 71),
        ("8.5/6", {"thickness": 20, "other_thickness": 15}, 56),
        ("8.5/6", {"thickness": 20, "other_thickness": 20}, 50),
        ("8.5/6", {"thickness": 20}, 50),
        ("8.5/6", {"thickness": 60, "other_thickness": 30}, 40),
        ("8.5/6", {"thickness": 60}, 36),
        ("8.8/3", {}, 36),
        ("8.8/8", {}, 50),
        ("8.9/1", {"thickness": 12}, 80),
        ("8.9/1", {"thickness": 13}, 71),
        ("8.9/2", {}, 56),
    ],
)
def test_the_low_categories(detail, sizes, category):
    assert detail_curve(detail, **sizes).category == pytest.approx(category)


def test_a_step_with_one_face_flush():
    step = {"type": "8.3/17", "thickness": 16, "spectrum": {"name": "s", "ranges": 50, "cycles": 1e5}}
    assert "eccentricity of a thickness step" in left_out(run(details(**step)))
    result = run(details(**step, other_thickness=25, eccentricity=4.5))
    assert result["details.d.category"] == pytest.approx(71 / (1 + 6 * 4.5 / 16 * 64 / (64 + 125)))
    with pytest.raises(InputError, match="other_thickness: is required"):
        validate(details(**step, eccentricity=4.5))


def test_a_thick_strut_takes_the_worst_curve():
    strut = {"name": "s", "compression": "1 MN", "area": 1e4, "inertia": 1e8, "length": "8 m", "fy": 335}

    def utilisation(**keys):
        return run(Study({"strut": [strut | keys]})).checks[0].utilisation

    assert utilisation(thickness=50) == utilisation(curve="d") > utilisation(curve="c") == utilisation(thickness=40)


TRAFFICS = [
    {"road": ["FLM2", "FLM4"]},
    {"road": ["FLM1", "FLM3"], "carriageways": [0, 8000]},
    {"road": "FLM3", "mix": {"EN1": 12, "EN5": 7}, "track_count": 2, "dynamic": {"global_length": "20 m"}},
]


@settings(max_examples=25)
@given(
    ordinates=st.lists(st.floats(-0.15, 0.15), min_size=3, max_size=7),
    spacing=st.sampled_from([1500, 6000, 20_000]),
    traffic=st.sampled_from(TRAFFICS),
    category=st.sampled_from([45, 71, 112]),
    more=st.floats(1.001, 3),
    welded=st.booleans(),
)
def test_more_load_more_traffic_or_a_lower_category_never_helps(ordinates, spacing, traffic, category, more, welded):
    line = {"kind": "line", "x": [spacing * index for index in range(len(ordinates))], "mpa_per_kn": ordinates}
    line |= {"lanes": 1, "tracks": [1, 2]} if "mix" in traffic else {}
    keys = {"lambda": {"length": "30 m", "zone": "midspan"}, "local": {"FLM2": 6, "FLM3": 5, "FLM4": 4}}
    study = details(traffic, category=category, source=[line], welded=welded, **keys)

    def utilisations(changes):
        result = run(study.changed(changes))["details.d"]
        kinds = [kind for kind in ("unlimited_life", "damage", "lambda") if kind in result]
        return np.array([result["utilisation"], *(result[kind]["utilisation"] for kind in kinds)])

    worse = [
        {"detail.d.scf": more},
        {"detail.d.category": category / more},
        {"detail.d.gamma_mf": 1.35 * more},
        {"traffic.lorries_per_year": 2e6 * more},
        {"traffic.life": 100 * more},
    ]
    worse += [{"traffic.mix.EN5": 7 * more}, {"traffic.track_count": 3}] if "mix" in traffic else []
    worse += [{"traffic.carriageways": [0, 8000 * more]}] if "carriageways" in traffic else []
    usual = utilisations({})
    for changes in worse:
        assert (utilisations(changes) >= usual * (1 - 1e-9)).all(), changes


@settings(max_examples=25)
@given(forces=st.lists(st.floats(-1, 1), min_size=6, max_size=6), more=st.floats(1.001, 3))
def test_more_force_never_helps_a_section(forces, more):
    study = case("section-verdict-silent")
    sizes = np.array([2e7, 2e6, 4e6, 5e9, 3e10, 3e10]) * forces

    def utilisations(factor):
        row = dict(zip(("N", "Vy", "Vz", "Mx", "My", "Mz"), (factor * sizes).tolist(), strict=True))
        result = run(study.changed({"section_check.girder.forces.rows": [row]}))
        return {check.name: check.utilisation for check in result.checks}

    larger = utilisations(more)
    for name, utilisation in utilisations(1).items():
        assert larger[name] >= utilisation * (1 - 1e-9), name


@pytest.mark.parametrize(
    ("design", "given", "fub"), [({}, {}, 800), ({"preset": "messina"}, {}, 1000), ({}, {"fub": 1000}, 1000)]
)
def test_bolts_are_of_the_lower_grade(design, given, fub):
    bolts = {
        "diameter": 24,
        "hole": 26,
        "area": 353,
        "friction": 0.5,
        "per_row": 4,
        "e1": 50,
        "e2": 50,
        "p1": 80,
        "p2": 80,
    }
    splice = {"name": "s", "plate": {"width": 400, "thickness": 20}, "covers": {"width": 400, "thickness": 12}}
    splice |= {"bolts": bolts | given, "tension": "1 MN", "fy": 355, "fu": 490}
    result = run(Study({"design": design, "bolted_splice": [splice]}))
    assert result["bolted_splices.s.slip_resistance"] == pytest.approx(2 * 0.5 * 0.7 * fub * 353 / 1.25)
