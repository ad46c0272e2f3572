"""The utilisation of every element."""

from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....geometry import Mesh
from ...drawing.colours import FAILING
from ...drawing.meshes import FROM_ABOVE, FROM_BELOW, draw_elements


def draw_utilisations(figure: Any, mesh: Mesh, values: Floats) -> None:
    """From outside, and then the plates across x alone. What was not checked is grey."""
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    across = abs(mesh.normals[:, 0]) > 0.999
    views = [(FROM_ABOVE, None), (FROM_BELOW, None), *[((-0.9, -0.25, 0.5), across)] * bool(0 < across.mean() < 1)]
    figure.set_size_inches(10, 3.6 * len(views))
    scale = ScalarMappable(Normalize(0, 1), colormaps["turbo"].with_extremes(over=FAILING, bad="#cfd3d8"))
    colours = scale.to_rgba(np.ma.masked_invalid(values))[:, :3]
    for axes, (eye, chosen) in zip(figure.subplots(len(views), 1), views, strict=True):
        draw_elements(axes, mesh, eye, colours, chosen, shade=0.12)
    figure.colorbar(scale, ax=figure.axes, label="Utilisation", extend="max", pad=0.01, shrink=0.6)
