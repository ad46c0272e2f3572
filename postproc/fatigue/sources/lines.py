"""An influence line as a source of stress. It is given in the study, or read from a file."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from pydantic import model_validator

from ....core import InputError
from ....core.arrays import Floats
from ....core.errors import suggest, within
from ....core.sheets.headings import folded
from ....core.sheets.sheet import read_sheet
from ....core.units import Length, Number
from ...traffic.fleet import Fleet, Passing
from ...traffic.lines import InfluenceLine
from ...traffic.vehicles import Vehicle
from ..effects import Effect
from .base import Source
from .file_keys import FileKeys


class _GivenLine(NamedTuple):
    xs: Floats  # mm
    ordinates: Floats  # MPa/N
    description: str
    warnings: Sequence[str] = ()


class LineSource(FileKeys):
    """`[[detail.source]]` of kind "line": an influence line for a whole axle, typed in or read from a file."""

    column: str | None = None
    """The heading of the file's column of ordinates. It may be left out if the file has only one column besides x."""
    x: tuple[Length, ...] = ()
    """The positions of the axle along the bridge, in order. At a jump in the line, give the same x twice. Give either a
    `file`, or `x` and `mpa_per_kn`.
    """
    mpa_per_kn: tuple[Number, ...] = ()
    """The stress in MPa under an axle load of 1 kN at each `x`. Tension is positive."""

    @model_validator(mode="after")
    def _has_points(self) -> Self:
        has_file = self.file is not None
        if has_file == bool(self.x):
            raise InputError("give either `file`, or `x` and `mpa_per_kn`, but not both", "file")
        if has_file:
            return self
        if self.area or self.modulus:
            key = "area" if self.area else "modulus"
            raise InputError(
                "applies only to a file of forces or moments. Leave it out, because `mpa_per_kn` is already a stress",
                key,
            )
        has_another_unit = self.unit.replace(" ", "") not in ("", "MPa/kN")
        if self.youngs_modulus or has_another_unit:
            key = "youngs_modulus" if self.youngs_modulus else "unit"
            raise InputError("applies only to a file. Leave it out, because `mpa_per_kn` is always in MPa/kN", key)
        return self

    def plan(self, fleet: Fleet) -> Source:
        """Read the line. If the traffic has both lorries and trains, the study must say which the line is for."""
        if fleet.road and fleet.trains and self.lanes is None and self.tracks is None:
            raise InputError(
                "is required, because the traffic has both lorries and trains. Give `lanes`, `tracks` or both, to say "
                "which of them the influence line is for",
                "lanes",
            )
        if self.file:
            given = self._read_line(self.file)
        else:
            given = _GivenLine(np.array(self.x), np.array(self.mpa_per_kn) / 1000, "an influence line")
        with within("file" if self.file else "x"):
            line = InfluenceLine.through(given.xs + self.shift, given.ordinates)
        return Source(
            table=self,
            description=given.description,
            ways=self.ways(fleet),
            stresses=_LineStresses(line),
            warnings=given.warnings,
        )

    def _read_line(self, file: Path) -> _GivenLine:
        known_headings = [self.x_column, self.column] if self.column else [self.x_column]
        sheet = read_sheet(file, known_headings, self.sheet)
        other_headings = [heading for heading in sheet.headings if folded(heading) != folded(self.x_column)]
        if not self.column and len(other_headings) != 1:
            raise InputError(f"is required; {suggest('', other_headings)}", "column")
        column = self.column or other_headings[0]
        ordinates = self.read_stresses(sheet, column, per_load=True)
        xs = self.read_xs(sheet)
        return _GivenLine(xs, ordinates, f"the influence line '{column}' of {file.name}", sheet.warnings)


class _LineStresses:
    """The stresses from an influence line. Each history is worked out when it is first asked for, and is kept."""

    sides: Sequence[int] = (0,)

    def __init__(self, line: InfluenceLine) -> None:
        self._line = line
        self._effect_by_vehicle_and_heading: dict[tuple[str, int], Effect] = {}

    def effect(self, passing: Passing, side: int) -> Effect:
        key = (passing.vehicle.name, passing.heading)
        if key not in self._effect_by_vehicle_and_heading:
            self._effect_by_vehicle_and_heading[key] = self._drive(passing.vehicle, passing.heading)
        return self._effect_by_vehicle_and_heading[key]

    def label(self, side: int) -> str:
        return ""

    def _drive(self, vehicle: Vehicle, heading: int) -> Effect:
        """The axles give a history. Any pressure stands on the negative parts of the line, or on the positive ones."""
        xs, stresses = self._line.history(vehicle, heading)
        line_load = vehicle.pressure * vehicle.lane  # N/mm
        least, greatest = line_load * np.array(self._line.areas())
        return Effect(xs, stresses, low=least, high=greatest)
