"""Pictures of a mesh. They need no OpenGL."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ...core.arrays import Bools, Floats, Point, unit_vectors
from ...geometry import Mesh
from .colours import INK
from .raster import Raster, rasterise

# Towards the eye, for a structure that is long in x. One that is long in y is seen from a quarter turn further.
FROM_ABOVE = (-0.55, -0.7, 0.45)
FROM_BELOW = (-0.55, -0.7, -0.5)
_TOWARDS_THE_LIGHT = (0.25, 0.45, 0.85)
# Each case's stresses are drawn on the same two views, so the pixels of a whole mesh are kept by the eye's direction.
_RASTERS: WeakKeyDictionary[Mesh, dict[Point, Raster]] = WeakKeyDictionary()


def draw_elements(
    axes: Any,
    mesh: Mesh,
    eye: Point,
    colours: Floats,
    chosen: Bools | None = None,
    shade: float = 0.4,
    turn: bool = True,
    with_axes: bool = True,
) -> Floats:
    """Draw a mesh in parallel projection, with arrows for the global axes beside it.

    Args:
        axes: Of matplotlib.
        mesh: The shells.
        eye: The direction towards the viewer.
        colours: Red, green and blue from 0 to 1, (elements, 3).
        chosen: Marks the elements to draw. All are drawn if it is None.
        shade: The share by which an element that the light only grazes is darker.
        turn: A structure that is long in y is then seen from its side as well.
        with_axes: False leaves out the arrows.

    Returns:
        The projection (2, 3), from a point to its place on the axes.
    """
    length, width, _ = np.ptp(mesh.nodes[mesh.is_used], axis=0)
    eye_x, eye_y, eye_z = eye
    is_turned = turn and width > 1.5 * length
    towards_eye = unit_vectors((eye_y * 1.2, eye_x * 0.8, eye_z) if is_turned else eye)
    right = unit_vectors(np.cross((0, 0, 1), towards_eye))
    view = np.array([right, np.cross(towards_eye, right), towards_eye])

    elements = np.arange(mesh.element_count) if chosen is None else np.flatnonzero(chosen)
    rasters = _RASTERS.setdefault(mesh, {}) if chosen is None else {}
    if eye not in rasters:
        rasters[eye] = rasterise((mesh.nodes @ view.T)[mesh.corners[elements]])
    brightness = 1 - shade + shade * abs(mesh.normals[elements] @ unit_vectors(_TOWARDS_THE_LIGHT))
    edge_darkness = 0.45 if shade > 0.2 or not turn else 0.25
    image = rasters[eye].image(colours[elements] * brightness[:, None], edge_darkness)
    axes.imshow(image, extent=rasters[eye].window, origin="lower", interpolation="antialiased")
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    if with_axes:
        _draw_global_axes(axes, view[:2])
    return view[:2]


def draw_beams(axes: Any, ends: Floats) -> None:
    """`ends` (elements, 2, 2) are the projected ends of the beam elements."""
    axes.plot(*ends.T, color="#7b1fa2", linewidth=1.6)


def _draw_global_axes(axes: Any, projection: Floats) -> None:
    """An axis that points at the viewer is left out."""
    for name, direction in zip("xyz", projection.T, strict=True):
        if np.linalg.norm(direction) > 0.1:
            axes.annotate(
                name,
                xy=(-0.05, 0.1),
                xytext=tuple(28 * direction),
                xycoords="axes fraction",
                textcoords="offset points",
                arrowprops={"arrowstyle": "<-", "color": INK, "shrinkB": 0},
                ha="center",
                va="center",
            )
