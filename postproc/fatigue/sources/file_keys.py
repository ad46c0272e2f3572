"""What influence lines and histories have in common when they are read from another program's file."""

import numpy as np

from ....core import InputError
from ....core.arrays import Floats
from ....core.sheets.sheet import Sheet
from ....core.table import File
from ....core.units import Area, Length, SectionModulus
from .base import SourceKeys
from .columns import YoungsModulus, stress_blocks

# mm. An x that has no unit and spans less than this may as well be in metres.
_SURELY_MILLIMETRES = 10_000.0


class FileKeys(SourceKeys):
    """The keys of a `[[detail.source]]` that reads stresses, strains, forces or moments from a file."""

    file: File | None = None
    """The CSV or Excel file to read. Its path is relative to the study file."""
    sheet: str | None = None
    """The name of the worksheet in an Excel file. It is needed only if several worksheets have the expected columns."""
    x_column: str = "x"
    """The heading of the column that holds x, the position of the load along the bridge."""
    shift: Length = 0.0
    """A distance that is added to every x of this source, so that it lines up with the detail's other sources."""
    area: Area | None = None
    """The area A of the section. Give it if the file holds normal forces N, and the stress is then N / A."""
    modulus: SectionModulus | None = None
    """The section modulus W. Give it if the file holds moments M, and the stress is then M / W. It is negative where a
    positive moment gives compression.
    """
    youngs_modulus: YoungsModulus | None = None
    """Young's modulus E. Give it if the file holds strains, and the stress is then E times the strain."""
    unit: str = ""
    """The unit of the values, such as "MPa" or "kNm". It is used if the column's heading has no unit."""

    def read_xs(self, sheet: Sheet) -> Floats:
        """The column of x (rows,) in mm, without the shift. It is refused if its unit is in doubt."""
        heading = self.x_column
        xs = sheet.numbers(heading, "mm", "a length")
        if not sheet.unit(heading) and np.ptp(xs) < _SURELY_MILLIMETRES:
            message = (
                f"has no unit and spans only {np.ptp(xs):g} mm, so it may be in metres. Change its heading to "
                f"'{heading} [m]' or '{heading} [mm]'"
            )
            raise sheet.error(message, 0, heading)
        return xs

    def read_stresses(self, sheet: Sheet, heading: str, *, per_load: bool) -> Floats:
        """A column as stresses (rows,) in MPa. If it is `per_load`, as an influence line is, they are in MPa/N."""
        if self.area and self.modulus:
            raise InputError(
                "give either `area` or `modulus`, but not both. For N / A + M / W, give two sources", "modulus"
            )
        if self.youngs_modulus and (self.area or self.modulus):
            raise InputError(
                "is for strains, but `area` and `modulus` are for forces and moments. Give only one of the three",
                "youngs_modulus",
            )

        if self.area:
            return self._read_forces(sheet, heading, per_load) / self.area
        if self.modulus:
            return self._read_moments(sheet, heading, per_load) / self.modulus
        if per_load and not self.youngs_modulus:
            self._require_unit(sheet, heading, example="MPa/kN")
        blocks = stress_blocks(sheet, heading, unit=self.unit, youngs_modulus=self.youngs_modulus, per_load=per_load)
        return np.concatenate(list(blocks))

    def _read_forces(self, sheet: Sheet, heading: str, per_load: bool) -> Floats:
        if per_load:
            self._require_unit(sheet, heading, example="kN/kN")
            return sheet.numbers(heading, "N/N", "a force per load", self.unit)
        self._require_unit(sheet, heading, example="kN")
        return sheet.numbers(heading, "N", "a force", self.unit)

    def _read_moments(self, sheet: Sheet, heading: str, per_load: bool) -> Floats:
        if per_load:
            self._require_unit(sheet, heading, example="kNm/kN")
            return sheet.numbers(heading, "N*mm/N", "a moment per load", self.unit)
        self._require_unit(sheet, heading, example="kNm")
        return sheet.numbers(heading, "N*mm", "a moment", self.unit)

    def _require_unit(self, sheet: Sheet, heading: str, example: str) -> None:
        if not (sheet.unit(heading) or self.unit):
            raise InputError(
                f"is required, because the heading '{heading}' has no unit. Give a unit such as \"{example}\"", "unit"
            )
