"""A stage from outside has the powers of a built-in one."""

import re
from pathlib import Path

import pytest
from studies import cantilever, command

from boxgirder.core import AnalysisError, InputError
from boxgirder.pipeline import Study, run

PAGE = (Path(__file__).parents[3] / "docs" / "stage-plugins.md").read_text(encoding="utf-8")
(CRANE,) = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
CRANE_TABLES = {"crane": {"weight": "100 N", "at": [500, 0, 0]}, "crane_stress": {"limit": "100 MPa"}}
# Beam theory for the strip, with 100 N at 500 mm beyond the point.
STRESS = 100 * 500 / (100 * 10**2 / 6)
OTHERS = """
from boxgirder.core import Check, Force, Table
from boxgirder.postproc.stage import Findings, Plan
from boxgirder.postproc.statics import SolvedCuts
from boxgirder.postproc.uls import basis_of, design_cases

class Pull(Table):
    force: Force

class Tie:
    table, after, needs_model = Pull, ("design",), False
    def plan(self, table, setup):
        return Plan(table.force * basis_of(setup).gamma_m2 / 1000)
    def run(self, utilisation, analysis):
        return Findings({"nodes": len(analysis.mesh.nodes)}, (Check("tie", "rule", utilisation),))

class Moments:
    table, after = Table, ("cut", "live_load", "envelope")
    def plan(self, table, setup):
        return Plan(design_cases((), setup, []))
    def run(self, cases, analysis):
        cut = analysis.require(SolvedCuts)["middle"]
        return Findings({"moments": {case: cut.about_centroid(case)[4] for case in cases}})

class Count:
    after = ("mesh",)
    def run(self, analysis):
        return Findings({"case_count": len(analysis.cases)})

PLUGINS = {"checks": {"tie": Tie}, "postprocessors": {"moments": Moments}, "outputs": {"count": Count}}
"""


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def with_plugin(code, tables):
    Path("mine.py").write_text(code, encoding="utf-8")
    return Study(tables, plugins=["mine.py"])


def strip(code=CRANE, **tables):
    return with_plugin(code, cantilever(load=None).data | tables)


def test_the_manuals_crane_finds_the_tip_and_the_stress_of_beam_theory():
    result = run(strip(**CRANE_TABLES), "out")
    assert result["crane.position.0"] == 1000
    assert result["crane.stress"] == pytest.approx(STRESS, rel=0.01)
    assert [(check.name, check.utilisation) for check in result.checks] == [("crane", result["crane.stress"] / 100)]
    # The built-in stages read the added case.
    assert result["probes.middle.stress.crane placed"] == pytest.approx(STRESS, rel=0.01)
    assert result["reactions.support 0.crane placed.2"] == pytest.approx(100)
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert re.search(r'>Crane</h2>\s*<figure><img alt="MPa per kN, against x." src="data:image/png', page)
    assert not [warning for warning in result.warnings if "picture" in warning]


def test_its_summary_is_on_the_console(capsys):
    Path("mine.py").write_text(CRANE, encoding="utf-8")
    study = (
        re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL)[0]
        + """
        mesh = { size = 25 }
        support = [{ box = [[0, -50, 0], [0, 50, 0]], fix = "all" }]
        [model]
        kind = "plates"
        plate = [{ name = "a", corners = [[0, -50, 0], [1000, -50, 0], [1000, 50, 0], [0, 50, 0]], thickness = 10 }]
    """
    )
    Path("a.toml").write_text(study, encoding="utf-8")
    status, printed, _ = command(capsys, "run", "a.toml", "--plugin", "mine.py", "--no-report")
    assert status == 0
    assert float(re.search(r"Crane +MPa\nStress +(\S+)", printed)[1]) == pytest.approx(STRESS, rel=0.02)
    assert "not checked: crane with other loads" in printed


def test_a_stage_that_is_absent_is_not_found():
    with pytest.raises(InputError, match=r"crane_stress: needs a \[crane\]"):
        run(strip(crane_stress={"limit": 100}))


@pytest.mark.parametrize(
    ("right", "wrong", "error", "message"),
    [
        ('loadings = {"crane placed"', 'loadings = {"other"', AnalysisError, "has planned the load cases"),
        ("def add_cases", "def add_case", AnalysisError, "has no method add_cases"),
        ("analysis.mesh, forces)", "analysis.mesh, forces[:, :3])", AnalysisError, "nodal forces must be finite"),
        ("    after = ()", '    after = ("crane_stress",)', InputError, "each want to run after another"),
        ("return Plan(table.limit)", "return table.limit", AnalysisError, "'crane_stress' must return a Plan"),
        ('("crane placed",)}', '("crane placed")}', AnalysisError, "needs a comma"),
        ('("crane placed",)}', '("crane", "crane placed")}', AnalysisError, "and one of them, named 'crane'"),
        ("Loading.at_nodes(analysis.mesh, forces)", "forces", AnalysisError, "ndarray in `loadings`"),
        ("return AddedCases(loadings, ", "return (loadings, ", AnalysisError, "must return AddedCases"),
        ('return Findings({"crane"', 'Findings({"crane"', AnalysisError, "'crane' must return Findings"),
        ("checks=(check,)", "checks=(check)", AnalysisError, "`checks` as a tuple"),
        ("checks=(check,)", "checks=()", AnalysisError, "would not count in the verdict"),
        ("stress / limit", "stress < limit", AnalysisError, "the utilisation True; it must be a number"),
        ("Working(check)]", '"Words"]', AnalysisError, "str in `blocks`"),
        (", data=crane)", ")", AnalysisError, "no earlier stage has given PlacedCrane"),
    ],
)
def test_a_fault_in_a_plugin_is_named(right, wrong, error, message):
    assert right in CRANE
    with pytest.raises(error, match=message):
        run(strip(CRANE.replace(right, wrong), **CRANE_TABLES))


def test_a_check_runs_without_a_model_and_takes_the_studys_factors():
    result = run(with_plugin(OTHERS, {"tie": {"force": 500}, "design": {"gamma_m2": 1.5}}))
    assert (result["nodes"], result["case_count"], result.checks[0].utilisation) == (0, 0, 0.75)


def test_a_stage_finds_the_cuts_by_their_type_and_an_output_runs_unasked():
    tables = {"cut": [{"name": "middle", "x": 500}], "combination": [{"name": "ULS", "factors": {"tip": 1.5}}]}
    result = run(with_plugin(OTHERS, cantilever().data | tables | {"moments": {}}))
    assert result["moments"] == {"ULS": pytest.approx(1.5 * 100 * 500, rel=1e-4)}
    assert result["case_count"] == 2


def test_a_negative_utilisation_draws_a_warning_and_after_may_lack_its_comma():
    code = CRANE.replace("stress / limit", "-stress / limit").replace('after = ("crane",)', 'after = "crane"')
    (warning,) = run(strip(code, **CRANE_TABLES)).warnings
    assert warning.startswith("the check 'crane' has a negative utilisation")


def late_crane(after, **tables):
    """The strip under its tip load and a crane that is ten times as heavy, whose stage waits for others."""
    code = CRANE.replace("    after = ()", f"    after = {after!r}")
    tables |= {"crane": {"weight": "1 kN", "at": [500, 0, 0]}, "design": {"fy": 235}}
    return with_plugin(code, cantilever().data | tables)


def test_a_check_takes_the_cases_of_a_stage_that_would_be_planned_after_it():
    scf = [{"name": "middle", "nominal": {"kind": "number", "value": 10}}]
    result = run(late_crane(("scf",), scf=scf, plate_check={}))
    assert result["plate_check.yield.case"] == "crane placed"


@pytest.mark.parametrize(("loads", "warned"), [(["tip"], True), (["tip", "crane placed"], False)])
def test_an_envelope_takes_an_added_case_or_says_that_it_lacks_it(loads, warned):
    envelope = [{"name": "ULS", "actions": {"all": loads}, "rows": {"only": {"all": 1.5}}}]
    result = run(
        late_crane(("scf",), scf=[{"name": "middle", "nominal": {"kind": "number", "value": 10}}], envelope=envelope)
    )
    assert ("no envelope has 'crane placed' among its actions" in result.warnings) == warned
    assert result["envelopes.ULS.middle.max.value"] == pytest.approx(1.5 * STRESS * (1 if warned else 11), rel=0.01)


@pytest.mark.parametrize(
    ("key", "table"),
    [("plate_check", {}), ("envelope", [{"name": "ULS", "actions": {"all": "tip"}, "rows": {"only": {"all": 1}}}])],
)
def test_cases_cannot_be_added_after_a_check_or_an_envelope(key, table):
    with pytest.raises(InputError, match=rf"crane: adds load cases, so it cannot come after \[{key}\]"):
        run(late_crane((key,), **{key: table}))
