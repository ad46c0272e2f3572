"""What the Eurocodes ask of a plate, and this stage leaves out."""

from collections.abc import Iterator, Sequence

import numpy as np

from ....core import NotChecked
from ....core.arrays import Bools, point_as_text
from ....core.words import some_names
from ....geometry import Mesh
from ...stage.interface import Analysis
from ..design.left_out import of_left_out_cases
from .checked_panel import CheckedPanel
from .panels import Panel
from .records import PlannedPlateCheck

_LOOSE_PLATES = "plates that nothing holds"
_ADVICE_FOR_LOOSE_PLATES = "Find its critical load with [buckling]."

OF_PLATES = (
    NotChecked(
        "transverse stiffeners",
        "The plate check assumes that the supports of each panel are rigid. It checks neither their stiffness nor the "
        "force that they need to hold the panel straight (EN 1993-1-5, section 9).",
    ),
    NotChecked(
        "member buckling",
        "The plate check covers the buckling of panels, but not of the whole girder. Find the girder's critical load "
        "with [buckling].",
    ),
    NotChecked(
        "flange-induced buckling",
        "The plate check does not check the webs for flange-induced buckling (EN 1993-1-5, section 8).",
    ),
    NotChecked(
        "buckling with plate bending",
        "The plate check finds buckling from the in-plane stresses only. It leaves out the interaction with "
        "out-of-plane bending.",
    ),
    NotChecked(
        "welds and splices",
        "The plate check covers plates only. Check the connections with [[fillet_weld]] and [[bolted_splice]].",
    ),
)


def left_out_by_study(planned: PlannedPlateCheck, analysis: Analysis, is_chosen: Bools) -> Iterator[NotChecked]:
    """What this study's model and table leave unchecked. `is_chosen` says by element whether it is checked."""
    table = planned.table
    mesh = analysis.mesh
    yield from of_left_out_cases("The plate check", planned.left_out_cases)
    if planned.not_steel:
        names = some_names(planned.not_steel)
        yield NotChecked(
            "plates that are not steel",
            f"The plate check leaves out {names}, whose Young's modulus is not that of steel.",
        )

    is_steel = np.array([part.material.is_steel for part in mesh.parts])[mesh.part]
    outside_count = np.count_nonzero(is_steel & ~is_chosen)
    if outside_count:
        reason = (
            f"{outside_count:,} elements are not checked, because they lie outside the plate check's `box` or `plates`."
        )
        yield NotChecked("the rest of the model", reason)

    for kind in ("yield", "buckling"):
        if kind not in table.checks:
            yield NotChecked(
                f"{kind} of the plates",
                f"The plates are not checked for {kind}, because plate_check.checks does not include it.",
            )
    if table.faces == "mid" and "yield" in table.checks:
        yield NotChecked(
            "plate bending",
            'Yield is checked only on the mid-surface, because the plate check has faces = "mid". The bending '
            "stresses in the plates are left out.",
        )
    if analysis.system.members.beams:
        yield NotChecked(
            "beams", "The plate check covers shells only. Check the beams with [[strut]] or [[section_check]]."
        )


def of_loose_panel(mesh: Mesh, panel: Panel, checked_panels: Sequence[CheckedPanel]) -> NotChecked:
    """For a panel that nothing holds out of its plane. It says which part of the plate that is, and what is checked."""
    points = mesh.nodes[mesh.corners[panel.elements]].reshape(-1, 3)
    extent = f"from {point_as_text(points.min(axis=0).round())} to {point_as_text(points.max(axis=0).round())}"
    plates = mesh.names(panel.elements)
    if not panel.is_stiffened:
        reason = f"Buckling of {plates} is not checked {extent}, because no plate or support holds that panel's edges."
        return NotChecked(_LOOSE_PLATES, f"{reason} {_ADVICE_FOR_LOOSE_PLATES}")

    reason = (
        f"Overall buckling of {plates} with its stiffeners is not checked {extent}, because every attached plate "
        "counts as a stiffener and none as a support."
    )
    inner_count = sum(bool(np.isin(checked.elements, panel.elements).all()) for checked in checked_panels)
    if inner_count:
        reason += f" Only the smaller panels within it are checked ({inner_count:,} in all)."
    return NotChecked(_LOOSE_PLATES, f"{reason} {_ADVICE_FOR_LOOSE_PLATES}")
