"""Yield strengths and partial factors."""

from dataclasses import dataclass

from ....core import InputError
from ....geometry import Material
from ....geometry.girders.transverse import HINGE

# EN 1993-1-1, Table 3.1, recalled: up to 40 mm, where that is not the name's; and from 40 to 80 mm.
_THIN = {450: 440.0}
_THICK = {235: 215.0, 275: 255.0, 355: 335.0, 420: 390.0, 450: 410.0, 460: 430.0}


@dataclass(frozen=True)
class Basis:
    gamma_m0: float = 1.0
    gamma_m1: float = 1.1
    nominal_up_to: float = 40.0  # mm of thickness, for which a grade has the strength in its name
    fy: float | None = None  # of steel with no grade
    gamma_m2: float = 1.25
    gamma_m3: float = 1.25
    fub: float = 800.0  # of bolts that give none: grade 8.8, the lower of the two that may be preloaded

    def strength(self, material: Material, thickness: float, name: str) -> float:
        if name.endswith(HINGE):
            raise InputError(f"'{name}' is no real plate, and has no strength; set hinged = false for this check")
        refuse_unless_steel(material, name)
        if (strength := self.known_strength(material, thickness)) is not None:
            return strength
        if material.grade is None:
            raise InputError(f"'{name}' has no grade; give its material one, or give design.fy")
        raise InputError(
            f"no yield strength is known for '{name}', {thickness:g} mm of {material.grade}; name the grade after "
            "its strength at that thickness, and raise design.nominal_up_to"
        )

    def known_strength(self, material: Material, thickness: float) -> float | None:
        """The yield strength in MPa of a plate so many mm thick, if the study says enough to find it."""
        if material.grade is None:
            return self.fy
        nominal = int(material.grade[1:4])
        if thickness <= self.nominal_up_to:
            return _THIN.get(nominal, float(nominal))
        return _THICK.get(nominal) if thickness <= 80 else None


def refuse_unless_steel(material: Material, name: str) -> None:
    """A hinge is a strip of a steel plate that is given another modulus on purpose."""
    if not (material.is_steel or name.endswith(HINGE)):
        raise InputError(
            f"'{name}' has a modulus of {material.youngs_modulus:g} MPa, which is not steel's, so the rules for steel "
            "do not hold for it"
        )


# EN 1993-2, 6.1, recalled; and PS0076 section 3, with the bolts of grade 10.9 that PS0015 has.
PRESETS = {"en1993": Basis(), "messina": Basis(1.05, 1.1, 100.0, fub=1000.0)}


def refuse_unless_positive(**values: float | None) -> None:
    for key, value in values.items():
        if value is not None and not 0 < value < float("inf"):
            raise InputError(f"must be greater than 0, not {value:g}", key)
