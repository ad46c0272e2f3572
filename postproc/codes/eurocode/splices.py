"""Bolted splices with two cover plates, which are slip resistant at ULS.

They follow EN 1993-1-8:2005, 3.9 and Table 3.4, as PS0015 section 5.1.2 does. Units are mm, N and MPa.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field

from ....core import Check, CodeSource, InputError, Step, Table
from ....core.arrays import Floats
from ....core.units import Area, Count, Number, Size, Strength
from . import sources
from .buckling import epsilon
from .strengths import Basis

_BoltCount = Annotated[Count, Field(le=5000)]


class Bolts(Table):
    """`bolts` of a `[[bolted_splice]]`: the preloaded bolts on one side of the joint."""

    diameter: Size
    """The nominal diameter d of a bolt."""
    hole: Size
    """The diameter d0 of a bolt hole."""
    area: Area
    """The tensile stress area As of a bolt."""
    fub: Strength | None = None
    """The ultimate strength fub of the bolts. If it is left out, it is 800 MPa (grade 8.8), or 1000 MPa with the design
    preset "messina".
    """
    friction: Annotated[Number, Field(ge=0.2, le=0.6)]
    """The slip factor μ of the friction surfaces."""
    ks: Annotated[Number, Field(ge=0.6, le=1)] = 1.0
    """The factor ks on the slip resistance for the type of hole. It is 1 for normal holes."""
    per_row: Annotated[Count, Field(le=200)]
    """The number of bolts in one row. A row runs across the force."""
    count: _BoltCount | None = None
    """The number of bolts on each side of the joint. If it is left out, the program finds the least number that does
    not slip.
    """
    e1: Size
    """The end distance e1, from the centre of a hole to the end of the plate, along the force."""
    e2: Size
    """The edge distance e2, from the centre of a hole to the edge of the plate, across the force."""
    p1: Size
    """The spacing p1 of the rows, along the force."""
    p2: Size
    """The spacing p2 of the bolts in a row, across the force."""

    @property
    def has_oversize_holes(self) -> bool:
        """Whether the holes have more than the normal clearance of EN 1090-2, which is recalled."""
        normal_clearance = 3 if self.diameter > 24 else 2
        return self.hole - self.diameter > normal_clearance

    def places(self, count: int, gap: float) -> Floats:
        """Where `count` bolts stand on one side of a joint whose plates are `gap` mm apart.

        Returns:
            (count, 2), in mm: the distance from the middle of the joint, and the distance across from the middle of
            the plate. A last row that is not full is centred.
        """
        row, place_in_row = np.divmod(np.arange(count), self.per_row)
        bolts_in_row = np.minimum(count - row * self.per_row, self.per_row)
        along = gap / 2 + self.e1 + row * self.p1
        across = (place_in_row - (bolts_in_row - 1) / 2) * self.p2
        return np.column_stack([along, across])


class Bar(Table):
    """`plate` or `covers` of a `[[bolted_splice]]`: the cross-section of one flat plate."""

    width: Size
    """The width of the plate, across the force."""
    thickness: Size
    """The thickness of the plate."""


class _BoltLoad(NamedTuple):
    largest_force: float  # on one bolt, in N
    lever: float  # of the shear: from the joint to the bolts' centroid, in mm


class _Bearing(NamedTuple):
    resistance: float  # of one bolt, in N
    formula: str


@dataclass(frozen=True)
class CoverSplice:
    """A plate that is spliced by two covers. Bolts that do not fit, or that stand too close, are refused.

    Attributes:
        plate: The plate that is spliced.
        covers: Each of the two covers.
        bolts: The bolts on each side of the joint.
        gap: Between the plates' ends, in mm.
        force: The largest axial force in N, in tension or in compression.
        tension: The largest tension in N.
        shear: The shear force in the plate's plane, in N.
        fy: The yield strength of the plate and its covers, in MPa.
        fu: Their ultimate strength in MPa.
        basis: The partial factors.
        for_yield: The splice is sized for the force at which the plate yields.
    """

    plate: Bar
    covers: Bar
    bolts: Bolts
    gap: float
    force: float
    tension: float
    shear: float
    fy: float
    fu: float
    basis: Basis
    for_yield: bool

    def __post_init__(self) -> None:
        _refuse_bad_bolts(self.bolts)
        width_needed = (self.bolts.per_row - 1) * self.bolts.p2 + 2 * self.bolts.e2
        if width_needed > min(self.covers.width, self.plate.width) + 1e-6:
            raise InputError(f"need {width_needed:g} mm, which is wider than the plate or its covers", "bolts.per_row")

    def checks(self, name: str) -> tuple[list[Check], dict[str, Any]]:
        """The checks of a splice of this name, and its entries in results.json."""
        checks = []
        # A splice that is sized for the plate's yield force says nothing of the plate.
        if not self.for_yield:
            checks.append(self._plate_check(name))
        checks += [
            self._slip_check(name),
            self._bearing_check(name),
            self._covers_check(name),
            self._free_length_check(name),
            self._net_section_check(name),
        ]
        results = {
            "force": self.force,
            "bolts": self._bolt_count,
            "lever": self._bolt_load.lever,
            "bolt_force": self._bolt_load.largest_force,
            "slip_resistance": self._slip_resistance,
            "bearing_resistance": self._bearing.resistance,
            "cover_stress": self._cover_stress,
            "cover_length": self._cover_length,
            "net_area": self._net_area,
            "net_resistance": self._rupture_resistance,
        }
        return checks, results

    def _sources(self, rules: list[CodeSource], *factor_names: str) -> tuple[CodeSource, ...]:
        """The sources of a check's rules, and of the partial factors that it takes."""
        return tuple(dict.fromkeys([*rules, *self.basis.factor_sources(*factor_names)]))

    # The bolts

    @property
    def _fub(self) -> float:
        return self.bolts.fub or self.basis.fub

    @property
    def _slip_resistance(self) -> float:
        """Fs,Rd in N of one bolt on two faces, with a preload of 0.7 fub As: EN 1993-1-8:2005, 3.9.1."""
        bolts = self.bolts
        return 2 * bolts.ks * bolts.friction * 0.7 * self._fub * bolts.area / self.basis.gamma_m3

    @cached_property
    def _bolt_count(self) -> int:
        """On each side: the number that is given, or else the least with which no bolt slips."""
        if self.bolts.count:
            return self.bolts.count
        for_axial_force = max(int(np.ceil(self.force / self._slip_resistance - 1e-9)), 2)
        # The shear may need more. If no reasonable number holds, the check of slip fails with the first one.
        for count in range(for_axial_force, 4 * for_axial_force + 100):
            if self._load_on(count).largest_force <= self._slip_resistance:
                return count
        return for_axial_force

    @cached_property
    def _bolt_load(self) -> _BoltLoad:
        return self._load_on(self._bolt_count)

    def _load_on(self, count: int) -> _BoltLoad:
        """By the elastic method: the shear's moment gives each bolt a force in step with its arm from the centroid."""
        places = self.bolts.places(count, self.gap)
        arms = places - places.mean(axis=0)
        lever = float(places[:, 0].mean())
        polar_moment = max(float(np.sum(arms**2)), 1e-9)
        force_per_arm = abs(self.shear) * lever / polar_moment
        along = self.force / count + force_per_arm * arms[:, 1]
        across = abs(self.shear) / count - force_per_arm * arms[:, 0]
        return _BoltLoad(float(np.hypot(along, across).max()), lever)

    @cached_property
    def _bearing(self) -> _Bearing:
        """Fb,Rd of the worst placed bolt: EN 1993-1-8:2005, Table 3.4."""
        bolts = self.bolts
        gamma_m2 = self.basis.gamma_m2
        k1 = min(2.8 * bolts.e2 / bolts.hole - 1.7, 1.4 * bolts.p2 / bolts.hole - 1.7, 2.5)
        alpha_b = min(bolts.e1 / (3 * bolts.hole), bolts.p1 / (3 * bolts.hole) - 0.25, self._fub / self.fu, 1.0)
        if bolts.has_oversize_holes:
            alpha_b *= 0.8
        thickness = min(self.plate.thickness, 2 * self.covers.thickness)
        return _Bearing(
            resistance=k1 * alpha_b * self.fu * bolts.diameter * thickness / gamma_m2,
            formula=f"{k1:.4g} × {alpha_b:.4g} × {self.fu:g} × {bolts.diameter:g} × {thickness:g} / {gamma_m2:g}",
        )

    def _bolt_force_step(self) -> Step:
        force = self._bolt_load.largest_force
        return Step(
            "Largest force on a bolt",
            force / 1e3,
            "kN",
            "elastic distribution, including the moment of the shear force",
        )

    def _slip_check(self, name: str) -> Check:
        bolts = self.bolts
        preload = f"0.7 × {self._fub:g} × {bolts.area:g}"
        formula = f"{bolts.ks:g} × 2 × {bolts.friction:g} × {preload} / {self.basis.gamma_m3:g}"
        steps = (
            Step("Force", self.force / 1e3, "kN"),
            Step("Shear", self.shear / 1e3, "kN"),
            Step("Bolts on each side", self._bolt_count),
            Step("Lever arm of the shear", self._bolt_load.lever, "mm", "from the joint to the centroid of the bolts"),
            self._bolt_force_step(),
            Step("Slip resistance", self._slip_resistance / 1e3, "kN", f"ks n μ × 0.7 fub As / γM3 = {formula}"),
        )
        utilisation = self._bolt_load.largest_force / self._slip_resistance
        return Check(
            f"{name}: slip",
            "EN 1993-1-8, 3.9.1",
            utilisation,
            steps,
            sources=self._sources([sources.BOLT_SLIP], "gamma_m3"),
        )

    def _bearing_check(self, name: str) -> Check:
        resistance, formula = self._bearing
        steps = (
            self._bolt_force_step(),
            Step("Bearing resistance", resistance / 1e3, "kN", f"k1 αb fu d t / γM2 = {formula}"),
        )
        utilisation = self._bolt_load.largest_force / resistance
        rules = [sources.BOLT_BEARING]
        if self.bolts.has_oversize_holes:
            rules.append(sources.OVERSIZE_HOLES)
        return Check(
            f"{name}: bearing", "EN 1993-1-8, Table 3.4", utilisation, steps, sources=self._sources(rules, "gamma_m2")
        )

    # The plate and its covers

    @property
    def _design_strength(self) -> float:
        return self.fy / self.basis.gamma_m0

    @property
    def _equivalent_force(self) -> float:
        """√(N² + 3 V²) in N. Over an area, it gives the von Mises stress of EN 1993-1-1:2005, 6.2.1."""
        return float(np.hypot(self.force, np.sqrt(3) * self.shear))

    @property
    def _cover_stress(self) -> float:
        return self._equivalent_force / (2 * self.covers.width * self.covers.thickness)

    @property
    def _cover_length(self) -> float:
        row_count = math.ceil(self._bolt_count / self.bolts.per_row)
        on_each_side = 2 * self.bolts.e1 + (row_count - 1) * self.bolts.p1
        return self.gap + 2 * on_each_side

    @property
    def _net_area(self) -> float:
        """In mm², through a full row of holes: that of the plate or of both covers, whichever is less."""
        holes = self.bolts.per_row * self.bolts.hole
        of_plate = (self.plate.width - holes) * self.plate.thickness
        of_covers = (self.covers.width - holes) * 2 * self.covers.thickness
        return min(of_plate, of_covers)

    @property
    def _rupture_resistance(self) -> float:
        """Nu,Rd in N: EN 1993-1-1:2005, 6.2.3."""
        return 0.9 * self.fu * self._net_area / self.basis.gamma_m2

    def _stress_check(self, name: str, stress: float, utilisation: float) -> Check:
        """The von Mises stress in MPa against the design strength: EN 1993-1-1:2005, 6.2.1."""
        steps = (Step("Stress", stress, "MPa", "√(σ² + 3 τ²)"), Step("fy / γM0", self._design_strength, "MPa"))
        return Check(
            name, "EN 1993-1-1, 6.2.1", utilisation, steps, sources=self._sources([sources.VON_MISES], "gamma_m0")
        )

    def _plate_check(self, name: str) -> Check:
        stress = self._equivalent_force / (self.plate.width * self.plate.thickness)
        # The rounding lets a plate pass that is given exactly its yield force.
        utilisation = round(stress / self._design_strength, 12)
        return self._stress_check(f"{name}: plate", stress, utilisation)

    def _covers_check(self, name: str) -> Check:
        utilisation = self._cover_stress / self._design_strength
        return self._stress_check(f"{name}: covers", self._cover_stress, utilisation)

    def _free_length_check(self, name: str) -> Check:
        """A cover does not buckle between rows of bolts that are at most 9 ε t apart: EN 1993-1-8:2005, Table 3.3."""
        across_the_joint = 2 * self.bolts.e1 + self.gap
        free_length = max(self.bolts.p1, across_the_joint)
        limit = 9 * float(epsilon(self.fy))
        steps = (
            Step("Longest free length", free_length, "mm", "of a cover plate, between two rows of bolts"),
            Step("Limit on free length / thickness", limit, "", "9 ε"),
        )
        utilisation = free_length / self.covers.thickness / limit
        return Check(
            f"{name}: covers between bolts",
            "EN 1993-1-8, Table 3.3",
            utilisation,
            steps,
            sources=(sources.COVER_BUCKLING,),
        )

    def _net_section_check(self, name: str) -> Check:
        yield_resistance = self.fy * self._net_area / self.basis.gamma_m0
        steps = (
            Step("Tension", self.tension / 1e3, "kN"),
            Step("Least net area", self._net_area, "mm²"),
            Step("Nu,Rd", self._rupture_resistance / 1e3, "kN", "rupture: 0.9 fu Anet / γM2"),
            Step("Nnet,Rd, as a slip-resistant joint needs", yield_resistance / 1e3, "kN", "yield: fy Anet / γM0"),
        )
        utilisation = self.tension / min(self._rupture_resistance, yield_resistance)
        listed_sources = self._sources([sources.NET_SECTION, sources.NET_SECTION_YIELD], "gamma_m0", "gamma_m2")
        return Check(f"{name}: net section", "EN 1993-1-1, 6.2.3", utilisation, steps, sources=listed_sources)


def _refuse_bad_bolts(bolts: Bolts) -> None:
    if not bolts.diameter < bolts.hole < 1.5 * bolts.diameter:
        raise InputError(
            "must be more than the diameter of the bolt, and less than 1.5 times that diameter", "bolts.hole"
        )
    if bolts.area > np.pi * bolts.diameter**2 / 4:
        raise InputError("is more than the area of the bolt's shank", "bolts.area")
    if bolts.has_oversize_holes and bolts.ks == 1:
        raise InputError("must be less than 1 in an oversize hole", "bolts.ks")
    # EN 1993-1-8:2005, Table 3.3: the least edge distances and spacings, as multiples of the hole's diameter.
    distances = (("e1", bolts.e1, 1.2), ("e2", bolts.e2, 1.2), ("p1", bolts.p1, 2.2), ("p2", bolts.p2, 2.4))
    for key, distance, multiple in distances:
        least = multiple * bolts.hole
        if distance < least:
            raise InputError(f"must be at least {multiple} times the hole, {least:.4g} mm", f"bolts.{key}")
