"""The buckling check of every panel, by the reduced stress method of EN 1993-1-5:2006, section 10."""

from collections.abc import Sequence

import numpy as np

from ....core import Check, Step
from ....core.arrays import point_as_text
from ....geometry import Mesh
from ....solvers.sparse.backends import Backend
from ...codes.eurocode import sources
from ...codes.eurocode.reduced_stress import CLAUSE
from ...codes.sources import with_sources
from .checked_panel import CheckedPanel
from .not_checked import of_loose_panel
from .outstands import check_outstand, is_pressed_towards_weld
from .panel_frame import ACROSS, ALONG, PanelFrame
from .panels import Panel, stiffened_panels, subpanels
from .records import CheckedRow, Outcome, worst_first
from .rectangles import check_rectangle
from .solved_panels import check_by_shell_model
from .stressed_model import StressedModel

# A bound on a rectangle's utilisation that is less than this is left as it is.
_WORTH_SOLVING = 0.8
# A rectangle may have small free edges, such as cope holes, that are together shorter than this share of its width.
_SMALL_FREE_SHARE = 0.1
# A panel that passes with a utilisation above this has passed narrowly.
_NARROW_PASS = 0.85
# Such a panel should have so many elements across it.
_LEAST_ELEMENTS_ACROSS = 6
# What each kind of panel takes from the code, besides the criterion.
_RULES_BY_KIND = {
    "sub-panel": (sources.INTERNAL_ELEMENTS, sources.SHEAR_COEFFICIENT),
    "stiffened panel": (sources.COLUMN_LIKE, sources.STIFFENER_CURVE),
}


def check_buckling(model: StressedModel, backend: Backend) -> Outcome:
    """Check every panel that has a chosen element. A panel buckles under the stresses of all its elements."""
    mesh = model.mesh
    checked_panels = []
    loose_panels = []
    for panel in (*subpanels(model.sheets), *stiffened_panels(model.sheets)):
        if not model.is_chosen[panel.elements].any():
            continue
        if panel.is_held:
            checked_panels.append(_check_panel(panel, model, backend))
        else:
            loose_panels.append(panel)
    not_checked = [of_loose_panel(mesh, panel, checked_panels) for panel in loose_panels]
    warnings = [omission.reason for omission in not_checked]
    warnings += _coarse_mesh_warnings(mesh, checked_panels)

    # An element may lie in a sub-panel and in stiffened panels, and takes the worst of them.
    utilisations = np.full(mesh.element_count, np.nan)
    for checked in checked_panels:
        utilisations[checked.elements] = np.fmax(utilisations[checked.elements], checked.utilisations)
    utilisations[~model.is_chosen] = np.nan

    rows = [_panel_row(model, checked) for checked in checked_panels]
    return Outcome(
        kind="buckling", utilisations=utilisations, rows=worst_first(rows), warnings=warnings, not_checked=not_checked
    )


def _check_panel(panel: Panel, model: StressedModel, backend: Backend) -> CheckedPanel:
    """Check a panel by the code's formulas where they fit it, and else by a shell model of it."""
    frame = PanelFrame(model.mesh, panel)
    if panel.is_stiffened or not frame.is_rectangle:
        return check_by_shell_model(frame, model, backend)

    free_end_count = np.count_nonzero(~frame.held_sides(ALONG))
    free_side_count = np.count_nonzero(~frame.held_sides(ACROSS))
    free_length = frame.free_length()

    is_held_all_round = free_end_count == 0 and free_side_count == 0
    if is_held_all_round and free_length < _SMALL_FREE_SHARE * frame.width:
        bound = check_rectangle(frame, model)
        if bound.is_close or bound.checked.utilisation < _WORTH_SOLVING:
            return bound.checked
        return min(bound.checked, check_by_shell_model(frame, model, backend), key=_utilisation)

    free_length_of_outstand = frame.length + (free_end_count + _SMALL_FREE_SHARE) * frame.width
    if free_side_count == 1 and free_length < free_length_of_outstand:
        outstand = check_outstand(frame, model)
        if not is_pressed_towards_weld(frame, model):
            return outstand
        return max(outstand, check_by_shell_model(frame, model, backend), key=_utilisation)

    return check_by_shell_model(frame, model, backend)


def _utilisation(checked: CheckedPanel) -> float:
    return checked.utilisation


def _coarse_mesh_warnings(mesh: Mesh, checked_panels: Sequence[CheckedPanel]) -> list[str]:
    """Warn of narrow passes on large elements. Those even out a panel's stress, so a finer mesh gives more."""
    doubtful = []
    for checked in checked_panels:
        if _NARROW_PASS < checked.utilisation <= 1:
            largest_size = min(checked.length, checked.width) / _LEAST_ELEMENTS_ACROSS
            if mesh.areas[checked.elements].mean() > largest_size**2:
                doubtful.append(checked)
    if not doubtful:
        return []
    worst = max(doubtful, key=_utilisation)
    return [
        f"{len(doubtful)} panels pass the buckling check by less than {1 - _NARROW_PASS:.0%}, and have fewer than "
        f"{_LEAST_ELEMENTS_ACROSS} elements across their width. The worst is at {point_as_text(worst.point.round())}. "
        "They may fail on a finer mesh, so run again with a smaller mesh.size"
    ]


def _panel_row(model: StressedModel, checked: CheckedPanel) -> CheckedRow:
    name = _panel_name(model.mesh, checked)

    def make_check() -> Check:
        where = f"of the panel, which is {checked.width:.0f} mm wide; "
        where += f"the governing place is at {point_as_text(checked.point.round())}, in case {checked.case}"
        steps = (Step("Length", checked.length, "mm", where), *checked.governing.steps(checked.alpha_cr_source))
        check = Check(f"{name}: buckling", CLAUSE, checked.utilisation, steps)
        rules = [*checked.governing.code_sources(), *_RULES_BY_KIND.get(checked.kind, ())]
        return with_sources(check, [*rules, *model.code_sources(checked.elements, "gamma_m1")])

    return CheckedRow(
        name=name,
        utilisation=checked.utilisation,
        case=checked.case,
        point=checked.point,
        columns={
            "length [mm]": round(checked.length),
            "width [mm]": round(checked.width),
            "alpha_ult": float(checked.governing.alpha_ult),
            "alpha_cr": float(checked.governing.alpha_cr),
        },
        make_check=make_check,
        elements=checked.elements[model.is_chosen[checked.elements]],
    )


def _panel_name(mesh: Mesh, checked: CheckedPanel) -> str:
    """A panel is named by the plate at its governing place, by its kind, and by its centroid."""
    centres = mesh.centres[checked.elements]
    areas = mesh.areas[checked.elements]
    governing_element = checked.elements[np.linalg.norm(centres - checked.point, axis=1).argmin()]
    plate_name = mesh.parts[mesh.part[governing_element]].name
    centroid = areas @ centres / areas.sum()
    return f"{plate_name}, {checked.kind} round {point_as_text(centroid.round())}"
