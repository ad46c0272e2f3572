"""A file's column as a stress. It may hold strains, if the study says so."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import AfterValidator

from ...core import InputError
from ...core.arrays import Floats
from ...core.sheets.headings import PureNumber, is_strain_unit
from ...core.sheets.sheet import Sheet
from ...core.units import Strength

# Steel yields at a strain of 0.002, so a column that goes beyond this is in another unit than it says.
_LARGEST_STRAIN = 0.05
# MPa. A column with no unit that spans less than the first is taken for a strain; less than the second, it may be one.
_SURELY_STRAIN, _PERHAPS_STRAIN = 0.02, 1.0


def _plausible(modulus: float) -> float:
    if not 1e3 <= modulus <= 1e6:
        raise InputError(f'must lie between 1 and 1000 GPa, not {modulus:g} MPa; that of steel is "210 GPa"')
    return modulus


YoungsModulus = Annotated[Strength, AfterValidator(_plausible)]


def stress_blocks(
    sheet: Sheet, heading: str, unit: str, youngs_modulus: float | None, per_load: bool = False
) -> Iterator[Floats]:
    """A column in MPa, or in MPa/N if it is `per_load`, a block of rows at a time.

    Args:
        unit: That of its values, if its heading has none.
        youngs_modulus: In MPa, if the values are strains.
    """
    if youngs_modulus is not None:
        for strains in _strain_blocks(sheet, heading, unit, per_load):
            yield youngs_modulus * strains
        return
    wanted, noun = ("MPa/N", "a stress per load") if per_load else ("MPa", "a stress")
    try:
        yield from sheet.number_blocks(heading, wanted, noun, unit)
    except PureNumber as error:
        advice = 'if it is a strain, give youngs_modulus = "210 GPa" beside the file'
        raise InputError(f"{error.message}; {advice}", error.key, error.source) from None


def _strain_blocks(sheet: Sheet, heading: str, unit: str, per_load: bool) -> Iterator[Floats]:
    stated = sheet.unit(heading) or unit
    if not stated:
        example = '"µm/m/kN"' if per_load else '"µm/m", or "-" for a plain strain'
        raise InputError(f"is required, such as {example}: the heading '{heading}' has none", "unit")
    if per_load:
        yield from sheet.number_blocks(heading, "1/N", "a strain per load", unit)
        return
    if not is_strain_unit(stated):
        raise InputError(f"is for strains, and the column '{heading}' is in {stated}", "youngs_modulus")
    start = 0
    for strains in sheet.number_blocks(heading, "", "a strain", unit):
        if abs(strains[row := int(abs(strains).argmax())]) > _LARGEST_STRAIN:
            message = f"is a strain of {100 * strains[row]:.3g} %, far beyond yield; is '{stated}' its unit?"
            raise sheet.error(message, start + row, heading)
        start += len(strains)
        yield strains


def doubts_of_size(sheet: Sheet, heading: str, largest_range: float) -> list[str]:
    """For a column that has no unit, and was read in MPa. A warning goes on from the detail's name."""
    if not 0 < largest_range < _PERHAPS_STRAIN:
        return []
    advice = f"head it '{heading} [MPa]' if it is a stress, or give youngs_modulus and unit if it is a strain"
    if largest_range < _SURELY_STRAIN:
        message = f"has no unit, and its largest range is only {largest_range:.3g}; {advice}"
        raise InputError(message, f"column '{heading}'", sheet.source)
    return [f"reads the column '{heading}' in MPa, and its largest range is only {largest_range:.3g}: {advice}"]
