"""`[[section_check]]`: a stiffened cross-section under rows of section forces, at any number of stations."""

from dataclasses import dataclass
from typing import Annotated, Any

from ....core import Check
from ....core.errors import within
from ....core.table import NamedOnce
from ...stage.blocks import Chapter, Picture
from ...stage.interface import Analysis, Findings, Plan, Setup
from ...stage.places import CheckedPlace
from ...statics.cuts.records import SolvedCuts
from .chapter import effective_chapter, limit_chapter, place_picture, points_picture
from .effective_check import check_effective_sections
from .force_rows import ForceRows, ForceSource
from .limit_check import check_limit_stresses
from .not_checked import not_checked_in, uncovered_stations
from .planned_check import PlannedCheck
from .planning import plan_check
from .results import effective_columns, effective_results, limit_columns, limit_results
from .tables import SectionCheck


@dataclass(frozen=True, eq=False)
class _Outputs:
    """What one `[[section_check]]` gives, by either method."""

    checks: tuple[Check, ...]
    results: dict[str, Any]
    columns: dict[str, Any]
    chapter: Chapter
    places: list[CheckedPlace]


class SectionChecks:
    """Checks a stiffened cross-section by EN 1993-1-5, from section forces. It needs no mesh."""

    table = Annotated[tuple[SectionCheck, ...], NamedOnce]
    after = ("design", "cut", "live_load", "envelope")
    needs_model = False

    def plan(self, table: tuple[SectionCheck, ...], setup: Setup) -> Plan:
        """Read the forces of each check, and work out its sections."""
        planned_checks = []
        warnings = []
        for check in table:
            doubts: list[str] = []  # The planning adds to this list.
            with within(check.name):
                planned_checks.append(plan_check(check, setup, warnings=doubts))
            warnings += [f"section check '{check.name}' {doubt}" for doubt in doubts]
        warnings.extend(uncovered_stations(planned_checks))
        return Plan(planned_checks, warnings=tuple(warnings), meshless=bool(table))

    def run(self, data: list[PlannedCheck], analysis: Analysis) -> Findings:
        """Make each check under all its rows of forces."""
        checks: list[Check] = []
        results = {}
        tables = {}
        chapters = []
        places = []
        for planned in data:
            name = planned.table.name
            with within(name):
                if planned.table.method == "limit_stress":
                    outputs = _by_limit_stresses(planned, analysis)
                else:
                    outputs = _by_effective_sections(planned, analysis)
            checks += outputs.checks
            results[name] = outputs.results
            tables[f"section-check-{name}"] = outputs.columns
            chapters.append(outputs.chapter)
            places += outputs.places
        return Findings(
            results={"section_checks": results},
            checks=tuple(checks),
            tables=tables,
            not_checked=tuple(not_checked_in(data)),
            chapters=chapters,
            places=places,
        )


def _by_effective_sections(planned: PlannedCheck, analysis: Analysis) -> _Outputs:
    design = planned.covered_rows(_rows(planned.forces, analysis))
    frequent = planned.covered_rows(_rows(planned.frequent, analysis)) if planned.frequent else None
    outcome = check_effective_sections(planned, design, frequent)
    chapter = effective_chapter(planned.table.name, outcome)
    places = []
    for along in outcome.by_key.values():
        picture = place_picture(outcome.section.layout, along.station, along.place)
        places.append(_place(planned, along.check, station=along.station, case=along.case, picture=picture))
    return _Outputs(outcome.checks, effective_results(outcome), effective_columns(outcome), chapter, places)


def _by_limit_stresses(planned: PlannedCheck, analysis: Analysis) -> _Outputs:
    name = planned.table.name
    design = planned.covered_rows(_rows(planned.forces, analysis))
    # These two are not limited to `between`, since rows that are all at one station hold for every station.
    temperature = planned.on_section(_rows(planned.temperature, analysis)) if planned.temperature else None
    imperfection = planned.on_section(_rows(planned.imperfection, analysis)) if planned.imperfection else None
    outcome = check_limit_stresses(
        name,
        planned.limit_stresses_at,
        design,
        temperature=temperature,
        imperfection=imperfection,
        load_sources=planned.load_sources,
    )
    governing = outcome.governing
    picture = points_picture(outcome)
    places = [_place(planned, outcome.check, station=governing.station, case=governing.case, picture=picture)]
    chapter = limit_chapter(name, outcome)
    return _Outputs((outcome.check,), limit_results(outcome), limit_columns(outcome), chapter, places)


def _place(planned: PlannedCheck, check: Check, *, station: float, case: str, picture: Picture) -> CheckedPlace:
    """The stations of forces that the study gives as numbers need not lie in the model, so they are not marked."""
    is_in_model = not isinstance(planned.forces, ForceRows)
    return CheckedPlace(check=check, station=station if is_in_model else None, case=case, picture=picture)


def _rows(source: ForceSource, analysis: Analysis) -> ForceRows:
    """The forces that the study gives, or else those that its cuts have in the solved model."""
    if isinstance(source, ForceRows):
        return source
    return source.rows(analysis.require(SolvedCuts))
