"""What every kind of probe comes down to on a mesh: some linear functionals, and the worst of them."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Sparse, first_largest
from .readings import Reading

# Degrees from a weld toe's normal within which a principal stress counts: IIW-1823-07, 2.2.3.
SECTOR = 60.0
_EVERY_WAY = np.radians(np.arange(0, 180, 5))


@dataclass(frozen=True, eq=False)
class Gauge:
    """One reading for each side, face or point that may govern."""

    name: str
    readings: tuple[Reading, ...]
    labels: tuple[str, ...]
    functionals: Sparse  # (rows, 6 * nodes)
    offsets: Floats  # (rows, cases): what each case adds that is not in its displacements, as free strains do
    singular: str = ""  # the cause, or empty
    compression: float = 1.0  # the share of compression that counts in a fatigue range
    tensors: bool = False  # three rows a reading: the stress along its direction, across it, and the shear
    stations: Floats | None = None  # of each reading, where they lie in a row along an edge
    doubts: tuple[str, ...] = ()  # for each reading, what is to be said if it governs

    def mix(self, histories: Floats) -> Sparse:
        """(readings, rows): from the rows' histories (rows, k) to the stresses that count."""
        if not self.tensors:
            return sparse.eye_array(len(self.readings), format="csr")
        return sparse.block_diag([[_along(angle)] for angle in self.angles(histories)], format="csr")

    def angles(self, histories: Floats) -> list[float]:
        """Radians by which the stress that counts is turned from each reading's direction."""
        if not self.tensors:
            return [0.0] * len(self.readings)
        return [governing_angle(tensor) for tensor in histories.reshape(len(self.readings), 3, -1)]

    def doubts_of(self, side: int, histories: Floats) -> list[str]:
        """When that side governs under the rows' histories. They go on from "probe 'NAME' "."""
        said = list(filter(None, self.doubts[side : side + 1]))
        if self.tensors:
            counted = np.ptp(self.mix(histories) @ histories, axis=1).max()
            tensors = histories.reshape(len(self.readings), 3, -1)
            if max(np.ptp(_along(_EVERY_WAY).T @ tensor, axis=1).max() for tensor in tensors) > 1.5 * counted + 1e-6:
                said.append(
                    "has a far larger stress along the toe than at right angles to it, and that does not count: "
                    "is this the right place on the weld?"
                )
        return said

    def at_rest_and_under(self, case: int, displacements: Floats) -> Floats:
        """A static case as a history (rows, 2)."""
        return np.outer(self.functionals @ displacements.ravel() + self.offsets[:, case], [0, 1])

    def static(self, case: int, displacements: Floats) -> Floats:
        history = self.at_rest_and_under(case, displacements)
        return self.mix(history) @ history[:, 1]

    def effective(self, stresses: Floats) -> Floats:
        return effective(stresses, self.compression)


def effective(stresses: Floats, compression: Floats | float) -> Floats:
    """With compression scaled down, so that any range of them is the effective one of EN 1993-1-9, 7.2.1."""
    return np.where(stresses < 0, compression * stresses, stresses)


def governing_angle(tensor: Floats) -> float:
    """For a history (3, k): the direction of the largest principal range within the sector, if it beats the normal one.

    A principal range is that of the difference between the stresses at two instants, so it has one fixed direction.
    """
    turned = _along(_EVERY_WAY).T @ tensor
    normal, across, shear = tensor[:, turned.argmax(axis=1)] - tensor[:, turned.argmin(axis=1)]
    first = np.arctan2(2 * shear, normal - across) / 2
    angles = np.r_[0.0, first, first - np.copysign(np.pi / 2, first)]
    angles = angles[abs(angles) <= np.radians(SECTOR)]
    changes = np.array([normal, across, shear])
    return float(angles[first_largest(abs(_along(angles).T @ changes).max(axis=1))])


def _along(angles: Floats | float) -> Floats:
    return np.array([np.cos(angles) ** 2, np.sin(angles) ** 2, np.sin(2 * np.asarray(angles))])


class Gauges(tuple[Gauge, ...]):
    """Every probe of the study, on the solved model."""
