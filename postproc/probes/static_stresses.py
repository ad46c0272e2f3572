"""A probe's stresses in the static cases, and the reading that governs in each."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, first_largest
from ..stage.interface import Analysis
from ..stress.gauge import Gauge
from ..stress.readings import Reading
from .tables import Measurement, Target


@dataclass(frozen=True, eq=False)
class MeasuredProbe:
    """One probe on the solved model. A side is the index of one of its gauge's readings.

    Attributes:
        target: The probe before meshing.
        measurement: What its kind has made of it on the mesh.
        stresses_by_case: The stress in MPa on each side, (sides,).
        governing_side_by_case: The side whose stress is largest, in tension or in compression.
    """

    target: Target
    measurement: Measurement
    stresses_by_case: Mapping[str, Floats]
    governing_side_by_case: Mapping[str, int]

    @property
    def name(self) -> str:
        return self.target.probe.name

    @property
    def gauge(self) -> Gauge:
        return self.measurement.gauge

    @property
    def listed_sides(self) -> list[int]:
        """The sides that results.json lists. An edge has too many readings for that, so only its peaks are listed."""
        if self.gauge.stations is None:
            return list(range(len(self.gauge.readings)))
        return list(dict.fromkeys(self.governing_side_by_case.values()))

    @property
    def shown_readings(self) -> list[Reading]:
        """Those of the listed sides. An edge with no static case has no peak, so its reading at `at` is shown."""
        readings = self.gauge.readings
        if self.listed_sides:
            return [readings[side] for side in self.listed_sides]
        points = np.array([reading.point for reading in readings])
        first_spot = next(iter(self.target.spots))
        nearest = int(np.linalg.norm(points - first_spot, axis=1).argmin())
        return [readings[nearest]]

    def governing_stress(self, case: str) -> float:
        """The stress in MPa on the side that governs in a static case."""
        return self.stresses_by_case[case][self.governing_side_by_case[case]]


def measure_probe(target: Target, analysis: Analysis) -> MeasuredProbe:
    """Let the probe's kind make its gauge, and read that in every static case."""
    measurement = target.measure(analysis)
    # Every kind takes these two keys, so no kind can lose them.
    gauge = replace(measurement.gauge, name=target.probe.name, compression=target.probe.compression)
    stresses_by_case = gauge.stresses_by_case(analysis.displacements)
    return MeasuredProbe(
        target=target,
        measurement=replace(measurement, gauge=gauge),
        stresses_by_case=stresses_by_case,
        governing_side_by_case={case: first_largest(abs(stresses)) for case, stresses in stresses_by_case.items()},
    )


def probe_warnings(probe: MeasuredProbe, analysis: Analysis) -> list[str]:
    """The warnings of the probe's kind, and those of the side that governs in each case, as whole sentences."""
    warnings = list(probe.measurement.warnings)
    for case_index, (case, displacements) in enumerate(analysis.displacements.items()):
        history = probe.gauge.at_rest_and_under(case_index, displacements)
        warnings += probe.gauge.doubts_of(probe.governing_side_by_case[case], history)
    return [f"probe '{probe.name}' {warning}" for warning in warnings]
