"""Reading a file's column as a stress. The column may hold strains, if the study says so."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import AfterValidator

from ....core import InputError
from ....core.arrays import Floats
from ....core.sheets.headings import PureNumber, is_strain_unit
from ....core.sheets.sheet import Sheet
from ....core.units import Strength

# Steel yields at a strain of 0.002, so a column that goes beyond this is in another unit than it says.
_LARGEST_STRAIN = 0.05
# MPa. A column with no unit is surely a strain if it spans less than the first, and perhaps if less than the second.
_SURELY_STRAIN = 0.02
_PERHAPS_STRAIN = 1.0


def _plausible_modulus(modulus: float) -> float:
    if not 1e3 <= modulus <= 1e6:
        raise InputError(f'must lie between 1 and 1000 GPa, not {modulus:g} MPa. For steel, write "210 GPa"')
    return modulus


YoungsModulus = Annotated[Strength, AfterValidator(_plausible_modulus)]


def stress_blocks(
    sheet: Sheet, heading: str, *, unit: str, youngs_modulus: float | None, per_load: bool = False
) -> Iterator[Floats]:
    """Read a column of stresses in MPa, one block of rows at a time.

    Args:
        sheet: The file.
        heading: That of the column.
        unit: That of its values, if its heading has none.
        youngs_modulus: In MPa, if the values are strains.
        per_load: The values are the ordinates of an influence line. They are then given in MPa/N.
    """
    if youngs_modulus is not None:
        for strains in _strain_blocks(sheet, heading, unit, per_load):
            yield youngs_modulus * strains
        return
    wanted_unit = "MPa/N" if per_load else "MPa"
    noun = "a stress per load" if per_load else "a stress"
    try:
        yield from sheet.number_blocks(heading, wanted_unit, noun, unit)
    except PureNumber as error:
        advice = 'if the column holds strains, add youngs_modulus = "210 GPa" to the table that names the file'
        raise InputError(f"{error.message}; {advice}", error.key, error.source) from None


def _strain_blocks(sheet: Sheet, heading: str, unit: str, per_load: bool) -> Iterator[Floats]:
    stated_unit = sheet.unit(heading) or unit
    if not stated_unit:
        example = '"µm/m/kN"' if per_load else '"µm/m", or "-" for a plain strain'
        raise InputError(
            f"is required, because the heading '{heading}' has no unit. Give a unit such as {example}", "unit"
        )
    if per_load:
        yield from sheet.number_blocks(heading, "1/N", "a strain per load", unit)
        return
    if not is_strain_unit(stated_unit):
        raise InputError(
            f"is for strains, but the column '{heading}' is in {stated_unit}. Leave it out, or correct the column's "
            "unit",
            "youngs_modulus",
        )
    first_row = 0
    for strains in sheet.number_blocks(heading, "", "a strain", unit):
        largest_index = int(abs(strains).argmax())
        strain = strains[largest_index]
        if abs(strain) > _LARGEST_STRAIN:
            message = (
                f"is a strain of {100 * strain:.3g} %, which is far beyond yield. Check that '{stated_unit}' is the "
                "right unit"
            )
            raise sheet.error(message, first_row + largest_index, heading)
        first_row += len(strains)
        yield strains


def warnings_of_small_stress(sheet: Sheet, heading: str, largest_range: float) -> list[str]:
    """Judge a column that has no unit and was read in MPa, by its largest range.

    The column is refused if it surely holds strains, and gets a warning if it may. The warning goes on from
    "detail 'NAME' ".
    """
    if not 0 < largest_range < _PERHAPS_STRAIN:
        return []
    advice = (
        f"If it is a stress, change its heading to '{heading} [MPa]'. If it is a strain, give `youngs_modulus` and "
        "`unit`"
    )
    if largest_range < _SURELY_STRAIN:
        message = f"has no unit, and its largest range is only {largest_range:.3g}. {advice}"
        raise InputError(message, f"column '{heading}'", sheet.source)
    return [f"reads the column '{heading}' in MPa, but its largest range is only {largest_range:.3g}. {advice}"]


def refuse_unless_rising(values: Floats, sheet: Sheet, heading: str, message: str) -> None:
    """Refuse a column's values (rows,) with this message, unless there are at least three and they keep rising."""
    fails_to_rise = np.diff(values) <= 0
    if fails_to_rise.any():
        raise sheet.error(message, int(fails_to_rise.argmax()) + 1, heading)
    if len(values) < 3:
        raise sheet.error(message, 0, heading)
