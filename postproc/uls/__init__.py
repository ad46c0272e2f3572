"""Ultimate limit states by EN 1993-1-1 and EN 1993-1-5. The checks here are functions of numbers in mm, N and MPa."""

from ..codes.eurocode.members import deflection_check, strut_check
from ..codes.eurocode.reduced_stress import reduced_stress_check
from ..codes.eurocode.shear import Flanges, shear_buckling_check
from ..codes.eurocode.strengths import Basis
from .design.basis import basis_of, design_cases
from .design.tables import YieldStrength

__all__ = [
    "Basis",
    "Flanges",
    "YieldStrength",
    "basis_of",
    "deflection_check",
    "design_cases",
    "reduced_stress_check",
    "shear_buckling_check",
    "strut_check",
]
