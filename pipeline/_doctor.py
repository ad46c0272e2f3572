"""What this machine can run."""

import platform
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import numpy as np
from scipy import sparse

from ..core import AnalysisError
from ..geometry import Mesh, Outline, Plate
from ..geometry._material import STEEL
from ..geometry._mesh import Part
from ..geometry._mesher import mesh_plates
from ..geometry._sizing import MeshSettings
from ..solvers import System
from ..solvers._backends import BACKENDS, Backend, choose_backend
from ..solvers._opensees import opensees_version
from ._cache.store import Store
from ._output import write_vtu
from ._registry import GROUPS, Registry
from ._view import view


@dataclass(frozen=True)
class Diagnosis:
    name: str
    works: bool
    needed: bool  # by every run
    note: str


def doctor() -> list[Diagnosis]:
    """Try each library. Every entry has `name`, `works`, `needed` (by every run) and a `note` with any remedy."""
    registry = Registry()
    found = [Diagnosis("boxgirder", True, True, f"{version('boxgirder')} on Python {platform.python_version()}")]
    found.append(_try("gmsh", _mesher, needed=True))
    found += [_try(name, lambda backend=backend: _factoriser(backend)) for name, backend in BACKENDS.items()]
    found.append(_try("opensees", lambda: f"OpenSees {opensees_version()}"))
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
        return Diagnosis(name, False, needed, str(error))


def _mesher() -> str:
    mesh_plates([Plate("test", Outline.circle((0, 0, 0), 100, (0, 0, 1)), 10)], MeshSettings(size=50))
    return version("gmsh")


def _drawing() -> str:
    with tempfile.TemporaryDirectory(prefix="boxgirder-") as name:
        mesh = Mesh(np.eye(3), np.array([[0, 1, 2, 2]]), np.zeros(1, int), (Part("", 1.0, STEEL),))
        write_vtu(Path(name) / "model.vtu", System(mesh, np.zeros((3, 6), bool), np.zeros((3, 6))), [], [])
        view(name, screenshot=Path(name) / "test.png")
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


def _factoriser(backend: Backend) -> str:
    if fault := backend.fault():
        raise AnalysisError(f"{backend.title} does not load ({fault}); pip installs it by the name in brackets")
    factor = backend.factorise(sparse.csr_array([[4.0, 1.0], [0.0, 3.0]]))
    solution = factor.solve(np.array([[6.0], [7.0]]))
    factor.close()
    if not np.allclose(solution.ravel(), [1, 2]):
        raise AnalysisError(f"{backend.title} gives a wrong solution")
    return backend.title + (", the default" if backend is choose_backend("auto") else "")
