"""Spectra of stress ranges: given, read from a table, or counted in a history."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ...core import InputError, Table
from ...core.arrays import Floats
from ...core.sheets.sheet import Sheet, read_sheet
from ...core.table import File, Name, OneOrMany
from ...core.units import Factor, Flag, Number, Stress
from ..stress.gauge import effective
from .counting import cycle_ends_in_pieces, merge_alike
from .stress_columns import YoungsModulus, doubts_of_size, stress_blocks

# Up to so many cycles of a file are kept one by one.
MOST_CYCLES = 250_000
_Range = Annotated[Stress, Field(ge=0)]
_Cycles = Annotated[Number, Field(ge=0)]


@dataclass(frozen=True, eq=False)
class Bands:
    """A spectrum over the whole life."""

    table: "Spectrum"
    ends: Floats  # (k, 2); where the table has a `case`, in that case's stress
    cycles: Floats  # (k,)


class Spectrum(Table):
    """Its ranges are given, or read from a file, or counted in a file's history, or those of a probe's static case."""

    name: Name
    ranges: Annotated[tuple[_Range, ...], OneOrMany] = ()
    cycles: Annotated[tuple[_Cycles, ...], OneOrMany] = ()
    file: File | None = None
    sheet: str | None = None
    history: str | None = None  # the column to count
    unit: str = ""  # of the file's ranges or history, if their heading has none
    youngs_modulus: YoungsModulus | None = None  # if they are strains
    case: str | None = None
    factors: Annotated[tuple[Factor, ...], OneOrMany] = (1.0,)  # from the case's stress to each range
    per: Literal["life", "year", "day"] = "life"
    alone: Flag = False
    scf: Factor | None = None  # the detail's, if not given

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if sum(map(bool, (self.ranges, self.file, self.case))) != 1 or (self.history and not self.file):
            raise InputError("give ranges, or a file, or a case", "ranges")
        for key in ("unit", "youngs_modulus"):
            if getattr(self, key) and not self.file:
                raise InputError("goes with a file", key)
        if self.factors != (1.0,) and not self.case:
            raise InputError("goes with a case; to scale other ranges, give scf", "factors")
        wanted = len(self.ranges) or (len(self.factors) if self.case else int(bool(self.history)))
        if len(self.cycles) != wanted:
            what = "how often the history comes" if self.history else "one count for each range"
            raise InputError(f"must be {what}" if wanted else "is read from the file", "cycles")
        return self

    def bands(self, life: float, scf: float | str, warnings: list[str], compression: float, permanent: float) -> Bands:
        """`compression` is the share of it that counts at the detail, once its `permanent` stress is added."""
        factor = factor_of(self.scf, scf)
        ends, cycles = factor * np.outer(self.ranges or self.factors, [0, 1]), np.array(self.cycles)
        if self.file:
            heading = self.history or "range"
            sheet = read_sheet(self.file, [heading] if self.history else [heading, "cycles"], self.sheet)
            warnings += sheet.warnings
            self._refuse_two_units(sheet, heading)
            stresses = (factor * block for block in stress_blocks(sheet, heading, self.unit, self.youngs_modulus))
            if self.history:
                ends, counts = _counted(stresses, compression, permanent)
                cycles = cycles * counts
                if not len(ends):
                    warnings.append(f"finds no cycle in the column '{heading}' of {self.file.name}: it is constant")
            else:
                ends, cycles = _listed(sheet, np.concatenate(list(stresses)), "per" in self.model_fields_set)
            if not (sheet.unit(heading) or self.unit):
                warnings += doubts_of_size(sheet, heading, np.ptp(ends, axis=1).max(initial=0) / factor)
        return Bands(self, ends, cycles * {"life": 1, "year": life, "day": 365 * life}[self.per])

    def _refuse_two_units(self, sheet: Sheet, heading: str) -> None:
        if self.unit and sheet.unit(heading) not in ("", self.unit):
            raise InputError(f"is '{self.unit}', but the heading '{heading}' says '{sheet.unit(heading)}'", "unit")


def _listed(sheet: Sheet, ranges: Floats, period_is_stated: bool) -> tuple[Floats, Floats]:
    """The ends and the counts of a table's cycles."""
    cycles = sheet.counts("cycles", period_is_stated)
    for heading, values in (("range", ranges), ("cycles", cycles)):
        if values.min() < 0:
            raise sheet.error("must not be negative", int(values.argmin()), heading)
    ends = np.outer(ranges, [0, 1])
    return merge_alike(ends, cycles) if len(ends) > MOST_CYCLES else (ends, cycles)


def _counted(history: Iterable[Floats], compression: float, permanent: float) -> tuple[Floats, Floats]:
    """The ends and the counts of a history's cycles. Those of a long one are merged as they come.

    The last to come are never merged. They include the largest, from the lowest valley to the highest peak.
    """
    ends, counts = np.empty((0, 2)), np.empty(0)
    room = MOST_CYCLES
    for more in cycle_ends_in_pieces(history):
        if len(ends) > room:
            if compression < 1:
                # Merging keeps ranges and loses means, so each cycle becomes the tensile one that does its damage.
                ends = np.outer(np.ptp(effective(ends + permanent, compression), axis=1), [0, 1]) - permanent
            ends, counts = merge_alike(ends, counts)
            room = len(ends) + MOST_CYCLES
        ends = np.concatenate([ends, np.sort(more, axis=1)])
        counts = np.concatenate([counts, np.ones(len(more))])
    return ends, counts


def factor_of(given: float | None, of_detail: float | str) -> float:
    """The stress concentration factor of an action: its own, or else the detail's."""
    if isinstance(scf := given or of_detail, str):
        raise InputError(f"is required, as a number: the detail's, '{scf}', is not found for this action", "scf")
    return scf
