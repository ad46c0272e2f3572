"""`[[section_check]]`: a stiffened cross-section under rows of section forces, at any number of stations."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Annotated, Any

import numpy as np

from ....core import Check, InputError, NotChecked
from ....core.arrays import Floats, Ints, first_largest
from ....core.errors import within
from ....core.table import NamedOnce
from ....core.words import some_names
from ....geometry.structure import Prismatic
from ...codes.eurocode.strengths import Basis
from ...stage.blocks import Block, Chapter, Grid, Picture, Working
from ...stage.interface import Analysis, Findings, Plan, Setup
from ...statics.cuts.records import PlannedCuts, SolvedCuts
from ...traffic.live_loads.effects import corners_of
from ...traffic.live_loads.records import PlannedLiveLoads
from ..design.basis import basis_of
from ..envelopes.records import PlannedEnvelopes
from .force_rows import ForceRows, FromCuts
from .layout import Layout
from .limit_sheets import at_station, limit_findings
from .limit_stress import LimitStresses
from .not_checked import OF_ANY_SECTION, OF_LIMIT_STRESSES
from .pictures import draw_along
from .section_sheets import effective_blocks, effective_results
from .tables import SectionCheck
from .verdict import CHECKS, Verifier


@dataclass(frozen=True, eq=False)
class _Planned:
    table: SectionCheck
    girder: Prismatic
    basis: Basis
    forces: ForceRows | FromCuts
    frequent: ForceRows | FromCuts | None
    more: Mapping[str, ForceRows | FromCuts | None]  # the temperature and the imperfection
    _limits: dict[bytes, LimitStresses] = field(default_factory=dict)
    _verifiers: dict[bytes, Verifier] = field(default_factory=dict)

    def verifiers(self, xs: Floats) -> Iterator[tuple[Verifier, Ints]]:
        """One for each set of stiffeners that there is, with the rows that have it."""
        ends = np.reshape(self.girder.section.changes(), (-1, 2))
        present = np.column_stack([np.ones(len(xs), bool), (xs[:, None] >= ends[:, 0]) & (xs[:, None] <= ends[:, 1])])
        keys = np.packbits(present, axis=1)
        _, first, index = np.unique(keys.view(f"V{keys.shape[1]}").ravel(), return_index=True, return_inverse=True)
        for number, row in enumerate(first):
            if (key := keys[row].tobytes()) not in self._verifiers:
                with within("section"):
                    layout = Layout(self.girder.section.build(self.girder.material, float(xs[row])), self.basis)
                for panel in (own for own in layout.panels if own.free and len(own.stiffeners)):
                    if not self.table.bracket_spacing:
                        raise InputError(
                            f"is required: no diaphragm holds the stiffeners of the overhang '{panel.name}'. Give the "
                            "spacing of its brackets, or the span if it has none",
                            "bracket_spacing",
                        )
                self._verifiers[key] = Verifier.of(layout, self.table.as_member(self.girder))
            yield self._verifiers[key], np.flatnonzero(index == number)

    def limits_at(self, x: float) -> LimitStresses:
        ends = np.reshape(self.girder.section.changes(), (-1, 2))
        if (key := ((x >= ends[:, 0]) & (x <= ends[:, 1])).tobytes()) not in self._limits:
            with within("section"):
                layout = Layout(self.girder.section.build(self.girder.material, x), self.basis)
            spacing = self.table.diaphragm_spacing or self.girder.diaphragm_spacing
            spans = self.table.spans(self.girder, layout.section)
            hosts = {
                layout.section.stiffeners[index].host.name
                for own in layout.panels
                if own.free
                for index in own.stiffeners
            }
            for name in sorted(hosts - set(spans)):
                raise InputError(
                    f"must give the span of '{name}': no diaphragm holds the stiffeners of its overhang", "unsupported"
                )
            self._limits[key] = LimitStresses(layout, spacing, spans)
        return self._limits[key]

    def rows(
        self, given: ForceRows | FromCuts, analysis: Analysis | None = None, everywhere: bool = False
    ) -> ForceRows:
        rows = given if isinstance(given, ForceRows) else given.rows(analysis.require(SolvedCuts) if analysis else {})
        low, high = (not everywhere and self.table.between) or (-np.inf, np.inf)
        if not len(kept := np.flatnonzero((rows.xs >= low) & (rows.xs <= high))):
            raise InputError(f"has no station; they lie from {rows.xs.min():g} to {rows.xs.max():g} mm", "between")
        mirror = np.array([1, -1, 1, -1, 1, -1]) if self.girder.mirrored else 1
        return ForceRows(rows.xs[kept], np.array(rows.cases, object)[kept].tolist(), rows.forces[kept] * mirror)

    def utilisations(self, rows: ForceRows) -> Floats:
        found = np.zeros((len(rows.xs), len(CHECKS)))
        for verifier, chosen in self.verifiers(rows.xs):
            found[chosen] = verifier.utilisations(rows.forces[chosen])
        return found

    def verifier_at(self, x: float) -> Verifier:
        return next(self.verifiers(np.array([x])))[0]


class SectionChecks:
    """Stiffened cross-sections by EN 1993-1-5, from section forces. It needs no mesh."""

    table = Annotated[tuple[SectionCheck, ...], NamedOnce]
    after = ("design", "cut", "live_load", "envelope")
    needs_model = False

    def plan(self, table: tuple[SectionCheck, ...], setup: Setup) -> Plan:
        planned, warnings = [], []
        for own in table:
            said: list[str] = []
            with within(own.name):
                planned.append(_plan(own, setup, said))
            warnings += [f"section check '{own.name}' {text}" for text in said]
        warnings += _left_out(planned)
        return Plan(planned, warnings=tuple(warnings), meshless=bool(table))

    def run(self, data: list[_Planned], analysis: Analysis) -> Findings:
        found = []
        for planned in data:
            with within(planned.table.name):
                found.append(_verify(planned, analysis))
        return Findings(
            {"section_checks": {name: result for own in found for name, result in own.results.items()}},
            tuple(check for own in found for check in own.checks),
            tables={name: table for own in found for name, table in own.tables.items()},
            not_checked=tuple(_not_checked(data)),
            chapters=[chapter for own in found for chapter in own.chapters],
        )


def _not_checked(entries: list[_Planned]) -> Iterator[NotChecked]:
    if entries:
        yield from OF_ANY_SECTION
    for text in _left_out(entries):
        yield NotChecked("stations of the girder", f"{text}.")
    for planned in entries:
        named = f"Section check '{planned.table.name}'"
        for start, end in planned.girder.weaker:
            yield NotChecked("stations of the girder", f"{named} leaves out the zone from x = {start:g} to {end:g} mm.")
        if planned.table.method == "limit_stress":
            yield from OF_LIMIT_STRESSES
        for verifier in planned._verifiers.values():
            section = verifier.girder.layout.section
            if section.cells.is_empty:
                yield NotChecked("lateral torsional buckling", f"{named} has an open section, and takes χLT = 1.")
            if section.stiffeners and planned.table.wheel_moments is None:
                yield NotChecked("stiffeners under wheels", f"{named} bends none of them. Give `wheel_moments`.")
            if verifier.webs.outstands:
                plates = some_names(verifier.webs.outstands)
                yield NotChecked("shear buckling of outstands", f"{named} leaves out {plates}, for their free edge.")


def _left_out(planned: list[_Planned]) -> Iterator[str]:
    """The stations of a table of forces that no entry's `between` takes in."""
    left: dict[Any, Floats] = {}
    for own in planned:
        if isinstance(own.forces, ForceRows):
            key = own.table.forces.file or own.table.name, own.table.forces.sheet
            left[key] = np.setdiff1d(left.get(key, own.forces.xs), own.rows(own.forces).xs)
    for (source, _), xs in (item for item in left.items() if len(item[1])):
        where = f"from x = {xs.min():g} to {xs.max():g} mm"
        yield f"{len(xs)} stations of {source}, {where}, are in no section check's `between`"


def _plan(table: SectionCheck, setup: Setup, warnings: list[str]) -> _Planned:
    girder, sources = table.girder(setup.structure), []
    for key in ("forces", "frequent", "temperature", "imperfection"):
        with within(key):
            sources.append(
                (given := getattr(table, key))
                and given.plan(setup, bool(table.member) or not table.section, table.member, warnings)
            )
    planned = _Planned(
        table, girder, basis_of(setup), sources[0], sources[1], {"temperature": sources[2], "imperfection": sources[3]}
    )
    if isinstance(source := planned.forces, ForceRows):
        xs = planned.rows(source).xs
    else:
        xs = np.array([cut.position for cut in setup.require(PlannedCuts) if cut.table.name in source.cuts])
    low, high = table.between or (-np.inf, np.inf)
    xs = xs[(xs >= low) & (xs <= high)]
    for start, end, other in (own for own in girder.others if ((xs > own[0]) & (xs < own[1])).any()):
        if xs.min() < start or xs.max() > end:
            raise InputError(
                f"must keep within the stretch from x = {start:g} to {end:g} mm, or clear of it: each section has its "
                "own check",
                "between",
            )
        if not other:
            raise InputError(
                f"is required: the stretch from x = {start:g} to {end:g} mm is given by its properties", "section"
            )
        planned = replace(planned, girder=other)
    for start, end in (own for own in girder.weaker if ((xs >= own[0]) & (xs <= own[1])).any()):
        raise InputError(
            f"is required: a zone from x = {start:g} to {end:g} mm is thinner than the model's section, or of another "
            "grade. Check the stations there with a section of their own, and keep this check clear of them by "
            "`between`",
            "section",
        )
    if girder.weaker:
        warnings.append(
            f"does not cover the weaker zone from x = {girder.weaker[0][0]:g} to {girder.weaker[0][1]:g} mm"
        )
    if isinstance(source, FromCuts):
        warnings += _one_force_at_a_time(source, setup)
    elif 0 < abs(source.forces).max() < 1e6 and abs(source.forces[:, :3]).max() < 1e5:
        warnings.append("has no force above 100 kN and no moment above 1 kNm: a bare number is in N or N mm")
    if table.method == "limit_stress":
        for x in np.unique(xs).tolist():
            planned.limits_at(x)
            for key, own in planned.more.items():
                at_station(own if isinstance(own, ForceRows) else None, x, key)
        return planned
    if girder.unsupported:
        raise InputError('must be "limit_stress": the diaphragms do not hold every plate of this model', "method")
    groups = {
        own.group: None for verifier, _ in planned.verifiers(xs) for own in verifier.girder.layout.section.stiffeners
    }
    table.refuse_unknown_rows(groups)
    if groups and table.wheel_moments is None:
        warnings.append("bends no stiffener under wheels; give wheel_moments, or {} if no wheel runs on them")
    return planned


def _one_force_at_a_time(source: FromCuts, setup: Setup) -> Iterator[str]:
    """An envelope of My leaves out a horizontal load that does not change My, though that stresses the corners."""
    live, corners = (setup.find(PlannedLiveLoads) or {}), {name for cut in source.cuts for name in corners_of(cut)}
    for name, envelope in (setup.find(PlannedEnvelopes) or {}).items():
        horizontal = any(own in live and live[own].table.horizontal for _, own in envelope.table.members())
        if horizontal and set(envelope.cases) & set(source.cases) and not corners & set(envelope.effects):
            yield (
                f"may miss braking and nosing, since '{name}' takes them only where they add to its effects; add "
                f"'{source.cuts[0]}.corners' and the like to those"
            )


def _verify(planned: _Planned, analysis: Analysis) -> Findings:
    name, rows = planned.table.name, planned.rows(planned.forces, analysis)
    if planned.table.method == "limit_stress":
        more = {key: own and planned.rows(own, analysis, everywhere=True) for key, own in planned.more.items()}
        return limit_findings(name, planned.limits_at, rows, more)
    values = {key: (rows, column) for key, column in zip(CHECKS, planned.utilisations(rows).T, strict=True)}
    if planned.frequent:
        frequent = planned.rows(planned.frequent, analysis)
        values["breathing"] = frequent, planned.utilisations(frequent)[:, -1]
    stations = np.unique(np.concatenate([own.xs for own, _ in values.values()]))
    result: dict[str, Any] = {"checks": {}, "stations": stations, "along": {}}
    checks: list[Check] = []
    table: dict[str, Any] = {"x [mm]": stations}
    listed = []
    for key, (own, column) in (item for item in values.items() if item[1][1].any() or item[0] == "stress"):
        row = first_largest(column)
        x, case, verifier = float(own.xs[row]), own.cases[row], planned.verifier_at(own.xs[row])
        check, place = verifier.check(name, key, own.forces[row], f"{case} at x = {x:g} mm")
        if key == "breathing" and len(verifier.webs.may_breathe) and not planned.frequent:
            check = replace(check, notes=("is under the design forces, which is safe; give `frequent` for its own",))
        checks.append(check)
        result["checks"][key] = {"utilisation": check.utilisation, "x": x, "case": case, "place": place}
        listed.append((CHECKS[key][0], check.utilisation, x, case, place))
        # The last row that is written to a station is its worst.
        order, worst = np.argsort(column, kind="stable"), np.full(len(stations), -1)
        worst[np.searchsorted(stations, own.xs[order])] = order
        table[key] = result["along"][key] = np.where(worst < 0, 0, column[worst])
        table[f"{key} case"] = [own.cases[index] if index >= 0 and column[index] else "" for index in worst]
    result["utilisation"] = max(check.utilisation for check in checks)
    girder = planned.verifier_at(x := result["checks"]["stress"]["x"]).girder
    result["effective"] = effective_results(girder)
    along = {CHECKS[key][0]: own for key, own in result["along"].items()}
    blocks: list[Block] = [
        Grid(("Check", "Utilisation", "x, mm", "Case", "Where"), listed),
        Picture(
            "The largest utilisation of each check at each station.", partial(draw_along, xs=stations, values=along)
        ),
        *effective_blocks(girder, x),
        *map(Working, checks),
    ]
    return Findings(
        {name: result},
        tuple(checks),
        tables={f"section-check-{name}": table},
        chapters=[Chapter(f"Section check: {name}", blocks)],
    )
