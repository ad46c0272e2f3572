"""The S-N curves of many stresses, as arrays that the scan can count damage with."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from ..codes import FatigueCurve


@dataclass(frozen=True, eq=False)
class Strengths:
    """The design strengths of some rows, each of which is one stress at one point.

    The stresses are in MPa, and are divided by the partial factors. Each is infinite for a row that is not checked.

    Attributes:
        category: (rows,), the strength at two million cycles.
        fatigue_limit: (rows,). It is infinite too for a curve that has none.
        cut_off: (rows,). It is 0 for a curve that has none.
        form: (rows,), the place of each row's curve among `unit_curves`.
        unit_curves: Each form of curve once, with a category of 1.
    """

    category: Floats
    fatigue_limit: Floats
    cut_off: Floats
    form: Ints
    unit_curves: Sequence[FatigueCurve]

    @property
    def row_count(self) -> int:
        """The number of rows."""
        return len(self.category)

    @classmethod
    def of(cls, curves: Sequence[FatigueCurve | None], partial_factor: float) -> "Strengths":
        """A row for each curve, where None stands for a stress that is not checked. `partial_factor` is γFf γMf."""
        category = np.full(len(curves), np.inf)
        fatigue_limit = np.full(len(curves), np.inf)
        cut_off = np.full(len(curves), np.inf)
        form = np.zeros(len(curves), int)
        index_by_unit_curve: dict[FatigueCurve, int] = {}
        for row, curve in enumerate(curves):
            if curve is None:
                continue
            category[row] = curve.category / partial_factor
            fatigue_limit[row] = (curve.fatigue_limit or np.inf) / partial_factor
            cut_off[row] = curve.cut_off / partial_factor
            form[row] = index_by_unit_curve.setdefault(_unit_curve(curve), len(index_by_unit_curve))
        return cls(category, fatigue_limit, cut_off, form, unit_curves=list(index_by_unit_curve))

    def picked(self, rows: Ints) -> "Strengths":
        """Those of some rows, which may repeat."""
        return Strengths(
            category=self.category[rows],
            fatigue_limit=self.fatigue_limit[rows],
            cut_off=self.cut_off[rows],
            form=self.form[rows],
            unit_curves=self.unit_curves,
        )

    def damage_of_one(self, ranges: Floats, rows: Ints) -> Floats:
        """The damage (k,) of one cycle at each of some unfactored `ranges` (k,) in MPa, which act on `rows` (k,)."""
        ratios = ranges / self.category[rows]
        forms = self.form[rows]
        damage = np.zeros(len(ratios))
        for form, unit_curve in enumerate(self.unit_curves):
            has_this_form = forms == form
            damage[has_this_form] = 1 / unit_curve.endurance(ratios[has_this_form])
        return damage


def _unit_curve(curve: FatigueCurve) -> FatigueCurve:
    """The same form of curve with a category of 1, which all categories of that form can share."""
    upper_slope, lower_slope = curve.slopes
    return FatigueCurve(
        1.0,
        clause="",
        slopes=(upper_slope, lower_slope),
        knee_cycles=curve.knee_cycles,
        cut_off_cycles=curve.cut_off_cycles,
    )
