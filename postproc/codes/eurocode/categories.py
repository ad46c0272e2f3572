"""Detail categories from a detail's number and dimensions, and what raises or lowers them."""

import math
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ....core import InputError, Step
from ....core.errors import suggest
from .sn_curves import CATEGORIES, CurveKind, SNCurve

# IIW's gain from grinding a toe, and the most that it leads to. It takes 80 to 100, as in PS0080 section 5.2.
GRINDING, BEST_GROUND = 1.3, 112
SIZE_EFFECT_FROM = 25.0  # mm


@dataclass(frozen=True)
class Entry:
    title: str
    rows: Sequence[Mapping[str, float]]
    source: str
    curve: CurveKind = "direct"
    welded: bool = True
    size: bool = False
    toe: bool = False
    stress: str = "nominal"
    root: bool = False
    eccentric: bool = False
    own_thickness: bool = False

    def category(self, dimensions: Mapping[str, float | None]) -> float:
        # A cover plate whose thickness is not given is taken to be thick, which is the worse.
        has_thinner_cover = (dimensions.get("other_thickness") or math.inf) < (dimensions.get("thickness") or 0)
        for row in self.rows:
            if row.get("thinner_cover") and not has_thinner_cover:
                continue
            limits = {key: most for key, most in row.items() if key not in ("category", "thinner_cover")}
            for key in (key for key in limits if dimensions[key] is None):
                raise InputError(f"is required: the category depends on it. {self.title}", key)
            if all((dimensions[key] or 0) <= most for key, most in limits.items()):
                return row["category"]
        key, most = next((key, most) for key, most in self.rows[-1].items() if key != "category")
        raise InputError(f"must be at most {most:g} for this detail, not {dimensions[key]:g}", key)


@cache
def catalogue() -> dict[str, Entry]:
    data = tomllib.loads(Path(__file__).with_name("details.toml").read_text(encoding="utf-8"))
    return {name: Entry(**entry) for name, entry in data.items()}


def entry_of(detail: str) -> Entry:
    if detail not in catalogue():
        raise InputError(f"the catalogue has no '{detail}'; {suggest(detail, catalogue())}", "type")
    return catalogue()[detail]


def detail_curve(
    detail: str,
    *,
    length: float | None = None,
    thickness: float | None = None,
    angle: float | None = None,
    ground: bool = False,
    other_thickness: float | None = None,
) -> SNCurve:
    """The curve of a detail such as "8.4/8", with any size effect. Lengths are in mm.

    `other_thickness` is that of a cover plate.
    """
    entry = entry_of(detail)
    dimensions = {"length": length, "thickness": thickness, "angle": angle, "other_thickness": other_thickness}
    category = entry.category(dimensions)
    return strength(category, entry, ground, thickness, entry.size)[0]


def eccentricity_factor(eccentricity: float, thinner: float | None, thicker: float | None) -> Step:
    """On the category of a thickness step with no taper: EN 1993-1-9:2005, Table 8.3, detail 17.

    Args:
        eccentricity: Between the plates' centre lines, in mm.
        thinner: The thickness t1, in mm.
        thicker: The thickness t2, in mm.
    """
    if thinner is None or thicker is None:
        raise InputError("is required with an eccentricity", "thickness" if thinner is None else "other_thickness")
    if thicker < thinner:
        raise InputError(f"is that of the thicker plate, so it must be at least {thinner:g} mm", "other_thickness")
    factor = 1 / (1 + 6 * eccentricity / thinner * thinner**1.5 / (thinner**1.5 + thicker**1.5))
    return Step("Factor for the eccentricity", factor, "", "1 / (1 + 6 e / t1 × t1^1.5 / (t1^1.5 + t2^1.5))")


def strength(
    category: float, entry: Entry, ground: bool, thickness: float | None, size_effect: bool
) -> tuple[SNCurve, list[Step]]:
    """With the steps that change the category."""
    steps = []
    if ground:
        if not entry.toe or entry.curve != "direct":
            raise InputError("helps only a weld that cracks from its toe under direct stress", "ground")
        raised = max(category, *(known for known in (0, *CATEGORIES) if known <= min(GRINDING * category, BEST_GROUND)))
        steps.append(
            Step(
                "With its toe ground",
                raised,
                "MPa",
                f"the category below {GRINDING} × {category:g}, at most {BEST_GROUND}",
            )
        )
        category = raised
    if size_effect:
        if thickness is None:
            raise InputError("is required for the size effect", "thickness")
        factor = min((SIZE_EFFECT_FROM / thickness) ** 0.2, 1.0)
        steps.append(Step("Size effect ks", factor, "", f"({SIZE_EFFECT_FROM:g} / {thickness:g})^0.2, at most 1"))
        category *= factor
    return SNCurve(category, entry.curve), steps
