"""Spectra of stress ranges. They are given, or read from a table, or counted in a history."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ....core import InputError, Table
from ....core.arrays import Floats
from ....core.sheets.sheet import Sheet, read_sheet
from ....core.table import File, Name, OneOrMany
from ....core.units import Factor, Flag, Number, Stress
from ...stress.gauge import effective
from ..counting import EndsAndCounts, cycle_ends_in_pieces, merge_alike
from .columns import YoungsModulus, stress_blocks, warnings_of_small_stress

# Up to so many cycles of a file are kept one by one. Beyond that, those that are alike are merged, to save memory.
MOST_CYCLES = 250_000
_DAYS_A_YEAR = 365
_Range = Annotated[Stress, Field(ge=0)]
_Cycles = Annotated[Number, Field(ge=0)]


@dataclass(frozen=True, eq=False)
class PlannedSpectrum:
    """A spectrum over the whole life, with its SCF.

    Attributes:
        table: What the study says about it.
        ends: (k, 2), the least and the greatest stress of each cycle in MPa. If the table has a `case`, they are
            multiples of the stress in that case.
        cycles: (k,), how often each cycle occurs in the life.
    """

    table: "Spectrum"
    ends: Floats
    cycles: Floats


class Spectrum(Table):
    """`[[detail.spectrum]]`: stress cycles from an action other than the traffic, such as temperature.

    The cycles are typed in, read from a file, counted in a file's history, or scaled from a static load case.
    """

    name: Name
    """The name of the spectrum in the results and the report."""
    ranges: Annotated[tuple[_Range, ...], OneOrMany] = ()
    """The stress ranges Δσ, which count as tension. Give one of `ranges`, `file` and `case`."""
    cycles: Annotated[tuple[_Cycles, ...], OneOrMany] = ()
    """The number of cycles in the period `per`, one for each of `ranges` or `factors`. With `history`, it is the number
    of times that the whole history occurs. Leave it out for a file that has its own column of cycles.
    """
    file: File | None = None
    """A CSV or Excel file with the columns "range" and "cycles", or with the column that `history` names."""
    sheet: str | None = None
    """The name of the worksheet in an Excel file. It is needed only if several worksheets have the expected columns."""
    history: str | None = None
    """The heading of a column of the file that holds a stress history. Its cycles are counted by the rainflow method.
    If it is left out, the file holds ranges and cycles.
    """
    unit: str = ""
    """The unit of the file's ranges or history. It is used if the column's heading has no unit."""
    youngs_modulus: YoungsModulus | None = None
    """Young's modulus E. Give it if the file holds strains."""
    case: str | None = None
    """The name of a static load case. The stress ranges are then the stress of the detail's probe in that case, times
    each of `factors`.
    """
    factors: Annotated[tuple[Factor, ...], OneOrMany] = (1.0,)
    """The factors on the stress in `case`. Each factor gives one stress range."""
    per: Literal["life", "year", "day"] = "life"
    """The period in which the cycles occur: the whole design life, one year or one day."""
    alone: Flag = False
    """If true, the spectrum has a check of its own, with a damage limit of 1. If false, its damage is added to the
    detail's damage sum.
    """
    scf: Factor | None = None
    """The stress concentration factor on this spectrum. If it is left out, the detail's `scf` is used."""

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        given_kinds = [kind for kind in (self.ranges, self.file, self.case) if kind]
        if len(given_kinds) != 1 or (self.history and not self.file):
            raise InputError("give exactly one of `ranges`, `file` and `case`. A `history` needs a `file`", "ranges")
        if self.unit and not self.file:
            raise InputError("applies only to a `file`. Leave it out", "unit")
        if self.youngs_modulus and not self.file:
            raise InputError("applies only to a `file`. Leave it out", "youngs_modulus")
        if self.factors != (1.0,) and not self.case:
            raise InputError("applies only to a `case`. To scale other ranges, give `scf`", "factors")
        self._refuse_wrong_number_of_counts()
        return self

    def _refuse_wrong_number_of_counts(self) -> None:
        if self.history:
            if len(self.cycles) != 1:
                raise InputError("must be one number: how often the whole history occurs", "cycles")
        elif self.file:
            if self.cycles:
                raise InputError("is read from the file. Leave this key out", "cycles")
        else:
            range_count = len(self.ranges or self.factors)
            if len(self.cycles) != range_count:
                message = (
                    "must have one count for each range or factor"
                    if range_count
                    else "is read from the file. Leave this key out"
                )
                raise InputError(message, "cycles")

    def plan(
        self, life: float, detail_scf: float | str, warnings: list[str], *, compression: float, permanent: float
    ) -> PlannedSpectrum:
        """Find the cycles of the whole life.

        Args:
            life: The design life in years.
            detail_scf: The detail's SCF, or its name. It holds if the spectrum has none of its own.
            warnings: Any doubt is added to these.
            compression: The share of compression that counts at the detail.
            permanent: The detail's permanent stress in MPa, which decides how much of a cycle is compression.
        """
        scf = scf_of_action(self.scf, detail_scf)
        periods_in_life = {"life": 1, "year": life, "day": _DAYS_A_YEAR * life}[self.per]
        if not self.file:
            ends = scf * _from_zero_to(np.array(self.ranges or self.factors))
            return PlannedSpectrum(self, ends, np.array(self.cycles) * periods_in_life)

        heading = self.history or "range"
        sheet = read_sheet(self.file, [heading] if self.history else [heading, "cycles"], self.sheet)
        warnings += sheet.warnings
        if self.unit and sheet.unit(heading) not in ("", self.unit):
            raise InputError(
                f"is '{self.unit}', but the heading '{heading}' says '{sheet.unit(heading)}'. Correct one of the two",
                "unit",
            )

        blocks = self._stress_blocks(sheet, heading, scf)
        if self.history:
            ends, counts_in_history = _count_history(blocks, compression, permanent)
            cycles = np.array(self.cycles) * counts_in_history
            if not len(ends):
                warnings.append(
                    f"finds no cycle in the column '{heading}' of '{self.file.name}', because its values are constant"
                )
        else:
            period_is_stated = "per" in self.model_fields_set
            ends, cycles = _listed_cycles(sheet, np.concatenate(list(blocks)), period_is_stated)
        if not (sheet.unit(heading) or self.unit):
            largest_range_in_file = np.ptp(ends, axis=1).max(initial=0) / scf
            warnings += warnings_of_small_stress(sheet, heading, largest_range_in_file)
        return PlannedSpectrum(self, ends, cycles * periods_in_life)

    def _stress_blocks(self, sheet: Sheet, heading: str, scf: float) -> Iterator[Floats]:
        for block in stress_blocks(sheet, heading, unit=self.unit, youngs_modulus=self.youngs_modulus):
            yield scf * block


def scf_of_action(action_scf: float | None, detail_scf: float | str) -> float:
    """The stress concentration factor of a spectrum or of the wind. It is the action's own, or else the detail's."""
    scf = action_scf or detail_scf
    if isinstance(scf, str):
        raise InputError(
            f"is required here, as a number. The detail's factor '{scf}' is an [[scf]], which has no value for a "
            "spectrum or for wind",
            "scf",
        )
    return scf


def _from_zero_to(ranges: Floats) -> Floats:
    """The ends (k, 2) of cycles that are wholly in tension."""
    return np.outer(ranges, [0, 1])


def _listed_cycles(sheet: Sheet, ranges: Floats, period_is_stated: bool) -> EndsAndCounts:
    """The cycles of a file that has a range and a count in each row."""
    counts = sheet.counts("cycles", period_is_stated)
    if ranges.min() < 0:
        raise sheet.error("must not be negative", int(ranges.argmin()), "range")
    if counts.min() < 0:
        raise sheet.error("must not be negative", int(counts.argmin()), "cycles")
    ends = _from_zero_to(ranges)
    if len(ends) > MOST_CYCLES:
        return merge_alike(ends, counts)
    return EndsAndCounts(ends, counts)


def _count_history(history_blocks: Iterable[Floats], compression: float, permanent: float) -> EndsAndCounts:
    """Count the cycles of a history. Those of a long history are merged as they come.

    The last to come are never merged. They include the largest, from the lowest valley to the highest peak.
    """
    ends = np.empty((0, 2))
    counts = np.empty(0)
    most_before_merging = MOST_CYCLES
    for new_ends in cycle_ends_in_pieces(history_blocks):
        if len(ends) > most_before_merging:
            if compression < 1:
                ends = _as_tensile_cycles(ends, compression, permanent)
            ends, counts = merge_alike(ends, counts)
            most_before_merging = len(ends) + MOST_CYCLES
        ends = np.concatenate([ends, np.sort(new_ends, axis=1)])
        counts = np.concatenate([counts, np.ones(len(new_ends))])
    return EndsAndCounts(ends, counts)


def _as_tensile_cycles(ends: Floats, compression: float, permanent: float) -> Floats:
    """Turn each cycle into the tensile one that does the same damage, since merging keeps ranges and loses means."""
    effective_ranges = np.ptp(effective(ends + permanent, compression), axis=1)
    return _from_zero_to(effective_ranges) - permanent
