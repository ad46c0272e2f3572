"""Where in the model a check was made."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...core import Check
from ...core.arrays import Floats, Ints, Point
from .blocks import Picture

# The name of the 3D view's own field, in which only the welds and the checked points have colours.
WELDS_AND_POINTS = "utilisation of welds and points"


def _no_elements() -> Ints:
    return np.zeros(0, int)


def _no_segments() -> Floats:
    return np.zeros((0, 2, 3))


@dataclass(frozen=True, eq=False, kw_only=True)
class CheckedPlace:
    """A point, a weld or a panel that has a utilisation.

    The first page of the report marks the places of the governing checks. In the 3D view, a click on a place shows its
    utilisation and leads to its working. A place does not count in the verdict: only `Findings.checks` do.

    Attributes:
        check: The check that was made here. It is one of `Findings.checks`, or else a function that writes out the
            working of a place that is not among them. Such a function is called only if a report is written.
        point: The governing point (x, y, z) in mm, if there is one.
        station: The x in mm of a whole cross-section, for a check that has no single point.
        elements: The shell elements of a plate or a panel.
        segments: The two ends (segments, 2, 3) of each piece of a weld, in mm.
        segment_utilisations: The utilisation (segments,) of each of those pieces. The default is that of the check.
        field: The name of the field that shows this place best. The 3D view opens on it if the check governs.
        case: The governing load case, if there is one.
        picture: Shows the place on the first page of a report that has no mesh.
        is_screening: The mesh is too coarse here for a pass to be trusted, so the view does not call it met.

    Example:
        >>> check = Check("lug", "EN 1993-1-8, 3.13", utilisation=0.82)
        >>> place = CheckedPlace(check=check, point=(4000, 0, -1200), case="ULS")
    """

    check: Check | Callable[[], Check]
    point: Point | Floats | None = None
    station: float | None = None
    elements: Ints = field(default_factory=_no_elements)
    segments: Floats = field(default_factory=_no_segments)
    segment_utilisations: Floats | None = None
    field: str = ""
    case: str = ""
    picture: Picture | None = None
    is_screening: bool = False

    def working(self) -> Check:
        """The check, written out now if need be."""
        return self.check if isinstance(self.check, Check) else self.check()
