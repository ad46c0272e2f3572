"""The process in which `view` draws with pyvista."""

import sys
from typing import Any, NamedTuple

import numpy as np

_WINDOW_SIZE = [1400, 900]  # pixels
# The direction from the model to the camera, and the direction that is up in the picture.
_TO_CAMERA = (-0.55, -0.7, 0.45)
_UP = (0, 0, 1)
# The colours of stresses and influence surfaces end at this quantile, so that a few peaks do not take the whole scale.
_QUANTILE_OF_PEAKED_FIELDS = 0.995


class _ColourScale(NamedTuple):
    colour_map: str
    lowest: float
    highest: float


def main() -> None:
    """The arguments are a model.vtu, the name of a field, and a PNG file to save. An empty file name opens a window."""
    import pyvista

    model_file, field, screenshot = sys.argv[1:]
    grid: Any = pyvista.read(model_file)
    scale = _colour_scale(field, grid[field])
    plotter: Any = pyvista.Plotter(off_screen=bool(screenshot), window_size=_WINDOW_SIZE, title="boxgirder")
    plotter.add_mesh(
        grid,
        scalars=field,
        cmap=scale.colour_map,
        clim=(scale.lowest, scale.highest),
        show_edges=True,
        edge_opacity=0.25,
        ambient=0.35,
        nan_color="lightgrey",
    )
    plotter.add_axes()
    plotter.view_vector(_TO_CAMERA, _UP)
    plotter.show(screenshot=screenshot or False)


def _colour_scale(field: str, values: np.ndarray) -> _ColourScale:
    """A field with both signs goes from blue to red, with zero in the middle. A vector is coloured by its length."""
    if values.ndim != 1:
        values = np.linalg.norm(values, axis=1)
    smallest = float(np.nanmin(values))
    largest = float(np.nanmax(values))
    quantile = _QUANTILE_OF_PEAKED_FIELDS if field.startswith(("stress.", "influence.")) else 1
    limit = float(np.nanquantile(abs(values), quantile))
    # In the field of the plates' numbers, -1 only marks the beams.
    has_both_signs = smallest < 0 < largest and field != "plate"
    if has_both_signs:
        return _ColourScale("RdBu_r", -limit, limit)
    if largest <= 0:
        return _ColourScale("turbo", -limit, limit)
    return _ColourScale("turbo", smallest, limit)


if __name__ == "__main__":
    main()
