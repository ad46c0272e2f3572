"""The check of a collapse analysis: EN 1993-1-5:2006, C.8 and C.9."""

import numpy as np

from ....core import Check, CodeSource, Step
from ...codes.eurocode import sources
from ...stage.interface import Setup
from ...uls.design.basis import basis_of
from ...uls.design.load_sources import sources_of_cases
from ..transverse_stiffeners.second_order import UNSTABLE
from .records import CollapseRun, PlannedCollapse
from .tables import Bow, CollapseTable

_CLAUSE = "EN 1993-1-5, Annex C.8 and C.9"


def collapse_check(planned: PlannedCollapse, run: CollapseRun) -> Check:
    """The required load factor over the one that the model is shown to carry: EN 1993-1-5:2006, C.8 and C.9.

    A factor does not count if it needs more plastic strain than the table allows, or lies beyond a missed mode.
    """
    max_strain = planned.table.max_strain
    required = planned.required_factor
    missed = run.missed_mode
    within_strain = _largest_factor_within(max_strain, run)
    carried = min(within_strain, missed.factor) if missed else within_strain
    # A model that carries nothing still gets a finite utilisation.
    utilisation = required / max(carried, required / UNSTABLE)

    steps = [
        Step("Peak load factor" if run.has_peak else "Largest load factor in equilibrium", run.largest.factor),
        Step(f"Largest load factor with a plastic strain of at most {max_strain:g}", within_strain),
    ]
    notes = []
    if not run.has_peak:
        notes.append(
            f"the analysis found no peak, because {run.ending_in_words}. The model carries at least {carried:.4g} "
            "times the load case"
        )
    if missed:
        steps.append(Step(f"Buckling factor of mode {missed.number}, which the imperfection lacks", missed.factor))
        notes.append(
            f"the load passed buckling mode {missed.number} at a factor of {missed.factor:.4g}, but the model did not "
            "deflect in that mode. The check counts no higher factor. Add the mode to the imperfection"
        )
    steps.append(Step("Required factor", required))
    steps.append(
        Step("Utilisation", utilisation, "", f"required factor / factor reached = {required:g} / {carried:.4g}")
    )
    return Check(
        name=f"collapse in {planned.table.case}",
        clause=_CLAUSE,
        utilisation=utilisation,
        steps=tuple(steps),
        notes=tuple(notes),
        sources=tuple(planned.sources),
    )


def collapse_sources(table: CollapseTable, case: str, setup: Setup) -> tuple[CodeSource, ...]:
    """The sources of the criteria, the imperfections, the steel, the required factor and the loads of the `case`."""
    basis = basis_of(setup)
    listed = [sources.COLLAPSE]
    for imperfection in table.imperfection:
        is_default_bow = isinstance(imperfection, Bow) and imperfection.model_dump() == Bow().model_dump()
        listed.append(sources.STIFFENER_BOW if is_default_bow else sources.GIVEN_IMPERFECTION)
    listed += [basis.strength_source(part.material, part.thickness) for part in setup.structure.parts]
    listed += [sources.GIVEN_FACTORS] if table.required else basis.factor_sources("gamma_m1")
    listed += sources_of_cases([case], setup)
    return tuple(dict.fromkeys(listed))


def _largest_factor_within(max_strain: float, run: CollapseRun) -> float:
    """The largest load factor before the plastic strain first passes a limit."""
    steps_beyond = np.flatnonzero(run.plastic_strains > max_strain)
    step_count = steps_beyond[0] if len(steps_beyond) else len(run.factors)
    return float(run.factors[:step_count].max())
