"""No command overwrites or deletes an input, or a file that it did not write."""

import json
import os
import re
import shutil
import threading
import time
from functools import cache
from pathlib import Path

import pytest
from studies import cantilever, command

from boxgirder.core import AnalysisError, InputError
from boxgirder.pipeline import Study, export, open_results, run, sweep, verify, view
from boxgirder.pipeline.commands import export as _export
from boxgirder.pipeline.commands import view as _view
from boxgirder.pipeline.runner import runner as _runner
from boxgirder.pipeline.study import schema as _schema

RELEASED = Path(__file__).parents[2] / "released" / "format-1"
SPECTRUM = "range [MPa],cycles,note\n62.5,120000,winter day\n41.25,2500000,summer day\n"
THICKNESS = "model.plate.0.thickness"


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def contents(folder="."):
    """Of every file and folder below."""
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


def detail(category=80, **spectrum):
    """A study that needs no mesh, and writes details.csv, spectra.csv and fatigue.xlsx."""
    spectrum = spectrum or {"ranges": [60], "cycles": [1e6]}
    return Study({"detail": [{"name": "d", "category": category, "spectrum": [{"name": "s", **spectrum}]}]})


def refused(message, action, *arguments, **options):
    before = contents()
    with pytest.raises(InputError, match=message):
        action(*arguments, **options)
    assert contents() == before


@pytest.mark.parametrize("name", ["spectra.csv", "details.csv"])
def test_an_input_with_an_outputs_name_is_refused(name, capsys):
    Path(name).write_text(SPECTRUM)
    Path("s.toml").write_text(f'[[detail]]\nname="d"\ncategory=80\nspectrum=[{{name="s",file="{name}"}}]')
    before = contents()
    status, _, error = command(capsys, "run", "s.toml", "--out", ".", "--no-report")
    assert (status, f"{name}: is an input" in error) == (2, True)
    assert contents() == before
    refused("is an input", run("s.toml").write, ".")


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_an_earlier_result_that_is_now_read_is_refused_under_any_name(link):
    run(detail(), "out", report=False)
    source = Path("out/spectra.csv")
    if link:
        link(source.absolute(), source := Path("mine.csv"))
    Path("same").symlink_to("out")
    refused(r"spectra\.csv: is an input", run, detail(file=str(source)), "same")


def test_a_stale_file_stays_if_it_is_read_or_was_changed():
    Path("reader.py").write_text(READER)
    run(cantilever(detail=detail().data["detail"]), "out", report=False)
    Path("out/details.csv").write_text("mine")
    before = contents("out")
    run(Study(cantilever().data | {"reader": {}}, plugins=["reader.py"]), "out", report=False)
    assert "fatigue.xlsx" not in contents("out")
    assert [contents("out")[name] == before[name] for name in ("details.csv", "spectra.csv")] == [True, True]


READER = """
from pathlib import Path
from boxgirder.core import Table
from boxgirder.pipeline import Findings, Plan

class Reader:
    table, after = Table, ()
    def plan(self, table, setup):
        return Plan(table)
    def run(self, table, analysis):
        return Findings({"characters": len(Path("out/spectra.csv").read_text())})

PLUGINS = {"postprocessors": {"reader": Reader}}
"""
COMMANDS = {
    "run": (["run", "plates"], ["results.json", "report.html", "model.vtu", "plates.csv"]),
    "mesh": (["mesh", "plates"], ["results.json", "plates.csv"]),
    "converge": (["converge", "plates"], ["report.html"]),
    "sweep": (["sweep", "plates", "--vary", "mesh.size=90"], ["sweep.csv", "sweep.json", "sweep.html"]),
    "size": (["size", "orthotropic-deck", "--vary", "mesh.size=900"], ["sweep.csv"]),
    "export": (["export", "plates"], ["model.py", "model.inp", "model.step"]),
    "verify": (["verify"], ["validation.csv", "validation.md"]),
}


@pytest.mark.parametrize(("words", "name"), [(words, name) for words, names in COMMANDS.values() for name in names])
def test_no_command_overwrites_a_users_file(words, name, capsys):
    Path(name).write_text("mine")
    status, _, error = command(capsys, *words, "--out", ".")
    assert (status, f"error: {name}: is not known as an earlier result" in error) == (2, True), error
    assert contents() == {name: b"mine"}


def test_a_known_name_is_refused_before_the_analysis(monkeypatch):
    Path("report.html").write_text("mine")
    monkeypatch.setattr(_runner, "analyse", lambda *_: pytest.fail("it was analysed"))
    refused(r"report\.html", run, cantilever(), ".")


@pytest.mark.parametrize(
    "text", ['{"files": ["notes.txt"]}', '{"format": 1, "checks": [], "files": ["notes.txt"]}', "[]"]
)
def test_another_programs_index_vouches_for_nothing(text):
    Path("notes.txt").write_text("mine")
    Path("results.json").write_text(text)
    refused(r"results\.json: is not known", run, detail(), ".")


def test_an_index_cannot_name_a_users_file_into_removal():
    run(detail(), "out", report=False)
    for name in ("notes.txt", "out/notes.txt"):
        Path(name).write_text("mine")
    data = json.loads(Path("out/results.json").read_text())
    Path("out/results.json").write_text(json.dumps(data | {"files": [*data["files"], "notes.txt", "../notes.txt"]}))
    run(detail(), "out", report=False)
    assert Path("notes.txt").read_text() == Path("out/notes.txt").read_text() == "mine"


def test_a_result_that_the_user_has_edited_is_refused_and_so_is_a_link():
    run(detail(), "out", report=False)
    Path("out/details.csv").write_text(Path("out/details.csv").read_text() + "checked by me\n")
    Path("out/spectra.csv").rename("kept.csv")
    Path("out/spectra.csv").symlink_to("../kept.csv")
    refused(r"spectra\.csv: is a link.* Also in the way: details\.csv", run, detail(71), "out", report=False)
    Path("out/spectra.csv").unlink()
    refused(r"details\.csv: seems to have been changed", run, detail(71), "out", report=False)


def test_a_copy_by_hard_links_keeps_the_earlier_results():
    run(detail(), "out", report=False)
    shutil.copytree("out", "copy", copy_function=os.link)
    before = contents("copy")
    run(detail(71), "out", report=False)
    assert contents("copy") == before != contents("out")


def test_a_file_that_appears_while_writing_is_not_overwritten():
    def progress(step, _):
        if step == "Drawing the report":
            Path("details.csv").write_text("mine")

    with pytest.raises(InputError, match=r"details\.csv"):
        run(detail()).write(".", progress=progress)
    assert contents() == {"details.csv": b"mine"}


def test_a_sweep_spares_its_rows():
    Path("sweep.csv").write_text(f"{THICKNESS}\n10\n")
    refused(r"sweep\.csv: is an input", sweep, cantilever(), out=".", rows="sweep.csv")


def test_a_sweep_spares_a_file_that_only_one_of_its_runs_names():
    for name in ("a.csv", "sweep.csv"):
        Path(name).write_text(SPECTRUM)
    vary = {"detail.0.spectrum.0.file": ["a.csv", "sweep.csv"]}
    refused(r"sweep\.csv: is an input", sweep, detail(file="a.csv"), vary, ".")


@pytest.mark.parametrize("deck", ["model.inp", "main.inp"])
def test_an_export_spares_the_deck_that_it_reads(deck):
    nodes = "1, 0, 0, 0\n2, 100, 0, 0\n3, 100, 100, 0\n4, 0, 100, 0"
    Path("model.inp").write_text(f"*NODE\n{nodes}\n*ELEMENT, TYPE=S4\n1, 1, 2, 3, 4\n")
    Path("main.inp").write_text("*INCLUDE, INPUT=model.inp\n")
    study = Study({"model": {"kind": "mesh", "file": deck, "groups": {"all": 10}}})
    refused(r"model\.inp: is an input", export, study, ".")


def test_all_commands_share_a_folder_and_run_again():
    for thickness in (10, 12):
        run(cantilever(**{THICKNESS: thickness}), ".", report=False)
        sweep(detail(), {"detail.0.category": [80]}, ".", report=False)
        export(cantilever(**{THICKNESS: thickness}), ".")
        verify(".", only=["plate"])
    wanted = "results.json model.vtu sweep.json sweep.csv model.py model.inp model.step validation.md validation.csv"
    assert set(wanted.split()) <= set(contents())
    assert open_results(".").tables["plates"]["thickness [mm]"] == [12]
    for name in ("model.py", "model.inp", "model.step", "validation.md", "validation.csv"):
        Path(name).write_bytes(Path(name).read_bytes()[:-20])
    refused(r"model\.py: seems to have been changed.*model\.inp, model\.step", export, cantilever(), ".")
    refused(r"validation\.md: seems to have been changed.*validation\.csv", verify, ".")


def test_runs_that_write_at_once_leave_one_whole_set():
    results, errors = [run(detail(category)) for category in (36, 56, 80, 112)], []

    def write(result):
        try:
            for _ in range(3):
                result.write("out", report=False)
        except Exception as error:
            errors.append(error)

    threads = [threading.Thread(target=write, args=(result,)) for result in results]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    stored = open_results("out")
    assert (errors, set(contents("out"))) == ([], {"results.json", *stored["files"]})
    assert stored.tables["details"]["category"] == [stored["details.d.category"]]


def test_a_format_that_cannot_hold_the_model_is_left_out_with_its_reason(monkeypatch, capsys):
    def refuse(*_, **__):
        raise AnalysisError("CalculiX cannot hold this link")

    export(cantilever(), "out")
    monkeypatch.setattr(_export, "abaqus_deck", refuse)
    status, _, error = command(capsys, "export", "plates", "--out", "out")
    assert (status, "model.inp was not written: CalculiX cannot hold this link" in error) == (0, True)
    assert set(contents("out")) == {"model.py", "model.step"}
    with pytest.warns(UserWarning, match="cannot hold this link"):
        assert [path.name for path in export(cantilever(), "out")] == ["model.py", "model.step"]
    assert command(capsys, "export", "plates", "--format", "abaqus", "--format", "step", "--out", "other")[0] == 1
    assert not Path("other").exists()


def test_a_deck_that_would_buckle_under_a_temperature_is_left_out():
    study = cantilever(load=[{"case": "warm", "plates": "strip", "temperature": 10}], buckling={"cases": ["warm"]})
    with pytest.warns(UserWarning, match=r"model\.inp was not written.*temperature of case 'warm'"):
        assert [path.name for path in export(study, "out")] == ["model.py", "model.step"]


@pytest.mark.parametrize("options", [[], ["--markdown"]])
def test_a_schema_replaces_only_a_schema(options, capsys, monkeypatch):
    monkeypatch.setattr(_schema, "schema", cache(_schema.schema))
    Path("study.toml").write_text("mine")
    assert [command(capsys, "schema", *options, "--out", name)[0] for name in ("a", "a", "study.toml")] == [0, 0, 2]
    assert Path("study.toml").read_text() == "mine"


def test_a_screenshot_replaces_only_a_screenshot(monkeypatch):
    from matplotlib import image

    monkeypatch.setattr(_view, "field_names", lambda _: ["thickness"])
    monkeypatch.setattr(_view, "_draw", lambda model, field, file: image.imsave(file, [[0, 1]]))
    run(cantilever(), ".", report=False)
    image.imsave("photo.png", [[0, 1]])
    for _ in range(2):
        view(".", screenshot="view.png")
    assert (image.imread("view.png") == image.imread("photo.png")).all()
    refused(r"photo\.png: is not known", view, ".", screenshot="photo.png")


def test_folders_of_a_release_without_checksums_are_written_again():
    shutil.copytree(RELEASED, ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
    run("study.toml", "run", report=False)
    sweep(detail(), {"detail.0.category": [80]}, "sweep", report=False)
    assert all("checksums" in json.loads(Path(f"{path}.json").read_text()) for path in ("run/results", "sweep/sweep"))


def test_a_file_that_was_replaced_or_edited_in_such_a_folder_is_kept():
    shutil.copytree(RELEASED, ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
    Path("run/spectra.csv").write_text(SPECTRUM)
    os.utime("run/details.csv", (time.time() + 60,) * 2)
    refused(r"details\.csv: seems to have been changed.*spectra\.csv", run, "study.toml", "run")
    run(cantilever(), "run", report=False)
    assert Path("run/spectra.csv").read_text() == SPECTRUM
    assert Path("run/details.csv").exists()


def test_exports_and_validations_without_seals_are_written_again():
    export(cantilever(), "out")
    verify("out", only=["plate"])
    for file in Path("out").iterdir():
        file.write_bytes(re.sub(rb".*SHA-256.*\n", b"", file.read_bytes()))
    # Any program that is built on Open CASCADE writes such a STEP file.
    shutil.copy("out/model.step", "model.step")
    refused(r"model\.step: is not known", export, cantilever(), ".")
    export(cantilever(), "out")
    verify("out", only=["plate"])
    assert sum(b"SHA-256" in text for text in contents("out").values()) == 4
