"""Live loads and envelopes on a simple span, against statics."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from studies import plates, probe, rectangle

from boxgirder.core import InputError
from boxgirder.pipeline import run, validate
from boxgirder.postproc.uls.envelopes.search import governing_combinations

L, WIDTH = 10000, 8000
RAIL = {"name": "rail", "kind": "LM71", "tracks": [2000, 6000], "alpha": 1.1, "dynamic": 1.2, "rail_patch": [20, 200]}
# With axles at 3.4, 5, 6.6 and 8.2 m.
LM71 = -(250 * (1.7 + 2.5 + 1.7 + 0.9) + 80 * (2.6**2 + 1) / 4) * 1e6
DEAD = -0.005 * WIDTH * L**2 / 8


def span(**tables):
    plate = rectangle("slab", (0, 0, 0), (L, 0, 0), (0, WIDTH, 0), 300, material={"poisson_ratio": 0, "grade": "S355"})
    supports = [{"box": [[x, 0, 0], [x, WIDTH, 0]], "fix": fix} for x, fix in ((0, ["ux", "uy", "uz"]), (L, ["uz"]))]
    loads = [
        {"case": case, "plates": "slab", "pressure": value}
        for case, value in (("dead", 0.005), ("down", 0.001), ("up", -0.002))
    ]
    return plates(plate, size=500, support=supports, load=loads, cut=[{"name": "mid", "x": L / 2}]).changed(tables)


def test_each_action_takes_its_favourable_or_unfavourable_factor_and_a_group_its_worst():
    envelope = {"name": "E", "preset": "en1990-road", "effects": "mid.My"}
    envelope["actions"] = {"structure": "dead", "wind": {"one_of": ["up", "down"]}}
    result = run(span(envelope=[envelope]))
    low, high = (result[f"envelopes.E.mid.My.{sense}"] for sense in ("min", "max"))
    assert (low["row"], low["factors"], high["factors"]) == (
        "wind",
        {"dead": 1.35, "down": 1.5},
        {"dead": 1, "up": 1.5},
    )
    assert (low["value"], high["value"]) == pytest.approx((DEAD * (1.35 + 1.5 / 5), DEAD * (1 - 1.5 * 2 / 5)))
    assert result["cuts.mid.forces"][low["case"]]["My"] == pytest.approx(low["value"])
    assert not result.warnings


def test_trains_brake_and_nose_with_their_own_factors_and_keep_their_concurrent_forces(tmp_path):
    envelope = {"name": "E", "preset": "en1990-rail", "actions": {"structure": "dead", "rail": "rail"}}
    result = run(span(live_load=[RAIL | {"effects": "mid"}], envelope=[envelope]), tmp_path)
    placed = result["live_loads.rail"]
    extremes = result["envelopes.E"]
    assert placed["mid.My"]["min"]["value"] == pytest.approx(2 * 1.1 * 1.2 * LM71, rel=0.002)
    assert extremes["mid.My"]["min"]["value"] == pytest.approx(1.35 * DEAD + 1.45 * 2 * 1.1 * 1.2 * LM71, rel=0.002)
    # Half of each track's force lies beyond the cut; each has a nosing force, at the free end.
    assert placed["mid.N"]["max"]["parts"]["braking"] == pytest.approx(1.1 * (330e3 + 200e3) / 2)
    assert (extremes["mid.N"]["min"]["row"], extremes["mid.N"]["min"]["value"]) == (
        "braking",
        pytest.approx(-1.45 * 1.1 * 265e3),
    )
    assert (extremes["mid.Mz"]["max"]["row"], extremes["mid.Vy"]["max"]["value"]) == (
        "nosing",
        pytest.approx(1.45 * 220e3),
    )
    for extreme in (extreme for senses in extremes.values() for extreme in senses.values()):
        solved = result["cuts.mid.forces"][extreme["case"]]
        assert extreme["concurrent"] == pytest.approx({f"mid.{key}": force for key, force in solved.items()}, abs=1e3)
    assert result.warnings == ("no envelope has 'down', 'up' among its actions",)
    assert (tmp_path / "envelope-E.csv").read_text().count("\n") == 13


def test_sw2_has_lm71_on_the_other_track_and_three_tracks_take_three_quarters():
    many = RAIL | {"name": "many", "tracks": [1000, 3000, 5000, 7000], "effects": "mid.My"}
    live_loads = run(span(live_load=[RAIL | {"kind": "SW/2", "effects": "mid.My"}, many]))["live_loads"]
    assert live_loads["rail"]["mid.My"]["min"]["value"] == pytest.approx(1.2 * (1.1 * LM71 - 150 * L**2 / 8), rel=0.002)
    assert live_loads["many"]["mid.My"]["min"]["value"] == pytest.approx(0.75 * 4 * 1.1 * 1.2 * LM71, rel=0.002)


def test_nosing_above_the_deck_twists_it():
    low, high = (
        run(span(live_load=[RAIL | {"tracks": 4000, "effects": "mid.Mx", "rail_height": height}]))[
            "live_loads.rail.mid.Mx.max.parts.nosing"
        ]
        for height in (0, 400)
    )
    assert (low, high) == (pytest.approx(0, abs=1), pytest.approx(110e3 * 400 / 2, rel=0.1))


def test_the_road_brakes_in_its_first_lane_and_messinas_rows_reduce_the_rest():
    road = {"name": "road", "kind": "LM1", "effects": ["mid.N", "mid.My"], "loaded_length": "20 m"}
    result = run(span(live_load=[road], envelope=[{"name": "E", "preset": "messina", "actions": {"road": "road"}}]))
    assert result["envelopes.E.mid.N.max.row"] == "5, 7"
    assert result["envelopes.E.mid.N.max.value"] == pytest.approx(1.35 * (360e3 + 2.7 * 20e3) / 4)
    assert result["envelopes.E.mid.My.min.value"] == pytest.approx(1.35 * result["live_loads.road.mid.My.min.value"])


def test_a_probes_stress_and_deflection_are_placed_for_and_checked():
    load = RAIL | {"effects": ["p", "p.uz"]}
    limit = {"name": "sag", "probe": "p", "cases": "rail", "span": L}
    result = run(span(probe=[probe("p", (L / 2, 4000, 0), "bottom")], live_load=[load], deflection=[limit]))
    stress, sag = result["live_loads.rail.p.max"], result["live_loads.rail.p.uz.min"]
    assert stress["value"] == pytest.approx(result["probes.p.stress"][stress["case"]])
    assert stress["value"] == pytest.approx(-2 * 1.1 * 1.2 * LM71 / (WIDTH * 300**2 / 6), rel=0.05)
    assert result["deflections.sag"] == {"utilisation": pytest.approx(-sag["value"] * 600 / L), "case": sag["case"]}


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(st.integers(-9, 9), min_size=4, max_size=4))
def test_the_envelope_is_the_largest_of_all_combinations(values):
    effects = {name: np.array([float(value)]) for name, value in zip("gabw", values, strict=True)}
    rows = [
        [[{"g": (1, 1.35)}], [{}, {"a": (1.5, 1.5)}, {"b": (0.5, 1.5), "w": (0, 0.9)}]],
        [[{"g": (0.9, 1.1)}], [{"w": (0, 1.5)}, {"a": (0, 1)}]],
    ]
    every = [
        sum(factor * effects[name][0] for name, factor in zip(loads, factors, strict=True))
        for row in rows
        for choices in product(*row)
        for loads in [{name: bounds for choice in choices for name, bounds in choice.items()}]
        for factors in product(*loads.values())
    ]
    (governing,) = governing_combinations(rows, effects)
    assert governing.value == pytest.approx(max(every))
    assert governing.value == pytest.approx(
        sum(factor * effects[name][0] for name, factor in governing.factors.items())
    )


ENVELOPE = {"name": "E", "preset": "messina", "actions": {"structure": "dead"}}


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"live_load": [RAIL | {"tracks": [2, 6]}]}, "live_load.rail.tracks: overlap each other"),
        (
            {"live_load": [RAIL | {"tracks": 7900}]},
            "live_load.rail.tracks: the strip from y = 8550 to 8750 mm is not all on",
        ),
        ({"live_load": [RAIL | {"dynamic": None}]}, "dynamic: give either the dynamic factor"),
        ({"live_load": [RAIL | {"effects": "mid.my"}]}, "effects: no probe or section force .* 'mid.My'"),
        ({"live_load": [RAIL | {"name": "dead"}]}, "live_load.dead.name: 'dead' is already the name of a load case"),
        ({"live_load": [{"name": "r", "kind": "LM1", "carriageways": [0, 7.5]}]}, "7.5 mm is narrower than a lane"),
        ({"envelope": [ENVELOPE | {"actions": {"struture": "dead"}}]}, "actions.struture: no row .* 'structure'"),
        ({"envelope": [ENVELOPE | {"actions": {"structure": "ded"}}]}, "actions.structure: no load case"),
        ({"envelope": [ENVELOPE | {"actions": {"structure": "dead", "wind": "dead"}}]}, "among the actions twice"),
        ({"envelope": [ENVELOPE | {"rows": {"a": {"wind": 1}}}]}, "rows.a.wind: is not one of the envelope's actions"),
        (
            {
                "live_load": [RAIL | {"effects": "mid.My"}],
                "envelope": [ENVELOPE | {"actions": {"rail": "rail"}, "effects": "mid"}],
            },
            "live load 'rail' is not placed for 'mid.N'",
        ),
        (
            {"live_load": [RAIL], "envelope": [ENVELOPE | {"actions": {"road": "rail"}}]},
            "no row has a factor on the vertical",
        ),
        (
            {"envelope": [ENVELOPE | {"rows": {"a": {"structure": {"tandem": 1}}}}]},
            "give a factor for both `tandem` and `udl`",
        ),
        (
            {"live_load": [RAIL], "plate_check": {}, "design.nominal_up_to": 300},
            "plate_check.cases: is required, because live load 'rail' is in no",
        ),
        (
            {
                "probe": [probe("p", (0, 0, 0))],
                "live_load": [RAIL],
                "deflection": [{"name": "d", "probe": "p", "cases": "rail", "span": L}],
            },
            "add 'p.uz' to its effects",
        ),
    ],
)
def test_bad_input_is_named(tables, said):
    with pytest.raises(InputError, match=said):
        validate(span(**tables))
