"""A solver is given beams and links only if it declares them."""

import re
from pathlib import Path

import pytest
from calculix_cases import TABLES, strip
from girders import box
from studies import cantilever

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run, validate

MANUAL = (Path(__file__).parents[2] / "docs" / "how-to/plugins/solver-plugins.md").read_text(encoding="utf-8")
# It borrows our shell's stiffness, and does the rest as the manual says.
OUTSIDE = """
from contextlib import contextmanager
from typing import ClassVar

import numpy as np
from scipy.sparse.linalg import splu

from boxgirder.core import Table
from boxgirder.solvers import Response, System
from boxgirder.solvers.assembly import stiffness_matrix


class Solved:
    description, warnings, timings = "outside", (), {}

    def __init__(self, system):
        shells = stiffness_matrix(System(system.mesh, system.fixed, system.springs)).tocsr()
        self.system, self.links, self.stiffness = system, system.link_matrix(), shells + system.beam_stiffness()
        self.free = self.links[:, (abs(self.links).sum(axis=0) > 0) & ~system.fixed.ravel()]
        self.factor = splu((self.free.T @ self.stiffness @ self.free).tocsc())

    def static(self, loads):
        forces = loads.reshape(len(loads), -1).T
        moved = self.free @ self.factor.solve(self.free.T @ forces)
        held = (self.links.T @ (self.stiffness @ moved - forces)).T.reshape(loads.shape)
        moved = moved.T.reshape(loads.shape)
        return Response(moved, np.where(self.system.fixed, held, -self.system.springs * moved))

    def influence(self, functionals, dofs):
        return (self.free @ self.factor.solve((functionals @ self.free).toarray().T))[dofs].T


class Silent(Table):
    @contextmanager
    def factorise(self, system, progress):
        yield Solved(system)


class Beams(Silent):
    supports: ClassVar = ("beams",)


class Both(Silent):
    supports: ClassVar = ("beams", "links")


PLUGINS = {"solvers": {"silent": Silent, "beams": Beams, "both": Both}}
"""


def with_solver(study, kind, folder, text=OUTSIDE):
    (folder / "mine.py").write_text(text)
    return Study(study.given | {"solver": {"kind": kind}}, plugins=[folder / "mine.py"])


def movements(study):
    return [case["max_displacement"] for case in run(study)["cases"].values()]


@pytest.mark.parametrize(
    ("study", "kind", "message"),
    [
        (lambda: strip(**TABLES["rib"]), "silent", r"'silent' does not declare beams .* \[\[beam\]\]"),
        (lambda: strip(**TABLES["rigid link held"]), "beams", r"'beams' does not declare links .* \[\[link\]\]"),
        (box, "silent", r"does not declare links .* \[\[end\]\]"),
        (lambda: Study.load("continuous-girder"), "silent", "does not declare beams .* whole bridge"),
        (lambda: Study.load("messina-semi-local"), "beams", "does not declare links .* whole bridge"),
    ],
)
def test_a_solver_is_refused_what_it_does_not_declare(tmp_path, study, kind, message):
    with pytest.raises(InputError, match=rf"solver\.kind: .*{message}"):
        validate(with_solver(study(), kind, tmp_path))


def test_a_solver_that_declares_nothing_solves_shells(tmp_path):
    expected = 100 * 1000**3 / (3 * 210000 * 1e5 / 12)
    assert movements(with_solver(cantilever(), "silent", tmp_path)) == pytest.approx([expected], rel=1e-3)


@pytest.mark.parametrize("link", ["distributing link held", "link on springs"])
def test_beams_and_links_can_be_read_or_handed_on_as_the_manual_says(tmp_path, link):
    study = strip(**TABLES["rib"], **TABLES[link]).changed({"mesh.size": 50})
    (example,) = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    ours = movements(study)
    assert movements(with_solver(study, "both", tmp_path)) == pytest.approx(ours, rel=1e-5)
    assert movements(with_solver(study, "counting", tmp_path, example)) == pytest.approx(ours, rel=1e-9)


def test_a_whole_bridges_beams_bring_their_dead_load_stiffness(tmp_path):
    study = Study.load("suspension-bridge")
    study = Study({"model": study.given["model"], "load": [{"case": "heat", "temperature": 20}]})
    assert movements(with_solver(study, "beams", tmp_path))[1] == pytest.approx(movements(study)[1], rel=1e-4)
