"""The reduced stress method: EN 1993-1-5:2006, section 10. Stresses are in MPa, and compression is positive."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from ....core import Check, CodeSource, InputError, Step
from ....core.arrays import Floats
from . import sources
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
    plate_likeness,
)
from .shear import shear_coefficient, shear_reduction
from .strengths import refuse_unless_positive

CLAUSE = "EN 1993-1-5, 10"
# A buckling factor that stands for no buckling at all. Unlike infinity, it can be written to the results.
NEVER = 1e9
# Up to this slenderness not even a column buckles, and yield alone counts: EN 1993-1-1:2005, 6.3.1.2(4).
STOCKY = 0.2
# The curves of the reduction factor ρ. They are numbers, so that an array can hold one for each place.
INTERNAL = 0
OUTSTAND = 1
GENERAL = 2
_FORMULA_BY_CURVE = {INTERNAL: "(4.2)", OUTSTAND: "(4.3)", GENERAL: "(B.1)"}
_SOURCE_BY_CURVE = {
    INTERNAL: sources.INTERNAL_ELEMENTS,
    OUTSTAND: sources.UNIFORM_OUTSTANDS,
    GENERAL: sources.GENERAL_REDUCTION,
}
_CLAUSE_BY_NAME = {"B.1": "Annex B.1", "4.4": "section 4.4"}
_LARGEST_STRESS = "the largest von Mises stress"
_IN_TENSION = "no reduction, because the stress is not compressive"
# MPa. An unstressed plate is taken to have this stress, so that its factor to yield is finite.
_LEAST_STRESS = 1e-3


def reduced_stress_check(
    name: str, *, alpha_ult: float, alpha_cr: float, curve: Literal["B.1", "4.4"] = "B.1", gamma_m1: float = 1.1
) -> Check:
    """Check a plate with one reduction factor for all its stresses: EN 1993-1-5:2006 (10.1).

    Args:
        name: The name of the check.
        alpha_ult: The factor αult,k on the design load at which the plate yields.
        alpha_cr: The factor αcr on the design load at which it buckles.
        curve: "B.1" takes ρ from Annex B, and "4.4" takes that of an internal element in uniform compression.
        gamma_m1: The partial factor γM1.
    """
    refuse_unless_positive(alpha_ult=alpha_ult, alpha_cr=alpha_cr, gamma_m1=gamma_m1)
    if curve not in ("B.1", "4.4"):
        raise InputError(f"cannot be '{curve}'; choose from B.1, 4.4", "curve")
    slenderness = (alpha_ult / alpha_cr) ** 0.5
    steps = [
        Step("Factor to yield αult,k", alpha_ult),
        Step("Factor to buckle αcr", alpha_cr),
        Step("Slenderness λp", slenderness, "", "√(αult,k / αcr)"),
    ]
    if curve == "B.1":
        steps.append(Step("φp", float(general_phi(slenderness)), "", "0.5 (1 + 0.34 (λp − 0.7) + λp)"))
        reduction = float(general_reduction(slenderness))
    else:
        reduction = float(internal_reduction(slenderness))
    utilisation = gamma_m1 / (reduction * alpha_ult)
    steps.append(Step("Reduction ρ", reduction, "", f"by {_CLAUSE_BY_NAME[curve]}, with no column-like behaviour"))
    steps.append(Step("Utilisation", utilisation, "", f"{gamma_m1:g} / (ρ αult,k)"))
    of_reduction = _SOURCE_BY_CURVE[GENERAL if curve == "B.1" else INTERNAL]
    return Check(name, CLAUSE, utilisation, tuple(steps), sources=(sources.REDUCED_STRESS, of_reduction))


def equivalent_stress(along: Any, across: Any, shear: Any) -> Floats:
    """The von Mises stress in MPa from σx, σz and τ, as in EN 1993-1-5:2006 (10.3). They may be arrays."""
    return np.sqrt(along**2 - along * across + across**2 + 3 * shear**2)


class _Reduction(NamedTuple):
    """The reduction factors for one direct stress."""

    as_plate: Floats  # ρ
    as_column: Floats  # χc
    final: Floats  # ρc of (4.13), or 1 in tension


@dataclass(frozen=True, eq=False)
class Criterion:
    """The criterion of EN 1993-1-5:2006 (10.5), at any number of places. All its arrays have one shape.

    Attributes:
        along: σx in MPa, positive in compression.
        across: σz in MPa, positive in compression.
        shear: τ in MPa.
        fy: The yield strength in MPa.
        alpha_ult: The factor αult,k on the design load at which the panel yields.
        alpha_cr: The factor αcr on the design load at which it buckles.
        ratio: The stress ratio ψ of σx.
        curve: That of ρ for σx: INTERNAL, OUTSTAND or GENERAL. σz always takes GENERAL.
        plate_over_column_x: σcr,p / σcr,c for σx.
        plate_over_column_z: The same for σz.
        imperfection: The imperfection factor α of a column along x. One along z takes curve a.
        gamma_m1: The partial factor γM1.
    """

    along: Floats
    across: Floats
    shear: Floats
    fy: Floats
    alpha_ult: Floats
    alpha_cr: Floats
    ratio: Floats
    curve: Floats
    plate_over_column_x: Floats
    plate_over_column_z: Floats
    imperfection: Floats
    gamma_m1: Floats

    @classmethod
    def of(cls, **values: Any) -> "Criterion":
        """From a number or an array for each attribute. They are broadcast to one shape."""
        arrays = np.broadcast_arrays(*values.values())
        return cls(**dict(zip(values, arrays, strict=True)))

    def at(self, index: Any) -> "Criterion":
        """The criterion at the places that a numpy index picks from each of its arrays."""
        picked = {field.name: getattr(self, field.name)[index] for field in fields(self)}
        return Criterion(**picked)

    @cached_property
    def slenderness(self) -> Floats:
        """The plate slenderness λp of EN 1993-1-5:2006 (10.2)."""
        return np.sqrt(self.alpha_ult / self.alpha_cr)

    @cached_property
    def utilisation(self) -> Floats:
        """The root of the left side of EN 1993-1-5:2006 (10.5). It is 0 for a stocky panel."""
        along = self.along / self._reduction_x.final
        across = self.across / self._reduction_z.final
        shear = self.shear / self._reduction_shear
        stress = np.sqrt(along**2 + across**2 - self._biaxial_factor * along * across + 3 * shear**2)
        return np.where(self.slenderness > STOCKY, stress * self.gamma_m1 / self.fy, 0.0)

    def steps(self, source: str) -> list[Step]:
        """The working of a criterion at a single place. `source` says how αcr was found."""
        if self.slenderness > STOCKY:
            root = f"√((σx/ρx)² + (σz/ρz)² − {float(self._biaxial_factor):.3g} σx σz/(ρx ρz) + 3 (τ/χw)²)"
            formula = f"{root} × {float(self.gamma_m1):g} / fy"
        else:
            formula = f"λp is at most {STOCKY}, so the panel is too stocky to buckle"
        formula_x = _formula_of(self._reduction_x, self.plate_over_column_x, int(self.curve), float(self.imperfection))
        formula_z = _formula_of(self._reduction_z, self.plate_over_column_z, GENERAL, IMPERFECTIONS["a"])
        return [
            Step(
                "σx, compression positive",
                float(self.along),
                "MPa",
                f"along the panel, with ψ = {float(self.ratio):.3g}",
            ),
            Step("σz", float(self.across), "MPa", "across the panel"),
            Step("τ", abs(float(self.shear)), "MPa"),
            Step("Factor to yield αult,k", float(self.alpha_ult), "", f"{float(self.fy):g} MPa / {_LARGEST_STRESS}"),
            Step("Factor to buckle αcr", float(self.alpha_cr), "", source),
            Step("Slenderness λp", float(self.slenderness), "", "√(αult,k / αcr)"),
            Step("Reduction ρx", float(self._reduction_x.final), "", formula_x if self.along > 0 else _IN_TENSION),
            Step("Reduction ρz", float(self._reduction_z.final), "", formula_z if self.across > 0 else _IN_TENSION),
            Step("Reduction χw", float(self._reduction_shear), "", "Table 5.1, with η = 1 and no rigid end post"),
            Step("Utilisation", float(self.utilisation), "", formula),
        ]

    def code_sources(self) -> list[CodeSource]:
        """The sources of a criterion at a single place. A reduction factor counts only for a compressive stress."""
        listed = [sources.REDUCED_STRESS, sources.SHEAR_REDUCTION]
        if self.along > 0:
            listed.append(_SOURCE_BY_CURVE[int(self.curve)])
        if self.across > 0:
            listed.append(sources.GENERAL_REDUCTION)
        if self.along > 0 or self.across > 0:
            listed += [sources.BUCKLING_CURVES, sources.PLATE_AND_COLUMN]
        return listed

    @cached_property
    def _general_reduction(self) -> Floats:
        return general_reduction(self.slenderness)

    @cached_property
    def _reduction_x(self) -> _Reduction:
        internal = internal_reduction(self.slenderness, self.ratio)
        outstand = outstand_reduction(self.slenderness)
        as_plate = np.choose(self.curve, [internal, outstand, self._general_reduction])
        as_column = column_reduction(self.slenderness, self.imperfection)
        in_compression = between_plate_and_column(as_plate, as_column, self.plate_over_column_x)
        return _Reduction(as_plate, as_column, final=np.where(self.along > 0, in_compression, 1.0))

    @cached_property
    def _reduction_z(self) -> _Reduction:
        as_plate = self._general_reduction
        as_column = column_reduction(self.slenderness, IMPERFECTIONS["a"])
        in_compression = between_plate_and_column(as_plate, as_column, self.plate_over_column_z)
        return _Reduction(as_plate, as_column, final=np.where(self.across > 0, in_compression, 1.0))

    @cached_property
    def _reduction_shear(self) -> Floats:
        return shear_reduction(self.slenderness, eta=1.0)

    @cached_property
    def _biaxial_factor(self) -> Floats:
        """The factor V on the product of σx and σz. It is ρx ρz where both are compression, and else 1."""
        is_biaxial_compression = (self.along > 0) & (self.across > 0)
        return np.where(is_biaxial_compression, self._reduction_x.final * self._reduction_z.final, 1.0)


def _formula_of(reduction: _Reduction, plate_over_column: Floats, curve: int, imperfection: float) -> str:
    """How the reduction factor of a compressive stress was found, at a single place."""
    xi = float(plate_likeness(plate_over_column))
    return (
        f"(4.13) with ξ = {xi:.3g}, from ρ = {float(reduction.as_plate):.3f} by {_FORMULA_BY_CURVE[curve]} and "
        f"χc = {float(reduction.as_column):.3f} with α = {imperfection:.3g}"
    )


def rectangle_criterion(
    edges: Floats, across: Floats, shear: Floats, sizes: tuple[float, ...], modulus: float, fy: float, gamma_m1: float
) -> Criterion:
    """The criterion of a plain rectangle that is simply supported on all sides, with αcr by EN 1993-1-5:2006 (10.6).

    Args:
        edges: (2, ...), σx in MPa at the two long edges. Compression is positive.
        across: (...), σz in MPa.
        shear: (...), τ in MPa.
        sizes: The length, the width and the thickness, in mm.
        modulus: E, in MPa.
        fy: The yield strength in MPa.
        gamma_m1: The partial factor γM1.

    Returns:
        A criterion of shape (..., 2): at the edge that has the greater compression, and then at the other.
    """
    length, width, thickness = sizes
    aspect = length / width
    greater = edges.max(axis=0)
    lesser = edges.min(axis=0)
    psi = np.clip(lesser / np.maximum(greater, 1e-30), LEAST_RATIO, 1)

    coefficient_x = internal_coefficient(psi)
    coefficient_z = (1 + aspect**-2) ** 2
    coefficient_shear = shear_coefficient(width, length)
    reference_stress = euler_stress(thickness, width, modulus)
    alpha_cr = _combined_buckling_factor(
        along=np.maximum(greater, 0) / (coefficient_x * reference_stress),
        across=np.maximum(across, 0) / (coefficient_z * reference_stress),
        shear=abs(shear) / (coefficient_shear * reference_stress),
        psi=psi,
    )
    largest_stress = np.maximum(equivalent_stress(greater, across, shear), equivalent_stress(lesser, across, shear))
    return Criterion.of(
        along=np.stack([greater, lesser], axis=-1),
        across=_at_both_edges(across),
        shear=_at_both_edges(shear),
        fy=fy,
        alpha_ult=_at_both_edges(fy / np.maximum(largest_stress, _LEAST_STRESS)),
        alpha_cr=_at_both_edges(alpha_cr),
        ratio=_at_both_edges(psi),
        curve=INTERNAL,
        plate_over_column_x=_at_both_edges(coefficient_x * aspect**2),
        plate_over_column_z=_at_both_edges(coefficient_z),
        imperfection=IMPERFECTIONS["a"],
        gamma_m1=gamma_m1,
    )


def _combined_buckling_factor(along: Floats, across: Floats, shear: Floats, psi: Floats) -> Floats:
    """αcr of EN 1993-1-5:2006 (10.6), from σx, σz and τ, each over its own critical stress. σz is uniform."""
    linear_part = (1 + psi) / 4 * along + across / 2
    inverse = linear_part + np.sqrt(linear_part**2 + (1 - psi) / 2 * along**2 + shear**2)
    return 1 / np.maximum(inverse, 1 / NEVER)


def _at_both_edges(values: Any) -> Floats:
    """(...) as (..., 1), which broadcasts over the two edges."""
    return np.asarray(values)[..., None]
