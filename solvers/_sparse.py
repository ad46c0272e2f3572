"""The default solver: our shell element, and one Cholesky factorisation for every right-hand side."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Literal

import numpy as np
from scipy import sparse

from ..core import Table
from ..core._arrays import Floats, Ints, Sparse
from ..core._progress import Progress, silent
from ..core._stopwatch import Stopwatch
from ._assembly import stiffness_matrix
from ._backends import Backend, choose_backend
from ._system import Response, System

# Entries of one block of right-hand sides. It bounds memory, and keeps sizes within the libraries' 32 bits.
BLOCK_ENTRIES = 2**24


class SparseSolver(Table):
    """Our shell element with a supernodal Cholesky factorisation."""

    backend: Literal["auto", "pardiso", "cholmod", "splu"] = "auto"

    @contextmanager
    def factorise(self, system: System, progress: Progress = silent) -> Iterator["_Factorised"]:
        with closing(_Factorised(system, choose_backend(self.backend), progress)) as factorised:
            yield factorised


class _Factorised:
    def __init__(self, system: System, backend: Backend, progress: Progress) -> None:
        self.description = f"sparse: DKMQ and DKMT shells, {backend.title}"
        self.warnings = (backend.warning,) if backend.warning else ()
        self._system, self._progress, self._watch = system, progress, Stopwatch()
        self.timings = self._watch.seconds
        self._fixed = np.flatnonzero(system.fixed)
        progress("Assembling", None)
        with self._watch.time("assemble"):
            stiffness = stiffness_matrix(system.mesh)
            self._fixed_rows = stiffness[self._fixed]
            upper = _constrained_upper(stiffness, system)
            del stiffness
        progress("Factorising", None)
        with self._watch.time("factorise"):
            self._factor = backend.factorise(upper)

    def static(self, loads: Floats) -> Response:
        flat = loads.reshape(len(loads), -1)
        displacements = self._solve(sparse.csr_array(flat), slice(None), "Solving load cases")
        reactions = -displacements * self._system.springs.ravel()
        reactions[:, self._fixed] = (self._fixed_rows @ displacements.T).T - flat[:, self._fixed]
        return Response(displacements.reshape(loads.shape), reactions.reshape(loads.shape))

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        return self._solve(functionals, dofs, "Solving influence surfaces")

    def close(self) -> None:
        self._factor.close()

    def _solve(self, loads: Sparse, keep: Ints | slice, step: str) -> Floats:
        count, size = loads.shape
        width = max(1, BLOCK_ENTRIES // size)
        blocks = []
        with self._watch.time("solve"):
            for start in range(0, count, width):
                self._progress(step, start / count)
                block = loads[start : start + width].toarray().T
                block[self._fixed] = 0.0
                blocks.append(self._factor.solve(block)[keep].T)
        return np.concatenate(blocks)


def _constrained_upper(stiffness: Sparse, system: System) -> Sparse:
    """The upper triangle, with springs added and fixed degrees of freedom uncoupled.

    Zeros stay as entries: a node's six rows then share one pattern, which the libraries turn into supernodes.
    """
    size = stiffness.shape[0]
    index = stiffness.indices.dtype
    rows = np.repeat(np.arange(size, dtype=index), np.diff(stiffness.indptr))
    kept = stiffness.indices >= rows
    rows, columns, values = rows[kept], stiffness.indices[kept], stiffness.data[kept]
    starts = np.searchsorted(rows, np.arange(size + 1, dtype=index)).astype(index)
    diagonal = values[starts[:-1]] + system.springs.ravel()
    fixed = system.fixed.ravel()
    values[fixed[rows] | fixed[columns]] = 0.0
    values[starts[:-1]] = diagonal
    return sparse.csr_array((values, columns, starts), shape=stiffness.shape)
