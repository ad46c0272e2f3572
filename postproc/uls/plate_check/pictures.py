"""The utilisation of every element."""

from typing import Any, NamedTuple

import numpy as np

from ....core.arrays import Bools, Floats
from ....geometry import Mesh
from ...drawing.colours import utilisation_scale
from ...drawing.meshes import FROM_ABOVE, FROM_BELOW, draw_elements

# The direction from which the plates across x are seen.
_FROM_THE_END = (-0.9, -0.25, 0.5)


class _View(NamedTuple):
    title: str
    eye: tuple[float, float, float]
    is_shown: Bools | None = None  # by element; None shows all


def draw_utilisations(figure: Any, mesh: Mesh, utilisations: Floats) -> None:
    """Draw the model from above and from below, and then the plates across x alone, such as diaphragms.

    `utilisations` are by element. An element that was not checked has NaN, and is grey.
    """
    views = [_View("From above", FROM_ABOVE), _View("From below", FROM_BELOW)]
    is_across_x = abs(mesh.normals[:, 0]) > 0.999
    if is_across_x.any() and not is_across_x.all():
        views.append(_View("Only the diaphragms and other transverse plates", _FROM_THE_END, is_across_x))
    figure.set_size_inches(10, 3.1 * len(views))

    scale = utilisation_scale()
    colours = scale.to_rgba(np.ma.masked_invalid(utilisations))[:, :3]
    for axes, view in zip(figure.subplots(len(views), 1), views, strict=True):
        draw_elements(axes, mesh, view.eye, colours, chosen=view.is_shown, shade=0.12)
        axes.set_title(view.title, loc="left")
    figure.colorbar(scale, ax=figure.axes, label="Utilisation", extend="max", pad=0.01, shrink=0.6)
