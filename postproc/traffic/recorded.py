"""Reads recorded traffic, which is FLM5 of EN 1991-2:2003, 4.6.6, from a sheet with a row for each axle."""

from collections.abc import Sequence

import numpy as np

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints
from ...core.errors import suggest
from ...core.sheets.headings import folded
from ...core.sheets.sheet import Sheet, read_sheet
from ..codes.eurocode.traffic_factors import RECORDED_CLAUSE
from .fleet import UNIT_AXLE, Record
from .library import Loads
from .tables import RECORDED, Recorded
from .vehicles import Axle, LoadModel, Vehicle

# N. No real axle is heavier.
_HEAVIEST_AXLE = 1e6
# If the median load in N, or the median spacing in mm, is smaller, the column is probably in kN or in metres.
_LEAST_MEDIAN_LOAD = 1000
_LEAST_MEDIAN_SPACING = 200
# The type of every wheel, if the sheet has no column for it.
_DEFAULT_WHEEL = "c"
# mm between the two wheels of a recorded axle.
_TRACK = 2000.0


def read_record(table: Recorded, loads: Loads, lane_count: int) -> tuple[Record, Sequence[str]]:
    """The recorded axles, and the warnings from reading their sheet.

    Args:
        table: The study's `[traffic.recorded]`.
        loads: These have the types of wheel that the sheet may name.
        lane_count: How many lanes the study has.
    """
    sheet = read_sheet(table.file, ("load", "spacing", "wheel", "lane"), table.sheet)
    warnings = list(sheet.warnings)
    _refuse_misspelt_headings(sheet)
    axle_loads = sheet.numbers("load", "N", "a force")
    gaps = sheet.numbers("spacing", "mm", "a length")
    lane_numbers = sheet.numbers("lane", "", "a number") if sheet.has("lane") else np.ones(len(gaps))

    is_impossible_load = (axle_loads <= 0) | (axle_loads > _HEAVIEST_AXLE)
    is_unknown_lane = ~np.isin(lane_numbers, np.arange(1, lane_count + 1))
    _refuse_rows(sheet, "load", is_impossible_load, "must lie between 0 and 1000 kN")
    _refuse_rows(
        sheet, "spacing", gaps < 0, "must not be negative, because it is the distance behind the previous axle"
    )
    _refuse_rows(sheet, "lane", is_unknown_lane, f"must be the number of one of the study's {lane_count} lanes")
    _refuse_missing_unit(sheet, "load", axle_loads, least_median=_LEAST_MEDIAN_LOAD, likely_unit="kN")
    _refuse_missing_unit(sheet, "spacing", gaps[1:], least_median=_LEAST_MEDIAN_SPACING, likely_unit="m")

    unit_axles, kinds = _unit_axles(sheet, loads, axle_count=len(gaps))
    record = Record(
        model=LoadModel(RECORDED, RECORDED_CLAUSE, use="damage", vehicles=unit_axles),
        kinds=kinds,
        loads=axle_loads,
        gaps=gaps,
        lanes=lane_numbers.astype(int) - 1,
        days=table.days,
    )
    return record, warnings


def _refuse_misspelt_headings(sheet: Sheet) -> None:
    """An optional column under a heading such as "lane number" would be passed over in silence."""
    for column in ("lane", "wheel"):
        similar_headings = [heading for heading in sheet.headings if column in folded(heading)]
        if similar_headings and not sheet.has(column):
            raise InputError(f"is not read; did you mean '{column}'?", f"column '{similar_headings[0]}'", sheet.source)


def _refuse_rows(sheet: Sheet, heading: str, is_wrong: Bools, rule: str) -> None:
    if is_wrong.any():
        first_wrong_row = int(is_wrong.argmax())
        raise sheet.error(rule, first_wrong_row, heading)


def _refuse_missing_unit(sheet: Sheet, heading: str, values: Floats, least_median: float, likely_unit: str) -> None:
    if len(values) and np.median(values) < least_median:
        raise sheet.error(
            f"is too small to be in N or mm. Give its unit in the heading, such as '{heading} [{likely_unit}]'",
            0,
            heading,
        )


def _unit_axles(sheet: Sheet, loads: Loads, axle_count: int) -> tuple[tuple[Vehicle, ...], Ints]:
    """A vehicle of one axle for each type of wheel in the sheet, and for each row the index of its vehicle."""
    if sheet.has("wheel"):
        wheel_of_each_row = [name.casefold() for name in sheet.texts("wheel")]
    else:
        wheel_of_each_row = [_DEFAULT_WHEEL] * axle_count
    names_by_folded_name = {name.casefold(): name for name in loads.wheels}
    folded_names, kinds = np.unique(wheel_of_each_row, return_inverse=True)

    vehicles = []
    for folded_name in folded_names.tolist():
        if folded_name not in names_by_folded_name:
            row = wheel_of_each_row.index(folded_name)
            raise sheet.error(f"is not a type of wheel; {suggest(folded_name, loads.wheels)}", row, "wheel")
        name = names_by_folded_name[folded_name]
        axle = Axle(behind=0.0, load=UNIT_AXLE, wheel=loads.wheel(name))
        vehicles.append(Vehicle(f"axle on wheels {name}", (axle,), _TRACK))
    return tuple(vehicles), kinds
