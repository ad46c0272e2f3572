"""The stresses of a load case, on the mesh."""

from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...geometry import Mesh
from ..drawing.meshes import FROM_ABOVE, FROM_BELOW, draw_elements


def draw_stresses(figure: Any, mesh: Mesh, along: Floats, worst: Floats) -> None:
    """The mid-surface stress `along` each element's x axis, and its `worst` von Mises stress, both in MPa."""
    figure.set_size_inches(10, 6.4)
    upper_row, lower_row = figure.subplots(2, 2)
    least_limit = max(1e-3 * float(worst.max()), 1e-6)
    _draw_stress(figure, upper_row, mesh, along, least_limit=least_limit, is_signed=True)
    upper_row[0].set_title("Mid-surface stress along each plate's x axis", loc="left")
    _draw_stress(figure, lower_row, mesh, worst, least_limit=least_limit, is_signed=False)
    lower_row[0].set_title("von Mises stress, the worst of the three faces", loc="left")


def _draw_stress(figure: Any, row: Any, mesh: Mesh, stresses: Floats, *, least_limit: float, is_signed: bool) -> None:
    """From above and from below. Colours stop at the value that all but a thousandth of the area stays under."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    limit = float(np.quantile(abs(stresses), 0.999, weights=mesh.areas, method="inverted_cdf"))
    limit = max(limit, least_limit)
    if is_signed:
        scale = ScalarMappable(Normalize(-limit, limit), "RdBu_r")
    else:
        scale = ScalarMappable(Normalize(0, limit), "turbo")
    for axes, eye in zip(row, (FROM_ABOVE, FROM_BELOW), strict=True):
        draw_elements(axes, mesh, eye, scale.to_rgba(stresses)[:, :3], shade=0.12)
    figure.colorbar(scale, ax=row, label="MPa", extend="both" if is_signed else "max", pad=0.01, shrink=0.9)
