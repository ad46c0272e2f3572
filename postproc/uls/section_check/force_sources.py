"""Turns a study's table of forces into rows, or into the cuts that will give them."""

from collections.abc import Mapping, Sequence

import numpy as np

from ....core import InputError
from ....core.arrays import Floats
from ....core.errors import suggest
from ....core.sheets.headings import folded
from ....core.sheets.sheet import Sheet, read_sheet
from ....core.words import quoted_names
from ....geometry.structure import COMPONENTS
from ...stage.interface import Setup
from ...statics.cuts.records import PlannedCuts
from ...statics.cuts.tables import CutTable
from ..design.basis import design_cases
from ..design.left_out import left_out_cases
from .force_rows import ForceRows, ForceSource, FromCuts
from .tables import ForceTable, SectionCheck


def plan_forces(table: ForceTable, check: SectionCheck, setup: Setup, warnings: list[str]) -> ForceSource:
    """The source of one of a check's tables of forces. Any doubt about it is added to `warnings`."""
    if table.rows:
        return _typed_rows(table)
    if table.file:
        return _rows_from_file(table, warnings)
    return _from_cuts(table, check, setup, warnings)


def _typed_rows(table: ForceTable) -> ForceRows:
    stations = np.array([row.x for row in table.rows])
    cases = [row.case or f"row {number}" for number, row in enumerate(table.rows, 1)]
    forces = np.array([row.values() for row in table.rows])
    return ForceRows(stations, cases, _in_our_signs(forces, table))


def _in_our_signs(forces: Floats, table: ForceTable) -> Floats:
    return forces @ table.to_global(0).T


def _from_cuts(table: ForceTable, check: SectionCheck, setup: Setup, warnings: list[str]) -> FromCuts:
    """A check that has a section of its own and no member may take any cut. Any other needs its whole girder cut."""
    cuts = {cut.table.name: cut.table for cut in setup.find(PlannedCuts) or ()}
    if check.section and not check.member:
        suitable = tuple(cuts)
    else:
        suitable = tuple(name for name, cut in cuts.items() if _cuts_whole_girder(cut, check.member))
    for name in table.cuts:
        if name not in cuts:
            raise InputError(f"no cut is named '{name}'; {suggest(name, cuts)}", "cuts")
        if name not in suitable:
            raise InputError(
                f"'{name}' does not cut the whole girder. Use a cut at a given x that has no `box` and no `plates`",
                "cuts",
            )
    if not suitable:
        raise InputError("has no forces. Give `rows` or a `file`, or add a [[cut]] across the whole girder")
    cases = design_cases(table.cases, setup, warnings)
    return FromCuts(table.cuts or suitable, cases, left_out_cases(cases, setup))


def _cuts_whole_girder(cut: CutTable, member: str | None) -> bool:
    """Whether it crosses the whole of that member at some x, or the whole model if there is no member."""
    is_partial = bool(cut.box or cut.plates)
    return cut.x is not None and not is_partial and cut.member == member


def _rows_from_file(table: ForceTable, warnings: list[str]) -> ForceRows:
    assert table.file
    headings = {key: key for key in ("x", "case", *COMPONENTS)} | table.columns
    sheet = read_sheet(table.file, headings.values(), table.sheet)
    warnings.extend(sheet.warnings)

    # A column that the study names must be there, so it is never taken as absent.
    absent = [key for key in COMPONENTS if not sheet.has(headings[key]) and key not in table.columns]
    if absent:
        _refuse_doubtful_absence(absent, sheet, headings, table.file.name)
        warnings.append(f"takes {', '.join(absent)} as zero, because '{table.file.name}' has no such column")

    if sheet.has(headings["case"]) or "case" in table.columns:
        cases = sheet.texts(headings["case"])
    else:
        cases = [f"row {number}" for number in sheet.rows]
    stations = _read_column(sheet, "x", headings["x"], table)
    forces = np.zeros((sheet.row_count, len(COMPONENTS)))
    for index, key in enumerate(COMPONENTS):
        if key not in absent:
            forces[:, index] = _read_column(sheet, key, headings[key], table)
    return ForceRows(stations, cases, _in_our_signs(forces, table))


def _refuse_doubtful_absence(absent: Sequence[str], sheet: Sheet, headings: Mapping[str, str], file_name: str) -> None:
    """A force may be taken as zero only if the file has some other force, and no column that is left unread."""
    read_headings = {folded(heading) for heading in headings.values()}
    unread = [heading for heading in sheet.headings if folded(heading) not in read_headings]
    message = f"{file_name} has no column {', '.join(absent)}"
    if unread:
        advice = "Give the heading of each force in `columns`, or add a column of zeros"
        raise InputError(f"{message}, but it has the unread columns {quoted_names(unread)}. {advice}", "columns")
    if len(absent) == len(COMPONENTS):
        raise InputError(message, "columns")


def _read_column(sheet: Sheet, key: str, heading: str, table: ForceTable) -> Floats:
    """The stations in mm, a force in N or a moment in N mm. Its unit is in the heading, or else in the study."""
    if key == "x":
        quantity = "length"
        our_unit = "mm"
        study_unit = table.units.length
    elif key.startswith("M"):
        quantity = "moment"
        our_unit = "N*mm"
        study_unit = table.units.moment
    else:
        quantity = "force"
        our_unit = "N"
        study_unit = table.units.force
    if not (sheet.unit(heading) or study_unit):
        raise InputError(f"is required, because the heading '{heading}' has no unit", f"units.{quantity}")
    return sheet.numbers(heading, our_unit, f"a {quantity}", study_unit)
