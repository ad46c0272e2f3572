"""One detail's stress under any vehicle, with all its factors but the partial ones."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ...core.arrays import Floats
from ..codes.eurocode.traffic_factors import joint_factor
from ..stress.gauge import effective
from ..traffic.fleet import Fleet, Passing, StressPart
from ..traffic.vehicles import LoadModel, Vehicle
from .events import Effect, total
from .planned import Planned
from .probe_sources import ProbeSource
from .sources import RangeSource, Source, Stresses

Weights: TypeAlias = tuple[float, float]  # on the global and on the local part
Course: TypeAlias = tuple[float | None, int]  # an offset and a heading


@dataclass(frozen=True, eq=False)
class Bound:
    """A source with the solved model behind it."""

    source: Source
    stresses: Stresses
    scf: float  # where `scfs` has none
    scfs: Mapping[str, float]  # by load model


@dataclass(frozen=True, eq=False)
class Spot:
    """The detail, with one side chosen of each source."""

    planned: Planned
    sources: Sequence[Bound]
    sides: Sequence[int]
    _parts: dict[Passing, dict[StressPart, Effect]] = field(default_factory=dict)

    @property
    def fleet(self) -> Fleet:
        assert self.planned.fleet
        return self.planned.fleet

    @property
    def label(self) -> str:
        labels = [bound.stresses.label(side) for bound, side in zip(self.sources, self.sides, strict=True)]
        return "".join(f", on {label}" for label in labels if label)

    @cached_property
    def weights(self) -> list[Weights]:
        """Either part leads, and the other takes its ψ: EN 1993-2, Annex E."""
        on_global, on_local = self.planned.psi
        return list(dict.fromkeys([(1.0, on_local), (on_global, 1.0)]))

    def with_sources(self, wanted: Callable[[Bound], bool]) -> "Spot":
        """The same place, with only some of its sources."""
        kept = [index for index, bound in enumerate(self.sources) if wanted(bound)]
        return Spot(self.planned, [self.sources[index] for index in kept], [self.sides[index] for index in kept])

    def lines(self, model: LoadModel, way: int) -> list[Course]:
        """Those of a lane or a track that can make a difference to these sources."""
        offsets = [self.fleet.tracks[way]] if model.use == "rail" else self.fleet.lanes[way].offsets
        headings = self.fleet.headings if self._has(object) else self.fleet.headings[:1]
        return [
            (y, heading)
            for y in dict.fromkeys(offsets if self._has(ProbeSource) else offsets[:1])
            for heading in headings
        ]

    def passings(self, model: LoadModel, way: int) -> Iterator[Passing]:
        return (Passing(model, vehicle, way, *line) for vehicle in model.vehicles for line in self.lines(model, way))

    @property
    def wander(self) -> Sequence[tuple[float, float]]:
        return self.fleet.wander if self._has(ProbeSource) else ((0.0, 1.0),)

    def factor(self, passing: Passing, part: StressPart) -> float:
        """The dynamic factor of a train, or that of a lorry near a joint."""
        if passing.is_train:
            return self.fleet.dynamic(passing.vehicle, part)
        return 1.0 if (distance := self.planned.table.joint_distance) is None else joint_factor(distance)

    def parts(self, passing: Passing) -> Mapping[StressPart, Effect]:
        """Those that there are, against time, with their SCFs and without `factor`."""
        if passing not in self._parts:
            found: dict[StressPart, list[Effect]] = {}
            for bound, side in zip(self.sources, self.sides, strict=True):
                if bound.source.takes(passing):
                    scf = bound.scfs.get(passing.model.name, bound.scf)
                    found.setdefault(bound.source.table.part, []).append(scf * bound.stresses.effect(passing, side))
            self._parts[passing] = {part: _in_time(total(effects), passing) for part, effects in found.items()}
        return self._parts[passing]

    def effect(self, passing: Passing, weights: Weights, as_history: bool = False) -> Effect:
        whole = as_history or self.fleet.table.counting == "rainflow"
        return total(
            [
                weights[part == "local"] * self.factor(passing, part) * (effect if whole else effect.as_range())
                for part, effect in self.parts(passing).items()
            ]
        )

    def ranges(self, ends: Floats) -> Floats:
        """Those that count, of cycles with ends (..., 2)."""
        return counted_ranges(self.planned, ends)

    def name_of(self, model: LoadModel, vehicle: Vehicle) -> str:
        """Its load model's, if the sources know no more than that."""
        tables = [bound.source.table for bound in self.sources if bound.source.covers(model)]
        whole = all(isinstance(table, RangeSource) and vehicle.name not in table.ranges for table in tables)
        return model.name if whole else vehicle.name

    def has_further_cycles(self) -> bool:
        """Whether any history that was asked for has a damaging cycle besides its largest."""
        table = self.planned.table
        passings = [own for own in self._parts if own.model.use != "unlimited_life"]
        ranges = (np.sort(self.ranges(self.effect(own, (1.0, 1.0), as_history=True).cycles())) for own in passings)
        return any(
            table.gamma_mf * table.gamma_ff * found[-2] > self.planned.curve.cut_off
            for found in ranges
            if len(found) > 1
        )

    def describe(self, passing: Passing) -> str:
        ways = self.fleet.tracks if passing.is_train else self.fleet.lanes
        way = f"on track {passing.way + 1}" if passing.is_train else f"in lane {self.fleet.lanes[passing.way].name}"
        words = [self.name_of(passing.model, passing.vehicle), way * (len(ways) > 1)]
        words += [f"at offset {passing.offset:g} mm"] if self._has(ProbeSource) and not passing.is_train else []
        words += [f"heading {'+x' if passing.heading > 0 else '-x'}"] * self._has(object)
        return " ".join(filter(None, words))

    def _has(self, kind: type) -> bool:
        """Whether a source of that kind has histories."""
        return any(
            isinstance(table := bound.source.table, kind) and not isinstance(table, RangeSource)
            for bound in self.sources
        )


def counted_ranges(planned: Planned, ends: Floats) -> Floats:
    stresses = (
        effective(np.asarray(ends) + planned.table.permanent, planned.compression)
        if planned.compression < 1
        else np.asarray(ends)
    )
    return abs(stresses[..., 1] - stresses[..., 0])


def millimetres_a_second(passing: Passing) -> float:
    return passing.vehicle.speed / 3.6e-3


def _in_time(effect: Effect, passing: Passing) -> Effect:
    order = slice(None, None, passing.heading)
    times = passing.heading * effect.along[order] / millimetres_a_second(passing)
    return Effect(times, effect.stresses[order], effect.low, effect.high)
