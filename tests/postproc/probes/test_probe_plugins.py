"""A third party's kinds of probe, and the stress that a third party's stage recovers."""

import re
import tomllib
from pathlib import Path

import pytest
from studies import ALL, cantilever, plates, probe, rectangle

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run, validate

MANUAL = (Path(__file__).parents[3] / "docs" / "how-to/plugins/probe-plugins.md").read_text(encoding="utf-8")
(SNIPPET,) = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
(TOML,) = re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL)
(GAUGE,) = tomllib.loads(TOML)["probe"]
MORE_PLUGINS = """
from dataclasses import replace
from importlib.metadata import entry_points

from boxgirder.core import NotChecked, Table
from boxgirder.pipeline import Findings, Plan
from boxgirder.postproc.probes import MemberTarget


class NoPlates(StrainGauge):
    def locate(self, structure):
        return replace(super().locate(structure), plates_read=[])


class Doubtful(StrainGauge):
    def locate(self, structure):
        return replace(super().locate(structure), not_checked=[NotChecked("glue", "The glue may creep.")])


class AtToe(StrainGauge):
    stress_type = "hot_spot"


class Misspelt(StrainGauge):
    stress_type = "hotspot"


class InBeam(entry_points(group="boxgirder.probes")["fibre"].load()):
    def locate(self, structure):
        fibre = super().locate(structure)
        return MemberTarget(probe=self, spots=fibre.spots, mark=fibre.mark, measure=fibre.measure)


class Arguments(Table):
    point: list
    direction: list = [1, 0, 0]
    face: str = "mid"
    plate: str | None = None


class Recover:
    table = Arguments
    after = ()

    def plan(self, table, setup):
        return Plan(table)

    def run(self, table, analysis):
        stress = stress_at(analysis, table.point, table.direction, table.face, table.plate)
        from_functionals = {
            case: stress.functionals @ analysis.displacements[case].ravel() + stress.offsets[:, index]
            for index, case in enumerate(analysis.cases)
        }
        results = {"stresses": stress.stresses, "from_functionals": from_functionals, "singular": stress.singular}
        return Findings({"recovered": results})


PLUGINS["probes"] |= {
    "no_plates": NoPlates,
    "doubtful": Doubtful,
    "at_toe": AtToe,
    "misspelt": Misspelt,
    "in_beam": InBeam,
    "no_probe": Recover,
}
PLUGINS["postprocessors"] = {"recover": Recover}
"""
HELD_AND_WARMED = {
    "support": [{"box": [[x, -50, 0], [x, 50, 0]], "fix": ALL} for x in (0, 1000)],
    "load": [{"case": "warm", "temperature": 10}],
}
RESTRAINED_STRESS = -210000 * 12e-6 * 10


@pytest.fixture
def with_plugins(tmp_path):
    file = tmp_path / "gauges.py"
    file.write_text(SNIPPET + MORE_PLUGINS, encoding="utf-8")
    return lambda study, **changes: Study(study.data, plugins=[file]).changed(changes)


def slab_under_lorries():
    """4 m by 1 m and 60 mm thick, simply supported. The gauge and the point probe lie under its middle."""
    place = {"at": [2000, 0, 0], "plate": "strip", "direction": [1, 0, 0], "face": "bottom", "size": 50}
    return plates(
        rectangle("strip", (0, -500, 0), (4000, 0, 0), (0, 1000, 0), 60, material={"poisson_ratio": 0}),
        size=125,
        support=[{"box": [[x, -500, 0], [x, 500, 0]], "fix": ["ux", "uy", "uz"]} for x in (0, 4000)],
        traffic={"road": ["FLM3", "FLM4"], "offsets": [0], "wheels": "one_side"},
    ), [GAUGE | place | {"length": 10}, {"name": "point"} | place]


def test_the_gauge_of_the_manual_agrees_with_beam_theory_and_with_the_point_probe(with_plugins, tmp_path):
    probes = [GAUGE, probe("point", (500, 0, 0), "top")]
    study = with_plugins(cantilever(), probe=probes, scf=[{"name": "G1", "nominal": "beam"}])
    result = run(study, tmp_path / "out")
    assert result["probes.G1.stress.tip"] == pytest.approx(100 * 500 / (100 * 10**2 / 6), rel=1e-4)
    assert result["probes.G1.stress.tip"] == pytest.approx(result["probes.point.stress.tip"], rel=1e-4)
    assert result["probes.G1.kind"] == "strain_gauge"
    assert result["scf.G1.kind"] == "shell_over_beam"
    assert result["scf.G1.static.tip"] == pytest.approx(1, rel=1e-4)
    assert result.warnings == ()


def test_the_gauge_has_the_stress_of_a_restrained_thermal_strain(with_plugins):
    result = run(with_plugins(cantilever(), probe=[GAUGE], **HELD_AND_WARMED))
    assert result["probes.G1.stress.warm"] == pytest.approx(RESTRAINED_STRESS, rel=1e-6)


def test_under_traffic_the_gauge_gives_the_ranges_and_the_fatigue_check_of_the_point_probe(with_plugins):
    slab, probes = slab_under_lorries()
    details = [{"name": table["name"], "category": 80, "size_effect": True} for table in probes]
    details.append({"name": "no size effect", "probe": "G1", "category": 80})
    scfs = [{"name": "G1", "nominal": "beam"}]
    result = run(with_plugins(slab, probe=probes, detail=details, scf=scfs))

    # Two wheels of 60 kN stand 1.2 m apart. The moment is largest when each is 1.4 m from its support.
    beam_theory = 60e3 * 1400 / (1000 * 60**2 / 6)
    assert result["scf.G1.nominal.range.FLM3"] == pytest.approx(beam_theory, rel=1e-3)
    assert result["probes.G1.range.FLM3"] == pytest.approx(beam_theory, rel=0.05)
    assert result["probes.G1.range"] == pytest.approx(result["probes.point.range"], rel=1e-3)
    damage = {name: detail["damage"]["total"] for name, detail in result["details"].items()}
    assert damage["G1"] == pytest.approx(damage["point"], rel=5e-3)
    assert damage["G1"] == pytest.approx(damage["no size effect"] * (60 / 25) ** (0.2 * 3), rel=0.01)


def test_the_share_of_compression_counts_though_the_kind_does_not_pass_it_on(with_plugins):
    slab, (gauge, _) = slab_under_lorries()
    result = run(with_plugins(slab, probe=[gauge | {"face": "top", "compression": 0.6}], **{"traffic.road": "FLM3"}))
    assert result["probes.G1.effective_range.FLM3"] == pytest.approx(0.6 * result["probes.G1.range.FLM3"], rel=1e-3)


def test_a_detail_refuses_a_plate_or_a_member_that_is_not_steel(with_plugins):
    slab, (gauge, _) = slab_under_lorries()
    detail = [{"name": "G1", "category": 80}]
    with pytest.raises(InputError, match="'strip' has a modulus of 70000 MPa"):
        validate(with_plugins(slab, probe=[gauge], detail=detail, **{"model.plate.0.material.youngs_modulus": 70000}))

    girder = {
        "name": "girder",
        "properties": {"area": 1e5, "iy": 1e11, "iz": 1e13, "j": 1e13},
        "fibres": {"bottom": [0, -1000]},
        "deck": [-5000, 5000],
        "material": {"youngs_modulus": 70000},
    }
    bridge = Study({"model": {"kind": "continuous_girder", "spans": ["20 m"], "girder": girder}})
    in_beam = {"name": "G1", "kind": "in_beam", "member": "girder", "distance": "10 m", "fibre": "bottom"}
    with pytest.raises(InputError, match="'girder' has a modulus of 70000 MPa"):
        validate(with_plugins(bridge, probe=[in_beam], detail=detail, traffic={"road": "FLM1"}))


@pytest.mark.parametrize(
    ("kind", "category", "missing"),
    [
        ("doubtful", {"category": 80}, "glue"),
        ("strain_gauge", {"type": "B.1/3"}, "the stress that the category is for"),
    ],
)
def test_a_detail_lists_what_the_stress_of_a_kind_lacks(with_plugins, kind, category, missing):
    slab, (gauge, _) = slab_under_lorries()
    result = run(with_plugins(slab, probe=[gauge | {"kind": kind}], detail=[{"name": "G1"} | category]))
    assert any(missing in entry["name"] for entry in result["not_checked"])


def test_an_scf_follows_the_type_of_stress_that_the_kind_declares(with_plugins):
    across = GAUGE | {"direction": [0, 1, 0]}
    scf = [{"name": "G1", "nominal": {"kind": "beam", "x": 500}}]
    with pytest.raises(InputError, match=r"G1\.nominal\.x: gives a stress along x"):
        validate(with_plugins(cantilever(), probe=[across], scf=scf))
    assert run(with_plugins(cantilever(), probe=[across | {"kind": "at_toe"}], scf=scf))["scf.G1.kind"] == "hot_spot"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"length": "6 kN"}, "G1.length: .*kN"),
        ({"length": -1}, "G1.length: must be greater than 0"),
        ({"length": None}, "G1.length: is required"),
        ({"lenght": 60}, "G1.lenght: unknown key; did you mean 'length'"),
        ({"kind": "point"}, "G1.length: unknown key"),
        ({"kind": "strain_guage", "length": None}, "G1.kind: cannot be 'strain_guage'; did you mean 'strain_gauge'"),
        (
            {"side": [1, 0, 0]},
            'G1.side: applies only to kind = "point" or "hot_spot", but this probe is of kind "strain_',
        ),
        ({"at": None}, "G1.at: is required"),
        ({"kind": "no_plates"}, "G1.kind: the plug-in 'no_plates' must give the indices of its plates"),
        ({"kind": "no_probe"}, "G1.kind: the plug-in 'no_probe' must be a subclass of Probe"),
        ({"kind": "misspelt"}, "G1.kind: .* stress_type 'hotspot'; did you mean 'hot_spot'"),
    ],
)
def test_bad_keys_and_bad_plugins_are_named(with_plugins, changes, message):
    study = with_plugins(cantilever(), probe=[GAUGE])
    with pytest.raises(InputError, match=message):
        validate(study.changed({f"probe.G1.{key}": value for key, value in changes.items()}))


def test_a_stage_recovers_the_stress_on_each_side_of_a_weld_as_the_point_probe_does(with_plugins):
    halves = [
        rectangle(name, (x, -50, 0), (500, 0, 0), (0, 100, 0), thickness, material={"poisson_ratio": 0})
        for name, x, thickness in (("thick", 0, 20), ("thin", 500, 10))
    ]
    stepped = plates(*halves, probe=[probe("point", (500, 0, 0))], **HELD_AND_WARMED)
    result = run(with_plugins(stepped, recover={"point": [500, 0, 0]}))
    stresses = result["recovered.stresses.warm"]
    # The two halves carry one force, and their stretches add up to nothing.
    assert stresses == pytest.approx([RESTRAINED_STRESS * 2 / 3, RESTRAINED_STRESS * 4 / 3], rel=1e-6)
    assert stresses == pytest.approx([side["stress"]["warm"] for side in result["probes.point.sides"]], rel=1e-12)
    assert stresses == pytest.approx(result["recovered.from_functionals.warm"], rel=1e-12)
    assert result["recovered.singular"] == ""

    one_side = run(with_plugins(stepped, recover={"point": [500, 0, 0], "plate": "thin"}))
    assert one_side["recovered.stresses.warm"] == pytest.approx(stresses[1:])


def test_a_singular_place_is_flagged(with_plugins):
    result = run(with_plugins(cantilever(), recover={"point": [0, 50, 0]}))
    assert result["recovered.singular"] == "the end of a held edge"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"point": [500, 0, 30]}, r"point: \[500, 0, 30\] lies on no plate; the nearest is 'strip', 30 mm away"),
        ({"point": [500, 0]}, "point: must be three finite numbers"),
        ({"direction": [0, 0, 1]}, "direction: must lie in plate 'strip'"),
        ({"direction": [0, 0, 0]}, "direction: cannot be zero"),
        ({"face": "upper"}, "face: cannot be 'upper'"),
        ({"plate": "stirp"}, "plate: no plate is named 'stirp'"),
    ],
)
def test_a_stress_that_cannot_be_recovered_is_refused(with_plugins, arguments, message):
    with pytest.raises(InputError, match=message):
        run(with_plugins(cantilever(), probe=None, recover={"point": [500, 0, 0]} | arguments))
