"""The fatigue strength curves of the Eurocodes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from ....core import CodeSource, InputError, Step
from ....core.errors import suggest
from ..base import CurveKind, FatigueCurve
from . import sources

# MPa. The categories of EN 1993-1-9:2005, Figure 7.1. They agree with Kryova's transcription.
CATEGORIES = (36, 40, 45, 50, 56, 63, 71, 80, 90, 100, 112, 125, 140, 160)


@dataclass(frozen=True)
class CurveForm:
    """What all curves of one kind have in common, whatever their category."""

    clause: str
    slopes: tuple[int, int]  # above the knee, and below it
    knee_cycles: float
    cut_off_cycles: float


CURVE_FORMS: dict[CurveKind, CurveForm] = {
    "direct": CurveForm("EN 1993-1-9, Figure 7.1", slopes=(3, 5), knee_cycles=5e6, cut_off_cycles=1e8),
    "shear": CurveForm("EN 1993-1-9, Figure 7.2", slopes=(5, 5), knee_cycles=1e8, cut_off_cycles=1e8),
    "stay": CurveForm("EN 1993-1-11, Figure 9.1", slopes=(4, 6), knee_cycles=2e6, cut_off_cycles=math.inf),
    "stud": CurveForm("EN 1994-2, 6.8.3", slopes=(8, 8), knee_cycles=2e6, cut_off_cycles=math.inf),
}
_SOURCE_BY_KIND = {
    "direct": sources.DIRECT_CURVE,
    "shear": sources.SHEAR_CURVE,
    "stay": sources.STAY_CURVE,
    "stud": sources.STUD_CURVE,
}


@dataclass(frozen=True)
class SNCurve(FatigueCurve):
    """A fatigue strength curve of the Eurocodes, from its category in MPa and its kind.

    - "direct", EN 1993-1-9:2005, Figure 7.1: slope 3 down to the fatigue limit at 5e6 cycles, and slope 5 down to the
      cut-off at 1e8 cycles. A smaller range does no damage.
    - "shear", EN 1993-1-9:2005, Figure 7.2: slope 5 down to the cut-off at 1e8 cycles, which is its fatigue limit too.
    - "stay", EN 1993-1-11:2006, Figure 9.1: slopes 4 and 6, with no limit.
    - "stud", EN 1994-2:2005, 6.8.3: slope 8, with no limit.
    """

    # These follow from the category and the kind.
    clause: str = field(default="", init=False, repr=False)
    slopes: tuple[float, float] = field(default=(3, 5), init=False, repr=False)
    knee_cycles: float = field(default=5e6, init=False, repr=False)
    cut_off_cycles: float = field(default=1e8, init=False, repr=False)
    fatigue_limit: float = field(default=0.0, init=False, repr=False)
    sources: Sequence[CodeSource] = field(default=(), init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.kind not in CURVE_FORMS:
            raise InputError(f"cannot be {self.kind!r}; {suggest(str(self.kind), CURVE_FORMS)}", "kind")
        form = CURVE_FORMS[self.kind]
        # This is how a frozen dataclass sets its own fields.
        object.__setattr__(self, "clause", form.clause)
        object.__setattr__(self, "slopes", form.slopes)
        object.__setattr__(self, "knee_cycles", form.knee_cycles)
        object.__setattr__(self, "cut_off_cycles", form.cut_off_cycles)
        object.__setattr__(self, "fatigue_limit", self.knee if self.cut_off else 0.0)
        object.__setattr__(self, "sources", (_SOURCE_BY_KIND[self.kind],))

    def with_category_from(self, category_sources: Sequence[CodeSource]) -> "SNCurve":
        """The same curve, whose `sources` also say where its category comes from."""
        curve = SNCurve(self.category, self.kind)
        object.__setattr__(curve, "sources", (*curve.sources, *category_sources))
        return curve

    def limit_steps(self) -> list[Step]:
        """The limits of EN 1993-1-9:2005, 7.1, as lines of a check's working. The fatigue limit comes first."""
        if self.kind == "direct":
            return [
                Step("Fatigue limit ΔσD", self.fatigue_limit, "MPa", f"(2/5)^(1/3) ΔσC = 0.7368 × {self.category:.4g}"),
                Step(
                    "Cut-off limit ΔσL", self.cut_off, "MPa", f"(5/100)^(1/5) ΔσD = 0.5493 × {self.fatigue_limit:.2f}"
                ),
            ]
        if self.kind == "shear":
            return [Step("Cut-off limit ΔτL", self.cut_off, "MPa", f"(2/100)^(1/5) ΔτC = 0.4573 × {self.category:.4g}")]
        return []
