"""The railway loads LM71, SW/0, SW/2 and the unloaded train of EN 1991-2:2003, section 6, in mm and N.

The loads are those of PS0157 section 6.2.2.2. LM71 agrees with the PyCBA library. The unloaded train, the dynamic
factors and the rules for several tracks are recalled.
"""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

RailModel: TypeAlias = Literal["LM71", "SW/0", "SW/2", "unloaded"]
Maintenance: TypeAlias = Literal["standard", "careful"]

# LM71, 6.3.2: the load of each axle, their number, and the distance between two.
AXLE = 250e3
AXLE_COUNT = 4
AXLE_SPACING = 1600.0
# N/mm, on one track.
LINE_LOADS = {"LM71": 80.0, "SW/0": 133.0, "SW/2": 150.0, "unloaded": 10.0}
# The nosing force of 6.5.2, before α.
_NOSING = 100e3
# 6.8.1: the factor on the loads of three or more tracks together.
_MANY_TRACKS = 0.75


class Blocks(NamedTuple):
    """Two equal stretches of line load: the length of each, and the gap between them, in mm."""

    length: float
    gap: float


# Table 6.1.
BLOCKS = {"SW/0": Blocks(length=15000.0, gap=5300.0), "SW/2": Blocks(length=25000.0, gap=7000.0)}


class LongitudinalForces(NamedTuple):
    """The forces in N along one track."""

    traction: float
    braking: float


def classification_factor(model: RailModel, alpha: float) -> float:
    """The factor on a load model, where the line's is `alpha`: EN 1991-2:2003, 6.3.2. Only LM71 and SW/0 take it."""
    return alpha if model in ("LM71", "SW/0") else 1.0


def vertical_factor(model: RailModel, alpha: float, dynamic: float) -> float:
    """α Φ on a model's vertical loads: EN 1991-2:2003, 6.3.2 and 6.4.5. The unloaded train takes neither."""
    if model == "unloaded":
        return 1.0
    return classification_factor(model, alpha) * dynamic


def track_factor(length: float, maintenance: Maintenance) -> float:
    """The dynamic factor of EN 1991-2:2003: Φ2 of (6.4) for careful maintenance, and else Φ3 of (6.5).

    Args:
        length: The determinant length in mm.
        maintenance: That of the track.
    """
    denominator = (length / 1000) ** 0.5 - 0.2
    if maintenance == "careful":
        return float(np.clip(1.44 / denominator + 0.82, 1, 1.67))
    return float(np.clip(2.16 / denominator + 0.73, 1, 2))


def traction_and_braking(model: RailModel, length: float) -> LongitudinalForces:
    """The forces of EN 1991-2:2003, (6.20) to (6.22), before α, for a loaded `length` in mm."""
    if model == "unloaded":
        return LongitudinalForces(traction=0.0, braking=0.0)
    if model in BLOCKS:
        length = min(length, 2 * BLOCKS[model].length)
    traction = min(33 * length, 1000e3)
    braking = 35 * length if model == "SW/2" else min(20 * length, 6000e3)
    return LongitudinalForces(traction, braking)


def nosing_force(model: RailModel, alpha: float) -> float:
    """The nosing force in N: EN 1991-2:2003, 6.5.2. The factor `alpha` may raise it, but does not lower it."""
    return _NOSING * max(classification_factor(model, alpha), 1)


def most_loaded_tracks(model: RailModel, track_count: int) -> int:
    """How many tracks may be loaded at once, where one has this model: EN 1991-2:2003, 6.8.1."""
    if model == "unloaded":
        return 1
    if model == "SW/2":
        return min(track_count, 2)
    return track_count


def share_on_tracks(loaded_count: int) -> float:
    """The factor on the loads of so many tracks that are loaded at once: EN 1991-2:2003, 6.8.1."""
    return _MANY_TRACKS if loaded_count > 2 else 1.0
