"""`doctor`: what this machine can run, and how to get what it lacks."""

import platform
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version

import numpy as np

from ...core import AnalysisError
from ...core.plugins import GROUPS
from ...core.scratch import temporary_folder
from ...core.validation import read_table
from ...geometry import Mesh, Outline, Plate
from ...geometry.materials import STEEL
from ...geometry.meshing.mesh import Part
from ...geometry.meshing.mesher import mesh_plates
from ...geometry.meshing.sizing import MeshSettings
from ...solvers import System
from ...solvers.sparse.backends import BACKENDS, choose_backend
from ...solvers.sparse.solver import SparseSolver
from ..cache.store import Store
from ..results.output import write_vtu
from ..study.registry import Registry
from .cantilever import WrongAnswerError, solve_cantilever
from .view import view


@dataclass(frozen=True)
class Diagnosis:
    """The state of one library, solver or plug-in on this machine.

    Attributes:
        name: What was tried.
        works: It ran, and its answer was right.
        needed: Every run needs it.
        note: What was seen, with any remedy.
        wrong: It ran, and its answer was not right.
    """

    name: str
    works: bool
    needed: bool
    note: str
    wrong: bool = False


def doctor() -> list[Diagnosis]:
    """Try each library, and solve a small cantilever with each solver.

    Every entry has `name`, `works`, `needed` (by every run), `wrong` (it gave a wrong answer) and a `note` with any
    remedy. A plug-in that is not a solver has an entry only if it does not load.

    Example:
        ```python
        for diagnosis in doctor():
            print(diagnosis.name, diagnosis.works, diagnosis.note)
        ```
    """
    registry = Registry()
    releases = f"{version('boxgirder')} on Python {platform.python_version()}"
    return [
        Diagnosis("boxgirder", works=True, needed=True, note=releases),
        _diagnose("gmsh", _try_mesher, needed=True),
        *_diagnose_solvers(registry),
        _diagnose("OpenGL", _try_drawing),
        _diagnose("cache", _try_cache),
        *_diagnose_broken_plugins(registry),
    ]


def _diagnose(name: str, trial: Callable[[], str], needed: bool = False) -> Diagnosis:
    """A trial returns a note if all is well. Otherwise it raises an error, whose text becomes the note."""
    try:
        note = trial()
    except Exception as error:
        return Diagnosis(name, works=False, needed=needed, note=str(error), wrong=isinstance(error, WrongAnswerError))
    return Diagnosis(name, works=True, needed=needed, note=note)


def _diagnose_solvers(registry: Registry) -> list[Diagnosis]:
    """Each backend of the sparse solver, and then each other solver."""
    diagnoses = []
    default_backend = choose_backend("auto")
    for name, backend in BACKENDS.items():
        diagnoses.append(_diagnose(name, partial(_try_sparse_backend, name), needed=backend is default_backend))
    for name in registry.names("solvers"):
        if name != "sparse":
            diagnoses.append(_diagnose(name, partial(_try_other_solver, name, registry)))
    return diagnoses


def _diagnose_broken_plugins(registry: Registry) -> list[Diagnosis]:
    broken = []
    for group in GROUPS:
        for name in registry.names(group):
            diagnosis = _diagnose(f"plug-in {name}", partial(_try_loading, name, group, registry))
            if not diagnosis.works:
                broken.append(diagnosis)
    return broken


def _try_mesher() -> str:
    disc = Plate("test", Outline.circle((0, 0, 0), 100, (0, 0, 1)), 10)
    mesh_plates([disc], MeshSettings(size=50))
    return version("gmsh")


def _try_drawing() -> str:
    """Save a picture of one triangle."""
    nodes = np.eye(3)
    corners = np.array([[0, 1, 2, 2]])
    triangle = Mesh(nodes, corners, np.zeros(1, int), (Part("", 1.0, STEEL),))
    unsupported = System(triangle, np.zeros((3, 6), bool), np.zeros((3, 6)))
    with temporary_folder() as folder:
        write_vtu(folder / "model.vtu", unsupported, [], [])
        view(folder, screenshot=folder / "test.png")
    return "for `boxgirder view`; the report needs none"


def _try_cache() -> str:
    """Write a file in the usual folder of the cache."""
    folder = Store(True).folder
    assert folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise AnalysisError(
            f"{folder} cannot be written ({error.strerror}), so nothing is reused; set BOXGIRDER_CACHE to another "
            "folder"
        ) from error
    return str(folder)


def _try_sparse_backend(name: str) -> str:
    backend = BACKENDS[name]
    fault = backend.fault()
    if fault:
        raise AnalysisError(f"{backend.title} does not load ({fault}); pip installs it by the name in brackets")
    trial = solve_cantilever(SparseSolver.model_validate({"backend": name}))
    title = f"{backend.title}, the default" if backend is choose_backend("auto") else backend.title
    return f"{title}; {trial.accuracy}"


def _try_other_solver(name: str, registry: Registry) -> str:
    solver_class = registry.get(name, "solvers")
    required_keys = [key for key, field in solver_class.model_fields.items() if field.is_required()]
    if required_keys:
        return f"it loads, but was not tried, because it needs solver.{required_keys[0]}"
    trial = solve_cantilever(read_table(solver_class, {}, "solver"))
    description = trial.solver_description.removeprefix(f"{name}: ")
    return f"{description}; {trial.accuracy}"


def _try_loading(name: str, group: str, registry: Registry) -> str:
    return str(registry.get(name, group))
