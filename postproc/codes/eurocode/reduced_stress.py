"""The reduced stress method, EN 1993-1-5 section 10. Compression is positive."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ....core import Check, InputError, Step
from ....core.arrays import Floats
from .buckling import (
    IMPERFECTIONS,
    LEAST_RATIO,
    between_plate_and_column,
    column_reduction,
    euler_stress,
    general_phi,
    general_reduction,
    internal_coefficient,
    internal_reduction,
    outstand_reduction,
)
from .shear import shear_coefficient, shear_reduction
from .strengths import refuse_unless_positive

CLAUSE = "EN 1993-1-5, 10"
# A factor that stands for no buckling at all, and can still be written down.
NEVER = 1e9
# Up to this slenderness not even a column buckles, and yield alone counts: EN 1993-1-1, 6.3.1.2(4).
STOCKY = 0.2
INTERNAL, OUTSTAND, GENERAL = range(3)
_CURVES = ("(4.2)", "(4.3)", "(B.1)")


def reduced_stress_check(
    name: str, *, alpha_ult: float, alpha_cr: float, curve: Literal["B.1", "4.4"] = "B.1", gamma_m1: float = 1.1
) -> Check:
    """With one reduction for all stresses, from the factors on the load at which the plate yields and buckles."""
    refuse_unless_positive(alpha_ult=alpha_ult, alpha_cr=alpha_cr, gamma_m1=gamma_m1)
    if curve not in ("B.1", "4.4"):
        raise InputError(f"cannot be '{curve}'; choose from B.1, 4.4", "curve")
    slenderness = (alpha_ult / alpha_cr) ** 0.5
    rho = float(general_reduction(slenderness) if curve == "B.1" else internal_reduction(slenderness))
    steps = (
        Step("Factor to yield αult,k", alpha_ult),
        Step("Factor to buckle αcr", alpha_cr),
        Step("Slenderness λp", slenderness, "", "√(αult,k / αcr)"),
        *[Step("φp", float(general_phi(slenderness)), "", "0.5 (1 + 0.34 (λp − 0.7) + λp)")] * (curve == "B.1"),
        Step("Reduction ρ", rho, "", f"by {curve}, with no column-like behaviour"),
        Step("Utilisation", gamma_m1 / (rho * alpha_ult), "", f"{gamma_m1:g} / (ρ αult,k)"),
    )
    return Check(name, CLAUSE, gamma_m1 / (rho * alpha_ult), steps)


def equivalent_stress(along: Any, across: Any, shear: Any) -> Floats:
    return np.sqrt(along**2 - along * across + across**2 + 3 * shear**2)


@dataclass(frozen=True, eq=False)
class Criterion:
    """(10.5) at any number of places. All arrays have one shape."""

    along: Floats  # σx
    across: Floats  # σz
    shear: Floats
    fy: Floats
    alpha_ult: Floats
    alpha_cr: Floats
    ratio: Floats  # ψ of σx
    curve: Floats  # for σx: INTERNAL, OUTSTAND or GENERAL
    plate_over_column_x: Floats  # σcr,p / σcr,c
    plate_over_column_z: Floats
    imperfection: Floats  # of a column along x
    gamma_m1: Floats

    @classmethod
    def of(cls, **values: Any) -> "Criterion":
        return cls(**dict(zip(values, np.broadcast_arrays(*values.values()), strict=True)))

    def at(self, index: Any) -> "Criterion":
        return Criterion(**{name: getattr(self, name)[index] for name in self.__dataclass_fields__})

    @cached_property
    def slenderness(self) -> Floats:
        return np.sqrt(self.alpha_ult / self.alpha_cr)

    @cached_property
    def _factors(self) -> dict[str, Floats]:
        slender, general = self.slenderness, general_reduction(self.slenderness)
        curves = [internal_reduction(slender, self.ratio), outstand_reduction(slender), general]
        found = {
            "plate_x": np.choose(self.curve, curves),
            "column_x": column_reduction(slender, self.imperfection),
            "plate_z": general,
            "column_z": column_reduction(slender, IMPERFECTIONS["a"]),
            "shear": shear_reduction(slender, 1.0),
        }
        for axis, stress in (("x", self.along), ("z", self.across)):
            ratio = getattr(self, f"plate_over_column_{axis}")
            reduced = between_plate_and_column(found[f"plate_{axis}"], found[f"column_{axis}"], ratio)
            found[axis] = np.where(stress > 0, reduced, 1.0)
        found["v"] = np.where((self.along > 0) & (self.across > 0), found["x"] * found["z"], 1.0)
        return found

    @cached_property
    def utilisation(self) -> Floats:
        """The root of the criterion's left side, so that it grows in step with the load. Nothing where it is stocky."""
        own = self._factors
        x, z, shear = self.along / own["x"], self.across / own["z"], self.shear / own["shear"]
        stress = np.sqrt(x**2 + z**2 - own["v"] * x * z + 3 * shear**2)
        return np.where(self.slenderness > STOCKY, stress * self.gamma_m1 / self.fy, 0.0)

    def steps(self, source: str) -> list[Step]:
        """Of a single place. `source` says how αcr was found."""
        own = {name: float(value) for name, value in self._factors.items()}
        steps = [
            Step("σx, compression positive", float(self.along), "MPa", f"ψ = {float(self.ratio):.3g}"),
            Step("σz", float(self.across), "MPa"),
            Step("τ", abs(float(self.shear)), "MPa"),
            Step("Factor to yield αult,k", float(self.alpha_ult), "", f"{float(self.fy):g} MPa / the largest σeq"),
            Step("Factor to buckle αcr", float(self.alpha_cr), "", source),
            Step("Slenderness λp", float(self.slenderness), "", "√(αult,k / αcr)"),
        ]
        for axis, stress, curve, alpha in (
            ("x", self.along, _CURVES[int(self.curve)], float(self.imperfection)),
            ("z", self.across, _CURVES[GENERAL], IMPERFECTIONS["a"]),
        ):
            xi = float(np.clip(getattr(self, f"plate_over_column_{axis}") - 1, 0, 1))
            how = (
                f"(4.13) with ξ = {xi:.3g}, from ρ = {own[f'plate_{axis}']:.3f} by {curve} and "
                f"χc = {own[f'column_{axis}']:.3f} with α = {alpha:.3g}"
            )
            steps.append(Step(f"Reduction ρ{axis}", own[axis], "", how if stress > 0 else "none in tension"))
        formula = f"√((σx/ρx)² + (σz/ρz)² − {own['v']:.3g} σx σz/(ρx ρz) + 3 (τ/χw)²) × {float(self.gamma_m1):g} / fy"
        return [
            *steps,
            Step("Reduction χw", own["shear"], "", "Table 5.1, with η = 1 and no rigid end post"),
            Step(
                "Utilisation",
                float(self.utilisation),
                "",
                formula if self.slenderness > STOCKY else "too stocky to buckle",
            ),
        ]


def rectangle_criterion(
    edges: Floats, across: Floats, shear: Floats, sizes: tuple[float, ...], modulus: float, fy: float, gamma_m1: float
) -> Criterion:
    """Of a rectangle held on all sides, with σx (2, ...) at its long edges. `sizes` are length, width and thickness.

    A last axis is added, with the edge that has the greater compression and then the other.
    """
    length, width, thickness = sizes
    first, second = edges.max(axis=0), edges.min(axis=0)
    psi = np.clip(second / np.maximum(first, 1e-30), LEAST_RATIO, 1)
    unit, aspect = euler_stress(thickness, width, modulus), length / width
    coefficients = internal_coefficient(psi), (1 + aspect**-2) ** 2, shear_coefficient(width, length)
    x, z, tau = (
        stress / (k * unit)
        for stress, k in zip((np.maximum(first, 0), np.maximum(across, 0), abs(shear)), coefficients, strict=True)
    )
    mean = (1 + psi) / 4 * x + z / 2
    inverse = mean + np.sqrt(mean**2 + (1 - psi) / 2 * x**2 + tau**2)  # (10.6)
    largest = np.maximum(*(equivalent_stress(edge, across, shear) for edge in (first, second)))

    def both(values: Any) -> Floats:
        return np.asarray(values)[..., None]

    return Criterion.of(
        along=np.stack([first, second], axis=-1),
        across=both(across),
        shear=both(shear),
        fy=fy,
        alpha_ult=both(fy / np.maximum(largest, 1e-3)),
        alpha_cr=both(1 / np.maximum(inverse, 1 / NEVER)),
        ratio=both(psi),
        curve=INTERNAL,
        plate_over_column_x=both(coefficients[0] * aspect**2),
        plate_over_column_z=both(coefficients[1]),
        imperfection=IMPERFECTIONS["a"],
        gamma_m1=gamma_m1,
    )
