"""What the checks of an effective section need to know of the member, besides its cross-section."""

from collections.abc import Mapping
from dataclasses import dataclass

from .layout import Panel


@dataclass(frozen=True)
class Member:
    """The lengths of a girder in mm, and the moments that wheels add to its stiffeners.

    Attributes:
        diaphragm_spacing: The length a of its panels.
        bracket_spacing: The spacing of what holds an overhang.
        sagging_length: The length Le between zeros of the moment, where the girder sags.
        hogging_length: The same, where it hogs.
        buckling_lengths: About y and about z.
        torsion_length: The spacing of whatever holds the stiffeners from twisting.
        breathing_limit: The ratio b / t up to which a plate needs no check of breathing.
        moment_factor: The equivalent uniform moment factor Cm.
        wheel_moments: The size of the moment in N mm on each stiffener of a row, by the row's name.
    """

    diaphragm_spacing: float
    bracket_spacing: float
    sagging_length: float
    hogging_length: float
    buckling_lengths: tuple[float, float]
    torsion_length: float
    breathing_limit: float
    moment_factor: float
    wheel_moments: Mapping[str, float]

    def span_of(self, panel: Panel) -> float:
        """The span in mm of a panel's stiffeners. Those of an overhang span between its brackets."""
        return self.bracket_spacing if panel.has_free_edge else self.diaphragm_spacing


def breathing_limit(span: float, traffic: str | None) -> float:
    """The ratio b / t up to which breathing needs no check, EN 1993-2:2006 (7.5) and (7.6).

    PS0076 section 7.1.7 has 300 for a railway too.

    Args:
        span: In mm. It counts as at least 20 m.
        traffic: "road" or "rail". With None, the lower of the two limits is taken.
    """
    span_m = max(span / 1000, 20)
    road_limit = min(30 + 4.0 * span_m, 300)
    rail_limit = min(55 + 3.3 * span_m, 250)
    if traffic == "road":
        return road_limit
    if traffic == "rail":
        return rail_limit
    return min(road_limit, rail_limit)
