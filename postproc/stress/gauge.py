"""A probe on the mesh: some linear functionals of the displacements, and the stresses that they give."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Sparse, first_largest
from .readings import Reading

# Degrees from a weld toe's normal within which a principal stress counts: IIW-1823-07, 2.2.3.
SECTOR = 60.0
# Radians: the directions in a plate's plane that are searched for the largest range.
_ALL_DIRECTIONS = np.radians(np.arange(0, 180, 5))
# A range that does not count gets a warning if it is this many times the range that counts.
_FAR_LARGER = 1.5
# MPa. A smaller range is only rounding.
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Gauge:
    """The functionals of one probe. It has one reading for each side, face or point that may govern.

    Each reading has one row, or three if `tensors` is true. In a static case, the rows' stresses in MPa are
    `functionals @ displacements.ravel() + offsets[:, case_index]`.

    Attributes:
        name: The probe's name.
        readings: Where each stress is read.
        labels: For each reading, that place in words.
        functionals: A sparse array (rows, 6 * nodes).
        offsets: The stress in MPa that each static case adds and its displacements do not show, (rows, cases).
            Free thermal strains give such a stress.
        singular: Why the stress has no limit as the mesh is refined, such as "a crossing of welds".
            Otherwise it is empty.
        compression: The share of the compression that counts in a fatigue range.
        tensors: Each reading has three rows: the stress along its direction, the stress across it, and the shear.
            A principal stress then counts if it lies within 60° of that direction.
        stations: If the readings lie in a row along an edge, the distance of each along it, in mm.
        doubts: For each reading, a warning that is given if that reading governs, or an empty text.
    """

    name: str
    readings: tuple[Reading, ...]
    labels: tuple[str, ...]
    functionals: Sparse
    offsets: Floats
    singular: str = ""
    compression: float = 1.0
    tensors: bool = False
    stations: Floats | None = None
    doubts: tuple[str, ...] = ()

    def mix(self, histories: Floats) -> Sparse:
        """The matrix (readings, rows) that turns the rows' histories (rows, instants) into the stresses that count."""
        if not self.tensors:
            return sparse.eye_array(len(self.readings), format="csr")
        blocks = [[_normal_stress_weights(angle)] for angle in self.angles(histories)]
        return sparse.block_diag(blocks, format="csr")

    def angles(self, histories: Floats) -> list[float]:
        """For each reading, the angle in radians from its direction to the stress that counts.

        Args:
            histories: The rows' stresses in MPa, (rows, instants).
        """
        if not self.tensors:
            return [0.0] * len(self.readings)
        return [governing_angle(tensor) for tensor in self._by_reading(histories)]

    def doubts_of(self, side: int, histories: Floats) -> list[str]:
        """The warnings that are due when one reading governs. Each continues a sentence that begins "probe 'NAME' ".

        Args:
            side: The index of the reading that governs.
            histories: The rows' stresses in MPa, (rows, instants).
        """
        warnings = []
        if side < len(self.doubts) and self.doubts[side]:
            warnings.append(self.doubts[side])
        if self.tensors and self._leaves_out_a_far_larger_range(histories):
            warnings.append(
                "has a far larger stress along the weld toe than at right angles to it, and the stress along the toe "
                "is not counted. Check that this is the right place on the weld"
            )
        return warnings

    def at_rest_and_under(self, case: int, displacements: Floats) -> Floats:
        """A static case as a history (rows, 2) in MPa: first without the load, and then under it.

        Args:
            case: The case's index among the static cases.
            displacements: That case's displacements, (nodes, 6).
        """
        under_load = self.functionals @ displacements.ravel() + self.offsets[:, case]
        return np.outer(under_load, [0, 1])

    def static(self, case: int, displacements: Floats) -> Floats:
        """The stress in MPa that counts at each reading, (readings,), in one static case.

        Args:
            case: The case's index among the static cases.
            displacements: That case's displacements, (nodes, 6).
        """
        history = self.at_rest_and_under(case, displacements)
        return self.mix(history) @ history[:, 1]

    def stresses_by_case(self, displacements_by_case: Mapping[str, Floats]) -> dict[str, Floats]:
        """The stress in MPa that counts at each reading, (readings,), from the displacements of all static cases."""
        stresses = {}
        for case_index, (case, displacements) in enumerate(displacements_by_case.items()):
            stresses[case] = self.static(case_index, displacements)
        return stresses

    def effective(self, stresses: Floats) -> Floats:
        """The stresses, with compression scaled down to the share that counts at this probe."""
        return effective(stresses, self.compression)

    def _by_reading(self, histories: Floats) -> Floats:
        return histories.reshape(len(self.readings), 3, -1)

    def _leaves_out_a_far_larger_range(self, histories: Floats) -> bool:
        counted_range = np.ptp(self.mix(histories) @ histories, axis=1).max()
        ranges_in_any_direction = [
            np.ptp(_in_all_directions(tensor), axis=1).max() for tensor in self._by_reading(histories)
        ]
        return max(ranges_in_any_direction) > _FAR_LARGER * counted_range + _ROUNDING


class Gauges(tuple[Gauge, ...]):
    """Every probe of the study, on the solved model."""


def effective(stresses: Floats, compression: Floats | float) -> Floats:
    """Scale compression down, so that any range of the stresses is the effective range of EN 1993-1-9:2005, 7.2.1.

    Args:
        stresses: In MPa, of any shape. Tension is positive.
        compression: The share of the compression that counts: one number, or an array that broadcasts.
    """
    return np.where(stresses < 0, compression * stresses, stresses)


def governing_angle(tensor: Floats) -> float:
    """The angle in radians from a toe's normal to the largest principal range within the sector.

    It is 0 if the range along the normal is as large. A principal range is a principal value of the difference between
    the stresses at two instants, so it has one fixed direction.

    Args:
        tensor: The history of the stress along the normal, the stress across it and the shear, (3, instants).
    """
    # In each direction, two instants give the largest range. These are the changes between them, (3, directions).
    normal_stresses = _in_all_directions(tensor)
    changes = tensor[:, normal_stresses.argmax(axis=1)] - tensor[:, normal_stresses.argmin(axis=1)]

    along, across, shear = changes
    first_principal = np.arctan2(2 * shear, along - across) / 2
    second_principal = first_principal - np.copysign(np.pi / 2, first_principal)
    angles = np.r_[0.0, first_principal, second_principal]
    angles = angles[abs(angles) <= np.radians(SECTOR)]

    ranges = abs(_normal_stress_weights(angles).T @ changes).max(axis=1)
    return float(angles[first_largest(ranges)])


def _in_all_directions(tensor: Floats) -> Floats:
    """The normal stresses (directions, instants) of a history (3, instants)."""
    return _normal_stress_weights(_ALL_DIRECTIONS).T @ tensor


def _normal_stress_weights(angles: Floats | float) -> Floats:
    """The weights (3, ...) of the three components in the normal stress at some angles, which are in radians."""
    return np.array([np.cos(angles) ** 2, np.sin(angles) ** 2, np.sin(2 * np.asarray(angles))])
