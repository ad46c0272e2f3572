"""Each check states its code's edition, and whether its values are confirmed, recalled or the study's own."""

import re
import tomllib
from pathlib import Path

import pytest
from studies import case, small_deck

from boxgirder.core import CodeSource, InputError
from boxgirder.geometry import Material
from boxgirder.pipeline import Study, open_results, run
from boxgirder.postproc.codes import FatigueCurve
from boxgirder.postproc.codes.eurocode import sources
from boxgirder.postproc.codes.eurocode.categories import catalogue
from boxgirder.postproc.codes.eurocode.data_files import data_file
from boxgirder.postproc.codes.eurocode.source_table import listed_sources, source_tables
from boxgirder.postproc.codes.eurocode.strengths import PRESETS, Basis
from boxgirder.postproc.fatigue import SNCurve, damage_check, detail_curve, lambda_check, unlimited_life_check
from boxgirder.postproc.uls import Flanges, deflection_check, reduced_stress_check, shear_buckling_check, strut_check

ROOT = Path(__file__).parents[3]
LIMITS = (ROOT / "docs/theory/limits.md").read_text(encoding="utf-8")
DOCUMENTS = (ROOT / "docs/reference/documents.md").read_text(encoding="utf-8")
PLUGIN_PAGE = (ROOT / "docs/how-to/plugins/code-plugins.md").read_text(encoding="utf-8")
LINE = {"kind": "line", "x": [0, 5000, 10000], "mpa_per_kn": [0, 0.05, 0]}
SPECTRUM = {"name": "given", "ranges": [60], "cycles": [1e6]}


def bundled(name):
    return Study.load(ROOT / "models/studies" / f"{name}.toml")


def sources_by_check(study):
    return {check.name: check.sources for check in run(study).checks}


def detail_sources(traffic=None, **keys):
    """By the title of each check of one detail."""
    stress = {"source": LINE} if traffic else {"spectrum": SPECTRUM}
    tables = {"detail": [{"name": "d", **stress, **keys}]} | ({"traffic": traffic} if traffic else {})
    return {name.removeprefix("d: "): listed for name, listed in sources_by_check(Study(tables)).items()}


def category_states(listed):
    return {source.values: source.state for source in listed if "ategory" in source.values}


def assert_stated(checks):
    """Each check has sources, with no repeat, and the manual's table has each of them that is not the study's."""
    known = {*listed_sources(), *(entry.code_source(name) for name, entry in catalogue().items())}
    assert checks
    for check in checks:
        assert check.sources, check.name
        assert len(set(check.sources)) == len(check.sources), check.name
        assert {source for source in check.sources if source.origin != "study"} <= known, check.name
        # The standard that it cites is among them, with its edition.
        standard = re.match(r"EN [\d-]+", check.clause)[0]
        is_cited = any(source.code.startswith(f"{standard}:") for source in check.sources)
        assert is_cited, check.name


@pytest.mark.parametrize(
    "name",
    [
        "messina-fatigue-sheets",
        "stay-lambda",
        "tower-leg",
        *(
            pytest.param(name, marks=pytest.mark.long)
            for name in (
                "messina-tower-leg",
                "continuous-girder",
                "stiffened-panel",
                "panel-collapse",
                "messina-tower-tee",
            )
        ),
    ],
)
def test_every_check_of_a_bundled_study_has_sources(name):
    assert_stated(run(bundled(name)).checks)


@pytest.mark.parametrize("name", ["section-verdict-silent", "weld-root", "two-tracks-no-meetings", "flm2-envelope"])
def test_every_check_of_a_stored_case_has_sources_and_keeps_them_in_its_folder(name, tmp_path):
    checks = run(case(name), tmp_path, report=False).checks
    assert_stated(checks)
    assert [check.sources for check in open_results(tmp_path).checks] == [check.sources for check in checks]


def test_every_public_function_gives_sources():
    web = {"depth": 2000, "thickness": 12, "length": 3000, "fy": 355}
    checks = [
        damage_check("a", [60], [1e6], SNCurve(71), gamma_mf=1.35),
        unlimited_life_check("b", 30, SNCurve(71), gamma_mf=1.35),
        lambda_check("c", 30, SNCurve(71), length=20e3, zone="midspan", gamma_mf=1.35),
        strut_check("d", 1e5, area=5e3, inertia=1e7, length=3e3, fy=355),
        shear_buckling_check("e", 1e5, **web),
        shear_buckling_check("f", 1e5, **web, flanges=Flanges(width=400, thickness=20, moment=1e12)),
        reduced_stress_check("g", alpha_ult=2, alpha_cr=2),
        deflection_check("h", 10, span=20e3),
    ]
    assert_stated(checks)
    assert sources.FLANGES_IN_SHEAR not in checks[4].sources
    assert {sources.FLANGES_IN_SHEAR, sources.SHEAR_WITH_BENDING} <= set(checks[5].sources)
    assert deflection_check("h", 10, span=20e3, divisor=400).sources[0].state == "Given by the study"


def test_a_curve_from_the_catalogue_takes_its_source_into_a_public_check():
    def states(curve):
        return category_states(damage_check("a", [60], [1e6], curve, gamma_mf=1.35).sources)

    assert states(SNCurve(36)) == {"Detail category": "Given by the study"}
    assert states(detail_curve("8.8/3")) == {"Category of detail 8.8/3": "Recalled, not confirmed"}
    assert detail_curve("8.8/3") == SNCurve(36)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"type": "8.8/3"}, {"Category of detail 8.8/3": "Recalled, not confirmed"}),
        ({"type": "8.5/3"}, {"Category of detail 8.5/3": "Confirmed by Kryova's transcription, Table 8.5"}),
        ({"type": "8.8/4"}, {"Category of detail 8.8/4": "Confirmed by PS0080 section 5.1.2"}),
        ({"category": 71}, {"Detail category": "Given by the study"}),
    ],
)
def test_a_category_is_recalled_or_confirmed_or_the_studys_own(keys, expected):
    assert category_states(detail_sources(**keys)["damage"]) == expected


def test_a_detail_names_only_the_rules_that_change_its_strength():
    extras = {sources.GRINDING, sources.SIZE_EFFECT, sources.COMPRESSION_RELIEF, sources.GIVEN_FATIGUE_FACTOR}
    assert not extras & set(detail_sources(category=80)["damage"])
    ground = detail_sources(type="8.3/11", thickness=40, ground=True, gamma_mf=1.2)["damage"]
    assert extras & set(ground) == extras - {sources.COMPRESSION_RELIEF}
    assert sources.STUD_CURVE in detail_sources(type="stud")["damage"]


def test_each_check_of_a_detail_names_the_load_model_that_it_rests_on():
    traffic = {"road": ["FLM2", "FLM4"], "one_lorry_at_a_time": True}
    by_title = detail_sources(traffic, category=80, **{"lambda": {"length": "10 m", "zone": "midspan"}})
    lorries = {sources.FLM1, sources.FLM2, sources.FLM3, sources.FLM4}
    assert lorries & set(by_title["unlimited life"]) == {sources.FLM2}
    assert lorries & set(by_title["damage"]) == {sources.FLM4}
    assert lorries & set(by_title["lambda method"]) == {sources.FLM3, sources.FLM4}
    # Wheels do not matter on an influence line.
    assert sources.WHEEL_SIZES not in by_title["damage"]
    assert sources.FLM1 in detail_sources({"road": ["FLM1"]}, category=80)["unlimited life"]


def test_given_ranges_rest_on_no_axles_and_separate_lambdas_are_recalled():
    (listed,) = sources_by_check(case("lambda-global-local")).values()
    assert sources.FLM3_SPACINGS not in listed
    assert {sources.ROAD_LAMBDA, sources.SEPARATE_LAMBDAS} <= set(listed)
    assert not sources.SEPARATE_LAMBDAS.confirmed_by


@pytest.mark.parametrize(
    ("traffic", "expected"),
    [
        (
            {"mix": "heavy", "track_count": 2, "dynamic": {"global_length": "20 m"}},
            {sources.OTHER_MIXES, sources.MEETINGS, sources.TRAIN_DYNAMICS},
        ),
        ({"mix": {"EN5": 10}, "dynamic": {"global": {"EN5": 1.1}}}, {sources.GIVEN_DYNAMICS}),
        ({"preset": "messina"}, {sources.STANDARD_MIX, sources.MEETINGS, sources.MESSINA_DYNAMICS}),
    ],
)
def test_trains_name_their_mix_and_their_dynamic_factor(traffic, expected):
    of_trains = {sources.STANDARD_MIX, sources.OTHER_MIXES, sources.MEETINGS}
    of_trains |= {sources.TRAIN_DYNAMICS, sources.MESSINA_DYNAMICS, sources.GIVEN_DYNAMICS}
    lines = [LINE | {"lanes": 1}, LINE | {"tracks": [1, 2]}] if "preset" in traffic else LINE
    listed = set(detail_sources(traffic, category=80, source=lines)["damage"])
    assert sources.TRAINS in listed
    assert listed & of_trains == expected


def test_a_check_with_shear_has_the_sources_of_both_details():
    direct = {"name": "d", "type": "8.8/4", "spectrum": SPECTRUM, "with_shear": "s"}
    shear = {"name": "s", "type": "8.1/6", "spectrum": SPECTRUM}
    listed = sources_by_check(Study({"detail": [direct, shear]}))["d: with shear"]
    assert set(category_states(listed)) == {"Category of detail 8.8/4", "Category of detail 8.1/6"}
    assert {sources.DIRECT_WITH_SHEAR, sources.SHEAR_CURVE} <= set(listed)


def test_a_range_limit_that_fails_is_a_check_with_sources():
    by_title = detail_sources(category=80, spectrum=SPECTRUM | {"ranges": [400]})
    assert by_title["limit on the range"] == (sources.RANGE_LIMIT,)


def test_factors_and_strengths_are_the_codes_or_the_presets_or_the_studys():
    assert Basis().factor_sources("gamma_m1") == [sources.RESISTANCE_FACTORS]
    assert PRESETS["messina"].factor_sources("gamma_m1") == [sources.MESSINA_FACTORS]
    assert Basis(gamma_m0=1.1).factor_sources("gamma_m0", "gamma_m1") == [
        sources.GIVEN_FACTORS,
        sources.RESISTANCE_FACTORS,
    ]
    assert Basis().strength_source(Material(grade="S355"), 60) == sources.YIELD_STRENGTHS
    assert Basis().strength_source(Material(grade="S460"), 60) == sources.OTHER_YIELD_STRENGTHS
    assert PRESETS["messina"].strength_source(Material(grade="S460"), 60) == sources.MESSINA_STRENGTHS
    assert Basis(nominal_up_to=100).strength_source(Material(grade="S355"), 60) == sources.GIVEN_STRENGTHS
    assert Basis(fy=300).strength_source(Material(), 10) == sources.GIVEN_STRENGTHS


def test_a_check_on_the_model_names_the_live_load_and_the_combinations_of_its_cases():
    web = {"cut": "m", "depth": 1200, "thickness": 14, "length": 4000, "grade": "S355"}
    study = case("phi2-default").changed(
        {
            "live_load.0.effects": ["m.Vz"],
            "mesh.size": 1000,
            "envelope": [{"name": "ULS", "preset": "en1990-rail", "actions": {"rail": "LM71"}}],
            "shear_buckling": [
                web | {"name": "combined", "cases": ["ULS"]},
                web | {"name": "alone", "cases": ["LM71"]},
                web | {"name": "given", "cut": None, "shear": 1e5},
            ],
        }
    )
    by_name = sources_by_check(study)
    of_train = {sources.LM71, sources.TRACK_DYNAMICS}
    of_loads = of_train | {sources.LOAD_FACTORS, sources.LOAD_GROUPS, sources.RAIL_HORIZONTAL}
    assert of_loads <= set(by_name["combined"])
    assert of_loads & set(by_name["alone"]) == of_train
    assert not of_loads & set(by_name["given"])


@pytest.mark.long
@pytest.mark.parametrize("is_given", [False, True])
def test_the_scans_categories_are_the_catalogues_unless_the_study_gives_them(is_given, tmp_path):
    scan = {"refine": 1}
    if is_given:
        scan["weld"] = [{"plates": ["*"], "across": 50, "along": 50, "shear": 80}]
    traffic = {"road": ["FLM3"], "offsets": [130], "wheels": "one_side"}
    checks = run(small_deck(probe=None, traffic=traffic, weld_scan=scan), tmp_path).checks
    assert_stated(checks)
    assert len(checks) > 1
    for check in checks:
        assert (sources.GIVEN_CATEGORY in check.sources) == is_given, check.name
        assert (sources.JOINT_CLASS in check.sources) != is_given, check.name
        assert {sources.FLM3, sources.WHEEL_TRACK} <= set(check.sources), check.name


def harbour_sources(tmp_path, changes=""):
    """The sources of the one check of the made-up code in the manual."""
    plugin = re.search(r"```python\n(.*?)```", PLUGIN_PAGE, re.DOTALL)[1]
    study = re.search(r"```toml\n(.*?)```", PLUGIN_PAGE, re.DOTALL)[1]
    file = tmp_path / "harbour.py"
    file.write_text(plugin + changes, encoding="utf-8")
    (check,) = run(Study(tomllib.loads(study), plugins=[file])).checks
    assert {source.code for source in check.sources} == {"Harbour Rules, 2020"}
    return {source.values: source.state for source in check.sources}


def test_a_plug_in_gives_its_own_sources(tmp_path):
    assert harbour_sources(tmp_path) == {
        "S-N curves and thresholds": "Confirmed by the printed rules, Table 3",
        "Detail category": "Given by the study",
        "Load model H2": "Recalled, not confirmed",
    }


def test_a_plug_in_with_no_sources_states_its_edition_and_confirms_nothing(tmp_path):
    states = harbour_sources(tmp_path, "\ndel Harbour.load_sources\nCURVE_SOURCES = ()\n")
    assert states == {
        "S-N curve, for which the plug-in names no source": "Recalled, not confirmed",
        "Detail category": "Given by the study",
        "Load model H2, for which the plug-in names no source": "Recalled, not confirmed",
    }


def test_sources_of_the_wrong_type_are_refused(tmp_path):
    with pytest.raises(InputError, match="sources: must be a list of CodeSource"):
        FatigueCurve(71, clause="", slopes=(3, 3), sources=CodeSource("a", "b"))
    with pytest.raises(InputError, match="load_sources: must be a list of CodeSource"):
        harbour_sources(tmp_path, "\nHarbour.load_sources = lambda self, name: 'recalled'\n")


def test_the_manuals_tables_are_those_of_the_code():
    assert source_tables() in LIMITS, "run `make docs`"


def test_each_code_and_each_confirming_document_is_a_cited_document():
    for source in listed_sources():
        assert source.code.split(" (")[0] in DOCUMENTS, source
        if source.confirmed_by:
            short_name = re.match(r"(?:the )?(\w+)", source.confirmed_by)[1]
            assert re.search(rf"(?m)^\| {short_name}\b", DOCUMENTS), source


def test_each_preset_and_load_model_has_sources():
    assert set(sources.BY_COMBINATION_PRESET) == set(data_file("combinations"))
    assert set(sources.AXLES_BY_MODEL) == set(data_file("road")["models"])
    # Any preset of the fatigue traffic is stated as Messina's.
    assert set(data_file("presets")) == {"messina"}
