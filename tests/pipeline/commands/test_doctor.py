"""`doctor` holds each solver to beam theory, and OpenSees runs where it has no MUMPS."""

import sys

import pytest
from studies import cantilever, command

from boxgirder.pipeline import doctor, run
from boxgirder.pipeline.commands import doctor as _doctor
from boxgirder.solvers.opensees import solver as _opensees
from boxgirder.solvers.sparse import backends as _backends

# OpenSees as built without MUMPS. It refuses a name that it does not know, and sets up nothing for "Petsc".
WITHOUT_MUMPS = """
import runpy, sys
from pathlib import Path
script = Path({script!r})
ops = runpy.run_path(str(script.with_name("model.py")))["load_opensees"]()
system = ops.system
ops.system = lambda name, *options: system({instead!r}) if name == "Mumps" else system(name, *options)
runpy.run_path(str(script), run_name="__main__")
"""


@pytest.fixture(autouse=True)
def _without_drawing(monkeypatch):
    monkeypatch.setattr(_doctor, "_try_drawing", str)


@pytest.mark.usefixtures("opensees")
def test_each_solver_gives_the_deflection_of_beam_theory():
    notes = {diagnosis.name: diagnosis.note for diagnosis in doctor() if diagnosis.works}
    for name in ("cholmod", "splu", "opensees"):
        # 100 N × (1000 mm)³ / (3 × 210,000 MPa × 8333 mm⁴)
        assert "deflects 19.0" in notes[name]
        assert "against 19.05" in notes[name]


def test_a_solver_that_runs_and_is_wrong_fails_the_command(capsys, monkeypatch):
    solve = _backends._Splu.solve
    monkeypatch.setattr(_backends._Splu, "solve", lambda self, loads: 1.02 * solve(self, loads))
    status, printed, _ = command(capsys, "doctor")
    (line,) = [line for line in printed.splitlines() if "WRONG" in line]
    assert (status, line.split()[0], "deflection as 19.43 mm" in line) == (1, "splu", True)


@pytest.mark.usefixtures("opensees")
@pytest.mark.parametrize("instead", ["NoSuchSystem", "Petsc"])
def test_opensees_without_mumps_gives_the_same_answer_and_says_so(instead, monkeypatch):
    script = WITHOUT_MUMPS.format(script=_opensees.CHILD[-1], instead=instead)
    monkeypatch.setattr(_opensees, "CHILD", [sys.executable, "-c", script])
    result = run(cantilever(), solver="opensees")
    assert result["cases.tip.max_displacement"] == pytest.approx(19.05, rel=2e-3)
    assert "UMFPACK" in result["solver"]
    assert any("has no MUMPS" in warning for warning in result.warnings)
