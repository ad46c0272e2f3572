"""Rows of section forces along a girder: typed in, from another program's table, or from our cuts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from ....core import InputError, Table
from ....core.arrays import Floats
from ....core.errors import suggest
from ....core.sheets.sheet import folded, read_sheet
from ....core.table import File, Names
from ....core.units import Length
from ....geometry.structure import COMPONENTS
from ....solvers.constraints.links import Convention, SectionForces
from ...stage.interface import Setup
from ...statics.cuts.records import PlannedCuts
from ..design.basis import design_cases

_KINDS = {"length": ("mm", "a length"), "force": ("N", "a force"), "moment": ("N*mm", "a moment")}


@dataclass(frozen=True, eq=False)
class ForceRows:
    xs: Floats
    cases: Sequence[str]
    forces: Floats  # (rows, 6), in our signs


class _Row(SectionForces):
    x: Length = 0.0
    case: str = ""


class _Units(Table):
    length: str = ""
    force: str = ""
    moment: str = ""


class ForceTable(Convention):
    """One of `rows`, `file` and `cuts`. With none, every cut."""

    rows: tuple[_Row, ...] = ()
    file: File | None = None
    sheet: str | None = None
    columns: dict[str, str] = {}  # the heading of each that is not under its own name
    units: _Units = _Units()  # where the headings have none
    cuts: Names = ()
    cases: Names = ()

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if sum(map(bool, (self.rows, self.file, self.cuts or self.cases))) > 1:
            raise InputError("give one of rows, a file, and cuts with cases", "rows" if self.rows else "file")
        if not (self.rows or self.file) and (signed := sorted(self.model_fields_set & {"axes", "flip"})):
            raise InputError("is for rows or a file; a cut's own signs are known", signed[0])
        if not self.file and (stray := sorted(self.model_fields_set & {"sheet", "columns", "units"})):
            raise InputError('goes with a file; in rows, give each value its unit, as in "25 MNm"', stray[0])
        if len(set(map(folded, (dict(zip(COMPONENTS, COMPONENTS, strict=True)) | self.columns).values()))) < len(
            {*COMPONENTS, *self.columns}
        ):
            raise InputError("reads one column for two things", "columns")
        for key in (key for key in self.columns if key not in ("x", "case", *COMPONENTS)):
            raise InputError(f"unknown key; {suggest(key, ('x', 'case', *COMPONENTS))}", f"columns.{key}")
        return self

    def plan(self, setup: Setup, whole: bool, member: str | None, warnings: list[str]) -> "ForceRows | FromCuts":
        """`whole`: the cuts must cross the whole model along x, or else that `member`."""
        if self.rows:
            cases = [row.case or f"row {number}" for number, row in enumerate(self.rows, 1)]
            return self._signed([row.x for row in self.rows], cases, [row.values() for row in self.rows])
        if self.file:
            return self._read(warnings)
        known = {cut.table.name: cut.table for cut in (setup.find(PlannedCuts) or ())}
        fit = [name for name, cut in known.items() if not whole or not (cut.box or cut.plates or cut.x is None)]
        fit = [name for name in fit if not whole or known[name].member == member]
        for name in (name for name in self.cuts if name not in fit):
            raise InputError(
                f"'{name}' does not cut the whole girder"
                if name in known
                else f"no cut is named '{name}'; {suggest(name, known)}",
                "cuts",
            )
        if not fit:
            raise InputError("give rows or a file of forces, or a [[cut]] across the whole girder")
        return FromCuts(self.cuts or tuple(fit), design_cases(self.cases, setup, warnings))

    def _signed(self, xs: Any, cases: Sequence[str], forces: Any) -> ForceRows:
        return ForceRows(np.asarray(xs), cases, np.asarray(forces) @ self.to_global(0).T)

    def _read(self, warnings: list[str]) -> ForceRows:
        assert self.file
        headings = {key: key for key in ("x", "case", *COMPONENTS)} | self.columns
        sheet = read_sheet(self.file, headings.values(), self.sheet)
        warnings += sheet.warnings
        absent = [key for key in COMPONENTS if not sheet.has(headings[key]) and key not in self.columns]
        idle = [heading for heading in sheet.headings if folded(heading) not in map(folded, headings.values())]
        if absent and (idle or len(absent) == len(COMPONENTS)):
            raise InputError(
                f"{self.file.name} has no column {', '.join(absent)}"
                + f", and has {', '.join(idle)}; name each force's heading, or give it a column of zeros" * bool(idle),
                "columns",
            )
        warnings += [f"takes {', '.join(absent)} as zero: {self.file.name} has no such column"] * bool(absent)

        def column(key: str) -> Floats:
            if key in absent:
                return np.zeros(sheet.row_count)
            kind = "length" if key == "x" else "moment" if key.startswith("M") else "force"
            if not (sheet.unit(headings[key]) or getattr(self.units, kind)):
                raise InputError(f"is required: the heading '{headings[key]}' has no unit", f"units.{kind}")
            return sheet.numbers(headings[key], *_KINDS[kind], getattr(self.units, kind))

        named = sheet.has(headings["case"]) or "case" in self.columns
        cases = sheet.texts(headings["case"]) if named else [f"row {number}" for number in sheet.rows]
        return self._signed(column("x"), cases, np.column_stack([column(key) for key in COMPONENTS]))


@dataclass(frozen=True)
class FromCuts:
    cuts: tuple[str, ...]
    cases: tuple[str, ...]

    def rows(self, cuts: Mapping[str, Any]) -> ForceRows:
        pairs = [(cuts[name], case) for name in self.cuts for case in self.cases]
        forces = np.array([own.about_centroid(case) for own, case in pairs])
        return ForceRows(np.array([own.position for own, _ in pairs]), [case for _, case in pairs], forces)
