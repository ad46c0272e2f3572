"""What is read from a whole bridge, each thing against another way to it."""

import pytest
from bridges import GIRDER, SHELLS, STEEL, boxes, continuous, on_towers, stayed, suspended
from girders import box_section

from boxgirder.core import AnalysisError, InputError
from boxgirder.pipeline import run, validate

TRAFFIC = {"road": ["FLM3"], "offsets": [2000], "rail": ["EN3", "EN5"], "tracks": [-2000], "direction": "+x"}


def fibre(name, x, **more):
    return {"name": name, "member": "deck", "distance": x, "fibre": "bottom", **more}


def test_a_lorry_on_a_simple_span_gives_the_moment_of_statics():
    cut = [{"name": "middle", "member": "deck", "x": 15000}]
    result = run(continuous([30000], probe=[fibre("p", 15000)], cut=cut, traffic={"road": "FLM3", "offsets": 2000}))
    # Four axles of 120 kN, 3 and 4.2 m to each side of mid-span.
    moment = 120e3 * (4 * 7500 - (3000 + 4200))
    assert result["cuts.middle.range.FLM3.My"] == pytest.approx(moment, rel=2e-3)
    assert result["probes.p.range.FLM3"] == pytest.approx(moment * 1400 / GIRDER["iy"], rel=2e-3)
    assert result["cuts.middle.max.FLM3.Mx"] > 0 > result["cuts.middle.min.FLM3.Mx"]


def test_screening_finds_what_probes_find():
    stations = {(10, "middle"): -10e3, (3, "end"): -140e3 + 1500, (16, "end"): 140e3 - 1500}
    probes = [fibre(str(x), x) for x in stations.values()]
    screening = [{"name": "deck", "end_distance": 1500}, {"name": "hangers", "members": "hanger *"}]
    cut = [{"name": "hanger", "member": "hanger 7 left"}]
    result = run(on_towers(traffic=TRAFFIC, probe=probes, screening=screening, cut=cut))
    table, hangers = result.tables["screening-deck"], result.tables["screening-hangers"]
    for model in ("FLM3", "EN3", "EN5"):
        column = f"{model} range [MPa]"
        for x in stations.values():
            assert table[column][table["x [mm]"] == x] == pytest.approx([result[f"probes.{x}.range.{model}"]], rel=5e-3)
        wanted = result[f"cuts.hanger.range.{model}.N"] / 4000
        assert hangers[column][hangers["member"] == "hanger 7 left"] == pytest.approx([wanted], rel=5e-3)
    assert table["span"][table["x [mm]"] == -10e3].tolist() == [9]  # it follows cross girder 9, at -20 m
    assert result["screening.deck.ranked.0.range"] == pytest.approx(table["EN5 range [MPa]"].max())


def test_a_bearing_that_carries_no_weight_parts_no_span():
    bearing = [{"x": 12000, "fix": ["uy"]}]
    result = run(continuous([30000], **{"model.bearing": bearing}, traffic=TRAFFIC, screening=[{"name": "s"}]))
    assert (result["screening.s.ranked.0.span"], result["screening.s.ranked.0.at.0"]) == (1, 15000)


def test_a_hanger_that_is_taken_out_is_as_good_as_one_whose_force_is_undone():
    names, x = ["hanger 19", "hanger 20", "hanger 21"], 0
    cuts = [{"name": name, "member": name} for name in names] + [{"name": "deck", "member": "deck", "x": x}]
    # A free strain in the hanger is the one load that it alone resists.
    short = {"model.cable.lowest": 500}  # so that the hanger weighs next to nothing
    whole = run(suspended(**short, cut=cuts, load=[{"case": "slack", "members": names[1], "temperature": 100}]))["cuts"]
    share = -whole[names[1]]["forces"]["dead"]["N"] / whole[names[1]]["forces"]["slack"]["N"]
    result = run(suspended(**short, **{"model.without": names[1]}, cut=cuts[:1] + cuts[2:]))
    for name, key in ((names[0], "N"), (names[2], "N"), ("deck", "My")):
        dead, slack = (whole[name]["forces"][case][key] for case in ("dead", "slack"))
        assert result["cuts"][name]["forces"]["dead"][key] == pytest.approx(dead + share * slack, rel=3e-3)
    assert result["bridge.cables.hanger 19.force"] == pytest.approx(result["cuts.hanger 19.forces.dead.N"])
    assert "hanger 20" not in result["bridge.cables"]
    assert result["cuts.hanger 19.forces.dead.N"] > 1.1 * whole["hanger 19"]["forces"]["dead"]["N"]


def test_envelopes_of_a_beam_feed_its_section_check():
    girder = {"name": "deck", "section": box_section(3200, 1400, 40, 30), "extra_weight": 10}
    study = continuous(
        [24000],
        **{"model.girder": [girder], "model.diaphragm_spacing": 3000, "model.material": {"grade": "S355"}},
        cut=[{"name": "s", "member": "deck", "between": [0, 24000], "count": 5}],
        live_load=[{"name": "LM1", "kind": "LM1", "carriageways": [[-1500, 1500]], "effects": ["s *.My"]}],
        envelope=[
            {
                "name": "U",
                "preset": "en1990-road",
                "actions": {"structure": "dead", "road": "LM1"},
                "effects": ["s *.My"],
            }
        ],
        section_check=[{"name": "deck", "member": "deck", "length": 24000}],
    )
    result = run(study)
    weight = 10 + STEEL * 2 * (3200 * 40 + 1400 * 30)
    moment = 1.35 * ((weight + 27) * 24000**2 / 8 + 300e3 * (2 * 6000 - 600))
    assert result["envelopes.U"]["s 3.My"]["min"]["value"] == pytest.approx(-moment, rel=0.01)
    # The same forces typed in give the same check.
    cut, case = result["cuts.s 3.forces"], result["envelopes.U"]["s 3.My"]["min"]["case"]
    rows = [{"x": 12000, "case": case, **cut[case]}]
    alone = {"name": "deck", "section": girder["section"], "material": {"grade": "S355"}, "diaphragm_spacing": 3000}
    typed = run(type(study)({"section_check": [alone | {"length": 24000, "forces": {"rows": rows}}]}))
    assert max(check.utilisation for check in result.checks) == pytest.approx(
        max(check.utilisation for check in typed.checks)
    )


def test_the_factor_over_the_beam_model_comes_from_one_study():
    at = [30000, 3000, -1000]
    shared = {
        "traffic": {"road": "FLM3", "offsets": 3000},
        "load": [{"case": "p", "patch": [[27000, 2000], [33000, 4000]], "pressure": 0.05}],
    }
    scfs = [
        {"name": "global", "probe": "p", "nominal": {"kind": "global", "member": "north"}},
        {"name": "beam", "probe": "p", "nominal": {"kind": "beam", "plates": "north *"}},
    ]
    result = run(boxes(**SHELLS, **shared, probe=[{"name": "p", "at": at, "direction": [1, 0, 0]}], scf=scfs))
    beams = run(boxes(**shared, probe=[{"name": "p", "member": "north", "at": at}]))["probes.p"]
    assert result["scf.global.nominal"] == {
        "static": pytest.approx(beams["stress"]),
        "range": pytest.approx(beams["range"]),
    }
    assert result["scf.global.kind"] == "shell_over_beam"
    assert result["scf.global.range.FLM3"] == pytest.approx(result["scf.beam.range.FLM3"], rel=0.03)
    assert 0.85 < result["scf.global.range.FLM3"] < 1  # shear lag, in the middle of the flange


@pytest.mark.usefixtures("opensees")
@pytest.mark.parametrize("bridge", [on_towers, stayed])
def test_opensees_solves_the_same_bridge(bridge):
    study = bridge(
        probe=[fibre("p", 50e3)], load=[{"case": "p", "members": "deck", "at": 40e3, "force": [0, 2e4, -1e5]}]
    )
    ours, theirs = (run(study, solver=solver) for solver in ("sparse", "opensees"))
    assert theirs["probes.p.stress.p"] == pytest.approx(ours["probes.p.stress.p"], rel=0.01)
    assert theirs["cases.p.max_displacement"] == pytest.approx(ours["cases.p.max_displacement"], rel=0.01)


def test_stays_that_do_not_balance_the_deck_and_cables_that_go_slack_are_told():
    assert "do not balance the dead load" in " ".join(
        run(stayed(**{f"model.tower.0.fan.{fan}.force": 5e6 for fan in "WE"})).warnings
    )
    lift = [{"case": "lift", "members": "deck", "per_length": [0, 0, 300]}]
    assert "would go slack" in " ".join(run(suspended(load=lift)).warnings)
    assert not run(stayed()).warnings


def test_a_mechanism_is_named():
    joints = {"model.girder.0.joint": [{"at": [10000, 20000], "free": "My"}]}
    with pytest.raises(AnalysisError, match="mechanism"):
        run(continuous([30000], **joints))


@pytest.mark.parametrize(
    ("study", "message"),
    [
        (continuous(probe=[fibre("p", 1e6)]), "probe.p.distance: 1000000 mm lies outside the member"),
        (continuous(probe=[fibre("p", 1e3, fibre="botom")]), "did you mean 'bottom'"),
        (continuous(cut=[{"name": "c", "member": "dek", "x": 0}]), "cut.c.member: no member"),
        (continuous(load=[{"case": "w", "self_weight": True}]), "own weight is the case 'dead'"),
        (continuous(support=[{"box": [[0, 0, 0], [0, 0, 0]], "fix": "all"}]), r"use \[\[model.bearing"),
        (continuous(traffic={"road": "FLM3", "offsets": 9000}, probe=[fibre("p", 0)]), "misses the roadway"),
        (continuous(screening=[{"name": "s"}]), r"needs a \[traffic\]"),
        (continuous(probe=[fibre("p", 10)]), "is only 10 mm"),
        (continuous(**{"model.bearing": [{"x": 0, "fix": ["uz"]}, {"x": 0, "fix": ["ux"]}]}), "another bearing"),
        (boxes(**{"model.girder.0.fibres": {"low": [0, -9000]}}), "fibres.low: lies 7992 mm off"),
        (suspended(**{"model.without": "cable"}), "neither a hanger nor a stay"),
        (suspended(**{"model.cable.lowest": -500}), "cable.lowest: leaves no room"),
        (suspended(**{"model.cable.y": [-6000, 6000]}), "model.cross_girder: is required"),
        (
            suspended(**{"model.without": "hanger 3"}, cut=[{"name": "c", "member": "hanger 3"}]),
            "removed by model.without",
        ),
        (stayed(**{"model.tower.0.fan.E.count": 9}), "fan.E.count: the fan reaches x"),
        (boxes(**{"model.shells": {"start": 70000, "bays": 19}}), "model.shells.start: the shells would run from"),
        (boxes(**SHELLS, probe=[{"name": "p", "member": "north", "at": [30000, 3000, -1000]}]), "made of shells"),
    ],
)
def test_bad_input_is_named(study, message):
    with pytest.raises(InputError, match=message):
        validate(study)


STEPPED = {"model.girder.0.stretch": {"between": [13000, 47000], "properties": GIRDER | {"iy": 9e11}}}


def test_screening_reads_the_weaker_side_of_a_change_of_section():
    screening = [{"name": "all"}, {"name": "given", "stations": 47000}]
    result = run(continuous([30000] * 2, **STEPPED, traffic=TRAFFIC, screening=screening, probe=[fibre("p", 47000)]))
    for name in ("all", "given"):
        assert result[f"screening.{name}.worst.FLM3.range"] == pytest.approx(result["probes.p.range.FLM3"], rel=5e-3)


def test_a_pier_is_cut_on_both_sides_and_a_stretch_is_checked_with_its_own_section():
    deep = box_section(3200, 2400, 40, 30)
    girder = {
        "name": "deck",
        "section": box_section(3200, 1400, 20, 20),
        "stretch": {"between": [8000, 16000], "section": deep},
    }
    model = {"model.girder": [girder], "model.diaphragm_spacing": 3000, "model.material": {"grade": "S355"}}
    check = {"name": "s", "member": "deck", "length": 9000, "between": [8000, 16000]}
    study = continuous(
        [10000, 40000],
        **model,
        cut=[{"name": "c", "member": "deck", "between": [0, 20000], "count": 3}],
        section_check=[check],
    )
    result = run(study)
    jump = result["cuts.c 2.forces.dead.Vz"] - result["cuts.c 2 after.forces.dead.Vz"]
    assert jump > 0.5 * result["bridge.weight.girder"]
    assert result["section_checks.s.effective.gross.area"] == pytest.approx(2 * (3200 * 40 + 2400 * 30))
    with pytest.raises(InputError, match="between: must lie either wholly within the stretch"):
        validate(study.changed({"section_check.0.between": None}))
    with pytest.raises(InputError, match="has no fibre 'bottom'"):
        validate(study.changed({"model.girder.0.fibres": {"bottom": [0, -1400]}, "probe": [fibre("p", 10000)]}))


def test_a_bearing_that_lets_a_pier_go_is_told():
    assert "carries no weight" in validate(continuous(**{"model.bearing": {"x": 30000, "fix": ["ux"]}}))[0]


def test_an_inertia_with_no_unit_is_refused():
    with pytest.raises(InputError, match=r"properties\.iy: is only 0\.05 mm4"):
        continuous(**{"model.girder.0.properties.iy": 0.05})
