"""What the Eurocodes ask of a strut, a web or a deflection, and this stage leaves out."""

from ....core import NotChecked

OF_STRUTS = (
    NotChecked(
        "bending of a strut",
        "A strut is checked for its axial force only. The interaction with bending is not checked (EN 1993-1-1, "
        "6.3.3).",
    ),
    NotChecked(
        "other buckling modes of a strut",
        "A strut is checked only about the given axis, and not for torsional buckling. Local buckling is included "
        "only through `effective_area`.",
    ),
    NotChecked("tension in a strut", "A strut is checked only for its largest compression, and not for tension."),
)
STRUT_CURVE = NotChecked(
    "buckling curve of a strut",
    "Buckling curve c is assumed, but plates thicker than 40 mm may need curve d. Give `curve` or `thickness`.",
)
OF_WEBS = (
    NotChecked(
        "transverse stiffeners",
        "The check of shear buckling assumes that the web's transverse stiffeners and end posts are rigid. It does "
        "not check them (EN 1993-1-5, 9.3).",
    ),
    NotChecked(
        "patch loading", "The check of shear buckling does not include a transverse force on the edge of the web."
    ),
)
SHEAR_WITH_BENDING = NotChecked(
    "shear with bending",
    "A web that has no `flanges` is checked for shear only, and not for the interaction with bending (EN 1993-1-5, "
    "7.1).",
)
OF_DEFLECTIONS = (
    NotChecked(
        "other limits on deformation",
        "Only the vertical deflection is checked. Twist, end rotation, transverse deflection and passenger comfort "
        "are not checked (EN 1990, A2.4).",
    ),
)
