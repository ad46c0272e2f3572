import numpy as np
import pytest
from grids import grid_mesh, held
from scipy import sparse
from studies import cantilever

from boxgirder.core import InputError
from boxgirder.pipeline import run
from boxgirder.postproc.stress.readings import readings_at
from boxgirder.postproc.stress.recovery import stress_functionals
from boxgirder.solvers.assembly import stiffness_matrix
from boxgirder.solvers.sparse import backends as _backends
from boxgirder.solvers.sparse import solver as _sparse
from boxgirder.solvers.sparse.solver import SparseSolver

USABLE = [name for name, backend in _backends.BACKENDS.items() if not backend.fault()]


@pytest.fixture(scope="module")
def system():
    def vault(u, v):
        return 900 * u, 400 * np.sin(v), 400 * np.cos(v)

    mesh, u, _ = grid_mesh(vault, 12, 8, 8.0, triangles=0.2, jitter=0.2)
    system = held(mesh, (u == 0, "ux uy uz"))
    system.springs[u == 1, 2] = 500.0
    return system


@pytest.mark.parametrize("backend", USABLE)
def test_every_backend_gives_the_dense_solution(system, backend):
    loads = np.random.default_rng(0).normal(size=(3, *system.fixed.shape))
    free = ~system.fixed.ravel()
    matrix = stiffness_matrix(system).toarray()[np.ix_(free, free)]
    with SparseSolver(backend=backend).factorise(system) as factorised:
        displacements = factorised.static(loads).displacements.reshape(3, -1)
    np.testing.assert_allclose(
        displacements[:, free],
        np.linalg.solve(matrix, loads.reshape(3, -1)[:, free].T).T,
        atol=1e-8 * abs(displacements).max(),
    )
    assert not displacements[:, ~free].any()


@pytest.mark.parametrize("backend", USABLE)
def test_influence_ordinate_is_the_directly_solved_stress(system, backend, monkeypatch):
    mesh = system.mesh
    monkeypatch.setattr(_sparse, "BLOCK_ENTRIES", 2 * system.fixed.size)
    readings = [readings_at(mesh, mesh.centres[element], (1, 0, 0), "top")[0] for element in (5, 20, 41, 60, 77)]
    functionals = stress_functionals(mesh, readings)
    dofs = np.random.default_rng(1).choice(system.fixed.size, 40, replace=False)
    loads = np.eye(system.fixed.size)[dofs].reshape(len(dofs), -1, 6)
    with SparseSolver(backend=backend).factorise(system) as factorised:
        direct = functionals @ factorised.static(loads).displacements.reshape(len(dofs), -1).T
        np.testing.assert_allclose(
            factorised.influence(sparse.csr_array(functionals), dofs), direct, rtol=1e-8, atol=1e-11 * abs(direct).max()
        )


def test_default_is_a_cholesky_library():
    result = run(cantilever())
    assert "PARDISO" in result["solver"] or "CHOLMOD" in result["solver"]
    assert not result.warnings


def test_last_resort_says_so(monkeypatch):
    def absent():
        raise ImportError("not here")

    for name in ("pardiso", "cholmod"):
        monkeypatch.setitem(_backends.BACKENDS, name, _backends.Backend(name, absent, None))
    assert "last resort" in run(cantilever()).warnings[0]
    with pytest.raises(InputError, match=r"solver\.backend: cholmod cannot be used here"):
        run(cantilever(**{"solver.backend": "cholmod"}))
