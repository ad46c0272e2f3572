"""The report's chapter on the collapse analysis."""

from collections.abc import Sequence
from functools import partial

from ....core import Check
from ....core.arrays import point_as_text
from ....geometry import Mesh
from ....solvers.analyses.steel import Steel
from ...stage.blocks import Chapter, Grid, Picture, Text, Working
from .pictures import draw_collapse, draw_path
from .records import CollapseRun, PlannedCollapse


def collapse_chapter(planned: PlannedCollapse, run: CollapseRun, mesh: Mesh, check: Check) -> Chapter:
    """The chapter: the model, its load path, where it has yielded, and the check."""
    path_picture = Picture(
        "Each point is a state of equilibrium. The mean displacement is that of the loads, by their work.",
        partial(draw_path, run=run, required_factor=planned.required_factor),
    )
    shapes_picture = Picture(
        "The imperfection, and the plastic strain at the largest factor and at the last step. Shapes are magnified.",
        partial(draw_collapse, mesh=mesh, run=run),
    )
    blocks = [_introduction(planned, run, mesh), path_picture, _yield_grid(run, mesh), shapes_picture, Working(check)]
    return Chapter("Collapse", blocks, first=True)


def _introduction(planned: PlannedCollapse, run: CollapseRun, mesh: Mesh) -> Text:
    table = planned.table
    if run.has_peak:
        ending = "The load fell again, so its largest value is a peak."
    else:
        ending = f"There is no peak: {run.ending_in_words}."
    return Text(
        f"Case {table.case} times a rising factor, on {mesh.element_count:,} corotational shells in OpenSees, with "
        f"a largest imperfection of {run.largest_imperfection:.3g} mm. The steel is {table.material}, and yields "
        f"{_yield_in_words(planned.steels)}. {ending}"
    )


def _yield_in_words(steels: Sequence[Steel]) -> str:
    """The stresses at which each distinct steel yields."""
    distinct = dict.fromkeys((steel.onset, steel.fy) for steel in steels)
    phrases = []
    for onset, fy in distinct:
        phrases.append(f"from {onset:.0f} to {fy:g} MPa" if onset < fy else f"at {fy:g} MPa")
    return "; ".join(phrases)


def _yield_grid(run: CollapseRun, mesh: Mesh) -> Grid:
    element = run.most_yielded_element
    plate_name = mesh.parts[mesh.part[element]].name
    rows = [
        ("Largest plastic strain", run.largest.plastic_strains[element]),
        ("Where", f"{plate_name}, at {point_as_text(mesh.centres[element].round())}"),
    ]
    return Grid(("At the largest factor", ""), rows)
