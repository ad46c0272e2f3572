"""All that a convergence run adds to the outputs of its finest mesh, with its warnings."""

from ..stage.interface import Findings
from .chapter import convergence_chapter
from .readout import Quantity
from .records import Convergence
from .results import convergence_columns, convergence_results
from .summary import SUMMARY
from .trends import Trend

_REASON_BY_BEHAVIOUR = {
    "oscillating": "it swings from mesh to mesh",
    "diverging": "its changes do not shrink",
    "unknown": "two meshes cannot show how it settles",
}


def convergence_findings(convergence: Convergence, is_mesh_imported: bool) -> Findings:
    """The results, the warnings, convergence.csv, the console's table and the report's chapter.

    Args:
        convergence: What the run has found.
        is_mesh_imported: The model is a mesh from a file, and has no plates whose true outlines are known.
    """
    results = convergence_results(convergence)
    return Findings(
        results,
        warnings=tuple(_warnings(convergence, is_mesh_imported)),
        tables={"convergence": convergence_columns(convergence)},
        summaries=[SUMMARY],
        chapters=[convergence_chapter(convergence, results)],
    )


def _warnings(convergence: Convergence, is_mesh_imported: bool) -> list[str]:
    warnings = []
    if convergence.unmeasured_beyond:
        warnings.append(
            f"a budget of {convergence.budget:,} elements does not allow one halving of the whole mesh, so the error "
            f"from beyond {convergence.unmeasured_beyond:g} mm of the probes is not measured, and nothing counts as "
            "converged"
        )
    for quantity, trend in convergence.trends.items():
        # The warning above is enough for a quantity whose measured error is within the tolerance.
        has_further_fault = trend.error > convergence.tolerance or not convergence.unmeasured_beyond
        if trend.status == "singular":
            warnings.append(
                f"{quantity.title} is singular: it has no limit as the mesh is refined, and no check on it holds"
            )
        elif trend.status == "unconverged" and has_further_fault:
            warnings.append(_unconverged_warning(quantity, trend, convergence))
    if is_mesh_imported:
        warnings.append(
            "halving keeps an imported mesh's sides straight: the error of curves drawn as polygons is left out"
        )
    return warnings


def _unconverged_warning(quantity: Quantity, trend: Trend, convergence: Convergence) -> str:
    reason = _REASON_BY_BEHAVIOUR.get(trend.behaviour, "it is still settling")
    return (
        f"{quantity.title} has not converged: {reason}, and its error is put at {trend.error:.2%} after "
        f"{convergence.finest.halvings} halvings within {convergence.budget:,} elements; raise the budget, or give "
        "the probe a smaller `size`"
    )
