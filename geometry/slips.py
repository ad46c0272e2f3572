"""Warnings about values that are allowed, but look like a slip of the keyboard or of the unit."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..core.arrays import point_as_text
from .beams import Beam
from .girders.transverse import HINGE
from .materials import Material
from .structure import Structure

# MPa. The yield strengths that EN 10025 names its grades after, recalled.
_GRADE_STRENGTHS = (235, 275, 355, 420, 450, 460, 500, 550, 620, 690, 890, 960)
# A value beyond these limits was probably given in another unit.
_LOWEST_MODULUS = 1e3  # MPa
_HIGHEST_MODULUS = 1e6
_LOWEST_DENSITY = 100.0  # kg/m³
_HIGHEST_DENSITY = 1e5
_THINNEST_PLATE = 0.5  # mm
# mm. In a model that is at least as long as the first, lengths that are all below the second may be in metres.
_LARGE_MODEL = 5000.0
_SMALL_LENGTH = 100.0


def material_warnings(structure: Structure, beams: Sequence[Beam]) -> Iterator[str]:
    """Warnings about unlikely moduli, densities and grades, and about the first plate that is very thin."""
    # A hinge is a strip whose thickness and material the model chooses, and not the user.
    parts = [part for part in structure.parts if not part.name.endswith(HINGE)]
    materials = [part.material for part in parts]
    materials += [beam.material for beam in beams if not beam.name.endswith(HINGE)]
    if structure.skeleton:
        # The density of a whole bridge's member includes its extra weight, so it is not judged.
        materials += [profile.material.model_copy(update={"density": 0.0}) for profile in structure.skeleton.profiles]
    distinct_materials = dict.fromkeys(materials)
    for material in distinct_materials:
        yield from _material_warnings(material)

    thin_parts = [part for part in parts if part.thickness < _THINNEST_PLATE]
    if thin_parts:
        yield f"plate '{thin_parts[0].name}' is {thin_parts[0].thickness:g} mm thick: is its unit right?"


def _material_warnings(material: Material) -> Iterator[str]:
    if not _LOWEST_MODULUS <= material.youngs_modulus <= _HIGHEST_MODULUS:
        yield f"a Young's modulus is {material.youngs_modulus:g} MPa: is its unit right?"
    if material.density and not _LOWEST_DENSITY <= material.density <= _HIGHEST_DENSITY:
        yield f"a density is {material.density:g} kg/m3: is its unit right?"
    if material.grade:
        strength_digits = material.grade[1:4]
        if int(strength_digits) not in _GRADE_STRENGTHS:
            yield f"{material.grade} is not a grade of EN 10025; its yield strength is taken as {strength_digits} MPa"


def metres_warnings(key: str, lengths: Any, structure: Structure) -> list[str]:
    """A warning if lengths are so small, on so large a model, that they may be meant in metres.

    Args:
        key: The study's key of the lengths.
        lengths: In mm, as a number or an array of any shape.
        structure: The model.

    Returns:
        No warning, or one that starts with "has". The caller puts the name of the table in front of it.
    """
    corners = np.reshape([surface.bounds for surface in structure.surfaces], (-1, 3))
    if not len(corners):
        return []
    model_length = np.ptp(corners, axis=0).max()
    if model_length < _LARGE_MODEL:
        return []
    # Taken as metres, the lengths must still lie on the model, or at most 5 % beyond it.
    limit_as_metres = 1.05e-3 * abs(corners).max()
    largest_length = np.abs(lengths).max()
    if not 0 < largest_length < min(_SMALL_LENGTH, limit_as_metres):
        return []
    return [
        f"has {key} = {point_as_text(np.ravel(lengths))} mm, in a model {model_length / 1000:.3g} m long: are those "
        "metres? A number with no unit is in mm"
    ]
