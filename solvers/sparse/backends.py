"""Libraries that factorise a sparse, symmetric, positive definite matrix."""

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

NOT_POSITIVE = "the stiffness matrix is not positive definite; look for very soft springs or extreme plate sizes"


class Factorisation(Protocol):
    def solve(self, loads: Floats) -> Floats:
        """For right-hand sides (n, k)."""
        ...

    def close(self) -> None: ...


class _Pardiso:
    @staticmethod
    def load() -> Any:
        # Without this hint pypardiso runs the linker, then walks the whole environment, to find MKL.
        for path in sorted(Path(sys.prefix).glob("lib/libmkl_rt.so*"))[:1]:
            os.environ.setdefault("PYPARDISO_MKL_RT", str(path))
        return import_module("pypardiso.pardiso_wrapper")

    def __init__(self, upper: Sparse) -> None:
        self._wrapper = self.load()
        self._upper = upper
        self._solver = self._wrapper.PyPardisoSolver(mtype=2)
        # Our own settings: METIS ordering, and none of the iterative refinement that triples the cost of a solve.
        self._solver.set_iparm(1, 1)
        self._solver.set_iparm(2, 2)
        try:
            self._call(12, np.zeros((upper.shape[0], 1)))
        except BaseException:
            self.close()
            raise

    def solve(self, loads: Floats) -> Floats:
        return self._call(33, np.asfortranarray(loads))

    def close(self) -> None:
        self._solver.free_memory(everything=True)

    def _call(self, phase: int, loads: Floats) -> Floats:
        # The wrapper's public methods keep a copy of the matrix and compare it at every solve.
        self._solver.set_phase(phase)
        try:
            return self._solver._call_pardiso(self._upper, loads)
        except self._wrapper.PyPardisoError as error:
            if error.value in (-2, -9):
                raise MemoryError from error
            raise AnalysisError(NOT_POSITIVE if error.value == -4 else str(error)) from error


class _Cholmod:
    @staticmethod
    def load() -> Any:
        import_module("cvxopt.cholmod")
        return import_module("cvxopt")

    def __init__(self, upper: Sparse) -> None:
        cvxopt = self._cvxopt = self.load()
        entries = upper.tocoo()
        rows, columns = (cvxopt.matrix(index.astype(np.int64)) for index in (entries.col, entries.row))
        lower = cvxopt.spmatrix(cvxopt.matrix(entries.data), rows, columns, upper.shape)
        cvxopt.cholmod.options["supernodal"] = 2
        self._factor = cvxopt.cholmod.symbolic(lower)
        try:
            cvxopt.cholmod.numeric(lower, self._factor)
        except ArithmeticError as error:
            raise AnalysisError(NOT_POSITIVE) from error

    def solve(self, loads: Floats) -> Floats:
        solution = self._cvxopt.matrix(np.asfortranarray(loads))
        self._cvxopt.cholmod.solve(self._factor, solution)
        return np.array(solution)

    def close(self) -> None:
        self._factor = None


class _Splu:
    @staticmethod
    def load() -> Any:
        return import_module("scipy.sparse.linalg")

    def __init__(self, upper: Sparse) -> None:
        whole = (upper + sparse.triu(upper, k=1).T).tocsc()
        try:
            self._factor = self.load().splu(
                whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
            )
        except RuntimeError as error:
            raise AnalysisError(NOT_POSITIVE) from error
        if (self._factor.U.diagonal() <= 0).any():
            raise AnalysisError(NOT_POSITIVE)

    def solve(self, loads: Floats) -> Floats:
        return self._factor.solve(loads)

    def close(self) -> None:
        del self._factor


@dataclass(frozen=True)
class Backend:
    title: str
    load: Callable[[], Any]
    factorise: Callable[[Sparse], Factorisation]  # from the upper triangle in CSR form
    warning: str = ""

    def fault(self) -> str:
        """Why it cannot be used on this machine; empty if it can."""
        try:
            self.load()
        except (ImportError, OSError) as error:
            return str(error) or type(error).__name__
        return ""


# Fastest first.
BACKENDS = {
    "pardiso": Backend("PARDISO (pypardiso)", _Pardiso.load, _Pardiso),
    "cholmod": Backend("CHOLMOD (cvxopt)", _Cholmod.load, _Cholmod),
    "splu": Backend(
        "SuperLU (scipy)",
        _Splu.load,
        _Splu,
        "solved with scipy's splu, the last resort: it is several times slower than a Cholesky library and needs more "
        "memory; 'pip install cvxopt' brings one",
    ),
}


def choose_backend(name: str) -> Backend:
    if name == "auto":
        return next(backend for backend in BACKENDS.values() if not backend.fault())
    if fault := BACKENDS[name].fault():
        raise InputError(f"{BACKENDS[name].title} cannot be used here ({fault}); leave the key out", "solver.backend")
    return BACKENDS[name]
