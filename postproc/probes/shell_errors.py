"""Where a shell's hot-spot stress is known to lie below that of a solid model with its weld.

docs/limits.md has the figures. Each reason goes on from "probe 'NAME' ".
"""

from collections.abc import Iterator

import numpy as np

from ...geometry.plates.plate import plates_near
from .tables import Probe
from .toes import Toe, Weld

# The cosine of the angle between two plates' normals, above which they count as parallel.
_PARALLEL = np.cos(np.radians(10))


def why_too_low(probe: Probe, weld: Weld, toe: Toe) -> Iterator[str]:
    plate, other = weld.plates[toe.plate], weld.plates[toe.other]
    is_in_line = abs(plate.normal(toe.point) @ other.normal(toe.point)) > _PARALLEL
    if is_in_line and other.thickness > plate.thickness:
        yield (
            "is at a step in thickness, whose plates share one mid-surface here. If that stands for a cover plate, "
            'its hot-spot stress is about 33 % too low; check the nominal stress with type = "8.5/6"'
        )
    elif web := _web_under(weld, toe):
        yield (
            f"is at an attachment over the web '{web}', where a shell's hot-spot stress has been 11 % too low at a "
            "gusset and 24 % at a cover plate; allow for that with `factor`"
        )
    if probe.toe and not toe.across:
        yield (
            "is read from the real toe at an attachment's end, where that is up to 32 % too low for a shell with no "
            "weld; leave `toe` out"
        )


def _web_under(weld: Weld, toe: Toe) -> str:
    """The name of a plate that stands under the toe's whole path, or within a plate thickness of it; or empty."""
    plate = weld.plates[toe.plate]
    path = toe.point + np.outer([0.0, toe.distances[-1]], toe.onward)
    reaches = np.array([other.thickness / 2 + plate.thickness for other in weld.plates])
    for index in plates_near(weld.plates, path.min(axis=0), path.max(axis=0), reaches).tolist():
        web = weld.plates[index]
        normal = web.normal(toe.point)
        is_standing = abs(normal @ plate.normal(toe.point)) < _PARALLEL
        runs_along = abs(normal @ toe.onward) < np.sin(np.radians(30))
        is_near = np.max(web.distance(path)) <= reaches[index]
        if index != toe.other and is_standing and runs_along and is_near:
            return web.name
    return ""
