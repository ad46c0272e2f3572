"""What the Eurocodes ask of a cross-section, and this stage leaves out."""

from ....core import NotChecked

OF_ANY_SECTION = (
    NotChecked(
        "distortion",
        "The section check takes the cross-section to keep its shape. Only a [plate_check] of a shell model, "
        "under the same torque or eccentric load, has the stresses of distortion.",
    ),
    NotChecked("warping", "The section check has no normal stress from restrained warping (EN 1993-1-1, 6.2.7)."),
    NotChecked("patch loading", "The section check has no local force on a web's edge (EN 1993-1-5, section 6)."),
    NotChecked(
        "transverse stiffeners",
        "The section check takes diaphragms and transverse stiffeners as rigid, and checks neither their strength "
        "nor their stiffness (EN 1993-1-5, section 9).",
    ),
    NotChecked("flange-induced buckling", "The section check does not apply EN 1993-1-5, section 8 to the webs."),
    NotChecked("welds and splices", "The section check covers plates only. See [[fillet_weld]] and [[bolted_splice]]."),
)
OF_LIMIT_STRESSES = (
    NotChecked("shear and torsion", "The method of limit stresses compares normal stresses only."),
    NotChecked("shear lag", "The method of limit stresses works on the gross section."),
    NotChecked(
        "member buckling",
        "The method of limit stresses has no check of the whole member. The forces must hold its second-order effects.",
    ),
)
