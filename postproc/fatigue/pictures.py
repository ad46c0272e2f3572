"""A detail's S-N curve, with the ranges that the detail must bear."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..codes import FatigueCurve
from ..codes.base import REFERENCE_CYCLES
from ..drawing.colours import BLUE, GREEN, INK, RED
from ..stage.blocks import Chart
from .bands import Band
from .checks.records import ALONE, Verdict

# The numbers of cycles that a curve is drawn between.
_FEWEST_CYCLES = 1e4
_MOST_CYCLES = 1e10
# A curve also has a point at each of these numbers of cycles.
_MARKED_CYCLES = (REFERENCE_CYCLES, 5e6, 1e8)
# A level line starts at the curve's knee, or at this number of cycles if the knee lies further on.
_LATEST_START_OF_LEVEL = 1e8
# The picture shows no fewer cycles than this, however rare the largest range is.
_FEWEST_CYCLES_SHOWN = 1e2
_LARGEST_RANGE = "Largest factored range, for unlimited life"


class _Series(NamedTuple):
    cycles: Sequence[float]
    ranges: Sequence[float]  # MPa


def sn_chart(verdict: Verdict, bands: Sequence[Band]) -> Chart:
    """The S-N curve, with the factored spectrum and the factored range of each other check. The curve comes first."""
    planned = verdict.planned
    curve = planned.curve
    factor = planned.partial_factors.product()
    series = {f"Category {curve.category:.4g}": _points_of_curve(curve)}
    if curve.fatigue_limit and not planned.table.is_eurocode:
        # Another code's fatigue limit need not lie on its curve.
        series["Fatigue limit"] = _level_line(curve, curve.fatigue_limit)

    summed_bands = [band for band in bands if band.cycles and not band.term.endswith(ALONE)]
    if summed_bands:
        series["Factored spectrum, cumulative"] = _cumulative_spectrum(summed_bands, factor)
    if verdict.unlimited_life and verdict.unlimited_life.stress_range:
        series[_LARGEST_RANGE] = _level_line(curve, factor * verdict.unlimited_life.stress_range)
    if verdict.lambda_method and verdict.lambda_method.equivalent.value:
        factored_range = factor * verdict.lambda_method.equivalent.value
        series["Factored equivalent range"] = _Series([REFERENCE_CYCLES], [factored_range])
    return Chart(
        f"The S-N curve of {planned.name}, with its factored stress ranges.", "Cycles", "Stress range, MPa", series
    )


def _points_of_curve(curve: FatigueCurve) -> _Series:
    corner_cycles = np.minimum([curve.knee_cycles, curve.cut_off_cycles], _MOST_CYCLES)
    cycles = np.union1d([_FEWEST_CYCLES, *_MARKED_CYCLES, _MOST_CYCLES], corner_cycles)
    upper_slope, lower_slope = curve.slopes
    slopes = np.where(cycles < curve.knee_cycles, upper_slope, lower_slope)
    on_sloping_lines = curve.knee * (curve.knee_cycles / cycles) ** (1 / slopes)
    return _Series(cycles.tolist(), np.maximum(on_sloping_lines, curve.cut_off).tolist())


def _level_line(curve: FatigueCurve, stress_range: float) -> _Series:
    start = min(curve.knee_cycles, _LATEST_START_OF_LEVEL)
    return _Series([start, _MOST_CYCLES], [stress_range, stress_range])


def _cumulative_spectrum(bands: Sequence[Band], factor: float) -> _Series:
    """A staircase that falls from the largest range. Each step is as long as its band has cycles."""
    largest_first = sorted(bands, key=lambda band: (band.stress_range, band.cycles), reverse=True)
    factored_ranges = factor * np.array([band.stress_range for band in largest_first])
    counts = np.array([band.cycles for band in largest_first])
    # A logarithmic axis has no zero for the first step to start at.
    start = min(counts[0] / 10, _FEWEST_CYCLES)
    borders = np.r_[start, np.cumsum(counts)]
    return _Series(borders.repeat(2)[1:-1].tolist(), factored_ranges.repeat(2).tolist())


def draw_sn_chart(figure: Any, chart: Chart) -> None:
    """Draw a chart from `sn_chart` on an empty matplotlib figure, with logarithmic axes."""
    from matplotlib.ticker import LogLocator, NullFormatter

    figure.set_size_inches(7.1, 2.6)
    axes = figure.subplots()
    for name, colour in zip(chart.series, (INK, BLUE, RED, GREEN), strict=False):
        cycles, ranges = chart.series[name]
        axes.loglog(cycles, ranges, _line_style(name, len(cycles)), color=colour, linewidth=1.4, label=name)

    _, strengths = next(iter(chart.series.values()))
    left, _ = axes.get_xlim()
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label, xlim=(max(left, _FEWEST_CYCLES_SHOWN), _MOST_CYCLES))
    bottom, _ = axes.get_ylim()
    axes.set_ylim(bottom=max(bottom, min(strengths) / 10))

    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_major_formatter(_cycles_label)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_minor_formatter(NullFormatter())
    axes.grid(color="#e2e6ec")
    axes.legend(frameon=False, loc="upper right")


def _line_style(series_name: str, point_count: int) -> str:
    if point_count == 1:
        return "o"
    return "--" if series_name == _LARGEST_RANGE else "-"


def _cycles_label(cycles: float, _tick_index: int) -> str:
    """Write a million as "1e6"."""
    return f"{cycles:.0e}".replace("e+0", "e").replace("e+", "e")
