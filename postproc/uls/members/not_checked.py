"""What the Eurocodes ask of a strut, a web or a deflection, and this stage leaves out."""

from ....core import NotChecked

OF_STRUTS = (
    NotChecked("bending of a strut", "A strut is checked under its axial force alone (EN 1993-1-1, 6.3.3)."),
    NotChecked(
        "other buckling modes of a strut",
        "A strut is checked about the one axis that is given, and not for torsional buckling. Local buckling counts "
        "only through `effective_area`.",
    ),
    NotChecked("tension in a strut", "Only the largest compression is checked."),
)
STRUT_CURVE = NotChecked(
    "buckling curve of a strut", "Curve c is taken, but plates above 40 mm may need d. Give `curve` or `thickness`."
)
OF_WEBS = (
    NotChecked(
        "transverse stiffeners",
        "The check of shear buckling takes the web's transverse stiffeners and end posts as rigid (EN 1993-1-5, 9.3).",
    ),
    NotChecked("patch loading", "The check of shear buckling has no local force on the web's edge."),
)
SHEAR_WITH_BENDING = NotChecked(
    "shear with bending", "A web that is given no `flanges` is checked in shear alone (EN 1993-1-5, 7.1)."
)
OF_DEFLECTIONS = (
    NotChecked(
        "other limits on deformation",
        "Only the vertical deflection is checked: not twist, end rotation, sideways deflection or comfort "
        "(EN 1990, A2.4).",
    ),
)
