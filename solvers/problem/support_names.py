"""The names that supports go by in the results."""

from ...core import InputError
from ...geometry import Structure
from .bridge import held_points
from .conditions import Conditions


def support_names(conditions: Conditions, structure: Structure) -> list[str]:
    """The names of the study's supports, then of the model's own supports, and then of the girder ends.

    Raises an InputError if one of the study's supports has a name that is taken.
    """
    study_names = [support.name or f"support {index}" for index, support in enumerate(conditions.supports)]
    model_names = [support.name or f"model support {index}" for index, support in enumerate(structure.supports)]
    end_names = [end.name for end in conditions.ends]

    taken_names = set(model_names)
    taken_names |= {end.name for end in conditions.ends if any(end.held)}
    if structure.skeleton:
        taken_names |= {held.name for held in held_points(structure.skeleton)}
    for index, name in enumerate(study_names):
        if name in taken_names:
            raise InputError(
                f"another support or a held end has the name '{name}'; choose another name", f"support.{index}.name"
            )
        taken_names.add(name)
    return [*study_names, *model_names, *end_names]
