"""The passage of each load model that gives a probe its largest stress range. Stresses are in MPa."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...core.arrays import Floats
from ..stress.gauge import Gauge
from .crossings import Crossings, Influence
from .driver import Driver
from .passages import Passage
from .vehicles import LoadModel

# Influence surfaces are solved per N, and shown per kN.
_NEWTONS_IN_A_KILONEWTON = 1000


@dataclass(frozen=True, eq=False)
class GoverningPassage:
    """The largest range at one probe under one load model.

    Attributes:
        crossings: All the passages of the load model.
        passage: The one that has the largest range.
        side: The index of the gauge's reading that has it.
        effective_range: The largest range in which only the gauge's share of compression counts. It may come from
            another passage or side.
        least: The least stress of this passage on this side, with any pressure on the lane.
        greatest: Likewise the greatest.
        history: The stress at each of the passage's positions, without that pressure, (positions,).
        ordinates: The influence surface of that stress in MPa per kN, (points,).
    """

    model: LoadModel
    crossings: Crossings
    passage: Passage
    side: int
    stress_range: float
    effective_range: float
    least: float
    greatest: float
    history: Floats
    ordinates: Floats

    @property
    def description(self) -> str:
        """The vehicle, its line and the side of the gauge, in words."""
        return self.crossings.describe(self.passage, self.side)


@dataclass(frozen=True, eq=False)
class ProbeUnderTraffic:
    """One probe under all the traffic.

    Attributes:
        governing: One passage for each load model.
        surfaces: The influence surfaces (points,) that are written out, in MPa per kN, by the index of their side.
    """

    gauge: Gauge
    governing: Sequence[GoverningPassage]
    surfaces: dict[int, Floats]

    @property
    def is_edge(self) -> bool:
        """Whether the probe reads a row of points along an edge."""
        return self.gauge.stations is not None

    def range_curves(self) -> dict[str, Floats]:
        """The largest range (sides,) at each side or point under each load model, by the heading of its column."""
        return {f"{worst.model.name} range [MPa]": worst.crossings.ranges().max(axis=0) for worst in self.governing}

    def warnings(self) -> list[str]:
        """Any doubts about the readings that govern."""
        warnings = []
        for worst in self.governing:
            doubts = self.gauge.doubts_of(worst.side, worst.crossings.row_histories(worst.passage))
            warnings += [f"probe '{self.gauge.name}' {doubt}" for doubt in doubts]
        return warnings


def probe_under_traffic(gauge: Gauge, driver: Driver) -> ProbeUnderTraffic:
    """Drive every load model over a probe's influence surfaces."""
    governing = [_governing_passage(model, crossings) for model, crossings in driver.crossings_over(gauge).items()]
    if not governing:
        surfaces = {}
    elif gauge.stations is not None:
        # An edge has many points, so only the surfaces of those that govern are written.
        surfaces = {worst.side: worst.ordinates for worst in governing}
    else:
        surfaces = _surface_of_each_side(driver.influence(gauge))
    return ProbeUnderTraffic(gauge, governing, surfaces)


def _governing_passage(model: LoadModel, crossings: Crossings) -> GoverningPassage:
    passage, side, stress_range = crossings.governing()
    least, greatest = crossings.extremes_of(passage)[:, side]
    return GoverningPassage(
        model=model,
        crossings=crossings,
        passage=passage,
        side=side,
        stress_range=stress_range,
        effective_range=crossings.governing(effective=True).stress_range,
        least=least,
        greatest=greatest,
        history=crossings.stresses(passage)[side],
        ordinates=_NEWTONS_IN_A_KILONEWTON * crossings.surface(passage, side),
    )


def _surface_of_each_side(influence: Influence) -> dict[int, Floats]:
    """A hot spot has three rows for each side. The first is taken, which is the stress along the path."""
    rows_per_side = 3 if influence.gauge.tensors else 1
    basis_of_sides = influence.basis[::rows_per_side]
    surfaces = _NEWTONS_IN_A_KILONEWTON * basis_of_sides @ influence.surfaces.ordinates
    return dict(enumerate(surfaces))
