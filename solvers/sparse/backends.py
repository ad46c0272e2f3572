"""Libraries that factorise a sparse, symmetric, positive definite matrix.

Each is given the matrix's upper triangle in CSR form, and is imported only when it is used.
"""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from scipy import sparse

from ...core import AnalysisError, InputError
from ...core.arrays import Floats, Sparse

_NOT_POSITIVE_DEFINITE = (
    "the stiffness matrix is not positive definite; look for very soft springs or extreme plate sizes"
)


class Factorisation(Protocol):
    """A matrix (n, n) that has been factorised."""

    def solve(self, loads: Floats) -> Floats:
        """The solutions (n, k) for k right-hand sides (n, k)."""
        ...

    def close(self) -> None:
        """Free the memory of the factors."""
        ...


class _Pardiso:
    """PARDISO from Intel's MKL, through pypardiso."""

    # PARDISO's codes for a type of matrix, for two phases of its work, and for errors.
    _REAL_POSITIVE_DEFINITE = 2
    _ANALYSE_AND_FACTORISE = 12
    _SOLVE = 33
    _OUT_OF_MEMORY = (-2, -9)
    _BAD_PIVOT = -4

    @staticmethod
    def load() -> Any:
        # Without this hint pypardiso runs the linker, and then searches the whole environment, to find MKL.
        libraries = sorted(Path(sys.prefix).glob("lib/libmkl_rt.so*"))
        if libraries:
            os.environ.setdefault("PYPARDISO_MKL_RT", str(libraries[0]))
        return import_module("pypardiso.pardiso_wrapper")

    def __init__(self, upper: Sparse) -> None:
        self._wrapper = self.load()
        self._upper = upper
        self._solver = self._wrapper.PyPardisoSolver(mtype=self._REAL_POSITIVE_DEFINITE)
        # Use our settings instead of the defaults. That turns off iterative refinement, which triples a solve's cost.
        self._solver.set_iparm(1, 1)
        # Order the equations with METIS.
        self._solver.set_iparm(2, 2)
        no_loads = np.zeros((upper.shape[0], 1))
        try:
            self._run(self._ANALYSE_AND_FACTORISE, no_loads)
        except BaseException:
            self.close()
            raise

    def solve(self, loads: Floats) -> Floats:
        return self._run(self._SOLVE, np.asfortranarray(loads))

    def close(self) -> None:
        self._solver.free_memory(everything=True)

    def _run(self, phase: int, loads: Floats) -> Floats:
        self._solver.set_phase(phase)
        try:
            # The wrapper's public methods would keep a copy of the matrix, and compare it at every solve.
            return self._solver._call_pardiso(self._upper, loads)
        except self._wrapper.PyPardisoError as error:
            if error.value in self._OUT_OF_MEMORY:
                raise MemoryError from error
            if error.value == self._BAD_PIVOT:
                raise AnalysisError(_NOT_POSITIVE_DEFINITE) from error
            raise AnalysisError(str(error)) from error


class _Cholmod:
    """CHOLMOD from SuiteSparse, through cvxopt."""

    _ALWAYS_SUPERNODAL = 2

    @staticmethod
    def load() -> Any:
        import_module("cvxopt.cholmod")
        return import_module("cvxopt")

    def __init__(self, upper: Sparse) -> None:
        cvxopt = self.load()
        self._cvxopt = cvxopt
        # CHOLMOD takes the lower triangle, so rows and columns change places.
        entries = upper.tocoo()
        rows = cvxopt.matrix(entries.col.astype(np.int64))
        columns = cvxopt.matrix(entries.row.astype(np.int64))
        lower = cvxopt.spmatrix(cvxopt.matrix(entries.data), rows, columns, upper.shape)
        cvxopt.cholmod.options["supernodal"] = self._ALWAYS_SUPERNODAL
        self._factor = cvxopt.cholmod.symbolic(lower)
        try:
            cvxopt.cholmod.numeric(lower, self._factor)
        except ArithmeticError as error:
            raise AnalysisError(_NOT_POSITIVE_DEFINITE) from error

    def solve(self, loads: Floats) -> Floats:
        # CHOLMOD overwrites the right-hand sides with the solutions.
        solutions = self._cvxopt.matrix(np.asfortranarray(loads))
        self._cvxopt.cholmod.solve(self._factor, solutions)
        return np.array(solutions)

    def close(self) -> None:
        self._factor = None


class _Splu:
    """SuperLU from scipy. It is always there, but it makes an LU factorisation of the whole matrix."""

    @staticmethod
    def load() -> Any:
        return import_module("scipy.sparse.linalg")

    def __init__(self, upper: Sparse) -> None:
        matrix = (upper + sparse.triu(upper, k=1).T).tocsc()
        try:
            self._factor = self.load().splu(
                matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
            )
        except RuntimeError as error:
            raise AnalysisError(_NOT_POSITIVE_DEFINITE) from error
        # The pivots are taken from the diagonal, so they are all positive only if the matrix is positive definite.
        pivots = self._factor.U.diagonal()
        if (pivots <= 0).any():
            raise AnalysisError(_NOT_POSITIVE_DEFINITE)

    def solve(self, loads: Floats) -> Floats:
        return self._factor.solve(loads)

    def close(self) -> None:
        del self._factor


@dataclass(frozen=True)
class Backend:
    """One of the libraries."""

    title: str  # for the report
    load: Callable[[], Any]  # imports the library
    factorise: Callable[[Sparse], Factorisation]  # raises AnalysisError if the matrix is not positive definite
    warning: str = ""  # for every run that uses it

    def fault(self) -> str:
        """Why the library cannot be used on this machine. It is empty if it can be used."""
        try:
            self.load()
        except (ImportError, OSError) as error:
            return str(error) or type(error).__name__
        return ""


# The fastest comes first.
BACKENDS = {
    "pardiso": Backend(title="PARDISO (pypardiso)", load=_Pardiso.load, factorise=_Pardiso),
    "cholmod": Backend(title="CHOLMOD (cvxopt)", load=_Cholmod.load, factorise=_Cholmod),
    "splu": Backend(
        title="SuperLU (scipy)",
        load=_Splu.load,
        factorise=_Splu,
        warning=(
            "solved with scipy's splu, the last resort: it is several times slower than a Cholesky library and needs "
            "more memory; install a faster library with 'pip install cvxopt'"
        ),
    ),
}


def choose_backend(name: str) -> Backend:
    """The library of that name, or for "auto" the fastest that works here. Raises InputError if it cannot be used."""
    if name == "auto":
        return next(backend for backend in BACKENDS.values() if not backend.fault())
    backend = BACKENDS[name]
    fault = backend.fault()
    if fault:
        raise InputError(f"{backend.title} cannot be used here ({fault}); leave the key out", "solver.backend")
    return backend
