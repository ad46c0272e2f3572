"""Where a detail's stress under traffic comes from: a probe, an influence line, histories, ranges or a case."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal, Protocol, Self

import numpy as np
from pydantic import Field, PlainValidator, TypeAdapter, model_validator

from ...core import InputError, Table
from ...core._arrays import Floats
from ...core._errors import suggest, within
from ...core._sheet import Sheet, folded, read_sheet
from ...core._table import File, OneOrMany, OrName, by_kind
from ...core._units import Area, Count, Factor, Length, Number, SectionModulus, Stress
from ...postproc.fatigue._events import Effect
from ...postproc.stress._gauge import Gauge
from ...postproc.traffic._lines import InfluenceLine
from ...postproc.traffic._passages import thinned
from ...postproc.traffic._vehicles import LoadModel, Vehicle
from .._traffic.driver import Driver
from .._traffic.fleet import RECORDED, Fleet, Passing

# Of a probe with many readings, so many of those with the largest ranges are verified under each load model.
MOST_SIDES = 4
# A history that ends further than this share of its range from where it began has been cut short.
_UNFINISHED = 0.05
# An x with no unit that spans less than this may as well be in metres.
_SURELY_MILLIMETRES = 10_000.0
_STRESS, _NUMBER = TypeAdapter(Stress), TypeAdapter(Number)


def _extremes(value: Any) -> tuple[float, float]:
    """A range, whose sign is not known and counts as tension; or [least, greatest]."""
    if not isinstance(value, list | tuple):
        if (size := _STRESS.validate_python(value)) < 0:
            raise InputError(f"a range cannot be negative; for compression write [{size:g}, 0]")
        return 0.0, size
    if len(value) != 2:
        raise InputError("must be a range, or the two extremes")
    ends = [0.0, *map(_STRESS.validate_python, value)]
    return min(ends), max(ends)


def _multiples(value: Any) -> tuple[float, float]:
    """A factor, or the least and the greatest."""
    given = value if isinstance(value, list | tuple) else [0, value]
    if len(given) != 2:
        raise InputError("must be a factor, or the two extremes")
    ends = [0.0, *map(_NUMBER.validate_python, given)]
    return min(ends), max(ends)


Ranges = dict[str, Annotated[tuple[float, float], PlainValidator(_extremes)]]
Scf = Annotated[Factor, OrName]  # or the name of an [[scf]]
_Ways = Annotated[tuple[Count, ...], OneOrMany]


class Stresses(Protocol):
    """A source, ready to be asked."""

    @property
    def sides(self) -> Sequence[int]: ...

    def effect(self, passing: Passing, side: int) -> Effect:
        """Against the front axle's rising x."""
        ...

    def label(self, side: int) -> str: ...


@dataclass(frozen=True, eq=False, kw_only=True)
class Source:
    table: "_Common"
    description: str
    known: frozenset[str] | None = None  # the vehicles that it has a stress for; None for any
    stresses: Stresses | None = None  # a probe's come with the solved model
    warnings: Sequence[str] = ()
    permanent: float = 0.0  # the largest stress that was taken off its histories
    lanes: tuple[int, ...]  # from 0
    tracks: tuple[int, ...]

    def covers(self, model: LoadModel, vehicle: Vehicle | None = None) -> bool:
        """Whether it has a stress for one of the model's vehicles, or for any of them."""
        if not (self.tracks if model.use == "rail" else self.lanes):
            return False
        return self.known is None or any(own.name in self.known for own in ([vehicle] if vehicle else model.vehicles))

    def takes(self, passing: Passing) -> bool:
        ways = self.tracks if passing.is_train else self.lanes
        return passing.way in ways and self.covers(passing.model, passing.vehicle)


class _Common(Table):
    part: Literal["global", "local"] = "global"
    scf: Scf | None = None  # the detail's, if not given
    lanes: _Ways | None = None
    tracks: _Ways | None = None

    def _ways(self, fleet: Fleet, every: bool = False, by_name: bool = False) -> dict[str, Any]:
        """A local stress is taken to be that under the first lane and track. `by_name`: it names its vehicles."""
        found = {}
        for key, count in (("lanes", len(fleet.lanes)), ("tracks", len(fleet.tracks))):
            if max((given := getattr(self, key)) or [0]) > count:
                raise InputError(f"the traffic has only {count}", key)
            usual = range(count if every or self.part == "global" else 1)
            found[key] = tuple(usual if given is None else (number - 1 for number in given))
        # To name lanes alone is to say that this is no source for trains, and the other way round.
        named = {key for key in found if getattr(self, key) and not by_name}
        return {"table": self} | {key: ways if key in named or not named else () for key, ways in found.items()}


def _by_vehicle(given: Mapping[str, Any], fleet: Fleet) -> dict[str, str]:
    """For each vehicle that has an entry, its key: its own name, or else its load model's."""
    found = {}
    for model in (*fleet.road, *fleet.trains, *map(fleet.road_model, ("FLM3", "FLM4"))):
        for place, vehicle in enumerate(model.vehicles):
            whole = model.name in given and not (model.together and place) and model.name != RECORDED
            if vehicle.name in given or whole:
                found[vehicle.name] = vehicle.name if vehicle.name in given else model.name
    return found


class RangeSource(_Common):
    ranges: Ranges

    def _plan(self, fleet: Fleet) -> Source:
        for name in (name for name in self.ranges if name not in fleet.loads._names):
            raise InputError(f"no train, lorry or load model has this name; {suggest(name, fleet.loads._names)}", name)
        keys = _by_vehicle(self.ranges, fleet)
        idle = [name for name in self.ranges if name not in keys.values()]
        return Source(
            description="ranges that are given",
            known=frozenset(keys),
            stresses=_Listed(
                {name: Effect(low=self.ranges[key][0], high=self.ranges[key][1]) for name, key in keys.items()}
            ),
            warnings=[f"has ranges of {', '.join(idle)}, which [traffic] does not have: they are not checked"]
            * bool(idle),
            **self._ways(fleet, by_name=True),
        )


@dataclass(frozen=True, eq=False)
class _Listed:
    effects: Mapping[str, Effect]
    sides: Sequence[int] = (0,)

    def effect(self, passing: Passing, side: int) -> Effect:
        return self.effects[passing.vehicle.name]

    def label(self, side: int) -> str:
        return ""


class CaseSource(RangeSource):
    """A probe's stress in a static case, so many times for each vehicle."""

    name: str | None = None  # of the probe; the detail's, if not given
    case: str
    ranges: dict[str, Annotated[tuple[float, float], PlainValidator(_multiples)]] = Field(alias="factors")

    def _plan(self, fleet: Fleet) -> Source:
        return replace(super()._plan(fleet), description=f"probe {self.name} in case {self.case}")


@dataclass(frozen=True, eq=False)
class Scaled:
    """A `CaseSource`, on the solved model."""

    factors: Stresses
    stresses: Floats  # by the probe's side
    labels: Sequence[str]

    @property
    def sides(self) -> Sequence[int]:
        return sorted({int(self.stresses.argmax()), int(self.stresses.argmin())})

    def effect(self, passing: Passing, side: int) -> Effect:
        return float(self.stresses[side]) * self.factors.effect(passing, 0)

    def label(self, side: int) -> str:
        return f"{self.labels[side]}, with {self.stresses[side]:.4g} MPa in the case"


class _FromFile(_Common):
    file: File | None = None
    sheet: str | None = None
    x_column: str = "x"
    shift: Length = 0.0  # added to its x, to bring it to that of the other sources
    area: Area | None = None  # of the section, if the values are normal forces
    modulus: SectionModulus | None = None  # if they are moments; negative where a positive one gives compression
    unit: str = ""  # of the values, if their heading has none

    def _xs(self, sheet: Sheet) -> Floats:
        xs = sheet.numbers(self.x_column, "mm", "a length")
        if not sheet.unit(self.x_column) and np.ptp(xs) < _SURELY_MILLIMETRES:
            raise sheet.error(
                f"spans only {np.ptp(xs):g} mm; head it '{self.x_column} [m]' or '{self.x_column} [mm]'",
                0,
                self.x_column,
            )
        return xs

    def _stresses(self, sheet: Sheet, heading: str, per_load: bool) -> Floats:
        if self.area and self.modulus:
            raise InputError("give either an area or a modulus; two sources can be added", "modulus")
        if (per_load or self.area or self.modulus) and not (sheet.unit(heading) or self.unit):
            example = ("kN" if self.area else "kNm" if self.modulus else "MPa") + "/kN" * per_load
            raise InputError(f"is required, such as \"{example}\": the heading '{heading}' has none", "unit")
        own, noun = ("N", "a force") if self.area else ("N*mm", "a moment") if self.modulus else ("MPa", "a stress")
        return sheet.numbers(heading, own + "/N" * per_load, noun + " per load" * per_load, self.unit) / (
            self.area or self.modulus or 1
        )


class LineSource(_FromFile):
    column: str | None = None  # the only one besides x, if not given
    x: tuple[Length, ...] = ()
    mpa_per_kn: tuple[Number, ...] = ()

    @model_validator(mode="after")
    def _has_points(self) -> Self:
        if (self.file is None) != bool(self.x):
            raise InputError("give either a file, or x and mpa_per_kn", "file")
        if self.x and (self.area or self.modulus):
            raise InputError(
                "goes with a file of forces; mpa_per_kn is a stress already", "area" if self.area else "modulus"
            )
        return self

    def _plan(self, fleet: Fleet) -> Source:
        if fleet.road and fleet.trains and self.lanes is None and self.tracks is None:
            raise InputError("is required, or tracks: the traffic has both lorries and trains", "lanes")
        xs, ordinates, description, warnings = (
            np.array(self.x),
            np.array(self.mpa_per_kn) / 1000,
            "an influence line",
            (),
        )
        if self.file:
            sheet = read_sheet(self.file, [self.x_column, *filter(None, [self.column])], self.sheet)
            others = [heading for heading in sheet.headings if folded(heading) != folded(self.x_column)]
            if not self.column and len(others) != 1:
                raise InputError(f"is required; {suggest('', others)}", "column")
            column = self.column or others[0]
            ordinates, xs = self._stresses(sheet, column, True), self._xs(sheet)
            description, warnings = f"the influence line '{column}' of {self.file.name}", sheet.warnings
        with within("file" if self.file else "x"):
            line = _Line(InfluenceLine.through(xs + self.shift, ordinates))
        return Source(description=description, stresses=line, warnings=warnings, **self._ways(fleet))


@dataclass(frozen=True, eq=False)
class _Line:
    line: InfluenceLine
    sides: Sequence[int] = (0,)
    _done: dict[tuple[str, int], Effect] = field(default_factory=dict)

    def effect(self, passing: Passing, side: int) -> Effect:
        vehicle = passing.vehicle
        if (key := (vehicle.name, passing.heading)) not in self._done:
            adverse = vehicle.pressure * vehicle.lane * np.array(self.line.areas())
            self._done[key] = Effect(*self.line.history(vehicle, passing.heading), *adverse)
        return self._done[key]

    def label(self, side: int) -> str:
        return ""


class HistorySource(_FromFile):
    columns: dict[str, str] = {}  # by vehicle, where its name is not the heading

    def _plan(self, fleet: Fleet) -> Source:
        if self.file is None:
            raise InputError("is required", "file")
        for name in (name for name in self.columns if name not in fleet.loads._names):
            raise InputError(f"no train or lorry has this name; {suggest(name, fleet.loads._names)}", f"columns.{name}")
        sheet = read_sheet(self.file, [self.x_column, *self.columns.values(), *fleet.loads._names], self.sheet)
        headings = self.columns or {name: name for name in fleet.loads._names if sheet.has(name)}
        if not (keys := _by_vehicle(headings, fleet)):
            raise InputError(
                f"{self.file.name} has no column named after a vehicle of [traffic]; give `columns`", "file"
            )
        xs, warnings, effects = self._xs(sheet) + self.shift, list(sheet.warnings), {}
        read = set(map(folded, [self.x_column, *headings.values()]))
        if not self.columns and (idle := [heading for heading in sheet.headings if folded(heading) not in read]):
            warnings.append(f"leaves out the columns {', '.join(idle)} of {self.file.name}: they name no vehicle")
        order = slice(None, None, 1 if xs[0] < xs[-1] else -1)
        if (back := np.diff(xs) * (order.step or 1) <= 0).any() or len(xs) < 3:
            raise sheet.error(
                "must go on rising, or falling, over three or more rows",
                int(back.argmax()) + 1 if back.any() else 0,
                self.x_column,
            )
        permanent = 0.0
        for key in dict.fromkeys(keys.values()):
            values = self._stresses(sheet, headings[key], False)
            if abs(values[-1] - values[0]) > _UNFINISHED * np.ptp(values):
                warnings.append(
                    f"has a history of {key} that does not end where it began: part of the passage may be missing"
                )
            # A stress that is there before and after the passage is a permanent one.
            base = float(values[[0, -1]][abs(values[[0, -1]]).argmin()])
            effects[key] = Effect(xs[order], (values - base)[order])
            permanent = max(permanent, base * (abs(base) > _UNFINISHED * np.ptp(values)), key=abs)
        return Source(
            description=f"the histories of {self.file.name}",
            known=frozenset(keys),
            stresses=_Listed({name: effects[key] for name, key in keys.items()}),
            warnings=warnings,
            permanent=permanent,
            **self._ways(fleet, by_name=True),
        )


class ProbeSource(_Common):
    name: str
    part: Literal["global", "local"] = "local"

    def _plan(self, fleet: Fleet) -> Source:
        ways = self._ways(fleet, every=True)
        ways["lanes"] *= fleet.lorries_on_model
        ways["tracks"] = tuple(way for way in ways["tracks"] if fleet.tracks[way] is not None) * fleet.trains_on_model
        return Source(description=f"probe {self.name}", **ways)


@dataclass(frozen=True, eq=False)
class Probed:
    gauge: Gauge
    driver: Driver
    sides: Sequence[int]
    _done: dict[Passing, dict[int, Effect]] = field(default_factory=dict)

    @classmethod
    def of(cls, gauge: Gauge, driver: Driver) -> "Probed":
        return cls(gauge, driver, sorted(set(_worst_sides(gauge, driver))))

    def effect(self, passing: Passing, side: int) -> Effect:
        if passing not in self._done:
            plan = self.driver.plan
            crossings = self.driver.influence(self.gauge).crossings([plan.fleet.route(passing, plan.surfacing)])
            (passage,), order = crossings.passages, slice(None, None, passing.heading)
            stresses = crossings.stresses(passage)
            adverse = crossings.extremes_of(passage) - [stresses.min(axis=1), stresses.max(axis=1)]
            kept = thinned(stresses[list(self.sides)])[order]
            self._done[passing] = {
                own: Effect(passage.positions[kept], stresses[own, kept], *adverse[:, own]) for own in self.sides
            }
        return self._done[passing][side]

    def label(self, side: int) -> str:
        return self.gauge.labels[side]


def _worst_sides(gauge: Gauge, driver: Driver) -> Iterator[int]:
    if len(gauge.readings) <= 2 * MOST_SIDES or not driver.over(gauge):
        yield from range(len(gauge.readings))
        return
    for crossings in driver.over(gauge).values():
        for effective in (False, True):
            yield from np.argsort(-crossings.ranges(effective).max(axis=0), kind="stable")[:MOST_SIDES].tolist()


SourceTable = Annotated[
    Any,
    by_kind(
        {
            "probe": ProbeSource,
            "line": LineSource,
            "histories": HistorySource,
            "ranges": RangeSource,
            "case": CaseSource,
        }
    ),
]
