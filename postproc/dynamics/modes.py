"""What is reported of modes, both of vibration and of buckling."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from pydantic import Field

from ...core.units import Count
from ...geometry import Mesh
from ...solvers.analyses.eigen import Modes
from ..stage.blocks import Chapter, Text
from ..stage.interface import Analysis, Findings
from .chapter import mode_blocks
from .shapes import elements_in_half_wave

# With fewer elements than this in a half wave, a plate's buckling factor can be more than 3 % out.
_FEWEST_IN_A_HALF_WAVE = 5.0
ModeCount = Annotated[Count, Field(le=100)]


def mode_findings(
    key: str, text: Text, modes_by_case: Mapping[str, Modes], heading: str, analysis: Analysis, warnings: list[str]
) -> Findings:
    """The values, the fields and the chapter of some modes.

    Args:
        key: In results.json. It also begins the fields' names, and is the chapter's title.
        text: Opens the chapter.
        modes_by_case: Modes of vibration belong to no case, and go by the name "".
        heading: Stands over the modes' values, with any unit after a comma.
        analysis: The solved model.
        warnings: Passed on.
    """
    fields = {}
    for case, modes in modes_by_case.items():
        prefix = f"{key}.{case}" if case else key
        for number, shape in enumerate(modes.shapes, 1):
            fields[f"{prefix}.{number}"] = shape[:, :3]
    values_by_case = {case: modes.values for case, modes in modes_by_case.items()}
    values = values_by_case.get("", values_by_case)
    return Findings(
        results={key: values},
        warnings=tuple(warnings),
        point_fields=fields,
        data=values,
        chapters=[Chapter(key.capitalize(), [text, *mode_blocks(modes_by_case, heading, analysis)])],
    )


def too_coarse(mesh: Mesh, modes: Modes, subject: str) -> Iterator[str]:
    """A warning for the first mode whose waves are too short for the mesh. It begins with `subject`."""
    shapes_of_shells = [shape for shape in modes.shapes if shape[mesh.is_used, :3].any()]
    for number, shape in enumerate(shapes_of_shells, 1):
        element_count = elements_in_half_wave(mesh, shape)
        if element_count < _FEWEST_IN_A_HALF_WAVE:
            yield (
                f"{subject} in mode {number} with only {element_count:.1f} elements in a half wave, which is too few "
                "for an accurate value. Use a smaller mesh.size"
            )
            return
