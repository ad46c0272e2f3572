"""`[plate_check]`: yield of every plate and buckling of every panel, from the shell model's stresses."""

from collections.abc import Sequence

from ....core import Check
from ....core.arrays import Bools
from ....core.words import some_names
from ....geometry.regions import plates_named
from ...codes.eurocode.strengths import refuse_unless_steel
from ...stage.blocks import Block
from ...stage.fields import FieldStyle
from ...stage.interface import Analysis, Findings, Plan, Setup
from ..design.basis import basis_of, design_cases
from ..design.left_out import left_out_cases
from ..design.load_sources import sources_of_cases
from .buckling import check_buckling
from .chapter import blocks_of_outcome, plates_chapter
from .not_checked import OF_PLATES, left_out_by_study
from .places import checked_places
from .records import Outcome, PlannedPlateCheck
from .results import csv_columns, results_entry, unlisted_failure_warnings, utilisation_fields, worst_checks
from .stressed_model import stressed_model, yield_strengths
from .tables import PlateTable
from .yielding import check_yield


class PlateCheck:
    """Checks every plate and panel of the shell model for yield and buckling, by EN 1993-1-5 section 10."""

    table = PlateTable
    after = ("design", "live_load", "envelope")

    def plan(self, table: PlateTable, setup: Setup) -> Plan:
        """Pick the steel plates and the load cases."""
        setup.refuse_submodel()
        basis = basis_of(setup)
        setup.refuse_without_plates()
        parts = setup.structure.parts
        picked_indices = plates_named(setup.structure.surfaces, table.plates, "plates")
        steel_indices = [index for index in picked_indices if parts[index].material.is_steel]
        not_steel = [parts[index] for index in picked_indices if not parts[index].material.is_steel]
        if not steel_indices:
            refuse_unless_steel(not_steel[0].material, not_steel[0].name)
        # This refuses a steel plate with no yield strength, before any time is spent on the mesh.
        yield_strengths(parts, basis)

        warnings: list[str] = []
        not_steel_names = [part.name for part in not_steel]
        if not_steel_names:
            warnings.append(f"leaves out {some_names(not_steel_names)}, whose Young's modulus is not that of steel")
        cases = design_cases(table.cases, setup, warnings)
        planned = PlannedPlateCheck(
            table=table,
            cases=cases,
            part_indices=steel_indices,
            basis=basis,
            not_steel=not_steel_names,
            load_sources=sources_of_cases(cases, setup),
            left_out_cases=left_out_cases(cases, setup),
        )
        return Plan(planned, warnings=tuple(f"[plate_check] {warning}" for warning in warnings))

    def run(self, data: PlannedPlateCheck, analysis: Analysis) -> Findings:
        """Make the checks that the table asks for."""
        model = stressed_model(data, analysis)
        outcomes = []
        if "yield" in data.table.checks:
            outcomes.append(check_yield(model, data.table))
        if "buckling" in data.table.checks:
            outcomes.append(check_buckling(model, analysis.solver.backend))
        return _findings(data, analysis, outcomes, model.is_chosen)


def _findings(
    planned: PlannedPlateCheck, analysis: Analysis, outcomes: Sequence[Outcome], is_chosen: Bools
) -> Findings:
    results = {}
    tables = {}
    checks: list[Check] = []
    places = []
    blocks: list[Block] = []
    not_checked = [*OF_PLATES, *left_out_by_study(planned, analysis, is_chosen)]
    for outcome in outcomes:
        not_checked += outcome.not_checked
        if not outcome.rows:
            continue
        columns = csv_columns(outcome)
        outcome_checks = worst_checks(outcome)
        results[outcome.kind] = results_entry(outcome)
        tables[f"plate-{outcome.kind}"] = columns
        checks += outcome_checks
        places += checked_places(outcome, outcome_checks)
        blocks += blocks_of_outcome(outcome, analysis.mesh, outcome_checks)

    fields = utilisation_fields(outcomes)
    return Findings(
        results={"plate_check": results},
        checks=tuple(checks),
        warnings=_warnings(analysis, outcomes),
        tables=tables,
        not_checked=tuple(not_checked),
        cell_fields=fields,
        field_styles={name: FieldStyle(is_utilisation=True, opens_first=name == "utilisation") for name in fields},
        chapters=[plates_chapter(planned, blocks)],
        places=places,
    )


def _warnings(analysis: Analysis, outcomes: Sequence[Outcome]) -> tuple[str, ...]:
    """All the stage's warnings, each of them once."""
    warnings: list[str] = []
    for outcome in outcomes:
        warnings += outcome.warnings
    if analysis.system.members.beams and not analysis.skeleton:
        warnings.append("[plate_check] does not check the beams, and does not count a beam as a support of a panel")
    for outcome in outcomes:
        warnings += unlisted_failure_warnings(outcome)
    return tuple(dict.fromkeys(warnings))
