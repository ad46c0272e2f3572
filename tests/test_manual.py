"""The manual's commands and snippets run, its links lead somewhere, and its generated pages are current."""

import re
import shlex
import textwrap
import tomllib
from pathlib import Path

import jsonschema
import pytest
from studies import command

from boxgirder.pipeline import Study, run, schema, verify
from boxgirder.pipeline.study.library import bundled_texts
from boxgirder.pipeline.study.reference import reference

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]
DECIMAL = r"\d+\.\d+"


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def blocks(page):
    """Each one's language and text, and the file that was last named before it."""
    text, file = page.read_text(encoding="utf-8"), ""
    parts = re.split(r"```(\w*)\n", text)
    for prose, language, body in zip(parts[::4], parts[1::4], parts[2::4], strict=False):
        file = [file, *re.findall(r"(?:as|Then|so) `([\w-]+\.(?:toml|csv))`", prose)][-1]
        yield language, textwrap.dedent(body), file


def run_script(script, capsys):
    capsys.readouterr()
    exec(script, {})
    if said := re.findall(r"^print\(.*\)  # (.*)$", script, re.MULTILINE):
        assert capsys.readouterr().out.splitlines() == said


def words_and_numbers(line):
    return re.sub(DECIMAL, "#", line).split(), [float(number) for number in re.findall(DECIMAL, line)]


def assert_printed(shown, printed):
    """Each line that a page shows was printed. Its numbers may differ a little on another machine."""
    printed_lines = [words_and_numbers(line) for line in printed.splitlines()]
    for line in shown.strip().splitlines():
        words, numbers = words_and_numbers(line)
        assert (words, pytest.approx(numbers, rel=5e-3)) in printed_lines, f"{line}\nis not in\n{printed}"


@pytest.mark.parametrize(
    "name",
    [
        "tutorials/first-girder",
        "how-to/scf-study",
        "how-to/convergence",
        "how-to/global-results",
    ],
)
@pytest.mark.long
def test_a_guide_can_be_followed_from_start_to_end(name, capsys):
    commands = 0
    printed = ""
    for language, body, file in blocks(DOCS / f"{name}.md"):
        if language == "python":
            run_script(body, capsys)
        elif language == "sh":
            for line in body.strip().splitlines():
                status, printed, said = command(capsys, *shlex.split(line)[1:])
                assert status == 0, f"{line}: {said}"
                commands += 1
        elif language == "text":
            assert_printed(body, printed)
        else:
            with Path(file).open("a", encoding="utf-8") as study:
                study.write(body + "\n")
    assert commands


@pytest.mark.parametrize(
    "name",
    [
        "reference/python",
        "reference/stress-concentrations",
        pytest.param("reference/convergence-and-sweeps", marks=pytest.mark.long),
    ],
)
def test_the_scripts_of_a_page_run(name, capsys):
    scripts = [body for language, body, _ in blocks(DOCS / f"{name}.md") if language == "python"]
    assert scripts
    for script in scripts:
        run_script(script, capsys)


@pytest.mark.parametrize(
    ("name", "key", "changes"),
    [
        ("reference/uls", "section_checks", {"mesh.size": 400}),
        ("reference/buckling", "frequencies", {"mesh.size": 100}),
        ("reference/whole-bridges", "screening", {}),
        ("reference/fatigue", "details", {}),
    ],
)
@pytest.mark.long
def test_the_first_study_of_a_page_runs_with_all_its_pictures(name, key, changes):
    Path("a.toml").write_text(next(body for language, body, _ in blocks(DOCS / f"{name}.md") if language == "toml"))
    result = run(Study.load("a.toml", changes), "out")
    assert key in result.data
    assert not [warning for warning in result.warnings if "picture" in warning]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_link_leads_somewhere_and_all_toml_is_toml(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked_file = page.parent / target if target else page
        assert linked_file.is_file(), target
        headings = re.findall(r"(?m)^#+ (.*)$", linked_file.read_text(encoding="utf-8")) if anchor else []
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
        ], anchor
    for body in (body for language, body, _ in blocks(page) if language == "toml"):
        assert tomllib.loads(body)


def test_the_reference_is_that_of_the_schema():
    assert (DOCS / "reference/keys.md").read_text(encoding="utf-8") == reference(schema()), "run make docs"


def test_the_schema_takes_every_bundled_study_and_finds_slips():
    study_schema = schema()
    jsonschema.Draft202012Validator.check_schema(study_schema)
    validator = jsonschema.Draft202012Validator(study_schema)
    for name, text in bundled_texts().items():
        assert not [error.message for error in validator.iter_errors(tomllib.loads(text))], name
    text = bundled_texts()["messina-deck"]
    for right, wrong in (
        ("deck_thickness", "deck_thicknes"),
        ("orthotropic_deck", "deck"),
        ("[traffic]", "[trafic]"),
        ("bays = 7", "bays = 0"),
    ):
        assert right in text
        assert not validator.is_valid(tomllib.loads(text.replace(right, wrong)))


@pytest.mark.long
def test_the_validation_page_is_what_verify_gives():
    comparisons = verify("out")
    page = (DOCS / "theory/validation.md").read_text(encoding="utf-8")
    listed = page[page.index("<!-- verify -->") : page.index("<!-- end")]
    rows = re.findall(r"(?m)^\|[^|]*\| ([^|]*) \| ([\d.]+) \| ([\d.]+) \|", listed)
    assert [comparison for comparison in comparisons if not comparison.passed] == []
    assert [
        (comparison.quantity, comparison.reference, pytest.approx(comparison.ours, rel=3e-3))
        for comparison in comparisons
    ] == [(quantity, float(printed), float(ours)) for quantity, printed, ours in rows], "run make docs"
    assert len(Path("out/validation.csv").read_text(encoding="utf-8-sig").splitlines()) == len(comparisons) + 1
