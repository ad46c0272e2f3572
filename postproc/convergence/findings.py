"""All that a convergence run adds to the outputs of its finest mesh, with its warnings."""

from ..stage.interface import Findings
from .chapter import convergence_chapter
from .readout import Quantity
from .records import Convergence
from .results import convergence_columns, convergence_results
from .summary import SUMMARY
from .trends import Trend

_REASON_BY_BEHAVIOUR = {
    "oscillating": "its value goes up and down from one mesh to the next",
    "diverging": "its change from one mesh to the next does not get smaller",
    "unknown": "two meshes are too few to show a trend",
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
            f"the budget of {convergence.budget:,} elements is too small to halve the element size in the whole "
            f"model. The error from the mesh further than {convergence.unmeasured_beyond:g} mm from the probes is "
            "therefore not measured, and no result counts as converged. Raise the budget"
        )
    for quantity, trend in convergence.trends.items():
        # The warning above is enough for a quantity whose measured error is within the tolerance.
        has_further_fault = trend.error > convergence.tolerance or not convergence.unmeasured_beyond
        if trend.status == "singular":
            warnings.append(
                f"{quantity.title} is singular: it grows without limit as the mesh is refined, so no check that uses "
                "it is valid"
            )
        elif trend.status == "unconverged" and has_further_fault:
            warnings.append(_unconverged_warning(quantity, trend, convergence))
    if is_mesh_imported:
        warnings.append(
            "an imported mesh keeps its straight element sides when it is refined. The estimated error therefore "
            "leaves out the error from drawing curves as polygons"
        )
    return warnings


def _unconverged_warning(quantity: Quantity, trend: Trend, convergence: Convergence) -> str:
    reason = _REASON_BY_BEHAVIOUR.get(trend.behaviour, "its value is still changing")
    return (
        f"{quantity.title} has not converged: {reason}. Its estimated error is {trend.error:.2%} after "
        f"{convergence.finest.halvings} halvings of the element size, within the budget of {convergence.budget:,} "
        "elements. Raise the budget, or give the probe a smaller `size`"
    )
