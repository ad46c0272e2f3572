"""How the deck's weight is shared among its cables, by the lever rule along the bridge and across it."""

from collections.abc import Sequence

import numpy as np

from ...core.arrays import Floats


def weights_at_cables(
    xs: Floats, weights: Floats, cable_stations: Sequence[float], bearing_stations: Sequence[float]
) -> Floats:
    """The weight in N that falls to each cable station, if every span between two supports is simply supported.

    Args:
        xs: (n,), where the weights act, in mm.
        weights: (n,), in N.
        cable_stations: The x of the hangers or stays, in mm.
        bearing_stations: The x of the bearings that carry weight. They take their share too.
    """
    if not len(cable_stations):
        return np.zeros(0)
    supports = np.unique([*cable_stations, *bearing_stations])
    # A position of 2.25 is a quarter of the way from support 2 to support 3.
    positions = np.interp(xs, supports, np.arange(len(supports)))
    supports_before = positions.astype(int)
    to_support_before = weights * (1 + supports_before - positions)
    to_support_after = weights * (positions - supports_before)
    reactions = np.bincount(
        np.r_[supports_before, supports_before + 1],
        weights=np.r_[to_support_before, to_support_after],
        minlength=len(supports) + 1,
    )
    return reactions[np.searchsorted(supports, cable_stations)]


def shares_of_planes(y: float, plane_ys: Sequence[float]) -> Floats:
    """The share of a weight at y that each plane of cables carries. `y` and `plane_ys` are in mm."""
    if not plane_ys:
        return np.zeros(0)
    centre = np.mean(plane_ys)
    arms = np.array(plane_ys) - centre
    mean_square_arm = np.mean(arms**2)
    # Cables in one plane cannot balance an eccentric weight. The deck then carries its torque.
    from_eccentricity = arms * (y - centre) / mean_square_arm if mean_square_arm else np.zeros(len(plane_ys))
    return (1 + from_eccentricity) / len(plane_ys)
