"""A nominal stress from the section forces on a plane through the shells: N / A, or N / A + M r / I."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ...core import InputError
from ...core.arrays import Floats, Point, point_as_text
from ...geometry import Mesh
from ...geometry.regions import Region
from ...solvers.analyses.cut import Cut
from ..stage.interface import Analysis
from ..statics.cuts.beam_theory import CutSection, skew_of
from ..stress.gauge import Gauge
from ..stress.readings import LEVELS, Reading
from .effects import Effects, effects_of, governing_sides
from .nominal import Nominal

# Degrees by which the plates may run off the plane's axis. At this angle N / A is 3 % short of the stress.
_LARGEST_SKEW = 10.0
# mm. A reading that is nearer than this to the plane lies on it.
_ON_THE_PLANE = 1
# A reading lies on one side of the plane if its `side` has a larger component than this along the axis.
_LEAST_SIDE_COMPONENT = 0.3
# A stress runs across the axis if the cosine between them is less than this, which is 60°.
_LEAST_COSINE = 0.5
# An edge's peak may lie further from the fibre than the edge's nearest point does, by this share of the edge's extent.
_PEAK_MARGIN = 0.25


@dataclass(frozen=True)
class SectionNominal(Nominal):
    """The mean stress on a section, or with `is_beam_theory` the stress at one of its fibres.

    Attributes:
        axis: The axis that the plane lies across: 0 for x, 1 for y and 2 for z.
        fibre: A point of the fibre, in mm. If it is None, the probe's own points and faces are taken.
    """

    axis: int
    fibre: Point | None = None

    def effects(self, gauge: Gauge, analysis: Analysis) -> Effects:
        """Cut the shells just before and just after the plane, and turn the forces there into a stress."""
        cuts = Cut.either_side(analysis.system, self.axis, self._region)
        sections = [CutSection.of(cut) for cut in cuts]
        warnings = [
            f"has a nominal section that passes through {key}. The nominal stress leaves out the force that this "
            "carries"
            for key in cuts[0].bypasses(self._region)
        ]
        section = sections[0]
        if not section.is_like(sections[-1]):
            # Where the plates change, the section is that which the probe is read on.
            side = self._side_of_probe(gauge)
            if side is None:
                side = 0
                warnings.append(
                    "has its nominal section at a station where the plates change. It uses the plates on the side of "
                    f"the smaller {self._letter}"
                )
            cuts = [cuts[side]]
            section = sections[side]

        self._refuse_skew_plates(cuts[0])
        warnings += self._warnings_of_mismatch(gauge, analysis)
        nominal_gauge = self._nominal_gauge(gauge, cuts, section, analysis)
        return replace(effects_of(nominal_gauge, analysis), description=self._description(section), warnings=warnings)

    @property
    def _region(self) -> Region:
        """What the plane cuts of the plates."""
        return self.regions[0]

    @property
    def _station(self) -> float:
        """The plane's coordinate along its axis, in mm."""
        return self._region.low[self.axis]

    @property
    def _letter(self) -> str:
        return "xyz"[self.axis]

    def _side_of_probe(self, gauge: Gauge) -> int | None:
        """0 if the probe is read just before the plane, and 1 if just after it. None if it is on both, or neither."""
        sides = set()
        for reading in gauge.readings:
            is_on_plane = abs(reading.point[self.axis] - self._station) < _ON_THE_PLANE
            component = reading.side[self.axis]
            if is_on_plane and abs(component) > _LEAST_SIDE_COMPONENT:
                sides.add(1 if component > 0 else 0)
        return sides.pop() if len(sides) == 1 else None

    def _refuse_skew_plates(self, cut: Cut) -> None:
        skew = skew_of(cut)
        if skew > _LARGEST_SKEW:
            raise InputError(
                f"the plates there run at {skew:.0f}° to the {self._letter} axis, so the section is not square to "
                "them. Take the nominal stress from a probe, or give a number",
                self._letter,
            )

    def _warnings_of_mismatch(self, gauge: Gauge, analysis: Analysis) -> list[str]:
        """Warn if the probe's governing stress has another direction, or another place, than the nominal stress."""
        governing = [gauge.readings[side] for side in governing_sides(gauge, analysis)]
        is_along_an_edge = gauge.stations is not None
        if is_along_an_edge:
            if self.fibre and self._has_peak_away_from(self.fibre, gauge.readings, peaks=governing):
                return [
                    "has its peak on another part of the edge than its `fibre`. Give the probe a `box` that keeps it "
                    "near the fibre"
                ]
        elif any(abs(reading.direction[self.axis]) < _LEAST_COSINE for reading in governing):
            return [f"divides a stress that does not act along {self._letter} by a nominal stress that does"]
        return []

    def _has_peak_away_from(self, fibre: Point, readings: Sequence[Reading], peaks: Sequence[Reading]) -> bool:
        """All distances are taken in the plane of the section."""
        fibre_in_plane = np.delete(fibre, self.axis)
        points_in_plane = np.delete([reading.point for reading in readings], self.axis, axis=1)
        least_gap = np.linalg.norm(points_in_plane - fibre_in_plane, axis=1).min()
        extent = np.ptp(points_in_plane, axis=0).max()
        peak_gaps = [np.linalg.norm(np.delete(peak.point, self.axis) - fibre_in_plane) for peak in peaks]
        return any(gap > least_gap + _PEAK_MARGIN * extent for gap in peak_gaps)

    def _nominal_gauge(self, gauge: Gauge, cuts: Sequence[Cut], section: CutSection, analysis: Analysis) -> Gauge:
        """The functionals of the nominal stress, as the mean over the cuts.

        On a part of a section, each cut alone is out by the shear flow along half an element. Their mean is not.
        """
        factors = self._stress_factors(section, gauge, analysis.mesh) / len(cuts)
        functionals_by_cut = []
        offsets = np.zeros((len(factors), len(analysis.loadings)))
        for cut in cuts:
            motions = cut.motions(section.centroid)
            functionals_by_cut.append(sparse.csr_array(factors) @ cut.functionals(analysis.solver, motions))
            # A load that stands on the cut's elements is in the functionals, but does not cross the plane.
            for case_index, loading in enumerate(analysis.loadings.values()):
                offsets[:, case_index] -= factors @ cut.direct_loads(motions, loading.forces)
        return Gauge(
            name="",
            readings=gauge.readings[: len(factors)],
            labels=gauge.labels[: len(factors)],
            functionals=sum(functionals_by_cut),
            offsets=offsets,
        )

    def _stress_factors(self, section: CutSection, gauge: Gauge, mesh: Mesh) -> Floats:
        """The factors (k, 6) on the section forces. There is one row, or else one for each of the probe's readings."""
        if not self.is_beam_theory:
            return section.mean_stress()[None]
        readings = gauge.readings[:1] if self.fibre else gauge.readings
        rows = []
        for reading in readings:
            element = reading.elements[0]
            on_face = reading.point + mesh.normals[element] * LEVELS[reading.face] * mesh.thickness[element] / 2
            youngs_modulus = mesh.parts[mesh.part[element]].material.youngs_modulus
            rows.append(section.fibre_stress(np.array(self.fibre or on_face), youngs_modulus))
        return np.array(rows)

    def _description(self, section: CutSection) -> str:
        of_section = f"of the section at {self._letter} = {self._station:g} mm, with A = {section.area:.6g} mm²"
        if self.is_beam_theory:
            return f"N / A + M r / I {of_section} and its centroid at {point_as_text(section.centroid.round(1))}"
        return f"N / A {of_section}"
