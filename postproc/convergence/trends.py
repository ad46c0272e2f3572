"""The limit and the error of each quantity, from its values on a series of meshes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from .readout import Quantity, Readout
from .richardson import extrapolate

Status: TypeAlias = Literal["converged", "unconverged", "singular"]

# At second order, the first halving gains three quarters of what all halvings together would gain.
_ALL_HALVINGS_OVER_FIRST = 4 / 3
# Fewer meshes cannot show an order of convergence.
_FEWEST_MESHES = 3


@dataclass(frozen=True)
class Trend:
    """How one quantity settles as the mesh is refined.

    Attributes:
        values: Its value on each mesh, the coarsest first.
        limit: Its extrapolated value, or None if it is singular.
        error: As a share of the extrapolated value.
        order: The observed order of convergence, where there is one.
        behaviour: "steady", "monotonic", "oscillating", "diverging" or "unknown". It is "drifting" if the changes do
            not shrink, but lie well within the tolerance.
        status: Whether the error is known to be within the tolerance.
    """

    values: Sequence[float]
    limit: float | None
    error: float
    order: float | None
    behaviour: str
    status: Status


def trends_of(
    readouts: Sequence[Readout], far_changes: Mapping[Quantity, float], tolerance: float, is_far_measured: bool
) -> dict[Quantity, Trend]:
    """The trend of each quantity that the finest mesh has.

    Args:
        readouts: One for each mesh, the coarsest first.
        far_changes: Where only the elements near the probes are halved, what one halving of all the others would add
            to each quantity.
        tolerance: The error that is allowed, as a share of the value.
        is_far_measured: False if `far_changes` leaves out a part of the mesh. Then nothing counts as converged.
    """
    trends = {}
    for quantity in readouts[-1].values:
        trends[quantity] = _trend(
            quantity,
            readouts,
            far_change=far_changes.get(quantity, 0.0),
            tolerance=tolerance,
            is_far_measured=is_far_measured,
        )
    return trends


def _trend(
    quantity: Quantity, readouts: Sequence[Readout], *, far_change: float, tolerance: float, is_far_measured: bool
) -> Trend:
    finest = readouts[-1]
    # Counting back from the finest mesh gives a peak that changes its sign the same sign on every mesh.
    values = [finest.value(quantity) - finest.change_from(readout, quantity) for readout in readouts]
    estimate = extrapolate(values, finest.scale(quantity))
    limit = estimate.value + _ALL_HALVINGS_OVER_FIRST * far_change
    error = (estimate.error + abs(far_change)) / max(abs(limit), finest.floors[quantity])

    is_known_singular = any(quantity in readout.singular for readout in readouts)
    status: Status
    if is_known_singular or (estimate.is_unbounded and error > tolerance):
        status = "singular"
    elif error <= tolerance and is_far_measured and len(values) >= _FEWEST_MESHES:
        status = "converged"
    else:
        status = "unconverged"

    is_drifting = estimate.behaviour == "diverging" and status == "converged"
    return Trend(
        values=values,
        limit=None if status == "singular" else limit,
        error=error,
        order=estimate.order,
        behaviour="drifting" if is_drifting else estimate.behaviour,
        status=status,
    )
