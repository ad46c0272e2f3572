"""The buckling of an outstand: a rectangle that is held along one long side, and free along the other."""

import numpy as np

from ...codes.eurocode.buckling import IMPERFECTIONS, euler_stress
from ...codes.eurocode.reduced_stress import NEVER, OUTSTAND, Criterion
from ...stress.fields import principal
from .checked_panel import CheckedPanel, checked_panel, element_places, weakest_plate
from .panel_frame import PanelFrame
from .stressed_model import StressedModel

# kσ of an outstand in uniform compression: EN 1993-1-5:2006, Table 4.2.
_BUCKLING_COEFFICIENT = 0.43
# Compression towards the weld counts if it is more than this share of what would buckle the outstand as a cantilever.
_NOTABLE_SHARE = 0.02


def check_outstand(frame: PanelFrame, model: StressedModel) -> CheckedPanel:
    """Check an outstand by EN 1993-1-5:2006 (10.5), with ρ by (4.3).

    Each element's greatest compression, in any direction, is taken to act evenly along the whole outstand.
    """
    plate = weakest_plate(frame, model)
    least_principal = principal(model.averaged_membrane[:, frame.panel.elements])[..., 1]
    # A trace of compression keeps the factors finite.
    compression = np.maximum(-least_principal, 1 / NEVER)
    critical_stress = _BUCKLING_COEFFICIENT * euler_stress(plate.thickness, frame.width, plate.youngs_modulus)
    criterion = Criterion.of(
        along=compression,
        across=0.0,
        shear=0.0,
        fy=plate.fy,
        alpha_ult=plate.fy / compression,
        alpha_cr=critical_stress / compression,
        ratio=1.0,
        curve=OUTSTAND,
        plate_over_column_x=np.inf,
        plate_over_column_z=np.inf,
        imperfection=IMPERFECTIONS["a"],
        gamma_m1=model.basis.gamma_m1,
    )
    return checked_panel(
        frame,
        model,
        kind="outstand",
        criterion=criterion,
        places=element_places(frame),
        alpha_cr_source="from kσ = 0.43 of an outstand, with the most compressive principal stress",
    )


def is_pressed_towards_weld(frame: PanelFrame, model: StressedModel) -> bool:
    """Whether an outstand has enough compression across it, in any case, that it may buckle as a cantilever."""
    plate = weakest_plate(frame, model)
    # A cantilever's buckling length is twice its own, so it buckles at a quarter of σE.
    cantilever_stress = euler_stress(plate.thickness, frame.width, plate.youngs_modulus) / 4
    compression = frame.stresses_by_element(model.averaged_membrane).across.max()
    return bool(compression / cantilever_stress > _NOTABLE_SHARE)
