"""What acts on a detail besides traffic and spectra: buffeting."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ...core import InputError, Table
from ...core.sheets.sheet import read_sheet
from ...core.table import File
from ...core.units import Factor, Number, WindSpeed
from ..traffic.library import Share
from .spectra import factor_of
from .stress_columns import YoungsModulus, doubts_of_size, stress_blocks
from .wind import Buffeting


class Wind(Table):
    file: File
    sheet: str | None = None
    column: str = "stress"
    unit: str = ""  # of that column, if its heading has none
    youngs_modulus: YoungsModulus | None = None  # if it holds strains
    speed: Annotated[WindSpeed, Field(gt=0)]  # of the record
    exponent: Annotated[Number, Field(gt=0, le=5)] = 2.0
    speeds: Annotated[tuple[WindSpeed, ...], Field(min_length=1, max_length=50)]
    occurrence: tuple[Share, ...]
    scf: Factor | None = None  # the detail's, if not given

    @model_validator(mode="after")
    def _classes_fit(self) -> Self:
        if len(self.occurrence) != len(self.speeds):
            raise InputError(f"must have a share of all time for each of the {len(self.speeds)} speeds", "occurrence")
        if sum(self.occurrence) > 1.001:
            raise InputError(f"adds up to {sum(self.occurrence):g}, which is more than all the time", "occurrence")
        return self

    def buffeting(self, scf: float | str, warnings: list[str]) -> Buffeting:
        sheet = read_sheet(self.file, ["time", self.column], self.sheet)
        warnings += sheet.warnings
        times = sheet.numbers("time", "s", "a time")
        stresses = np.concatenate(list(stress_blocks(sheet, self.column, self.unit, self.youngs_modulus)))
        if not (sheet.unit(self.column) or self.unit):
            warnings += doubts_of_size(sheet, self.column, np.ptp(stresses))
        if (back := np.diff(times) <= 0).any() or len(times) < 3:
            raise sheet.error(
                "must go on rising, over three or more rows", int(back.argmax()) + 1 if back.any() else 0, "time"
            )
        scales: Sequence[float] = [(speed / self.speed) ** self.exponent for speed in self.speeds]
        return Buffeting(times - times[0], factor_of(self.scf, scf) * stresses, scales, self.occurrence)
