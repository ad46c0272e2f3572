"""Where a shell's hot-spot stress is known to lie below that of a solid model with its weld.

docs/theory/limits.md has the figures.
"""

import numpy as np

from ...geometry.plates.surfaces import plates_near
from .tables import Probe
from .toes import Toe
from .weld_line import Weld

# The cosine of the angle between two plates' normals, above which they count as parallel.
_PARALLEL = np.cos(np.radians(10))
# The sine of the angle between a web and a path, below which the web runs along the path.
_ALONG = np.sin(np.radians(30))


def why_too_low(probe: Probe, weld: Weld, toe: Toe) -> list[str]:
    """The reasons why the stress at a toe is too low. Each continues a sentence that begins "probe 'NAME' "."""
    plate = weld.plates[toe.plate]
    other = weld.plates[toe.other]
    is_in_line = abs(plate.normal(toe.point) @ other.normal(toe.point)) > _PARALLEL
    reasons = []
    if is_in_line and other.thickness > plate.thickness:
        reasons.append(
            "is at a step in thickness, where the model's plates share one mid-surface. If the step stands for a "
            'cover plate, the hot-spot stress is about 33 % too low, so check the nominal stress with type = "8.5/6"'
        )
    else:
        web_name = _web_under(weld, toe)
        if web_name:
            reasons.append(
                f"is at an attachment over the web '{web_name}'. At such places, the hot-spot stress of a shell model "
                "was found to be 11 % too low at a gusset and 24 % too low at a cover plate, so allow for this with "
                "`factor`"
            )
    if probe.toe and not toe.is_across:
        reasons.append(
            "is read from the real toe at the end of an attachment. In a shell model with no weld, this gives a "
            "stress that is up to 32 % too low, so leave `toe` out"
        )
    return reasons


def _web_under(weld: Weld, toe: Toe) -> str | None:
    """The name of a plate that stands under the toe's whole path, or within a plate thickness of it."""
    plate = weld.plates[toe.plate]
    path_ends = toe.point + np.outer([0.0, toe.distances[-1]], toe.onward)
    reaches = np.array([other.thickness / 2 + plate.thickness for other in weld.plates])
    near_path = plates_near(weld.plates, path_ends.min(axis=0), path_ends.max(axis=0), reaches)
    for index in near_path.tolist():
        web = weld.plates[index]
        normal = web.normal(toe.point)
        is_standing = abs(normal @ plate.normal(toe.point)) < _PARALLEL
        runs_along = abs(normal @ toe.onward) < _ALONG
        is_near = np.max(web.distance(path_ends)) <= reaches[index]
        if index != toe.other and is_standing and runs_along and is_near:
            return web.name
    return None
