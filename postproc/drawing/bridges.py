"""Pictures of a whole bridge. Lengths are in metres."""

from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...geometry.skeleton import ROLES, Skeleton
from .colours import INK, RED

# The axis that points upwards on the paper, in each of the two views. x always points to the right.
ELEVATION = 2
PLAN = 1
_STYLE_BY_ROLE = {
    "girder": {"color": INK, "linewidth": 1.1},
    "cross girder": {"color": "#8a93a3", "linewidth": 0.5},
    "tower": {"color": "#6d4c41", "linewidth": 1.1},
    "cable": {"color": RED, "linewidth": 0.5},
}
_REPLACED_BY_SHELLS = {"color": "#1e88e5", "linewidth": 3}
_TAKEN_OUT = {"color": INK, "linewidth": 1.5, "linestyle": "--"}


def draw_members(axes: Any, skeleton: Skeleton, points: Floats, upward: int, colour: str | None = None) -> None:
    """Draw a whole bridge's members as lines.

    Args:
        axes: Of matplotlib.
        skeleton: The members.
        points: Where their nodes are drawn (nodes, 3), in mm.
        upward: `ELEVATION` or `PLAN`.
        colour: One for all members, in place of that of each one's role.
    """
    from matplotlib.collections import LineCollection

    is_absent = skeleton.elements.absent
    for role in ROLES:
        absent_style = _TAKEN_OUT if role == "cable" else _REPLACED_BY_SHELLS
        for chosen, style in ((~is_absent, _STYLE_BY_ROLE[role]), (is_absent, absent_style)):
            nodes = skeleton.elements.nodes[skeleton.in_role(role) & chosen]
            segments = points[nodes][..., [0, upward]] / 1000
            keywords: dict[str, Any] = style | {"color": colour} if colour else style
            axes.add_collection(LineCollection(list(segments), **keywords))
    axes.autoscale_view()


def widen_to(axes: Any, height: float) -> None:
    """Show at least this height, so that a straight line is not blown up until its rounding shows."""
    limits = axes.get_ylim()
    if np.ptp(limits) < height:
        axes.set_ylim(np.mean(limits) + np.array([-0.5, 0.5]) * height)
