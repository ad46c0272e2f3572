"""The default solver: our shell element, and one Cholesky factorisation that serves every right-hand side."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import ClassVar, Literal

import numpy as np
from scipy import sparse

from ...core import Table
from ...core.arrays import Floats, Ints, Sparse
from ...core.progress import Progress, silent
from ...core.stopwatch import Stopwatch
from ..assembly import stiffness_matrix
from ..constraints.ties import reduced, reduction_of
from ..elements.formulations import formulation_names
from ..system import Response, System
from .backends import Backend, choose_backend
from .triangle import upper_triangle

# The most entries in one block of right-hand sides. It bounds memory, and keeps sizes within the libraries' 32 bits.
BLOCK_ENTRIES = 2**24
_ALL_DOFS = slice(None)


class SparseSolver(Table):
    """`kind = "sparse"`: the default solver, with the built-in shell elements and a Cholesky factorisation."""

    supports: ClassVar[tuple[str, ...]] = ("beams", "links")

    backend: Literal["auto", "pardiso", "cholmod", "splu"] = "auto"
    """The library that factorises the stiffness matrix. With "auto", the first of "pardiso", "cholmod" and "splu" that
    loads is used.
    """

    @contextmanager
    def factorise(self, system: System, progress: Progress = silent) -> Iterator["_Factorised"]:
        """Assemble and factorise a system's stiffness. Leaving the context frees the memory of the factors."""
        with closing(_Factorised(system, choose_backend(self.backend), progress)) as factorised:
            yield factorised


class _Factorised:
    """A system whose stiffness is factorised.

    With links, all displacements are u = T q, for the matrix T of the reduction. The equations are then solved for q.
    """

    def __init__(self, system: System, backend: Backend, progress: Progress) -> None:
        self.description = f"sparse: {formulation_names(system.mesh)} shells, {backend.title}"
        self.warnings = (backend.warning,) if backend.warning else ()
        self._system = system
        self._progress = progress
        self._stopwatch = Stopwatch()
        self.timings = self._stopwatch.seconds

        progress("Assembling", None)
        with self._stopwatch.time("assemble"):
            stiffness = stiffness_matrix(system)
            self._reduction = reduction_of(system.ties, system.mesh.nodes, system.fixed)
            self._is_fixed = system.fixed.ravel()
            # A degree of freedom is inactive if it is fixed, or follows others through a link.
            self._is_inactive = self._is_fixed
            if self._reduction:
                stiffness = reduced(stiffness, self._reduction)
                self._is_inactive = self._is_fixed | self._reduction.dependent
            # The rows of the fixed degrees of freedom give the reactions. The others are cleared before the matrix
            # changes its form, so that it is not copied whole.
            keep_fixed_rows = sparse.diags_array(self._is_fixed.astype(float)).tobsr((6, 6))
            self._fixed_rows = (keep_fixed_rows @ stiffness).tocsr()[self._is_fixed]
            upper = upper_triangle(stiffness, self._is_inactive)
            del stiffness, keep_fixed_rows  # The factorisation needs their memory.

        progress("Factorising", None)
        with self._stopwatch.time("factorise"):
            self._factorisation = backend.factorise(upper)

    def static(self, loads: Floats) -> Response:
        """The response to k cases of nodal loads, (k, nodes, 6) in N and N mm."""
        load_rows = sparse.csr_array(loads.reshape(len(loads), -1))
        displacements = self._solve(load_rows, _ALL_DOFS, "Solving load cases")

        reactions = -displacements * self._system.springs.ravel()
        internal_forces = self._fixed_rows @ np.where(self._is_inactive, 0.0, displacements).T
        loads_on_supports = self._reduced_loads(load_rows)[:, self._is_fixed].toarray()
        reactions[:, self._is_fixed] = internal_forces.T - loads_on_supports
        return Response(displacements.reshape(loads.shape), reactions.reshape(loads.shape))

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        """The value of each functional (r, 6 * nodes) under a unit load on each of `dofs`, as (r, len(dofs)).

        The stiffness is symmetric, so these are the displacements under each functional, taken as a load.
        """
        wants_all_dofs_in_order = len(dofs) == functionals.shape[1] and (np.diff(dofs) == 1).all()
        if wants_all_dofs_in_order:
            return self._solve(functionals, _ALL_DOFS, progress_text="")
        return self._solve(functionals, dofs, "Solving influence surfaces")

    def close(self) -> None:
        self._factorisation.close()

    def _reduced_loads(self, loads: Sparse) -> Sparse:
        """The rows of loads, with those on dependent degrees of freedom passed through the links."""
        return loads @ self._reduction.matrix if self._reduction else loads

    def _solve(self, loads: Sparse, wanted_dofs: Ints | slice, progress_text: str) -> Floats:
        """The displacements (k, wanted) under the rows of `loads` (k, 6 * nodes). An empty text shows no progress."""
        case_count, dof_count = loads.shape
        cases_per_block = max(1, BLOCK_ENTRIES // dof_count)
        blocks = []
        with self._stopwatch.time("solve"):
            for start in range(0, case_count, cases_per_block):
                if progress_text:
                    self._progress(progress_text, start / case_count)
                blocks.append(self._solve_block(loads[start : start + cases_per_block], wanted_dofs))
        return np.concatenate(blocks)

    def _solve_block(self, loads: Sparse, wanted_dofs: Ints | slice) -> Floats:
        right_hand_sides = self._reduced_loads(loads).toarray().T
        right_hand_sides[self._is_inactive] = 0.0
        solutions = self._factorisation.solve(right_hand_sides)
        if self._reduction:
            return (self._reduction.matrix[wanted_dofs] @ solutions).T
        return solutions[wanted_dofs].T
