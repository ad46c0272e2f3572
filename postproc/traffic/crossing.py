"""One vehicle's crossing of a probe's influence surface, as a user's script asks for it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
from pydantic import Field

from ...core import InputError, Table
from ...core.arrays import Floats
from ...core.units import Length, SizeOrZero
from ...geometry.roadway import Roadway
from .crossings import Influence
from .passages import Route
from .script_plots import history_figure
from .surfaces import Surfaces
from .vehicles import Vehicle

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_HEADINGS_BY_DIRECTION = {"+x": (1,), "-x": (-1,), "both": (1, -1)}
# A smaller share of a wheel's path on the roadway gives a warning.
_WHOLE_PATH = 0.999
# mm. A wheel line that is this close to the roadway's edge is on the roadway.
_EDGE_TOLERANCE = 0.01


class Line(Table):
    """The arguments of `ProbeInfluence.cross` that say where and how a vehicle travels."""

    y: Length
    direction: Literal["+x", "-x", "both"]
    wheels: Literal["one_side", "both_sides"]
    step: Annotated[Length, Field(ge=1, le=50)]
    surfacing: SizeOrZero


@dataclass(frozen=True, eq=False, kw_only=True)
class Crossing:
    """The stress at a probe while one vehicle crosses the roadway. `ProbeInfluence.cross` makes it.

    The stresses are in MPa, and tension is positive. They include no dynamic factor and no partial factor.

    Attributes:
        probe: The name of the probe.
        vehicle: The name of the vehicle. Of a load model with several lorries, it is the lorry with the largest range.
        y: The y in mm of the line that the vehicle follows.
        direction: The direction of travel, "+x" or "-x".
        side: The number of the probe's side that the stress is read on.
        positions: The x in mm of the front axle, in the order of travel, (positions,).
        history: The stress from the axles at each of the positions, (positions,). It starts and ends at 0.
        max: The greatest stress. Under FLM1 it includes the pressure on the lane, which `history` does not include.
        min: The least stress, likewise.
        range: The stress range, which is `max` minus `min`.
        effective_range: The largest range if only the probe's share `compression` of a compressive stress counts.
            It may come from another side, lorry or direction than `range`.
        warnings: Doubts about the result, such as a wheel that is partly off the roadway.
    """

    probe: str
    vehicle: str
    y: float
    direction: str
    side: int
    positions: Floats = field(repr=False)
    history: Floats = field(repr=False)
    max: float
    min: float
    range: float
    effective_range: float
    warnings: tuple[str, ...]

    def plot(self, axes: "Axes | None" = None) -> "Figure":
        """Draw the stress against the position of the front axle.

        Args:
            axes: The matplotlib axes to draw in. Without them, a new figure is made.

        Returns:
            The matplotlib figure. `figure.savefig("history.png")` saves it.
        """
        title = f"Probe {self.probe}: {self.vehicle} at y = {self.y:g} mm, heading {self.direction}"
        return history_figure(self.positions, self.history, title, axes)


def governing_crossing(influence: Influence, vehicles: Sequence[Vehicle], line: Line, side: int | None) -> Crossing:
    """Drive each vehicle along the line, and return the crossing with the largest range on one side or on any."""
    routes = _routes(vehicles, line)
    roadway = influence.surfaces.roadway
    warnings = _overhang_warnings(roadway, routes, line.step)
    surfaces = Surfaces(roadway, influence.surfaces.ordinates, line.step)
    gauge = influence.gauge
    crossings = Influence(gauge, surfaces, influence.basis).crossings(routes)

    if side is None:
        passage, side, _ = crossings.governing()
        effective_range = crossings.governing(effective=True).stress_range
    else:
        passage = crossings.passages[int(crossings.ranges()[:, side].argmax())]
        effective_range = float(crossings.ranges(effective=True)[:, side].max())
    least, greatest = crossings.extremes_of(passage)[:, side]

    if gauge.singular:
        warnings.append(
            f"probe '{gauge.name}' lies at {gauge.singular}, where the stress has no limit as the mesh is refined; "
            "do not use its values"
        )
    warnings += [f"probe '{gauge.name}' {doubt}" for doubt in gauge.doubts_of(side, crossings.row_histories(passage))]
    return Crossing(
        probe=gauge.name,
        vehicle=passage.route.vehicle.name,
        y=line.y,
        direction=passage.route.direction,
        side=side,
        positions=passage.positions,
        history=crossings.stresses(passage)[side],
        max=float(greatest),
        min=float(least),
        range=float(greatest - least),
        effective_range=effective_range,
        warnings=tuple(warnings),
    )


def _routes(vehicles: Sequence[Vehicle], line: Line) -> list[Route]:
    both_sides = line.wheels == "both_sides"
    if not both_sides and any(vehicle.pressure for vehicle in vehicles):
        raise InputError('must be "both_sides" for a load model that has a pressure over its whole lane', "wheels")
    return [
        Route(vehicle=vehicle, offset=line.y, both_sides=both_sides, heading=heading, spread=line.surfacing)
        for vehicle in vehicles
        for heading in _HEADINGS_BY_DIRECTION[line.direction]
    ]


def _overhang_warnings(roadway: Roadway, routes: Sequence[Route], step: float) -> list[str]:
    """Refuse a wheel line that misses the roadway. Return a warning for each one whose wheels are partly off it."""
    unit_surface = Surfaces(roadway, np.ones((1, len(roadway.points))), step)
    length = np.ptp(unit_surface.stations)
    least_share_by_line: dict[float, float] = {}
    for route in routes:
        wheels = {axle.wheel.spread(route.spread) for axle in route.vehicle.axles}
        for wheel_line in route.wheel_lines:
            _refuse_missing_line(unit_surface, route, wheel_line)
            shares = [unit_surface.running_mean(wheel, wheel_line)[0, -1] * wheel.length / length for wheel in wheels]
            least_share_by_line[wheel_line] = min(least_share_by_line.get(wheel_line, 1.0), *shares)
    return [
        f"{100 * (1 - share):.2g} % of the path of the wheels at y = {wheel_line:g} mm is off the roadway, and the "
        "load there is dropped"
        for wheel_line, share in least_share_by_line.items()
        if share < _WHOLE_PATH
    ]


def _refuse_missing_line(unit_surface: Surfaces, route: Route, wheel_line: float) -> None:
    if unit_surface.running_integral(wheel_line - _EDGE_TOLERANCE, wheel_line + _EDGE_TOLERANCE)[0, -1] > 0:
        return
    ys = unit_surface.roadway.points[:, 1]
    message = (
        f"the wheel line at y = {wheel_line:g} mm misses the roadway, whose outer edges are at y = {ys.min():g} and "
        f"{ys.max():g} mm"
    )
    if route.both_sides:
        message += '; to drive only one line of wheels, give wheels="one_side"'
    raise InputError(message, "y")
