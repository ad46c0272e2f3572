"""Values that are allowed, but look like a slip of the keyboard or of the unit."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..core.arrays import spell
from . import Structure
from .beams import Beam
from .girders.transverse import HINGE

# The yield strengths that EN 10025 names its grades after, recalled.
_GRADES = (235, 275, 355, 420, 450, 460, 500, 550, 620, 690, 890, 960)
# mm. In a model that is longer than the second, lengths that are all below the first may be in metres.
_SMALL, _LARGE = 100.0, 5000.0


def doubtful_materials(structure: Structure, beams: Sequence[Beam]) -> Iterator[str]:
    parts = structure.mesh.parts if structure.mesh else structure.plates
    members = (
        [own.material.model_copy(update={"density": 0.0}) for own in structure.skeleton.profiles]
        if structure.skeleton
        else []
    )
    for material in dict.fromkeys(
        [*(part.material for part in (*parts, *beams) if not part.name.endswith(HINGE)), *members]
    ):
        if not 1e3 <= material.youngs_modulus <= 1e6:
            yield f"a Young's modulus is {material.youngs_modulus:g} MPa: is its unit right?"
        if material.density and not 100 <= material.density <= 1e5:
            yield f"a density is {material.density:g} kg/m3: is its unit right?"
        if material.grade and int(material.grade[1:4]) not in _GRADES:
            yield f"{material.grade} is no grade of EN 10025, and is taken to yield at {material.grade[1:4]} MPa"
    for part in [part for part in parts if part.thickness < 0.5 and not part.name.endswith(HINGE)][:1]:
        yield f"plate '{part.name}' is {part.thickness:g} mm thick: is its unit right?"


def in_metres(key: str, lengths: Any, structure: Structure) -> list[str]:
    """A warning that goes on from the name of what has that key, or none."""
    bounds = np.reshape([plate.bounds for plate in structure.surfaces], (-1, 3))
    if not len(bounds) or np.ptp(bounds, axis=0).max() < _LARGE:
        return []
    # As metres, they would still lie on the model.
    if not 0 < np.abs(lengths).max() < min(_SMALL, 1.05e-3 * abs(bounds).max()):
        return []
    return [
        f"has {key} = {spell(np.ravel(lengths))} mm, in a model {np.ptp(bounds, axis=0).max() / 1000:.3g} m long: are "
        "those metres?"
    ]
