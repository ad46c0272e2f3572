"""Ultimate limit states by EN 1993-1-1 and EN 1993-1-5, as plain functions of numbers in mm, N and MPa."""

from ..codes.eurocode.members import deflection_check, strut_check
from ..codes.eurocode.reduced_stress import reduced_stress_check
from ..codes.eurocode.shear import Flanges, shear_buckling_check

__all__ = ["Flanges", "deflection_check", "reduced_stress_check", "shear_buckling_check", "strut_check"]
