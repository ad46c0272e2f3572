"""The utilisation of every element."""

from typing import Any, NamedTuple

import numpy as np

from ....core.arrays import Bools, Floats
from ....geometry import Mesh
from ...drawing.colours import FAILING
from ...drawing.meshes import FROM_ABOVE, FROM_BELOW, draw_elements

# The direction from which the plates across x are seen.
_FROM_THE_END = (-0.9, -0.25, 0.5)
_UNCHECKED_GREY = "#cfd3d8"


class _View(NamedTuple):
    eye: tuple[float, float, float]
    is_shown: Bools | None = None  # by element; None shows all


def draw_utilisations(figure: Any, mesh: Mesh, utilisations: Floats) -> None:
    """Draw the model from above and from below, and then the plates across x alone, such as diaphragms.

    `utilisations` are by element. An element that was not checked has NaN, and is grey.
    """
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    views = [_View(FROM_ABOVE), _View(FROM_BELOW)]
    is_across_x = abs(mesh.normals[:, 0]) > 0.999
    if is_across_x.any() and not is_across_x.all():
        views.append(_View(_FROM_THE_END, is_across_x))
    figure.set_size_inches(10, 3.6 * len(views))

    colour_map = colormaps["turbo"].with_extremes(over=FAILING, bad=_UNCHECKED_GREY)
    scale = ScalarMappable(Normalize(0, 1), colour_map)
    colours = scale.to_rgba(np.ma.masked_invalid(utilisations))[:, :3]
    for axes, view in zip(figure.subplots(len(views), 1), views, strict=True):
        draw_elements(axes, mesh, view.eye, colours, chosen=view.is_shown, shade=0.12)
    figure.colorbar(scale, ax=figure.axes, label="Utilisation", extend="max", pad=0.01, shrink=0.6)
