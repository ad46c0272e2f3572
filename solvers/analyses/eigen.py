"""Buckling factors and natural frequencies: the lowest positive λ of K φ = λ G φ."""

from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from ...core import AnalysisError
from ...core.arrays import Floats, Sparse
from ..assembly import geometric_matrix, mass_matrix, stiffness_matrix
from ..constraints.ties import reduced, reduction_of
from ..sparse.backends import Backend, Factorisation
from ..sparse.solver import upper_triangle
from ..system import System

# A factor is looked for up to that at which the largest stress would strain the steel by this much. Beyond it the
# equations have roots that are no buckling of a plate, but of the material.
LARGEST_STRAIN = 0.25
# The shift is tried at this share of the least bound on the first factor, and kept once it is within `NEAR_ENOUGH`.
SHIFT, NEAR_ENOUGH = 0.9, 0.7
_KRYLOV_VECTORS, _MOST_SHIFTS, _MOST_RESTARTS = 24, 20, 100


@dataclass(frozen=True, eq=False)
class Modes:
    values: Floats  # (k,), rising
    shapes: Floats  # (k, nodes, 6), each with a largest translation of 1


@dataclass(frozen=True, eq=False)
class Buckling:
    stresses: Floats  # (elements, points, 3), on the mid-surface at the integration points
    tensions: Floats  # of the beam elements

    def modes(self, system: System, count: int, backend: Backend) -> Modes:
        members = system.members
        stiffnesses = [beam.material.youngs_modulus * beam.section.values()[0] for beam in members.beams]
        strain = max(
            (abs(self.stresses).max(axis=(1, 2)) / system.mesh.material("youngs_modulus")).max(initial=0),
            (abs(self.tensions) / members.by_element(stiffnesses)).max(initial=0),
        )
        if not strain:
            return Modes(np.empty(0), np.empty((0, *system.fixed.shape)))
        pencil = _Pencil(system, -geometric_matrix(system, self.stresses, self.tensions), backend)
        return pencil.lowest(count, LARGEST_STRAIN / strain)


@dataclass(frozen=True, eq=False)
class Vibration:
    added: Floats  # (nodes,), tonnes

    def modes(self, system: System, count: int, backend: Backend) -> Modes:
        """Their values are in Hz."""
        found = _Pencil(system, mass_matrix(system, self.added), backend).lowest(count, None)
        return Modes(np.sqrt(found.values) / (2 * np.pi), found.shapes)


class _Pencil:
    """K - s G is positive definite for any shift s below the lowest positive λ, and for no other.

    So a Cholesky factorisation that succeeds proves that no mode is missed below the shift. It also puts the wanted
    modes at one end of the spectrum, far from those of the load reversed.
    """

    def __init__(self, system: System, second: Sparse, backend: Backend) -> None:
        self.first, self.second, self.backend = stiffness_matrix(system), second, backend
        self.reduction = reduction_of(system.ties, system.mesh.nodes, system.fixed)
        self.inactive = system.fixed.ravel()
        if self.reduction:
            self.first, self.second = (reduced(matrix, self.reduction) for matrix in (self.first, second))
            self.inactive = self.inactive | self.reduction.dependent
        self.start = np.random.default_rng(0).standard_normal(len(self.inactive))

    def lowest(self, count: int, limit: float | None) -> Modes:
        """With no `limit`, G has no negative part and needs no shift."""
        shift, factor = self._shifted(limit) if limit else (0.0, self._factorise(0.0))
        size, values, vectors = len(self.start), np.empty(0), np.empty((len(self.start), 0))
        with closing(factor):
            if shift != limit and (wanted := min(count, int((~self.inactive).sum()) - 1)) > 0:
                values, vectors = self._lanczos(factor, shift, wanted)
        largest = 1 / (limit - shift) if limit and limit > shift else 1e-12 * values.max(initial=0)
        order = [index for index in np.argsort(-values) if values[index] > largest]
        shapes = vectors[:, order] * ~self.inactive[:, None]
        shapes = (self.reduction.matrix @ shapes if self.reduction else shapes).T.reshape(len(order), size // 6, 6)
        for shape in shapes:
            shape /= (np.linalg.norm(shape[:, :3], axis=1).max() or 1) * np.sign(shape.flat[abs(shape).argmax()])
        return Modes(shift + 1 / values[order], shapes)

    def _lanczos(self, factor: Factorisation, shift: float, count: int) -> Any:
        """The largest of 1 / (λ - shift), and their vectors."""

        def operator(apply: Any) -> Any:
            return LinearOperator((len(self.start),) * 2, matvec=apply, dtype=float)  # pyright: ignore[reportCallIssue]

        try:
            return eigsh(
                operator(lambda x: self._times(self.second, x)),
                count,
                operator(
                    lambda x: self._times(self.first, x) - shift * self._times(self.second, x) + self.inactive * x
                ),
                Minv=operator(lambda x: factor.solve(x[:, None])[:, 0]),
                which="LA",
                v0=self.start,
                ncv=min(max(3 * count, 40), len(self.start)),
                maxiter=_MOST_RESTARTS,
                tol=1e-8,  # pyright: ignore[reportArgumentType]
            )
        except ArpackNoConvergence as error:
            if not len(error.eigenvalues):
                raise AnalysisError("the eigenvalues did not converge; ask for fewer modes") from error
            return error.eigenvalues, error.eigenvectors

    def _shifted(self, limit: float) -> tuple[float, Factorisation]:
        """A shift a little below the lowest factor; or `limit`, if there is none below that."""
        low, high, factor = 0.0, np.inf, self._factorise(0.0)
        bound = self._bound(factor)
        for _ in range(_MOST_SHIFTS):
            if low == limit or low >= NEAR_ENOUGH * min(bound, high):
                break
            trial = min(SHIFT * bound, limit)
            # Where the estimate has been too high, the factor is bracketed instead.
            trial = trial if trial < SHIFT * high else np.sqrt(max(low, high / 64) * high)
            try:
                better = self._factorise(trial)
            except AnalysisError:
                high = trial
                continue
            factor.close()
            low, factor = trial, better
            bound = min(bound, self._bound(factor))
        return low, factor

    def _bound(self, factor: Factorisation) -> float:
        """An upper one on the lowest factor, by Rayleigh and Ritz on a few Krylov vectors."""
        basis = np.empty((len(self.start), 0))
        vector = self.start
        for _ in range(_KRYLOV_VECTORS):
            vector = factor.solve(self._times(self.second, vector)[:, None])[:, 0]
            size = np.linalg.norm(vector)
            for _ in range(2):
                vector = vector - basis @ (basis.T @ vector)
            if np.linalg.norm(vector) <= 1e-10 * size:
                break
            basis = np.column_stack([basis, vector := vector / np.linalg.norm(vector)])
        second, first = (basis.T @ (matrix @ basis) for matrix in (self.second, self.first))
        largest = linalg.eigh(second, first, eigvals_only=True)[-1] if basis.size else 0.0
        return 1 / largest if largest > 0 else np.inf

    def _factorise(self, shift: float) -> Factorisation:
        # A sum of matrices drops the blocks that are zero, and a node must keep its own.
        trace = 1e-200 * sparse.eye_array(len(self.start)).tobsr((6, 6))
        return self.backend.factorise(upper_triangle(self.first - shift * self.second + trace, self.inactive))

    def _times(self, matrix: Sparse, vector: Floats) -> Floats:
        return ~self.inactive * (matrix @ (~self.inactive * vector))
