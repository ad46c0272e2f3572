"""The colours of every picture."""

from typing import Any

INK = "#1c2430"
BLUE = "#1f4e9c"
RED = "#c62828"
GREEN = "#2e7d32"
GREY = "#98a2b3"
PALE = "#d5d8dc"
# Of a utilisation above one.
FAILING = "#e040fb"
_UNCHECKED = "#cfd3d8"


def utilisation_scale() -> Any:
    """A matplotlib `ScalarMappable` for utilisations from 0 to 1. A larger one is magenta, and a masked one grey."""
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    return ScalarMappable(Normalize(0, 1), colormaps["turbo"].with_extremes(over=FAILING, bad=_UNCHECKED))
