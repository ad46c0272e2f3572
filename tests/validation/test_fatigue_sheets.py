"""The verification sheets of PS0080, and the worked results of Duval (2017)."""

from typing import NamedTuple

import numpy as np
import pytest

from boxgirder.pipeline import Study, run
from boxgirder.postproc.codes.eurocode.lambda_factors import mean_weight, traffic_factor
from boxgirder.postproc.fatigue import SNCurve, detail_curve, dynamic_factor, lambda_check, simulate_lambda
from boxgirder.postproc.fatigue.simulation import Flow

LOADS = [*(f"EN{number}" for number in range(1, 9)), "FLM2", "FLM3"]


class Sheet(NamedTuple):
    category: float
    gamma: float
    on_global: list
    on_local: list
    printed: list  # the utilisation under EN5 and FLM2; the damage of track 1, of track 2 and of meetings
    rounding: list  # what half a unit in the last digit of the printed inputs and outputs can make of each


# By section of PS0080.
SHEETS = {
    "9.1.1.1": Sheet(
        71,
        1.35,
        [9.4, 6.6, 6.4, 5.8, 16.8, 11.0, 12.0, 11.5, 12.9, 9.9],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0.791, 0.038, 0.038, 0.053],
        [0.00339, 0.00139, 0.00139, 0.00177],
    ),
    "9.1.2.1": Sheet(
        71,
        1.35,
        [4.2, 3.0, 3.3, 2.7, 8.5, 5.3, 5.5, 5.3, 5.9, 4.5],
        [0, 0, 0, 0, 0, 0, 0, 0, 10.6, 8.2],
        [0.657, 0.005, 0.005, 0.0],
        [0.00458, 0.000697, 0.000697, 0.000506],
    ),
    "9.1.2.3": Sheet(
        112,
        1.15,
        [0.7, 0.5, 0.6, 0.5, 1.4, 0.9, 0.9, 0.9, 1.0, 0.8],
        [0, 0, 0, 0, 0, 0, 0, 0, 41.2, 39.1],
        [0.608, 0.051, 0.051, 0.0],
        [0.00265, 0.00159, 0.00159, 0.000502],
    ),
    "9.4.1.3": Sheet(
        71,
        1.35,
        [15.6, 10.9, 10.3, 9.6, 26.1, 17.7, 18.8, 18.2, 10.9, 8.3],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0.994, 0.149, 0.149, 0.178],
        [0.00351, 0.00333, 0.00333, 0.00273],
    ),
    "9.7.2.6": Sheet(
        71,
        1.15,
        [1.4, 1.0, 1.0, 0.9, 2.8, 1.8, 1.8, 1.8, 1.9, 1.5],
        [0, 0, 0, 0, 0, 0, 0, 0, 32.7, 21.8],
        [0.826, 0.023, 0.023, 0.0],
        [0.00391, 0.00922, 0.00922, 0.000502],
    ),
    "10.1.1.3": Sheet(
        80,
        1.35,
        [26.9, 20.3, 17.6, 15.6, 35.4, 29.1, 27.4, 24.6, 5.6, 4.3],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0.983, 0.244, 0.244, 0.328],
        [0.00328, 0.00449, 0.00449, 0.00333],
    ),
    "10.1.2.1": Sheet(
        80,
        1.35,
        [17.7, 13.0, 12.0, 10.9, 25.2, 19.2, 19.5, 18.7, 2.5, 1.9],
        [6.2, 5.4, 5.2, 4.4, 6.8, 6.9, 7.0, 6.4, 0, 0],
        [0.85, 0.12, 0.011, 0.16],
        [0.0046, 0.00723, 0.000717, 0.00308],
    ),
    "10.10.2.2": Sheet(
        100,
        1.35,
        [16.5, 11.7, 16.0, 13.1, 37.7, 24.5, 23.2, 21.3, 4.7, 3.6],
        [5.9, 6.0, 5.2, 4.0, 8.3, 7.3, 6.8, 6.6, 0, 0],
        [0.996, 0.141, 0.029, 0.137],
        [0.00391, 0.00343, 0.000879, 0.00245],
    ),
    "10.17.1.1": Sheet(
        36,
        1.35,
        [7.6, 5.6, 6.2, 5.7, 7.6, 9.8, 8.3, 6.3, 0.8, 0.6],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        [0.448, 0.009, 0.009, 0.065],
        [0.00596, 0.000969, 0.000969, 0.00343],
    ),
}


def checked(detail, **traffic):
    return run(Study({"traffic": {"preset": "messina", **traffic}, "detail": [{"name": "d", **detail}]}))["details.d"]


def detail_of(sheet, loads=LOADS):
    parts = {"global": sheet.on_global, "local": sheet.on_local}
    ranges = {
        part: {name: size for name, size in zip(LOADS, sizes, strict=True) if name in loads}
        for part, sizes in parts.items()
    }
    return {"category": sheet.category, "gamma_mf": sheet.gamma, **ranges}


@pytest.mark.parametrize("section", SHEETS)
def test_a_sheet_is_reproduced(section):
    sheet = SHEETS[section]
    damage = checked(detail_of(sheet))["damage"]
    computed = [
        checked(detail_of(sheet, ["EN5", "FLM2"]))["utilisation"],
        *(damage[key] for key in ("track1", "track2", "meetings")),
    ]
    assert (abs(np.subtract(computed, sheet.printed)) <= sheet.rounding).all(), computed


def test_the_worked_sheet_of_section_8_and_the_other_actions():
    details = run("messina-fatigue-sheets")["details"]
    sample = details["8 railway top plate at an intermediate diaphragm"]
    assert sample["unlimited_life"]["utilisation"] == pytest.approx(0.868, abs=0.001)
    assert [sample["damage"][key] for key in ("track1", "track2", "meetings", "road", "total")] == pytest.approx(
        [0.118, 0.009, 0.154, 0, 0.282], abs=0.001
    )
    assert sample["damage"]["life"] == pytest.approx(200 * 0.95 / 0.282, rel=0.002)
    # Sections 3.1 and 3.2; the storms are the sum of the six rows of section 4.2.2.
    assert details["3 and 4.2 roadway under other actions"]["spectra"] == pytest.approx(
        {"temperature": 2.82e-3, "earthquakes": 3.30e-4, "storms": 5.14e-4}, rel=0.005
    )
    assert [name for name in details if details[name]["rank"] == 1] == ["9.1.2.3 point A, 700 mm from the diaphragm"]


def test_the_road_alone_has_its_global_stress_unless_the_reports_way_is_asked_for():
    """Section 9.1.2.3 prints 0, but 1.15 (0.8 + 39.1) is above the cut-off."""
    detail = detail_of(SHEETS["9.1.2.3"])
    assert checked(detail)["damage"]["road"] == pytest.approx(4e8 / (5e6 * (82.522 / 45.885) ** 5), rel=1e-4)
    assert checked(detail, road_alone="local")["damage"]["total"] == pytest.approx(0.102, abs=0.001)


def test_unlimited_life_takes_the_worst_train():
    """Section 10.17.1.1 prints 0.448 for EN5, but EN6 does more."""
    unlimited_life = checked(detail_of(SHEETS["10.17.1.1"]))["unlimited_life"]
    assert (unlimited_life["utilisation"], unlimited_life["vehicles"]) == (
        pytest.approx(1.35 * (9.8 * 1.071 + 0.8) / 26.525, rel=1e-4),
        ["EN6", "FLM2"],
    )


@pytest.mark.parametrize(("on_global", "printed"), [(40.2, 82.9), (46.3, 89.0)])
def test_point_f_on_the_cross_girder(on_global, printed):
    """Section 9.17.2: two trains, with ψ of 1 for the deck's span and 0.7 for the cross girder's."""
    detail = {"category": 112, "global": {"EN5": on_global / 2 / 1.056}, "local": {"FLM2": 42.7}, "trains": 2}
    spans = {"global": "52 m", "local": "3.75 m"}
    assert checked(detail | {"spans": spans})["unlimited_life"]["stress_range"] == pytest.approx(printed)
    both = checked(detail | {"spans": spans | {"local": "30 m"}})["unlimited_life"]["stress_range"]
    assert both == pytest.approx(max(0.85 * 42.7 + on_global, 42.7 + 0.7 * on_global))


def test_dynamic_factors_of_table_2_4():
    speeds = [200, 160, 250, 80, 100, 120]
    assert [dynamic_factor(speed, 45000) for speed in speeds] == pytest.approx(
        [1.165, 1.125, 1.224, 1.056, 1.071, 1.088], abs=0.001
    )
    assert [dynamic_factor(speed, 11250) for speed in speeds[:3]] == pytest.approx([1.3, 1.23, 1.4], abs=0.001)


def test_meetings_of_table_2_6():
    """With one range that is known, a term's damage counts its events."""
    for train, printed in (("EN1", 18827), ("EN5", 6407), ("EN3", 3269)):
        ranges = dict.fromkeys(LOADS, 0) | {train: 20}
        dynamic = {"global": dict.fromkeys(LOADS[:8], 1)}
        damage = checked({"category": 80, "gamma_mf": 1, "global": ranges}, dynamic=dynamic)["damage"]
        assert damage["meetings"] * SNCurve(80).endurance(40) == pytest.approx(printed, abs=0.5)


@pytest.mark.parametrize(
    ("length", "zone", "stress_range", "category", "printed"),
    [
        (61, "midspan", 34.60, 80, 93.42),  # G4, Table 6
        (15, "midspan", 17.68, 80, 55.69),  # G11
        (89, "midspan", 50.95, 160, 137.57),  # L1, Appendix 5
        (315, "support", 41.17, 160, 149.58),  # L4
    ],
)
def test_the_lambda_method(length, zone, stress_range, category, printed):
    check = lambda_check("d", stress_range, SNCurve(category), length=1000 * length, zone=zone, gamma_mf=1.35)
    assert check.utilisation * category == pytest.approx(printed, abs=0.025)
    assert bool(check.notes) == (length > 80)


def test_the_traffic_factors_of_the_thesis():
    assert mean_weight([200, 310, 490, 390, 450], [0.2, 0.05, 0.5, 0.15, 0.1]) == pytest.approx(445, abs=0.5)
    assert [traffic_factor(445e3, 2e6, slope) for slope in (5, 6)] == pytest.approx([1.2233, 1.1681], abs=1e-4)
    assert Flow().headway_law == pytest.approx((1.33, 90e3), abs=0.005)
    assert Flow(lorries=400_000).sample([1]).gaps.mean() == pytest.approx(4 * 120e3, rel=0.005)


def test_a_stays_damage_of_table_12():
    cycles = [4e7, 1e7, 1e8, 3e7, 2e7]
    assert detail_curve("stay C").damage([28.66, 44.42, 70.22, 55.89, 64.49], cycles) == pytest.approx(0.4302, abs=2e-4)


# A separate simulation of one week, with point loads and steps of 1 m.
TRIANGLES = {"stay": [2.14, 2.17, 2.11, 2.11], "direct": [2.52, 2.46, 2.33, 2.36]}


@pytest.mark.parametrize("axles", [False, True])
@pytest.mark.parametrize("curve", TRIANGLES)
def test_simulated_lambda_on_triangles(curve, axles):
    lambdas = [
        simulate_lambda([0, 500 * metres, 1000 * metres], [0, 1, 0], curve=curve, axles=axles)
        for metres in (54, 89, 129, 150)
    ]
    assert lambdas == pytest.approx(TRIANGLES[curve], rel=0.05)


def test_lorries_that_never_meet_give_the_closed_form():
    """On slope 8 throughout, and on a line so short that hardly two are on it at once."""
    weights, shares = np.array([200, 310, 490, 390, 450]), [0.2, 0.05, 0.5, 0.15, 0.1]
    expected = (100 * np.dot(shares, (weights / 480) ** 8)) ** (1 / 8)
    assert simulate_lambda([0, 1000, 2000], [0, 1, 0], curve="stud", axles=False) == pytest.approx(expected, rel=0.003)


def test_the_bundled_stays():
    details = run("stay-lambda")["details"]
    assert details["bottom flange G4"]["damage"]["total"] == pytest.approx(8.49, abs=0.012)
    assert 80 * details["bottom flange G4"]["lambda"]["utilisation"] == pytest.approx(93.42)
    assert details["stay C9, simulated"]["lambda"]["value"] == pytest.approx(
        simulate_lambda([0, 64500, 129000], [0, 1, 0], curve="stay"), rel=1e-3
    )
    assert not details["stay C9"]["lambda"]["in_range"]


def test_the_t_beam_follows_a_continuous_beam():
    """Its moment's influence line, by the flexibility method with shear strain, under the same trains."""
    scf = [{"name": "bottom of T", "nominal": "beam"}]
    result = run(Study.load("messina-t-beam", {"traffic.rail": ["EN4", "EN5"], "detail": [], "scf": scf}))
    section, xs, supports = result["section"], np.linspace(0, 26250, 526), 3750 * np.arange(1, 7)
    shear = 2.6 * section["iy"] / section["shear_area_z"]

    def moment(at, load):
        return np.minimum(at, load) * (26250 - np.maximum(at, load)) / 26250

    def sag(at, load):
        return moment(at, load) * (
            (26250**2 - np.minimum(at, load) ** 2 - (26250 - np.maximum(at, load)) ** 2) / 6 + shear
        )

    reactions = np.linalg.solve(sag(supports[:, None], supports), sag(supports[:, None], xs))
    line = (moment(11850, xs) - moment(11850, supports) @ reactions) * (557.5 + section["centroid"][1]) / section["iy"]
    for train, nominal_range in result["scf.bottom of T.nominal.range"].items():
        source = {
            "kind": "line",
            "x": xs.tolist(),
            "mpa_per_kn": (500 * np.convolve(line, [0.0625] + [0.125] * 7 + [0.0625], "same")).tolist(),
        }
        traffic = {"rail": train, "dynamic": {"global": {train: 1}}}
        beam = run(Study({"traffic": traffic, "detail": [{"name": "d", "category": 71, "source": source}]}))
        assert nominal_range == pytest.approx(beam["details.d.unlimited_life.stress_range"], rel=0.01)
        # So near a support of so deep a beam, plane sections do not stay plane.
        assert 1 < result[f"scf.bottom of T.range.{train}"] < 1.1
