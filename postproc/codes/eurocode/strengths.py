"""The yield strengths of EN 1993-1-1:2005, and the partial factors on resistance."""

import math
from dataclasses import dataclass

from ....core import CodeSource, InputError
from ....geometry import Material
from . import sources

# A plate whose name ends so is a hinge: a strip of a steel plate that is given another thickness and modulus on
# purpose. The girder models name their hinges so.
_HINGE_SUFFIX = " hinge"
# EN 1993-1-1:2005, Table 3.1: yield strengths in MPa, by the number in the grade's name.
# Up to 40 mm, only these grades differ from that number.
_THIN_STRENGTHS = {450: 440.0}
# From 40 to 80 mm.
_THICK_STRENGTHS = {235: 215.0, 275: 255.0, 355: 335.0, 420: 390.0, 450: 410.0, 460: 430.0}
_THICKEST = 80  # mm
# The grades whose strengths a document confirms: those of the code, and those of the preset "messina".
_CONFIRMED_GRADES = (235, 275, 355, 450)
_MESSINA_GRADES = (355, 420, 460)


@dataclass(frozen=True)
class Basis:
    """The partial factors and yield strengths that a study's checks use.

    The default factors are those of EN 1993-2:2006, 6.1, recalled.

    Attributes:
        gamma_m0: The partial factor on the resistance of a cross-section.
        gamma_m1: That on the resistance to buckling.
        nominal_up_to: The thickness in mm up to which a grade has the strength in its name.
        fy: The yield strength in MPa of steel that has no grade.
        gamma_m2: The partial factor on rupture, and on the resistance of bolts and welds.
        gamma_m3: That on the resistance to slip.
        fub: The ultimate strength in MPa of bolts that give none. The default is that of grade 8.8, the lower of the
            two grades that may be preloaded.
        preset: The name of the preset that it starts from. A value that differs from the preset's is the study's own.
    """

    gamma_m0: float = 1.0
    gamma_m1: float = 1.1
    nominal_up_to: float = 40.0
    fy: float | None = None
    gamma_m2: float = 1.25
    gamma_m3: float = 1.25
    fub: float = 800.0
    preset: str = "en1993"

    def strength(self, material: Material, thickness: float, name: str) -> float:
        """The yield strength in MPa of a plate. It is refused if the plate is not steel, or its strength is not known.

        The strengths are those of EN 1993-1-1:2005, Table 3.1.

        Args:
            material: That of the plate.
            thickness: In mm.
            name: That of the plate, for the message.
        """
        if name.endswith(_HINGE_SUFFIX):
            raise InputError(f"'{name}' is no real plate, and has no strength; set hinged = false for this check")
        refuse_unless_steel(material, name)
        fy = self.known_strength(material, thickness)
        if fy is not None:
            return fy
        if material.grade is None:
            raise InputError(f"'{name}' has no grade; give its material one, or give design.fy")
        raise InputError(
            f"no yield strength is known for '{name}', {thickness:g} mm of {material.grade}; name the grade after "
            "its strength at that thickness, and raise design.nominal_up_to"
        )

    def known_strength(self, material: Material, thickness: float) -> float | None:
        """The yield strength in MPa by EN 1993-1-1:2005, Table 3.1, for a thickness in mm. None if it is not known."""
        if material.grade is None:
            return self.fy
        nominal = int(material.grade[1:4])  # 355, of "S355J2"
        if thickness <= self.nominal_up_to:
            return _THIN_STRENGTHS.get(nominal, float(nominal))
        if thickness <= _THICKEST:
            return _THICK_STRENGTHS.get(nominal)
        return None

    def factor_sources(self, *names: str) -> list[CodeSource]:
        """The source of each partial factor that is named, such as "gamma_m0"."""
        preset = PRESETS[self.preset]
        of_preset = sources.MESSINA_FACTORS if self.preset == "messina" else sources.RESISTANCE_FACTORS
        return [of_preset if getattr(self, name) == getattr(preset, name) else sources.GIVEN_FACTORS for name in names]

    def strength_source(self, material: Material, thickness: float) -> CodeSource:
        """The source of the yield strength that `strength` gives to a plate, whose thickness is given in mm."""
        if material.grade is None:
            return sources.GIVEN_STRENGTHS
        nominal = int(material.grade[1:4])
        has_nominal_strength = thickness <= self.nominal_up_to
        is_messina_steel = nominal in _MESSINA_GRADES and thickness <= PRESETS["messina"].nominal_up_to
        if self.preset == "messina" and is_messina_steel and has_nominal_strength:
            return sources.MESSINA_STRENGTHS
        if has_nominal_strength and thickness > Basis.nominal_up_to:
            return sources.GIVEN_STRENGTHS
        return sources.YIELD_STRENGTHS if nominal in _CONFIRMED_GRADES else sources.OTHER_YIELD_STRENGTHS


PRESETS = {
    "en1993": Basis(),
    # PS0076 section 3, with the bolts of grade 10.9 that PS0015 has.
    "messina": Basis(gamma_m0=1.05, gamma_m1=1.1, nominal_up_to=100.0, fub=1000.0, preset="messina"),
}


def refuse_unless_steel(material: Material, name: str) -> None:
    """Refuse the plate or member of this name if its modulus is not steel's. A hinge counts as steel."""
    if not (material.is_steel or name.endswith(_HINGE_SUFFIX)):
        raise InputError(
            f"'{name}' has a modulus of {material.youngs_modulus:g} MPa, which is not steel's, so the rules for steel "
            "do not hold for it"
        )


def refuse_unless_positive(**values: float | None) -> None:
    """Refuse, at its keyword, the first value that is given and is not a finite positive number."""
    for key, value in values.items():
        if value is not None and not 0 < value < math.inf:
            raise InputError(f"must be greater than 0, not {value:g}", key)
