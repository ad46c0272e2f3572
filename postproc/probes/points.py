"""`kind = "point"`: the normal stress along a given line."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from ...core import InputError, NotChecked
from ...core.arrays import Point, unit_vectors
from ...geometry import Refinement, Structure
from ..stage.interface import Analysis
from ..stress.gauge import Gauge
from ..stress.plates_at_point import choose_plates, gaps_to_plates
from ..stress.point_stress import readings_on_plates, stress_of_readings
from ..stress.readings import nearest_to_side
from .tables import Measurement, Probe, Target

_NO_PLATE_BENDING = NotChecked(
    "plate bending",
    "The probe has no `face`, so it reads the mid-surface and misses the bending stress. Cracks start on a face, so "
    "give `face`.",
)


class PointProbe(Probe):
    """The stress at a point of a plate, along a given line."""

    shared_keys = ("plate", "direction", "side", "eccentricity", "shear")

    def locate(self, structure: Structure) -> Target:
        """Find the plates that hold the point, and ask for a fine mesh on each."""
        plates = structure.surfaces
        key_of_point = "at" if self.distance is None else "distance"
        gap_by_plate = gaps_to_plates(plates, self.point, self.plate, key_of_point)
        if self.direction is None:
            raise InputError(
                "is required. Give the direction in which the normal stress acts, such as [1, 0, 0]", "direction"
            )
        chosen = choose_plates(
            plates, gap_by_plate, point=self.point, direction=self.direction, face=self.face, has_side=bool(self.side)
        )
        if self.eccentricity is not None and self.face in (None, "mid"):
            raise InputError(
                'must be "top" or "bottom" when `eccentricity` is given. Give the face on the side of the weld\'s root',
                "face",
            )

        point_by_plate = chosen.point_by_plate
        first_point = next(iter(point_by_plate.values()))
        return Target(
            probe=self,
            spots={first_point: self.direction},
            plates_read=list(point_by_plate),
            measure=partial(self._measure, point_by_plate, self.direction),
            refinements=[Refinement(point, plate_index, self.size) for plate_index, point in point_by_plate.items()],
            warnings=chosen.warnings,
            not_checked=[_NO_PLATE_BENDING] if self.face is None else [],
        )

    def _measure(self, point_by_plate: Mapping[int, Point], direction: Point, analysis: Analysis) -> Measurement:
        # With an eccentricity, n e / W takes the place of the membrane stress n / t. e is a share of t, and W = t² / 6.
        membrane_factor = 1.0 if self.eccentricity is None else 6 * self.eccentricity
        readings = readings_on_plates(analysis.mesh, point_by_plate, direction, self.face or "mid")
        readings = [replace(reading, membrane=membrane_factor, shear=self.shear) for reading in readings]
        if self.side:
            cosines = [float(np.dot(reading.side, unit_vectors(self.side))) for reading in readings]
            readings = [readings[index] for index in nearest_to_side(cosines)]

        is_plain_normal_stress = self.eccentricity is None and not self.shear
        stress = stress_of_readings(analysis, readings, warn_across_welds=is_plain_normal_stress)
        gauge = Gauge(
            name=self.name,
            readings=stress.readings,
            labels=stress.labels,
            functionals=stress.functionals,
            offsets=stress.offsets,
            singular=stress.singular,
        )
        return Measurement(gauge, stress.warnings)
