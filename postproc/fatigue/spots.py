"""A detail's stress under any vehicle, with its SCFs, its dynamic factors and ψ, but with no partial factor."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..codes.eurocode.traffic_factors import joint_factor
from ..traffic.fleet import Fleet, Passing, StressPart
from ..traffic.vehicles import LoadModel, Vehicle
from .effects import Effect, sum_of_effects
from .records import BOTH_IN_FULL, PartFactors, PlannedDetail
from .sources.base import Source, SourceStresses
from .sources.probes import ProbeSource
from .sources.ranges import RangeSource
from .stream import History

# One millimetre a second, in km/h.
_KMH_PER_MM_A_SECOND = 3.6e-3


class Course(NamedTuple):
    """A line that vehicles follow along a lane or a track.

    Attributes:
        way: The index of the lane or the track, from 0.
        offset: The line's y in mm. It is None on a track that is not on the model.
        heading: 1 towards +x, and -1 towards -x.
    """

    way: int
    offset: float | None
    heading: int

    def passing(self, model: LoadModel, vehicle: Vehicle) -> Passing:
        """One vehicle of a load model on this line."""
        return Passing(model=model, vehicle=vehicle, way=self.way, offset=self.offset, heading=self.heading)


@dataclass(frozen=True, eq=False, kw_only=True)
class SourceSide:
    """One side of one source, once the model is solved.

    Attributes:
        source: The source as it was planned.
        stresses: Gives its stress under a vehicle.
        side: The index of the probe's reading. It is 0 for any other source.
        scf: The stress concentration factor, under any load model that has none in `scf_by_model`.
        scf_by_model: The factors that an `[[scf]]` has found, by the name of the load model.
    """

    source: Source
    stresses: SourceStresses
    side: int
    scf: float
    scf_by_model: Mapping[str, float]

    def scf_under(self, model: LoadModel) -> float:
        """The stress concentration factor under that load model."""
        return self.scf_by_model.get(model.name, self.scf)

    def effect(self, passing: Passing) -> Effect:
        """The stress in MPa, with no factor, against the rising x of the front axle in mm."""
        return self.stresses.effect(passing, self.side)


@dataclass(frozen=True, eq=False)
class Spot:
    """One place at which a detail is checked: the detail, with one side of each of its sources.

    A probe may read both faces of a plate, or many points along an edge. Each of those gives a spot.
    """

    planned: PlannedDetail
    source_sides: Sequence[SourceSide]
    _parts_by_passing: dict[Passing, dict[StressPart, Effect]] = field(default_factory=dict, init=False)

    @property
    def fleet(self) -> Fleet:
        """The study's traffic."""
        assert self.planned.fleet
        return self.planned.fleet

    @property
    def label(self) -> str:
        """The words that end a line of working to say which side it is for. They start with a comma, or are empty."""
        labels = [source_side.stresses.label(source_side.side) for source_side in self.source_sides]
        return "".join(f", on {label}" for label in labels if label)

    @cached_property
    def combinations(self) -> list[PartFactors]:
        """Two combinations are checked: global + ψ × local, and ψ × global + local. EN 1993-2:2006, Annex E."""
        psi = self.planned.psi
        global_leads = PartFactors(1.0, psi.on_local)
        local_leads = PartFactors(psi.on_global, 1.0)
        if global_leads == local_leads:
            return [global_leads]
        return [global_leads, local_leads]

    @property
    def wander(self) -> Sequence[tuple[float, float]]:
        """Each distance in mm of lorries from their line, with the share of them that drive there."""
        return self.fleet.wander if self._feels_offset else ((0.0, 1.0),)

    def courses(self, model: LoadModel, way: int) -> list[Course]:
        """The lines of one lane or track that can give different stresses here."""
        offsets = [self.fleet.tracks[way]] if model.use == "rail" else self.fleet.lanes[way].offsets
        if not self._feels_offset:
            offsets = offsets[:1]
        headings = self.fleet.headings if self._feels_heading else self.fleet.headings[:1]
        return [Course(way, offset, heading) for offset in dict.fromkeys(offsets) for heading in headings]

    def passings(self, model: LoadModel, way: int) -> Iterator[Passing]:
        """Each vehicle of a load model on each line of one lane or track."""
        for vehicle in model.vehicles:
            for course in self.courses(model, way):
                yield course.passing(model, vehicle)

    def passings_in_all_lanes(self, model: LoadModel) -> Iterator[Passing]:
        """Each lorry of a load model on each line of each lane."""
        for lane_index in range(len(self.fleet.lanes)):
            yield from self.passings(model, lane_index)

    def dynamic_factor(self, passing: Passing, part: StressPart) -> float:
        """The dynamic factor of a train, or the factor on a lorry near an expansion joint."""
        if passing.is_train:
            return self.fleet.dynamic_factor(passing.vehicle, part)
        distance = self.planned.table.joint_distance
        return 1.0 if distance is None else joint_factor(distance)

    def parts(self, passing: Passing) -> Mapping[StressPart, Effect]:
        """The global and the local stress in MPa against time in seconds, with their SCFs and no other factor.

        A part that no source gives for this passing is left out.
        """
        if passing not in self._parts_by_passing:
            self._parts_by_passing[passing] = self._add_up_sources(passing)
        return self._parts_by_passing[passing]

    def effect(self, passing: Passing, combination: PartFactors, *, keep_history: bool = False) -> Effect:
        """The whole stress in MPa against time in seconds: Σ ψ × dynamic factor × SCF × stress.

        Where the study counts each passage as one cycle, the ranges of the two parts are added and there is no
        history. `keep_history` adds the histories even then.
        """
        adds_histories = keep_history or self.fleet.table.counting == "rainflow"
        factored_parts = []
        for part, effect in self.parts(passing).items():
            factor = combination.on(part) * self.dynamic_factor(passing, part)
            counted_effect = effect if adds_histories else effect.as_range()
            factored_parts.append(counted_effect.scaled(factor))
        return sum_of_effects(factored_parts)

    def history(self, passing: Passing, combination: PartFactors) -> History:
        """The distances in mm that the vehicle has gone, and the whole stress in MPa at each."""
        effect = self.effect(passing, combination, keep_history=True)
        return effect.along * millimetres_a_second(passing), effect.stresses

    def has_further_damaging_cycles(self) -> bool:
        """Whether any passing that was asked for so far has a cycle that does damage, besides its largest."""
        for passing in list(self._parts_by_passing):
            if passing.model.use == "unlimited_life":
                continue
            ends = self.effect(passing, BOTH_IN_FULL, keep_history=True).cycles()
            factored_ranges = self.planned.factored(np.sort(self.planned.effective_ranges(ends)))
            all_but_the_largest = factored_ranges[:-1]
            if (all_but_the_largest > self.planned.curve.cut_off).any():
                return True
        return False

    def vehicle_name(self, model: LoadModel, vehicle: Vehicle) -> str:
        """The name of the vehicle, or that of its load model if the sources give only a range for the whole model."""
        for source_side in self.source_sides:
            table = source_side.source.table
            tells_vehicles_apart = not isinstance(table, RangeSource) or vehicle.name in table.ranges
            if tells_vehicles_apart and source_side.source.covers(model):
                return vehicle.name
        return model.name

    def describe(self, passing: Passing) -> str:
        """The passing in words, such as "FLM3 in lane slow heading +x". What makes no difference is left out."""
        words = [self.vehicle_name(passing.model, passing.vehicle)]
        if passing.is_train:
            if len(self.fleet.tracks) > 1:
                words.append(f"on track {passing.way + 1}")
        else:
            if len(self.fleet.lanes) > 1:
                words.append(f"in lane {self.fleet.lanes[passing.way].name}")
            if self._feels_offset:
                words.append(f"at offset {passing.offset:g} mm")
        if self._feels_heading:
            words.append("heading +x" if passing.heading > 0 else "heading -x")
        return " ".join(word for word in words if word)

    @cached_property
    def _feels_offset(self) -> bool:
        """Only a probe under traffic depends on where in its lane a vehicle drives."""
        return any(isinstance(source_side.source.table, ProbeSource) for source_side in self.source_sides)

    @cached_property
    def _feels_heading(self) -> bool:
        """A range that is given has no history, so it is the same both ways."""
        return any(not isinstance(source_side.source.table, RangeSource) for source_side in self.source_sides)

    def _add_up_sources(self, passing: Passing) -> dict[StressPart, Effect]:
        effects_by_part: dict[StressPart, list[Effect]] = {}
        for source_side in self.source_sides:
            if source_side.source.takes(passing):
                effect = source_side.effect(passing).scaled(source_side.scf_under(passing.model))
                effects_by_part.setdefault(source_side.source.part, []).append(effect)
        return {part: _against_time(sum_of_effects(effects), passing) for part, effects in effects_by_part.items()}


def millimetres_a_second(passing: Passing) -> float:
    """The speed of the vehicle."""
    return passing.vehicle.speed / _KMH_PER_MM_A_SECOND


def _against_time(effect_against_x: Effect, passing: Passing) -> Effect:
    """A vehicle that heads towards -x meets the samples in reverse order."""
    order = slice(None, None, passing.heading)
    times = passing.heading * effect_against_x.along[order] / millimetres_a_second(passing)
    return Effect(times, effect_against_x.stresses[order], effect_against_x.low, effect_against_x.high)
