"""Stresses from another program: an influence line, or histories."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from pydantic import model_validator

from ...core import InputError
from ...core.arrays import Floats
from ...core.errors import suggest, within
from ...core.sheets.sheet import Sheet, folded, read_sheet
from ...core.table import File
from ...core.units import Area, Length, Number, SectionModulus
from ..traffic.fleet import Fleet, Passing
from ..traffic.lines import InfluenceLine
from .events import Effect
from .sources import Listed, Source, SourceKeys, by_vehicle
from .stress_columns import YoungsModulus, doubts_of_size, stress_blocks

# A history that ends further than this share of its range from where it began has been cut short.
_UNFINISHED = 0.05
# An x with no unit that spans less than this may as well be in metres.
_SURELY_MILLIMETRES = 10_000.0


class _FromFile(SourceKeys):
    file: File | None = None
    sheet: str | None = None
    x_column: str = "x"
    shift: Length = 0.0  # added to its x, to bring it to that of the other sources
    area: Area | None = None  # of the section, if the values are normal forces
    modulus: SectionModulus | None = None  # if they are moments; negative where a positive one gives compression
    youngs_modulus: YoungsModulus | None = None  # if they are strains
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
        if self.youngs_modulus and (self.area or self.modulus):
            raise InputError("is for strains; an area or a modulus is for forces", "youngs_modulus")
        if not (self.area or self.modulus):
            if per_load and not self.youngs_modulus:
                self._require_unit(sheet, heading, "MPa/kN")
            return np.concatenate(list(stress_blocks(sheet, heading, self.unit, self.youngs_modulus, per_load)))
        unit, noun, example = ("N", "a force", "kN") if self.area else ("N*mm", "a moment", "kNm")
        if per_load:
            unit, noun, example = f"{unit}/N", f"{noun} per load", f"{example}/kN"
        self._require_unit(sheet, heading, example)
        return sheet.numbers(heading, unit, noun, self.unit) / (self.area or self.modulus)

    def _require_unit(self, sheet: Sheet, heading: str, example: str) -> None:
        if not (sheet.unit(heading) or self.unit):
            raise InputError(f"is required, such as \"{example}\": the heading '{heading}' has none", "unit")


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
        if self.x and (self.youngs_modulus or self.unit.replace(" ", "") not in ("", "MPa/kN")):
            key = "youngs_modulus" if self.youngs_modulus else "unit"
            raise InputError("goes with a file; mpa_per_kn is always in MPa/kN", key)
        return self

    def plan(self, fleet: Fleet) -> Source:
        if fleet.road and fleet.trains and self.lanes is None and self.tracks is None:
            raise InputError("is required, or tracks: the traffic has both lorries and trains", "lanes")
        xs = np.array(self.x)
        ordinates = np.array(self.mpa_per_kn) / 1000
        description = "an influence line"
        warnings = ()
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
        return Source(description=description, stresses=line, warnings=warnings, **self.ways(fleet))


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

    def plan(self, fleet: Fleet) -> Source:
        if self.file is None:
            raise InputError("is required", "file")
        for name in (name for name in self.columns if name not in fleet.loads.names):
            raise InputError(f"no train or lorry has this name; {suggest(name, fleet.loads.names)}", f"columns.{name}")
        sheet = read_sheet(self.file, [self.x_column, *self.columns.values(), *fleet.loads.names], self.sheet)
        headings = self.columns or {name: name for name in fleet.loads.names if sheet.has(name)}
        if not (keys := by_vehicle(headings, fleet)):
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
        spans = {headings[key]: np.ptp(effect.stresses) for key, effect in effects.items()}
        if not (self.unit or any(map(sheet.unit, spans))):
            largest = max(spans, key=spans.__getitem__)
            warnings += doubts_of_size(sheet, largest, spans[largest])
        return Source(
            description=f"the histories of {self.file.name}",
            known=frozenset(keys),
            stresses=Listed({name: effects[key] for name, key in keys.items()}),
            warnings=warnings,
            permanent=permanent,
            **self.ways(fleet, by_name=True),
        )
