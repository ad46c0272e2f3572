"""Finds the lowest positive eigenvalues λ of K φ = λ G φ, by the Lanczos method with a shift.

K is the stiffness. G is the mass for vibration, and minus the geometric stiffness for buckling.

K - s G is positive definite for any shift s below the lowest positive λ, and for no other. So a Cholesky factorisation
that succeeds proves that no mode is missed below the shift. The shift also puts the wanted modes at one end of the
spectrum, far from those of the reversed load.
"""

from collections.abc import Callable
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from ...core import AnalysisError
from ...core.arrays import Floats, Sparse
from ..assembly import stiffness_matrix
from ..constraints.ties import reduced, reduction_of
from ..sparse.backends import Backend, Factorisation
from ..sparse.triangle import upper_triangle
from ..system import System

# A shift is tried at this share of the least upper bound on the lowest eigenvalue,
_TRIAL_SHARE = 0.9
# and the search ends once a shift of at least this share has succeeded.
_SUFFICIENT_SHARE = 0.7
_MOST_SHIFTS = 20
# After a shift has failed, the next is looked for between it and a value that is at most this many times smaller.
_WIDEST_BRACKET = 64
# The number of vectors from which an upper bound is estimated.
_KRYLOV_VECTORS = 24
# A vector adds nothing to the earlier ones if only this share of its length is at right angles to them.
_LEAST_NEW_SHARE = 1e-10
# The settings of the Lanczos method.
_LEAST_LANCZOS_VECTORS = 40
_MOST_RESTARTS = 100
_TOLERANCE = 1e-8
# A value of 1 / λ below this share of the largest is a rounded zero, and no mode.
_ROUNDING = 1e-12


class Eigenpairs(NamedTuple):
    """k eigenvalues, and their modes."""

    values: Floats  # (k,), in rising order
    shapes: Floats  # (k, nodes, 6), each with a largest translation of 1


class Eigenproblem:
    """K φ = λ G φ for a system with its supports and links.

    Args:
        system: It gives K.
        g_matrix: G, (6 * nodes, 6 * nodes) in blocks of 6 × 6.
        backend: The library that factorises.
    """

    def __init__(self, system: System, g_matrix: Sparse, backend: Backend) -> None:
        self._backend = backend
        self._dof_count = system.fixed.size
        self._stiffness = stiffness_matrix(system)
        self._g_matrix = g_matrix
        self._reduction = reduction_of(system.ties, system.mesh.nodes, system.fixed)
        # A degree of freedom is inactive if it is fixed, or follows others through a link.
        self._is_inactive = system.fixed.ravel()
        if self._reduction:
            self._stiffness = reduced(self._stiffness, self._reduction)
            self._g_matrix = reduced(g_matrix, self._reduction)
            self._is_inactive = self._is_inactive | self._reduction.dependent
        self._start_vector = np.random.default_rng(0).standard_normal(self._dof_count)

    def lowest(self, count: int, limit: float | None) -> Eigenpairs:
        """Up to `count` of the lowest positive eigenvalues, with their modes.

        Args:
            count: How many are wanted.
            limit: Only those below it are given. With None, G must have no negative part, and then needs no shift.
        """
        if limit:
            shift, factorisation = self._find_shift(limit)
        else:
            shift = 0.0
            factorisation = self._factorise(shift)

        # The Lanczos method gives the inverses 1 / (λ - shift), and finds fewer of them than there are unknowns.
        active_count = int((~self._is_inactive).sum())
        count = min(count, active_count - 1)
        inverses = np.empty(0)
        vectors = np.empty((self._dof_count, 0))
        with closing(factorisation):
            if shift != limit and count > 0:
                inverses, vectors = self._lanczos(factorisation, shift, count)

        least_inverse = _ROUNDING * inverses.max(initial=0)
        if limit and limit > shift:
            least_inverse = 1 / (limit - shift)
        order = np.argsort(-inverses)
        kept = order[inverses[order] > least_inverse]
        return Eigenpairs(values=shift + 1 / inverses[kept], shapes=self._shapes(vectors[:, kept]))

    def _shapes(self, vectors: Floats) -> Floats:
        """The modes (k, nodes, 6) of eigenvectors (6 * nodes, k). The largest component of each is made positive."""
        vectors = np.where(self._is_inactive[:, None], 0.0, vectors)
        if self._reduction:
            vectors = self._reduction.matrix @ vectors
        shapes = vectors.T.reshape(vectors.shape[1], self._dof_count // 6, 6)
        for shape in shapes:
            # A mode of pure twist has no translation, and keeps its size.
            size = np.linalg.norm(shape[:, :3], axis=1).max() or 1
            largest_component = shape.flat[abs(shape).argmax()]
            shape /= size * np.sign(largest_component)
        return shapes

    def _lanczos(self, factorisation: Factorisation, shift: float, count: int) -> tuple[Floats, Floats]:
        """The `count` largest values of 1 / (λ - shift), and their vectors as columns. Fewer may converge."""

        def times_g(vector: Floats) -> Floats:
            return self._product(self._g_matrix, vector)

        def times_shifted_stiffness(vector: Floats) -> Floats:
            product = self._product(self._stiffness, vector) - shift * times_g(vector)
            # As in the matrix that was factorised, an inactive degree of freedom has a 1 on the diagonal.
            return np.where(self._is_inactive, vector, product)

        def solve(vector: Floats) -> Floats:
            return _solve_one(factorisation, vector)

        vector_count = max(3 * count, _LEAST_LANCZOS_VECTORS)
        try:
            inverses, vectors = eigsh(
                self._operator(times_g),
                k=count,
                M=self._operator(times_shifted_stiffness),
                Minv=self._operator(solve),
                which="LA",
                v0=self._start_vector,
                ncv=min(vector_count, self._dof_count),
                maxiter=_MOST_RESTARTS,
                tol=_TOLERANCE,  # pyright: ignore[reportArgumentType]
            )
        except ArpackNoConvergence as error:
            if not len(error.eigenvalues):
                raise AnalysisError("the eigenvalues did not converge; ask for fewer modes") from error
            return error.eigenvalues, error.eigenvectors
        return inverses, vectors

    def _find_shift(self, limit: float) -> tuple[float, Factorisation]:
        """A shift a little below the lowest eigenvalue, with its factorisation. It is `limit` if none lies below it."""
        shift = 0.0
        factorisation = self._factorise(shift)
        upper_bound = self._upper_bound(factorisation)
        failed_shift = np.inf
        for _ in range(_MOST_SHIFTS):
            if shift == limit or shift >= _SUFFICIENT_SHARE * min(upper_bound, failed_shift):
                break
            trial = min(_TRIAL_SHARE * upper_bound, limit)
            if trial >= _TRIAL_SHARE * failed_shift:
                # The bound has proved too high, so the eigenvalue is bracketed instead.
                bracket_start = max(shift, failed_shift / _WIDEST_BRACKET)
                trial = np.sqrt(bracket_start * failed_shift)
            try:
                trial_factorisation = self._factorise(trial)
            except AnalysisError:
                failed_shift = trial
                continue
            factorisation.close()
            shift = trial
            factorisation = trial_factorisation
            upper_bound = min(upper_bound, self._upper_bound(factorisation))
        return shift, factorisation

    def _upper_bound(self, factorisation: Factorisation) -> float:
        """An upper bound on the lowest positive eigenvalue, by the Rayleigh-Ritz method. It may be infinite."""
        basis = self._krylov_basis(factorisation)
        if not basis.size:
            return np.inf
        projected_g = basis.T @ (self._g_matrix @ basis)
        projected_stiffness = basis.T @ (self._stiffness @ basis)
        largest_inverse = linalg.eigh(projected_g, projected_stiffness, eigvals_only=True)[-1]
        return 1 / largest_inverse if largest_inverse > 0 else np.inf

    def _krylov_basis(self, factorisation: Factorisation) -> Floats:
        """Orthonormal columns (6 * nodes, k). Each comes from the one before it by a step of inverse iteration."""
        basis = np.empty((self._dof_count, 0))
        vector = self._start_vector
        for _ in range(_KRYLOV_VECTORS):
            vector = _solve_one(factorisation, self._product(self._g_matrix, vector))
            whole_length = np.linalg.norm(vector)
            # The second pass removes what rounding has left of the earlier vectors.
            for _ in range(2):
                vector = vector - basis @ (basis.T @ vector)
            new_length = np.linalg.norm(vector)
            if new_length <= _LEAST_NEW_SHARE * whole_length:
                break
            vector = vector / new_length
            basis = np.column_stack([basis, vector])
        return basis

    def _factorise(self, shift: float) -> Factorisation:
        """Factorise K - shift G. Raises AnalysisError if that is not positive definite."""
        # A sum of matrices drops the blocks that are zero, but each node must keep its block on the diagonal.
        tiny_diagonal = 1e-200 * sparse.eye_array(self._dof_count).tobsr((6, 6))
        # The whole matrix gets no name, so that its memory is free again before the factorisation starts.
        upper = upper_triangle(self._stiffness - shift * self._g_matrix + tiny_diagonal, self._is_inactive)
        return self._backend.factorise(upper)

    def _product(self, matrix: Sparse, vector: Floats) -> Floats:
        """A matrix times a vector, without the rows and columns of the inactive degrees of freedom."""
        active_part = np.where(self._is_inactive, 0.0, vector)
        return np.where(self._is_inactive, 0.0, matrix @ active_part)

    def _operator(self, times_vector: Callable[[Floats], Floats]) -> Any:
        shape = (self._dof_count, self._dof_count)
        return LinearOperator(shape, matvec=times_vector, dtype=float)  # pyright: ignore[reportCallIssue]


def _solve_one(factorisation: Factorisation, right_hand_side: Floats) -> Floats:
    return factorisation.solve(right_hand_side[:, None])[:, 0]
