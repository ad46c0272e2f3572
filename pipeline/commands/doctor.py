"""What this machine can run."""

import platform
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version

import numpy as np

from ...core import AnalysisError
from ...core.plugins import GROUPS
from ...core.progress import silent
from ...core.scratch import temporary_folder
from ...core.validation import read_table
from ...geometry import Material, Mesh, Outline, Plate
from ...geometry.materials import STEEL
from ...geometry.meshing.mesh import Part
from ...geometry.meshing.mesher import mesh_plates
from ...geometry.meshing.sizing import MeshSettings
from ...solvers import Solver, System
from ...solvers.sparse.backends import BACKENDS, choose_backend
from ...solvers.sparse.solver import SparseSolver
from ..cache.store import Store
from ..results.output import write_vtu
from ..study.registry import Registry
from .view import view

# The strip that each solver is tried on, in mm, N and MPa. It is clamped at one end and loaded at the other.
_LENGTH, _WIDTH, _THICKNESS = 1000.0, 100.0, 10.0
_MODULUS, _FORCE = 210_000.0, 100.0
_ELEMENTS = 20
# The deviation from beam theory that is allowed. A four-node shell's own is about 1 / (4 n²) with n elements.
_WITHIN = 0.005


@dataclass(frozen=True)
class Diagnosis:
    name: str
    works: bool
    needed: bool  # by every run
    note: str
    wrong: bool = False  # it runs, and its answer is not the right one


class _WrongAnswerError(AnalysisError):
    pass


def doctor() -> list[Diagnosis]:
    """Try each library, and solve a small cantilever with each solver.

    Every entry has `name`, `works`, `needed` (by every run), `wrong` (it gave a wrong answer) and a `note` with any
    remedy.
    """
    registry = Registry()
    found = [Diagnosis("boxgirder", True, True, f"{version('boxgirder')} on Python {platform.python_version()}")]
    found.append(_try("gmsh", _mesher, needed=True))
    default = choose_backend("auto")
    for name, backend in BACKENDS.items():
        found.append(_try(name, partial(_sparse_solver, name), needed=backend is default))
    for name in registry.names("solvers"):
        if name != "sparse":
            found.append(_try(name, partial(_other_solver, name, registry)))
    found += [_try("OpenGL", _drawing), _try("cache", _cache)]
    for group in GROUPS:
        for name in registry.names(group):
            loaded = _try(f"plug-in {name}", lambda group=group, name=name: str(registry.get(name, group)))
            found += [] if loaded.works else [loaded]
    return found


def _try(name: str, test: Callable[[], str], needed: bool = False) -> Diagnosis:
    try:
        return Diagnosis(name, True, needed, test())
    except Exception as error:
        return Diagnosis(name, False, needed, str(error), wrong=isinstance(error, _WrongAnswerError))


def _mesher() -> str:
    mesh_plates([Plate("test", Outline.circle((0, 0, 0), 100, (0, 0, 1)), 10)], MeshSettings(size=50))
    return version("gmsh")


def _drawing() -> str:
    with temporary_folder() as folder:
        mesh = Mesh(np.eye(3), np.array([[0, 1, 2, 2]]), np.zeros(1, int), (Part("", 1.0, STEEL),))
        write_vtu(folder / "model.vtu", System(mesh, np.zeros((3, 6), bool), np.zeros((3, 6))), [], [])
        view(folder, screenshot=folder / "test.png")
    return "for `boxgirder view`; the report needs none"


def _cache() -> str:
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


def _sparse_solver(name: str) -> str:
    backend = BACKENDS[name]
    if fault := backend.fault():
        raise AnalysisError(f"{backend.title} does not load ({fault}); pip installs it by the name in brackets")
    _, accuracy = _solve_cantilever(SparseSolver.model_validate({"backend": name}))
    title = f"{backend.title}, the default" if backend is choose_backend("auto") else backend.title
    return f"{title}; {accuracy}"


def _other_solver(name: str, registry: Registry) -> str:
    solver_class = registry.get(name, "solvers")
    if required := [key for key, field in solver_class.model_fields.items() if field.is_required()]:
        return f"it loads, but was not tried, because it needs solver.{required[0]}"
    description, accuracy = _solve_cantilever(read_table(solver_class, {}, "solver"))
    return f"{description.removeprefix(f'{name}: ')}; {accuracy}"


def _solve_cantilever(solver: Solver) -> tuple[str, str]:
    """The solver's description, and how near it comes to beam theory, in words. Refuses a wrong answer."""
    system = _cantilever()
    loads = np.zeros((1, *system.fixed.shape))
    loads[0, -2:, [0, 2]] = _FORCE / 2
    with solver.factorise(system, silent) as factorised:
        response = factorised.static(loads)
        description = factorised.description
    tip = response.displacements[0, -1]
    inertia = _WIDTH * _THICKNESS**3 / 12
    comparisons = {
        "deflection": (tip[2], _FORCE * _LENGTH**3 / (3 * _MODULUS * inertia), "mm"),
        "extension": (tip[0], _FORCE * _LENGTH / (_MODULUS * _WIDTH * _THICKNESS), "mm"),
        "clamping moment": (response.reactions[0, :2, 4].sum(), _FORCE * _LENGTH, "N mm"),
    }
    for quantity, (solved, exact, unit) in comparisons.items():
        if not np.isclose(solved, exact, rtol=_WITHIN, atol=0):
            raise _WrongAnswerError(
                f"gives a cantilever's {quantity} as {solved:.4g} {unit}, where beam theory has {exact:.4g}; "
                "do not use it, and install it again"
            )
    solved, exact, _ = comparisons["deflection"]
    return description, f"a cantilever deflects {solved:.2f} mm, against {exact:.2f} by beam theory"


def _cantilever() -> System:
    """It needs no mesher. The first two nodes are clamped, and the last two are at the tip."""
    x, y = np.meshgrid(np.linspace(0, _LENGTH, _ELEMENTS + 1), [0, _WIDTH], indexing="ij")
    nodes = np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)])
    corners = 2 * np.arange(_ELEMENTS)[:, None] + np.array([0, 2, 3, 1])
    strip = Part("strip", _THICKNESS, Material(youngs_modulus=_MODULUS, poisson_ratio=0))
    fixed = np.zeros((len(nodes), 6), bool)
    fixed[:2] = True
    return System(Mesh(nodes, corners, np.zeros(_ELEMENTS, int), (strip,)), fixed, np.zeros(fixed.shape))
