"""Each value against the mesh."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from textwrap import fill
from typing import Any

from ..drawing.colours import BLUE, GREEN, RED
from ..drawing.trends import add_panels


@dataclass(frozen=True)
class Approach:
    """One value on finer and finer meshes."""

    values: Sequence[float]  # by the number of halvings
    limit: float | None
    error: float  # a share of the limit
    verdict: str


def draw_convergence(figure: Any, charts: Mapping[str, Approach]) -> None:
    """A panel for each value, by its title. The band is the limit with its error."""
    for title, axes in add_panels(figure, list(charts)).items():
        approach = charts[title]
        halvings = range(len(approach.values))
        colour = RED if approach.limit is None else BLUE
        axes.plot(halvings, approach.values, "o-", color=colour, markersize=4, linewidth=1.2)
        if approach.limit is None:
            limit_text = "no limit"
        else:
            band = (approach.limit * (1 - approach.error), approach.limit * (1 + approach.error))
            axes.axhspan(*band, color=GREEN, alpha=0.15, linewidth=0)
            axes.axhline(approach.limit, color=GREEN, linewidth=1, linestyle="--")
            limit_text = f"{approach.limit:.4g} ± {abs(approach.limit) * approach.error:.2g}"
        axes.set_xticks(halvings, ["1", *(f"1/{2**times}" for times in halvings[1:])])
        axes.set_xlabel("Element size, of the study's")
        axes.set_title(f"{fill(title, 42)}\n{limit_text}: {approach.verdict}", loc="left", fontsize=8)
