"""The names that supports go by in the results."""

from ...core import InputError
from ...geometry import Structure
from .bridge import held_points
from .conditions import Conditions


def support_names(conditions: Conditions, structure: Structure) -> list[str]:
    """Those of the study's supports, then of the model's own, then of the ends. A name used twice is refused."""
    of_the_model = [support.name or f"model support {index}" for index, support in enumerate(structure.supports)]
    of_the_ends = [end.name for end in conditions.ends]
    taken = {*of_the_model, *(end.name for end in conditions.ends if any(end.held))}
    if structure.skeleton:
        taken |= {point.name for point in held_points(structure.skeleton)}
    of_the_study = [support.name or f"support {index}" for index, support in enumerate(conditions.supports)]
    for index, name in enumerate(of_the_study):
        if name in taken:
            raise InputError(f"another support or a held end has the name '{name}'", f"support.{index}.name")
        taken.add(name)
    return [*of_the_study, *of_the_model, *of_the_ends]
