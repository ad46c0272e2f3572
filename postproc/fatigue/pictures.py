"""An S-N curve, with what the detail must bear."""

from typing import Any

from ..drawing.colours import BLUE, GREEN, INK, RED
from ..stage.blocks import Chart


def draw_sn(figure: Any, chart: Chart) -> None:
    from matplotlib.ticker import LogLocator, NullFormatter

    figure.set_size_inches(7.5, 3.4)
    axes = figure.subplots()
    for (name, (cycles, ranges)), colour in zip(chart.series.items(), (INK, BLUE, RED, GREEN), strict=False):
        style = "o" if len(cycles) == 1 else "--" if name.startswith("Largest") else "-"
        axes.loglog(cycles, ranges, style, color=colour, linewidth=1.4, label=name)
    weakest = min(next(iter(chart.series.values()))[1])
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label, xlim=(max(axes.get_xlim()[0], 1e2), 1e10))
    axes.set_ylim(bottom=max(axes.get_ylim()[0], weakest / 10))
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:.0e}".replace("e+0", "e").replace("e+", "e"))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_minor_formatter(NullFormatter())
    axes.grid(color="#e2e6ec")
    axes.legend(frameon=False, loc="upper right")
