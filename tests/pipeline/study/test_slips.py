"""Input that would give a plausible but low utilisation."""

import pytest
from bridges import continuous
from girders import SIMPLE, box, box_section
from studies import cantilever, probe

from boxgirder.core import InputError
from boxgirder.pipeline import run, validate

ROWS = [{"x": 2000, "My": "1 MNm"}]
CHECK = {"name": "c", "length": 8000, "forces": {"rows": ROWS}}
STEEL = {"model.material": {"grade": "S355"}}


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"model.material": {"grade": "S535"}}, "S535 is not a grade"),
        ({"model.section.plate.top.thickness": 0.012}, "'top' is 0.012 mm thick"),
        ({"cut": [{"name": "a", "x": 4}]}, "cut 'a' has x = [4] mm, in a model 8 m long"),
        ({"probe": [probe("a", (4, 0, -0.5))]}, "probe 'a' has at = [4, 0, -0.5] mm"),
        ({"load": [{"case": "a", "patch": [[0, -0.5], [8, 0.5]], "pressure": 1}]}, "load 0 has patch"),
        (STEEL | {"section_check": [CHECK | {"forces": {"rows": [{"My": 1000, "Vz": 300}]}}]}, "with no unit is in N"),
    ],
)
def test_a_slip_is_pointed_out(changes, said):
    assert any(said in warning for warning in validate(box(**changes)))


def test_the_same_in_millimetres_is_not():
    sound = {"cut": [{"name": "a", "x": 4000}], "probe": [probe("a", (4000, 0, -500))], "section_check": [CHECK]}
    assert validate(box(**STEEL, **sound)) == []


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"model.material": {"grade": "S3555"}}, "model.material.grade"),
        ({"section_check": [CHECK | {"wheel_moments": {"top flat": 120}}]}, "section_check.c.wheel_moments.top flat"),
        ({"model.zones": [{"plates": "top", "thickness": 8, "end": 3000}]}, "section_check.c.section"),
        ({"model.zones": [{"plates": "top", "extra": 0, "grade": "S235", "end": 3000}]}, "section_check.c.section"),
    ],
)
def test_a_slip_is_refused(changes, key):
    with pytest.raises(InputError) as caught:
        validate(box(**STEEL | {"section_check": [CHECK]} | changes))
    assert caught.value.key == key


def test_only_a_weaker_zone_is_spoken_of():
    def warnings(**zone):
        return validate(box(**STEEL, section_check=[CHECK], **{"model.zones": [{"plates": "top", **zone}]}))

    assert warnings(thickness=20, end=3000) == []
    assert "weaker zone from x = 3000 to 8000" in warnings(thickness=8, start=3000)[0]


def test_s450_has_the_strength_of_the_standard_and_not_of_its_name():
    def used(grade):
        return run(
            box(
                section_check=[CHECK],
                **{"model.material": {"grade": grade}, "model.section": box_section(400, 400, 40, 40)},
            )
        )

    first, second = (used(grade)["section_checks.c.checks.stress.utilisation"] for grade in ("S450", "S355"))
    assert first / second == pytest.approx(355 / 440)


@pytest.mark.parametrize(("given", "counted"), [(None, 50), (30, 50), (60, 60)])
def test_the_size_effect_follows_the_plate(given, counted):
    detail = {"name": "middle", "type": "8.3/9", "spectrum": {"name": "s", "case": "tip", "cycles": 1}}
    result = run(cantilever(detail=[detail]).changed({"model.plate.0.thickness": 50, "detail.0.thickness": given}))
    assert result["details.middle.category"] == pytest.approx(80 * (25 / counted) ** 0.2)
    assert any("not the given 30 mm" in warning for warning in result.warnings) == (given == 30)


def test_a_corner_has_the_nosing_that_the_moment_alone_leaves_out():
    def solved(effects):
        rail = {"name": "rail", "kind": "LM71", "tracks": 0, "dynamic": 1, "rail_spacing": 600, "effects": effects}
        envelope = {"name": "E", "actions": {"rail": "rail"}, "all": {"rail": {"vertical": 1, "nosing": [0, 1]}}}
        tables = {"cut": [{"name": "mid", "x": 4000}], "section_check": [CHECK | {"forces": {}}], "end": SIMPLE}
        return run(box(**STEEL, **tables, live_load=[rail], envelope=[envelope], mesh={"size": 250}))

    alone, both = solved("mid.My"), solved("mid.corners")
    section, moment = both["section"], alone["envelopes.E.mid.My.min.value"]
    # 100 kN at mid-span of 8 m, over 400 mm.
    nosing = 100e3 * (8000 / 4 - 400 / 8) * 500 / section["iz"]
    for corner in ("bottom_left", "bottom_right"):
        value = both[f"envelopes.E.mid.{corner}.max.value"]
        assert value == pytest.approx(-moment * 250 / section["iy"] + nosing, rel=2e-3)
    assert both[key := "section_checks.c.checks.stress.utilisation"] > 1.05 * alone[key]
    assert [any("may miss braking" in text for text in result.warnings) for result in (alone, both)] == [True, False]


def test_a_members_corners_are_its_outermost_fibres():
    fibres = {"a": [-2000, 500], "b": [2000, 500], "c": [-900, -1200], "d": [900, -1200], "e": [0, -1100]}
    load = {"case": "c", "members": "deck", "at": 15000, "force": [3e5, 1e5, -2e5]}
    cut = {"name": "x", "member": "deck", "x": 12000, "axes": "left", "about": [12000, 300, 700]}
    envelope = {"name": "E", "actions": {"a": "c"}, "all": {"a": 1}, "effects": "*.corners"}
    probes = [{"name": name, "member": "deck", "distance": 12000, "fibre": name} for name in "abcd"]
    result = run(
        continuous(load=[load], cut=[cut], envelope=[envelope], probe=probes, **{"model.girder.0.fibres": fibres})
    )
    for name, corner in zip("abcd", ("top_left", "top_right", "bottom_left", "bottom_right"), strict=True):
        assert result[f"envelopes.E.x.{corner}.max.value"] == pytest.approx(result[f"probes.{name}.stress.c"])


def test_the_listed_spectrum_gives_its_own_damage():
    ranges = [20 + 0.37 * step for step in range(200)]
    spectrum = {"name": "s", "ranges": ranges * 2, "cycles": [1e4] * 400}
    result = run(cantilever(detail=[{"name": "d", "category": 71, "gamma_mf": 1.15, "spectrum": spectrum}]))
    table, knee = result.tables["spectra"], 71 * 0.4 ** (1 / 3)
    factored = 1.15 * table["range [MPa]"]
    by_hand = table["cycles"] / 5e6 * (factored / knee) ** (3 + 2 * (factored < knee)) * (factored > knee * 0.05**0.2)
    assert len(by_hand) < 45
    assert by_hand == pytest.approx(table["damage"])
    assert by_hand.sum() == pytest.approx(result["details.d.damage.total"])
