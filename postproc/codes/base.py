"""The interface of a design code for fatigue, and the records that pass through it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ...core import CodeSource, InputError, NotChecked, Step
from ...core.arrays import Floats

# A detail category is a strength in MPa, such as 71, or a name that starts with a letter, such as "D".
Category: TypeAlias = float | str
# What a curve is for: direct stress or shear in a plate, a stay cable, or a headed stud in shear.
CurveKind: TypeAlias = Literal["direct", "shear", "stay", "stud"]
# The number of cycles at which a curve's `category` is its strength.
REFERENCE_CYCLES = 2e6
_NOT_GIVEN = float("nan")
# Assumed. A fatigue limit that is so many times the category is a slip, such as a number of cycles.
_MOST_LIMIT_OVER_CATEGORY = 2
# The stresses that the weld scan reads at a joint: direct stress across the weld and along it, and shear.
WELD_STRESSES = ("across", "along", "shear")
# The classes that the weld scan sorts joints into.
JOINT_CLASSES = (
    "trough to plate",
    "trough to diaphragm",
    "diaphragm to plate",
    "T joint",
    "cruciform joint",
    "corner joint",
    "trough splice",
    "thickness step",
    "butt weld",
    "attachment end",
    "end at a cut-out",
    "edge at a weld",
    "sharp corner",
    "cut-out edge",
    "free edge",
    "unclassified",
)


def refuse_bad_sources(sources: object, key: str) -> None:
    """Refuse, at `key`, anything that a plug-in gives in place of a list or a tuple of `CodeSource` records."""
    if not isinstance(sources, list | tuple) or not all(isinstance(source, CodeSource) for source in sources):
        raise InputError(f"must be a list of CodeSource records, not {sources!r}", key)


@dataclass(frozen=True)
class FatigueCurve:
    """An S-N curve: two straight lines on logarithmic scales, which meet at a knee and may end at a cut-off.

    Attributes:
        category: The strength in MPa at two million cycles.
        kind: The stress or the component that the curve is for.
        clause: Where the code gives the curve.
        slopes: The exponent m above the knee, and below it. For a curve with one slope, give it twice.
        knee_cycles: The number of cycles at the knee, at least two million. It is required if the slopes differ.
        cut_off_cycles: The number of cycles at the cut-off. A smaller range does no damage. By default there is none.
        fatigue_limit: In MPa. The life is unlimited if no range exceeds it. It is 0 if the curve has no such limit.
            It has no part in a damage sum.
        sources: The code's edition, and the document that confirms the curve. Each check on the curve states them.
    """

    category: float
    kind: CurveKind = "direct"
    _: KW_ONLY
    clause: str
    slopes: tuple[float, float]
    knee_cycles: float = _NOT_GIVEN
    cut_off_cycles: float = math.inf
    fatigue_limit: float = 0.0
    sources: Sequence[CodeSource] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        refuse_bad_sources(self.sources, "sources")
        if not 0 < self.category < math.inf:
            raise InputError(f"must be a positive stress, not {self.category}", "category")
        if np.shape(self.slopes) != (2,) or not all(0 < slope < math.inf for slope in self.slopes):
            raise InputError(f"must be two positive numbers, not {self.slopes}", "slopes")
        if self.knee_cycles is _NOT_GIVEN:
            if len(set(self.slopes)) > 1:
                raise InputError("is required for a curve with two slopes", "knee_cycles")
            object.__setattr__(self, "knee_cycles", REFERENCE_CYCLES)  # The class is frozen.
        if not REFERENCE_CYCLES <= self.knee_cycles < math.inf:
            raise InputError(f"must be finite and at least two million, not {self.knee_cycles}", "knee_cycles")
        if not self.cut_off_cycles >= self.knee_cycles:
            raise InputError(f"must be at least knee_cycles, not {self.cut_off_cycles}", "cut_off_cycles")
        if not 0 <= self.fatigue_limit < math.inf:
            raise InputError(f"must be finite and not negative, not {self.fatigue_limit}", "fatigue_limit")
        if self.fatigue_limit > _MOST_LIMIT_OVER_CATEGORY * self.category:
            raise InputError(
                f"is a stress range in MPa, and {self.fatigue_limit:g} is far above the category", "fatigue_limit"
            )

    @property
    def knee(self) -> float:
        """The stress range in MPa at which the slope changes."""
        upper_slope, _ = self.slopes
        return self.category * (REFERENCE_CYCLES / self.knee_cycles) ** (1 / upper_slope)

    @property
    def cut_off(self) -> float:
        """The largest stress range in MPa that does no damage. It is 0 if the curve has no cut-off."""
        _, lower_slope = self.slopes
        return self.knee * (self.knee_cycles / self.cut_off_cycles) ** (1 / lower_slope)

    @property
    def symbol(self) -> str:
        """The letter of its stress: τ for shear, and σ for direct stress."""
        return "τ" if self.kind in ("shear", "stud") else "σ"

    def slope(self, ranges: Floats | float) -> Floats:
        """The exponent m at each factored stress range in MPa."""
        upper_slope, lower_slope = self.slopes
        return np.where(ranges >= self.knee, upper_slope, lower_slope)

    def endurance(self, stress_range: ArrayLike) -> Floats:
        """The cycles to failure N at each factored stress range in MPa. N is infinite at and below the cut-off."""
        ranges = np.asarray(stress_range, dtype=float)
        if not (np.isfinite(ranges) & (ranges >= 0)).all():
            raise InputError("must be finite and not negative", "stress_range")
        nonzero_ranges = np.maximum(ranges, 1e-20 * self.knee)
        cycles = self.knee_cycles * (self.knee / nonzero_ranges) ** self.slope(ranges)
        return np.where(ranges > self.cut_off, cycles, np.inf)

    def damage(self, stress_range: ArrayLike, cycles: ArrayLike) -> float:
        """Miner's sum Σ n / N, for a number of `cycles` at each factored stress range in MPa."""
        counts = np.asarray(cycles, dtype=float)
        if not (np.isfinite(counts) & (counts >= 0)).all():
            raise InputError("must be finite and not negative", "cycles")
        return float(np.sum(counts / self.endurance(stress_range)))

    def limit_steps(self) -> list[Step]:
        """The curve's limits as lines of a check's working. The fatigue limit comes first, if there is one."""
        steps = []
        if self.fatigue_limit:
            steps.append(Step("Fatigue limit", self.fatigue_limit, "MPa", self.clause))
        if self.cut_off:
            steps.append(Step("Cut-off limit", self.cut_off, "MPa", f"at {self.cut_off_cycles:.4g} cycles"))
        return steps


@dataclass(frozen=True)
class Clauses:
    """The texts by which checks cite a code.

    Attributes:
        standard: The short name of the standard for fatigue strength, such as "EN 1993-1-9".
        unlimited_life: The clause that holds the largest stress range to the fatigue limit.
        damage: The clause of Miner's sum.
        with_shear: The clause that adds the damage of shear to that of direct stress. If it is empty, the two cannot
            be checked together, and the weld scan checks no shear.
    """

    standard: str
    unlimited_life: str
    damage: str
    with_shear: str = ""


@dataclass(frozen=True)
class Joint:
    """What the weld scan knows of one toe of a weld, or of a free edge.

    Attributes:
        kind: The class of the joint, such as "T joint" or "free edge".
        thickness: That of the plate whose stress is read, in mm.
        other_thickness: That of the plate that is welded to it, in mm. At a free edge it is the plate's own.
        through: The plate runs on past the weld. Otherwise it ends there.
        extrapolated: The stress across the weld is a hot-spot stress. Otherwise it is read at a point.
        tapered: The study says that this thickness step has a taper of 1 in 4 or less.
        open_stiffener: The toe may lie on a flat, a tee or an angle, where that meets a diaphragm.
    """

    kind: str
    thickness: float
    other_thickness: float
    through: bool
    extrapolated: bool
    tapered: bool
    open_stiffener: bool


class DesignCode(Protocol):
    """A design code for fatigue. It is a class that takes no arguments, in the entry-point group `boxgirder.codes`.

    Its entry point's name is the value of `code` in `[[detail]]`, `[weld_scan]` and `[traffic]`.

    It may have two more methods, which return the `CodeSource` records that a check then states:

    - `load_sources(name)`, for the load model or the train of that name.
    - `joint_sources(joint, stress)`, for the category that `joint_categories` gives to that stress.
    """

    @property
    def edition(self) -> str:
        """The standards that it follows, each with its edition."""
        ...

    @property
    def clauses(self) -> Clauses:
        """The texts by which checks cite it."""
        ...

    @property
    def categories(self) -> Sequence[Category]:
        """Its detail categories for direct stress.

        If they are names, a study must use one of them. If they are strengths, a study may give any strength.
        """
        ...

    @property
    def gamma_mf(self) -> float:
        """The partial factor on fatigue strength, where the study gives none. It is at least 1."""
        ...

    @property
    def gamma_ff(self) -> float:
        """The partial factor on fatigue loads, where the study gives none. It is at least 1."""
        ...

    @property
    def life(self) -> float:
        """The design life in years, where the study gives none."""
        ...

    @property
    def loads(self) -> Mapping[str, Any]:
        """Its wheels, lorries and trains, as `tomllib` reads them from a file of loads."""
        ...

    @property
    def not_checked(self) -> Sequence[NotChecked]:
        """What it asks of every detail besides unlimited life and the damage sum. These are listed with the verdict."""
        ...

    def curve(self, category: Any, kind: CurveKind) -> FatigueCurve:
        """The S-N curve of a category, which is a name or a strength, as `categories` are.

        The study is refused if the curve that is returned is of another kind than the one that was asked for.
        """
        ...

    def joint_categories(self, joint: Joint) -> Mapping[str, Category]:
        """The weld scan's default categories at a joint, for the stresses "across", "along" and "shear".

        A stress that is left out is not checked.
        """
        ...
