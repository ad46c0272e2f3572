"""The default solver: our shell element, and one Cholesky factorisation for every right-hand side."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import ClassVar, Literal

import numpy as np
from scipy import sparse

from ...core import Table
from ...core.arrays import Bools, Floats, Ints, Sparse
from ...core.progress import Progress, silent
from ...core.stopwatch import Stopwatch
from ..assembly import stiffness_matrix
from ..constraints.ties import reduced, reduction_of
from ..elements.formulations import formulation_names
from ..system import Response, System
from .backends import Backend, choose_backend

# Entries of one block of right-hand sides. It bounds memory, and keeps sizes within the libraries' 32 bits.
BLOCK_ENTRIES = 2**24


class SparseSolver(Table):
    """Our shell element with a supernodal Cholesky factorisation."""

    supports: ClassVar[tuple[str, ...]] = ("beams", "links")

    backend: Literal["auto", "pardiso", "cholmod", "splu"] = "auto"

    @contextmanager
    def factorise(self, system: System, progress: Progress = silent) -> Iterator["_Factorised"]:
        with closing(_Factorised(system, choose_backend(self.backend), progress)) as factorised:
            yield factorised


class _Factorised:
    def __init__(self, system: System, backend: Backend, progress: Progress) -> None:
        self.description = f"sparse: {formulation_names(system.mesh)} shells, {backend.title}"
        self.warnings = (backend.warning,) if backend.warning else ()
        self._system, self._progress, self._watch = system, progress, Stopwatch()
        self.timings = self._watch.seconds
        progress("Assembling", None)
        with self._watch.time("assemble"):
            stiffness = stiffness_matrix(system)
            self._reduction = reduction_of(system.ties, system.mesh.nodes, system.fixed)
            self._fixed = self._inactive = system.fixed.ravel()
            if self._reduction:
                stiffness, self._inactive = reduced(stiffness, self._reduction), self._fixed | self._reduction.dependent
            self._fixed_rows = (sparse.diags_array(1.0 * self._fixed).tobsr((6, 6)) @ stiffness).tocsr()[self._fixed]
            upper = upper_triangle(stiffness, self._inactive)
            del stiffness
        progress("Factorising", None)
        with self._watch.time("factorise"):
            self._factor = backend.factorise(upper)

    def static(self, loads: Floats) -> Response:
        flat = sparse.csr_array(loads.reshape(len(loads), -1))
        displacements = self._solve(flat, slice(None), "Solving load cases")
        reactions = -displacements * self._system.springs.ravel()
        resisted = self._fixed_rows @ (displacements * ~self._inactive).T
        reactions[:, self._fixed] = resisted.T - self._reduce(flat)[:, self._fixed].toarray()
        return Response(displacements.reshape(loads.shape), reactions.reshape(loads.shape))

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        whole = len(dofs) == functionals.shape[1] and bool((np.diff(dofs) == 1).all())
        return self._solve(functionals, slice(None) if whole else dofs, "" if whole else "Solving influence surfaces")

    def close(self) -> None:
        self._factor.close()

    def _reduce(self, loads: Sparse) -> Sparse:
        return loads @ self._reduction.matrix if self._reduction else loads

    def _solve(self, loads: Sparse, keep: Ints | slice, step: str) -> Floats:
        count, size = loads.shape
        width = max(1, BLOCK_ENTRIES // size)
        blocks = []
        with self._watch.time("solve"):
            for start in range(0, count, width):
                if step:
                    self._progress(step, start / count)
                block = self._reduce(loads[start : start + width]).toarray().T
                block[self._inactive] = 0.0
                solved = self._factor.solve(block)
                blocks.append((self._reduction.matrix[keep] @ solved if self._reduction else solved[keep]).T)
        return np.concatenate(blocks)


def upper_triangle(stiffness: Sparse, inactive: Bools) -> Sparse:
    """In CSR form, with the inactive degrees of freedom uncoupled.

    Zeros stay as entries: a node's six rows then share one pattern, which the libraries turn into supernodes.
    """
    stiffness.sort_indices()
    nodes = np.arange(stiffness.shape[0] // 6)
    rows = np.repeat(nodes, np.diff(stiffness.indptr))
    kept = stiffness.indices >= rows
    rows, columns, blocks = rows[kept], stiffness.indices[kept], stiffness.data[kept]
    active = ~inactive.reshape(-1, 6)
    partly = active.sum(axis=1) < 6
    touched = np.flatnonzero(partly[rows] | partly[columns])
    blocks[touched] *= active[rows[touched], :, None] & active[columns[touched], None, :]
    starts = np.searchsorted(rows, np.r_[nodes, len(nodes)]).astype(columns.dtype)
    blocks.reshape(-1, 36)[starts[:-1], ::7] += ~active

    # What is left below the diagonal is the first i entries of each node's row i.
    whole = sparse.bsr_array((blocks, columns, starts), shape=stiffness.shape).tocsr()
    surplus = np.tile(np.arange(6), len(nodes))
    above = np.ones(whole.nnz, bool)
    for place in range(5):
        above[whole.indptr[:-1][surplus > place] + place] = False
    starts = (whole.indptr - np.r_[0, np.cumsum(surplus)]).astype(whole.indices.dtype)
    return sparse.csr_array((whole.data[above], whole.indices[above], starts), shape=stiffness.shape)
