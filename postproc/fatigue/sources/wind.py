"""A record of the stress from buffeting, read from a file."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ....core import InputError, Table
from ....core.sheets.sheet import read_sheet
from ....core.table import File
from ....core.units import Factor, Number, WindSpeed
from ...traffic.library import Share
from ..buffeting import Buffeting
from .columns import YoungsModulus, refuse_unless_rising, stress_blocks, warnings_of_small_stress
from .spectra import scf_of_action

# Shares that have been rounded may add up to a little more than 1.
_LARGEST_SUM_OF_SHARES = 1.001


class Wind(Table):
    """`wind` of a `[[detail]]`: a record of the buffeting stress, and how often each wind speed occurs."""

    file: File
    """A CSV or Excel file with a column "time" in seconds and a column of stresses."""
    sheet: str | None = None
    """The name of the worksheet in an Excel file. It is needed only if several worksheets have the expected columns."""
    column: str = "stress"
    """The heading of the column of stresses."""
    unit: str = ""
    """The unit of that column. It is used if the column's heading has no unit."""
    youngs_modulus: YoungsModulus | None = None
    """Young's modulus E. Give it if the column holds strains."""
    speed: Annotated[WindSpeed, Field(gt=0)]
    """The wind speed at which the record was made."""
    exponent: Annotated[Number, Field(gt=0, le=5)] = 2.0
    """The power by which the stress grows with the wind speed. The record is multiplied by the ratio of the two speeds
    to this power.
    """
    speeds: Annotated[tuple[WindSpeed, ...], Field(min_length=1, max_length=50)]
    """The wind speeds to which the record is scaled."""
    occurrence: tuple[Share, ...]
    """The share of all time for which each of `speeds` occurs. The shares may add up to at most 1."""
    scf: Factor | None = None
    """The stress concentration factor on the record. If it is left out, the detail's `scf` is used."""

    @model_validator(mode="after")
    def _classes_fit(self) -> Self:
        if len(self.occurrence) != len(self.speeds):
            raise InputError(
                f"must have one share of time for each of the {len(self.speeds)} speeds, but it has "
                f"{len(self.occurrence)}",
                "occurrence",
            )
        if sum(self.occurrence) > _LARGEST_SUM_OF_SHARES:
            raise InputError(
                f"adds up to {sum(self.occurrence):g}, but the shares of time can add up to at most 1", "occurrence"
            )
        return self

    def plan(self, detail_scf: float | str, warnings: list[str]) -> Buffeting:
        """Read the record, and find its scale for each wind speed.

        Args:
            detail_scf: The detail's SCF, or its name. It holds if the wind has none of its own.
            warnings: Any doubt is added to these.
        """
        sheet = read_sheet(self.file, ["time", self.column], self.sheet)
        warnings += sheet.warnings
        times = sheet.numbers("time", "s", "a time")
        blocks = stress_blocks(sheet, self.column, unit=self.unit, youngs_modulus=self.youngs_modulus)
        stresses = np.concatenate(list(blocks))
        if not (sheet.unit(self.column) or self.unit):
            warnings += warnings_of_small_stress(sheet, self.column, np.ptp(stresses))
        refuse_unless_rising(times, sheet, "time", "must rise from each row to the next, and needs at least three rows")
        return Buffeting(
            times=times - times[0],
            stresses=scf_of_action(self.scf, detail_scf) * stresses,
            scales=[(speed / self.speed) ** self.exponent for speed in self.speeds],
            occurrences=self.occurrence,
        )
