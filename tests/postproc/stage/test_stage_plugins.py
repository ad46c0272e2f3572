"""A stage from outside has the powers of a built-in one."""

import re
from pathlib import Path

import pytest
from studies import cantilever, command, probe

from boxgirder.core import AnalysisError, InputError
from boxgirder.pipeline import Study, export, run

PAGE = (Path(__file__).parents[3] / "docs" / "how-to/plugins/stage-plugins.md").read_text(encoding="utf-8")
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
    assert re.search(r' Crane</h2>\s*<figure><img alt="MPa per kN, against x." [^>]*src="data:image/png', page)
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
    status, printed, _ = command(capsys, "run", "a.toml", "--plugin", "mine.py", "--no-report", "--verbose")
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
        ('("crane placed",)}', '("crane", "crane placed")}', AnalysisError, "has the group's own name, 'crane'"),
        ("Loading.at_nodes(analysis.mesh, forces)", "forces", AnalysisError, "ndarray in `loadings`"),
        ("return AddedCases(loadings, ", "return (loadings, ", AnalysisError, "must return AddedCases"),
        ('return Findings({"crane"', 'Findings({"crane"', AnalysisError, "'crane' must return Findings"),
        ("checks=(check,)", "checks=(check)", AnalysisError, "`checks` as a tuple"),
        ("checks=(check,)", "checks=()", AnalysisError, "would not count in the verdict"),
        ("stress / limit", "stress < limit", AnalysisError, "the utilisation True; it must be a number"),
        ("Working(check)]", '"Words"]', AnalysisError, "str in `blocks`"),
        (', cases={"crane": ("crane placed",)}', "", AnalysisError, r"has planned the load cases \[\], but has made"),
        ('{"crane": ("crane placed",)}', '["crane placed"]', AnalysisError, "`cases` as a dict"),
        ("stress / limit", "-stress", AnalysisError, "which would count as met"),
        ("stress / limit", "np.nan", AnalysisError, "gives 'crane' the utilisation nan"),
        ("stress / limit", "np.array([0.5, 2])", AnalysisError, "it must be a number"),
        ('"MPa"),))', '"MPa")))', AnalysisError, "`steps` as a tuple"),
        ('results={"crane"', 'results={"checks": [check], "crane"', AnalysisError, "has 'checks' in its `results`"),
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


def test_what_is_given_as_a_generator_is_not_lost():
    code = CRANE.replace("checks=(check,)", "checks=iter([check]), warnings=iter(['mind the jib'])")
    code = code.replace("not_checked=(", "not_checked=iter((").replace('alone."),),', 'alone."),)),')
    code = code.replace('Chapter("Crane", [', 'Chapter("Crane", iter([').replace("Working(check)]", "Working(check)])")
    result = run(strip(code, **CRANE_TABLES | {"crane_stress": {"limit": STRESS / 2}}))
    assert [check.utilisation for check in result.checks] == [pytest.approx(2, rel=0.01)]
    assert result.warnings == ("mind the jib",)
    assert [item.name for item in result.not_checked] == ["crane with other loads"]
    assert [len(chapter.blocks) for chapter in result.chapters if chapter.title == "Crane"] == [2]


@pytest.mark.parametrize(
    "tables",
    [
        {"combination": [{"name": "ULS", "factors": {"tip": 1.5}}]},
        {"envelope": [{"name": "ULS", "actions": {"all": "tip"}, "rows": {"only": {"all": 1.5}}}]},
    ],
)
def test_a_check_leaves_out_an_added_case_only_if_it_is_told_to(tables):
    with pytest.raises(
        InputError, match=r"plate_check.cases: is required, because 'crane placed' is in no \[\[envelope"
    ):
        run(late_crane((), plate_check={}, **tables))
    assert run(late_crane((), plate_check={"cases": ["ULS"]}, **tables))["plate_check.yield.case"].startswith("ULS")


def test_an_export_says_that_it_leaves_the_added_cases_out():
    with pytest.warns(UserWarning, match=r"the load cases that \[crane\] adds were not written"):
        export(late_crane(()), "out", formats=["opensees"])


def crane_at_800(node, **tables):
    """The crane stands on the strip's centre line at x = 800, on the node that the code `node` picks."""
    code = CRANE.replace("node = analysis.mesh.nearest_node(position)", f"place = (800, 0, 0); node = {node}")
    return strip(code, crane=CRANE_TABLES["crane"], **tables)


SUBMODEL = {"box": [[400, -60, -10], [900, 60, 10]], "size": 12.5}


def test_a_force_inside_a_submodel_reaches_the_fine_mesh():
    result = run(crane_at_800("analysis.mesh.nearest_node(place)", submodel=SUBMODEL))
    assert result["probes.middle.stress.crane placed"] == pytest.approx(STRESS * 300 / 500, rel=0.01)


def test_a_force_on_a_coarse_node_inside_a_submodel_is_refused():
    first_of_the_nearest = "np.linalg.norm(analysis.mesh.nodes - place, axis=1).round(3).argmin()"
    with pytest.raises(AnalysisError, match=r"coarse node inside the sub-model, at \(800, "):
        run(crane_at_800(first_of_the_nearest, submodel=SUBMODEL))


@pytest.mark.parametrize(
    ("node", "is_singular"),
    [("analysis.mesh.nearest_node(place)", True), ("abs(analysis.mesh.nodes[:, 0] - 800) < 1", False)],
)
def test_the_stress_is_singular_under_a_point_load_and_not_under_a_line_of_them(node, is_singular):
    result = run(crane_at_800(node, probe=[probe("under", (800, 0, 0), "top")]))
    assert bool(result["probes.under.singular"]) == is_singular
