"""An influence surface in plan with the governing vehicle on it, and that vehicle's history. Axes are in metres."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Floats, Point
from ...geometry.meshing.cells import mean_over_corners
from ...geometry.roadway import Roadway
from ..drawing.colours import BLUE, GREY, INK, PALE, RED
from .passages import Passage

# m. A plan shows the roadway this far before and after the probe, and further where the vehicle stands.
_REACH_FROM_PROBE = 6
# m. Most of a train is off the model. Wheels that are further off than this are left out of the plan.
_REACH_OFF_MODEL = 15
# The colours end at this quantile. The spike at a probe on the roadway itself would leave all the rest white.
_COLOUR_QUANTILE = 0.995
# The history is shown where the stress is at least this share of its peak.
_VISIBLE_SHARE = 0.005
_PROBE_COLOUR = "#00a000"


class _View(NamedTuple):
    """The part of the plan that is shown, in m."""

    start_x: float
    end_x: float
    low_y: float
    high_y: float


def draw_passage(
    figure: Any, roadway: Roadway, ordinates: Floats, passage: Passage, history: Floats, probe: Point
) -> None:
    """Draw a plan with the vehicle at each extreme of the stress, and the history below.

    Args:
        figure: An empty matplotlib figure.
        roadway: What the vehicle drives on.
        ordinates: The influence surface in MPa per kN, (points,).
        passage: The vehicle's route and positions.
        history: The stress in MPa at each of those, (positions,).
        probe: Where the stress is read, in mm.
    """
    route = passage.route
    extremes = _indices_of_extremes(history)
    patches = {name: route.patches(float(passage.positions[index])) / 1000 for name, index in extremes.items()}
    probe_x, probe_y, _ = np.divide(probe, 1000)
    view = _view_of(roadway, np.concatenate(list(patches.values())), probe_x)

    plan_heights = [_plan_height(view)] * len(extremes)
    figure.set_size_inches(10, sum(plan_heights) + 2.7)
    *plans, chart = figure.subplots(len(extremes) + 1, 1, height_ratios=[*plan_heights, 2.1])
    for axes, (name, index) in zip(plans, extremes.items(), strict=True):
        _draw_surface(axes, roadway, ordinates)
        _draw_patches(axes, patches[name])
        axes.plot(probe_x, probe_y, "x", color=_PROBE_COLOUR, markersize=7, markeredgewidth=2)
        axes.set(
            xlim=(view.start_x - 0.3, view.end_x + 0.3),
            ylim=(view.low_y - 0.1, view.high_y + 0.1),
            aspect="equal",
            ylabel="y, m",
            facecolor=PALE,
        )
        vehicle = f"{route.vehicle.name} heading {route.direction}"
        axes.set_title(f"{vehicle}, at the {name}: {history[index]:.1f} MPa (cross: the probe)", loc="left")
    plans[-1].set_xlabel("x, m")
    figure.colorbar(plans[0].collections[0], ax=plans, label="MPa per kN", extend="both", pad=0.015, aspect=25)
    _draw_history(chart, passage.positions / 1000, history, marked=list(extremes.values()))


def _indices_of_extremes(history: Floats) -> dict[str, int]:
    """An extreme of zero is left out. It is the empty road, with no vehicle to draw."""
    indices = {"maximum": int(history.argmax()), "minimum": int(history.argmin())}
    rounding = 1e-6 * np.ptp(history)
    loaded = {name: index for name, index in indices.items() if abs(history[index]) > rounding}
    return loaded or {"maximum": 0}


def _view_of(roadway: Roadway, patches: Floats, probe_x: float) -> _View:
    """The roadway near the probe, and the patches (patches, 4), each with its least x, least y, length and width."""
    road_xs, road_ys = roadway.points.T / 1000
    patch_xs = patches[:, 0]
    distances_off_model = abs(np.clip(patch_xs, road_xs.min(), road_xs.max()) - patch_xs)
    xs, ys, lengths, widths = patches[distances_off_model < _REACH_OFF_MODEL].T
    start_x = max(road_xs.min(), probe_x - _REACH_FROM_PROBE)
    end_x = min(road_xs.max(), probe_x + _REACH_FROM_PROBE)
    return _View(
        start_x=min(start_x, xs.min()),
        end_x=max(end_x, (xs + lengths).max()),
        low_y=min(road_ys.min(), ys.min()),
        high_y=max(road_ys.max(), (ys + widths).max()),
    )


def _plan_height(view: _View) -> float:
    """In inches, for a plan that is drawn to scale 8.2 inches wide, with its margins and its title."""
    to_scale = 8.2 * (view.high_y - view.low_y + 0.2) / (view.end_x - view.start_x + 0.6)
    # A roadway that is long and narrow is drawn low enough for two pictures to fit on a page.
    highest = 1.35 if to_scale < 2.4 else 3.2
    return float(np.clip(to_scale, 0.9, highest)) + 0.45


def _draw_surface(axes: Any, roadway: Roadway, ordinates: Floats) -> None:
    from matplotlib.collections import PolyCollection

    element_ordinates = mean_over_corners(ordinates[roadway.corners])
    outlines = list(roadway.points[roadway.corners] / 1000)
    surface = PolyCollection(outlines, array=element_ordinates, cmap="RdBu_r", edgecolors="face", linewidths=0.3)
    colour_limit = float(np.quantile(abs(element_ordinates), _COLOUR_QUANTILE)) or 1.0
    surface.set_clim(-colour_limit, colour_limit)
    axes.add_collection(surface)


def _draw_patches(axes: Any, patches: Floats) -> None:
    from matplotlib.patches import Rectangle

    for x, y, length, width in patches:
        axes.add_patch(Rectangle((x, y), length, width, fill=False, edgecolor=INK, linewidth=1.1))


def _draw_history(axes: Any, positions: Floats, history: Floats, marked: Sequence[int]) -> None:
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.plot(positions, history, color=BLUE, linewidth=1.2)
    axes.plot(positions[marked], history[marked], "o", color=RED, markersize=4)
    visible = positions[abs(history) >= _VISIBLE_SHARE * abs(history).max()]
    axes.set(xlim=(visible.min() - 1, visible.max() + 1), xlabel="x of the front axle, m", ylabel="Stress, MPa")
    axes.set_title(f"History: range {np.ptp(history):.1f} MPa", loc="left")


def draw_long_passage(
    figure: Any,
    lines: Mapping[str, tuple[Floats, Floats]],
    positions: Floats,
    history: Floats,
    focus: float,
    title: str,
) -> None:
    """Influence lines above and one vehicle's history below: over the whole bridge on the left, and enlarged.

    Args:
        figure: An empty matplotlib figure.
        lines: By label, x in mm and the ordinates (1, points) in MPa per kN.
        positions: The x of the front axle, in mm.
        history: The stress at each position, in MPa.
        focus: The probe's x, in mm.
        title: Names the vehicle and its route.
    """
    figure.set_size_inches(10, 5.4)
    (whole_lines, near_lines), (whole_history, near_history) = figure.subplots(2, 2, width_ratios=[3, 2])
    for axes in (whole_lines, near_lines):
        for label, (xs, ordinates) in lines.items():
            axes.plot(xs / 1000, ordinates[0], linewidth=0.9, label=label)
    whole_lines.set_title("Influence lines, MPa per kN of axle", loc="left")
    whole_lines.legend(frameon=False)
    first_xs, _ = next(iter(lines.values()))
    half_window = min(np.ptp(first_xs) / 1000 / 6, 70)
    near_lines.set_xlim(focus / 1000 - half_window, focus / 1000 + half_window)
    near_lines.set_title("Near the probe", loc="left")

    extremes = [history.argmax(), history.argmin()]
    for axes in (whole_history, near_history):
        axes.plot(positions / 1000, history, color=BLUE, linewidth=0.9)
        axes.plot(positions[extremes] / 1000, history[extremes], "o", color=RED, markersize=4)
        axes.set_xlabel("x of the front axle, m")
    with_high_stress = positions[abs(history) >= 0.5 * abs(history).max()] / 1000
    margin = 0.2 * np.ptp(with_high_stress)
    near_history.set_xlim(with_high_stress.min() - margin - 10, with_high_stress.max() + margin + 10)
    whole_history.set_title(f"{title}: range {np.ptp(history):.1f} MPa", loc="left")
    for axes in (whole_lines, near_lines, whole_history, near_history):
        axes.axhline(0, color=GREY, linewidth=0.6)
