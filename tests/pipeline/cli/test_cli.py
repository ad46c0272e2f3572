import json
import subprocess
import sys
from pathlib import Path

import pytest
from studies import command

from boxgirder.core import InputError
from boxgirder.pipeline import Study, bundled_studies, init, run
from boxgirder.pipeline.cli.main import main
from boxgirder.pipeline.runner.prepare import prepare
from boxgirder.pipeline.study.library import bundled_texts
from boxgirder.pipeline.study.registry import Registry


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_installed_command_runs_a_study():
    words = [
        Path(sys.executable).with_name("boxgirder"),
        "run",
        "plates",
        "--set",
        "load.0.force.0=100 kN",
        "--no-cache",
    ]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    results = json.loads(Path("plates-results/results.json").read_text())
    assert results["probes"]["hole edge"]["stress"]["pull"] == pytest.approx(
        run("plates")["probes.hole edge.stress.pull"] / 2
    )
    assert results["format"] == 1
    assert results["mesh"]["dofs"] == 6 * results["mesh"]["nodes"]
    assert set(results["timings"]) == {"mesh", "assemble", "factorise", "solve", "postprocess"}
    assert "Meshing" in done.stderr
    assert "hole edge" in done.stdout


def marked_by_size(study):
    """The Messina studies take seconds each to validate. The demo stands for them among the quick tests."""
    is_large = study.startswith("messina") and study != "messina-deck"
    return pytest.param(study, marks=pytest.mark.long if is_large else ())


@pytest.mark.parametrize("name", [*map(marked_by_size, bundled_studies()), "box_girder"])
def test_init_writes_a_valid_study_and_never_overwrites(name, capsys):
    assert name in command(capsys, "list")[1]
    assert command(capsys, "init", name)[0] == 0
    if name in (
        "messina-bridge-deck",
        "messina-scf",
        "messina-semi-local",
    ):  # joining its plates is left to the long tests
        assert not prepare(Study.load(f"{name}.toml")).warnings
    else:
        assert command(capsys, "validate", f"{name}.toml")[:2] == (0, f"{name}.toml: valid\n")
    Path(f"{name}.toml").write_text("mine")
    assert command(capsys, "init", name)[0] == 2
    assert Path(f"{name}.toml").read_text() == "mine"


@pytest.mark.parametrize("kind", Registry().names("models"))
def test_every_model_has_a_study_to_start_from(kind):
    assert f'kind = "{kind}"' in init(kind).read_text()


def test_strict_turns_a_failed_check_into_status_three(capsys):
    words = ["run", "orthotropic-deck", "--no-report", "--set", "mesh.size=300", "--set"]
    assert command(capsys, *words, "detail.0.category=36")[0] == 0
    status, printed, _ = command(capsys, *words, "detail.0.category=36", "--strict")
    assert (status, "NOT MET" in printed) == (3, True)
    assert command(capsys, *words, "detail.0.category=160", "--strict")[0] == 0


def test_a_mechanism_is_status_one_and_leaves_earlier_results(capsys):
    command(capsys, "run", "plates")
    before = {file.name: file.read_bytes() for file in Path("plates-results").iterdir()}
    status, _, error = command(capsys, "run", "plates", "--set", "support.0.fix=['ux', 'uy', 'uz']")
    assert status == 1
    assert error.splitlines()[-1] == "error: mechanism: plate 'strip' can rotate freely about y (ry); add a support"
    assert {file.name: file.read_bytes() for file in Path("plates-results").iterdir()} == before


def test_debug_gives_the_traceback():
    with pytest.raises(InputError):
        main(["run", "plates", "--set", "mesh.size=-1", "--debug"])


def test_doctor(capsys):
    status, printed, _ = command(capsys, "doctor")
    assert status == 0
    assert "the default" in printed


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_files_saved_on_windows(encoding):
    text = bundled_texts()["plates"].replace("hole edge", "bord été").replace("\n", "\r\n")
    Path("pont é.toml").write_bytes(text.encode(encoding))
    assert Study.load("pont é.toml").data == Study.load("plates", {"probe.0.name": "bord été"}).data


def test_a_study_is_never_changed_in_place():
    study = Study.load("plates")
    study.data["mesh"]["size"] = 1
    assert (
        study.changed({"mesh.size": 5, "probe[0].name": "1.0 t"})
        .changed({"probe.1.0 t.face": "top"})
        .data["probe"][0]["face"]
        == "top"
    )
    assert study.data == Study.load("plates").data
