"""The detail categories of EN 1993-1-9:2005: the catalogue, and what raises or lowers a category."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from ....core import CodeSource, InputError, Step
from ....core.errors import suggest
from ..base import CurveKind
from . import sources
from .data_files import data_file
from .sn_curves import CATEGORIES, SNCurve

# The IIW's factor for grinding a toe. It takes category 80 to 100, as in PS0080 section 5.2.
_GRINDING_FACTOR = 1.3
# MPa. Grinding leads to no higher category than this.
_BEST_GROUND = 112
# mm. A thicker plate has the size effect.
SIZE_EFFECT_FROM = 25.0
# MPa. The highest category that a weld's root has: 36* may be raised by one category.
BEST_ROOT = 40
# The `source` of an entry that no document confirms.
_RECALLED = "recalled"
_CODE_BY_CURVE = {"stay": sources.EN_1993_1_11, "stud": sources.EN_1994_2}


@dataclass(frozen=True)
class Dimensions:
    """The sizes that a category may depend on. Lengths are in mm, and None stands for one that is not given.

    Attributes:
        length: That of the attachment, as the detail's title explains it.
        thickness: That of the plate which the detail's title names.
        angle: In degrees.
        other_thickness: That of a cover plate.
    """

    length: float | None = None
    thickness: float | None = None
    angle: float | None = None
    other_thickness: float | None = None

    def by_name(self) -> dict[str, float | None]:
        """Those that a row of the catalogue can set a limit on."""
        return {"length": self.length, "thickness": self.thickness, "angle": self.angle}

    @property
    def has_thinner_cover(self) -> bool:
        """A cover plate whose thickness is not given is taken to be the thicker plate, which is the worse case."""
        return (self.other_thickness or math.inf) < (self.thickness or 0)


@dataclass(frozen=True)
class Entry:
    """One detail of the catalogue, from the tables of EN 1993-1-9:2005.

    Attributes:
        title: What the detail is.
        rows: Each has a `category` in MPa, and the largest dimensions that it holds for.
        source: The document that confirms its category, or "recalled".
        curve: The kind of its S-N curve.
        welded: It has a weld, so compression counts in full.
        size: It has the size effect.
        toe: It cracks from a weld's toe, so grinding can help.
        stress: The stress that its category is for: "nominal", "hot_spot" or "edge".
        root: Its weld may also crack from the root, which is a detail of its own.
        eccentric: It is a thickness step, whose category falls with an eccentricity.
        own_thickness: Its `thickness` is that of the plate with the stress, so a probe can give it.
    """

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

    def code_source(self, name: str) -> CodeSource:
        """The source of the category of this entry, whose `name` in the catalogue is such as "8.4/8"."""
        code = _CODE_BY_CURVE.get(self.curve, sources.EN_1993_1_9)
        return CodeSource(code, f"Category of detail {name}", "" if self.source == _RECALLED else self.source)

    def category(self, dimensions: Dimensions) -> float:
        """The category in MPa of the first row whose limits the dimensions do not exceed.

        The rows are those of EN 1993-1-9:2005, Tables 8.1 to 8.9 and B.1.
        A dimension is refused if it is needed and not given, or if it exceeds the limit of every row.
        """
        sizes = dimensions.by_name()
        for row in self.rows:
            if row.get("thinner_cover") and not dimensions.has_thinner_cover:
                continue
            limits = _limits_of(row)
            missing = [key for key in limits if sizes[key] is None]
            if missing:
                raise InputError(f"is required, because the category depends on it. {self.title}", missing[0])
            if all((sizes[key] or 0) <= limit for key, limit in limits.items()):
                return row["category"]
        key, limit = next(iter(_limits_of(self.rows[-1]).items()))
        raise InputError(f"must be at most {limit:g} for this detail, not {sizes[key]:g}", key)


def _limits_of(row: Mapping[str, float]) -> dict[str, float]:
    return {key: limit for key, limit in row.items() if key not in ("category", "thinner_cover")}


@cache
def catalogue() -> dict[str, Entry]:
    """Every detail by its name, which is its table and its number, such as "8.4/8"."""
    return {name: Entry(**keys) for name, keys in data_file("details").items()}


def entry_of(detail: str) -> Entry:
    """The catalogue's entry of a detail such as "8.4/8". An unknown one is refused at the key `type`."""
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
    """The curve of a detail from the tables of EN 1993-1-9:2005, with any size effect.

    Args:
        detail: Its table and its number, such as "8.4/8".
        length: That of the attachment, in mm.
        thickness: That of the plate, in mm.
        angle: In degrees.
        ground: The weld's toe is ground. The gain is that of the IIW.
        other_thickness: That of a cover plate, in mm.
    """
    entry = entry_of(detail)
    tabulated = entry.category(Dimensions(length, thickness, angle, other_thickness))
    adjusted = adjusted_category(tabulated, entry, ground=ground, size_effect=entry.size, thickness=thickness)
    category_sources = [entry.code_source(detail)]
    if ground:
        category_sources.append(sources.GRINDING)
    if entry.size:
        category_sources.append(sources.SIZE_EFFECT)
    return SNCurve(adjusted.category, entry.curve).with_category_from(category_sources)


class AdjustedCategory(NamedTuple):
    """A category in MPa, with the lines of working that have changed it."""

    category: float
    steps: list[Step]


def adjusted_category(
    category: float, entry: Entry, *, ground: bool, size_effect: bool, thickness: float | None
) -> AdjustedCategory:
    """A category raised for grinding, and then lowered for the size effect of EN 1993-1-9:2005, 7.2.2.

    Args:
        category: As the table gives it, in MPa.
        entry: The detail.
        ground: The weld's toe is ground.
        size_effect: The size effect applies.
        thickness: That of the plate in mm, which the size effect needs.
    """
    steps = []
    if ground:
        if not entry.toe or entry.curve != "direct":
            raise InputError("helps only a weld that cracks from its toe under direct stress", "ground")
        steps.append(_ground_category(category))
        category = steps[-1].value
    if size_effect:
        if thickness is None:
            raise InputError("is required for the size effect", "thickness")
        factor = min((SIZE_EFFECT_FROM / thickness) ** 0.2, 1.0)
        steps.append(Step("Size effect ks", factor, "", f"({SIZE_EFFECT_FROM:g} / {thickness:g})^0.2, at most 1"))
        category *= factor
    return AdjustedCategory(category, steps)


def _ground_category(category: float) -> Step:
    """The highest standard category that grinding reaches, by IIW-1823-07. Grinding never lowers a category."""
    reach = min(_GRINDING_FACTOR * category, _BEST_GROUND)
    reached = [standard for standard in CATEGORIES if standard <= reach]
    formula = f"the highest standard category up to {_GRINDING_FACTOR} × {category:g}, and at most {_BEST_GROUND}"
    return Step("Category with the toe ground", max([category, *reached]), "MPa", formula)


def eccentricity_factor(eccentricity: float, thinner: float | None, thicker: float | None) -> Step:
    """The factor on the category of a thickness step with no taper: EN 1993-1-9:2005, Table 8.3, detail 17.

    Args:
        eccentricity: The distance e between the plates' centre lines, in mm.
        thinner: The thickness t1, in mm.
        thicker: The thickness t2, in mm.
    """
    if thinner is None:
        raise InputError("is required with an eccentricity", "thickness")
    if thicker is None:
        raise InputError("is required with an eccentricity", "other_thickness")
    if thicker < thinner:
        raise InputError(
            f"is the thickness of the thicker plate, so it must be at least {thinner:g} mm", "other_thickness"
        )
    factor = 1 / (1 + 6 * eccentricity / thinner * thinner**1.5 / (thinner**1.5 + thicker**1.5))
    return Step("Factor for the eccentricity", factor, "", "1 / (1 + 6 e / t1 × t1^1.5 / (t1^1.5 + t2^1.5))")
