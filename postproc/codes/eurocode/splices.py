"""Double-cover splices that are slip resistant at ULS: EN 1993-1-8, 3.9 and Table 3.4, as in PS0015 section 5.1.2."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ....core import Check, InputError, Step, Table
from ....core.arrays import Floats
from ....core.units import Area, Count, Number, Size, Strength
from .buckling import epsilon
from .strengths import Basis


class Bolts(Table):
    diameter: Size
    hole: Size
    area: Area  # the tensile stress area
    fub: Strength | None = None  # 800, of grade 8.8, if not given; 1000 with the preset "messina"
    friction: Annotated[Number, Field(ge=0.2, le=0.6)]
    ks: Annotated[Number, Field(ge=0.6, le=1)] = 1.0
    per_row: Annotated[Count, Field(le=200)]  # across the force
    count: Annotated[Count, Field(le=5000)] | None = (
        None  # on each side of the joint; the least that holds, if not given
    )
    e1: Size
    e2: Size
    p1: Size
    p2: Size

    @property
    def _is_oversize(self) -> bool:
        """EN 1090-2, recalled."""
        return self.hole - self.diameter > (3 if self.diameter > 24 else 2)

    def _places(self, count: int, gap: float) -> Floats:
        """(count, 2): from the joint, and across from the middle. A last row that is not full is centred."""
        row, place = np.divmod(np.arange(count), self.per_row)
        filled = np.minimum(count - row * self.per_row, self.per_row)
        return np.column_stack([gap / 2 + self.e1 + row * self.p1, (place - (filled - 1) / 2) * self.p2])


class Bar(Table):
    width: Size
    thickness: Size


@dataclass(frozen=True)
class CoverSplice:
    plate: Bar
    covers: Bar  # each of the two
    bolts: Bolts
    gap: float
    force: float  # either way
    tension: float
    shear: float
    fy: float
    fu: float
    basis: Basis
    for_yield: bool

    def __post_init__(self) -> None:
        bolts = self.bolts
        if not bolts.diameter < bolts.hole < 1.5 * bolts.diameter:
            raise InputError("must be a little more than the diameter", "bolts.hole")
        if bolts.area > np.pi * bolts.diameter**2 / 4:
            raise InputError("is more than that of the shank", "bolts.area")
        if bolts._is_oversize and bolts.ks == 1:
            raise InputError("must be less than 1 in an oversize hole", "bolts.ks")
        for key, least in (("e1", 1.2), ("e2", 1.2), ("p1", 2.2), ("p2", 2.4)):
            if getattr(bolts, key) < least * bolts.hole:
                raise InputError(
                    f"must be at least {least} times the hole, {least * bolts.hole:.4g} mm", f"bolts.{key}"
                )
        if (needed := (bolts.per_row - 1) * bolts.p2 + 2 * bolts.e2) > min(self.covers.width, self.plate.width) + 1e-6:
            raise InputError(f"need {needed:g} mm, which is wider than the plate or its covers", "bolts.per_row")

    @property
    def fub(self) -> float:
        return self.bolts.fub or self.basis.fub

    @property
    def slip(self) -> float:
        """Of one bolt, on two faces."""
        return 2 * self.bolts.ks * self.bolts.friction * 0.7 * self.fub * self.bolts.area / self.basis.gamma_m3

    @cached_property
    def count(self) -> int:
        least = max(int(np.ceil(self.force / self.slip - 1e-9)), 2)
        return self.bolts.count or next(
            (own for own in range(least, 4 * least + 100) if self._worst(own)[0] <= self.slip), least
        )

    def _worst(self, count: int) -> tuple[float, float]:
        """The largest force on a bolt, by the elastic method; and the lever of the shear."""
        places = self.bolts._places(count, self.gap)
        arms, lever = places - places.mean(axis=0), float(places[:, 0].mean())
        turn = abs(self.shear) * lever / max(float(np.sum(arms**2)), 1e-9)
        forces = np.hypot(self.force / count + turn * arms[:, 1], abs(self.shear) / count - turn * arms[:, 0])
        return float(forces.max()), lever

    def checks(self, name: str) -> tuple[list[Check], dict[str, Any]]:
        bolts, plate, covers, basis = self.bolts, self.plate, self.covers, self.basis
        worst, lever = self._worst(self.count)
        k1 = min(2.8 * bolts.e2 / bolts.hole - 1.7, 1.4 * bolts.p2 / bolts.hole - 1.7, 2.5)
        alpha = min(bolts.e1 / (3 * bolts.hole), bolts.p1 / (3 * bolts.hole) - 0.25, self.fub / self.fu, 1)
        alpha *= 0.8 if bolts._is_oversize else 1.0
        thickness = min(plate.thickness, 2 * covers.thickness)
        bearing = k1 * alpha * self.fu * bolts.diameter * thickness / basis.gamma_m2
        holes, area = bolts.per_row * bolts.hole, 2 * covers.width * covers.thickness
        net = min((plate.width - holes) * plate.thickness, (covers.width - holes) * 2 * covers.thickness)
        rupture, net_yield = 0.9 * self.fu * net / basis.gamma_m2, self.fy * net / basis.gamma_m0
        stress = float(np.hypot(self.force, np.sqrt(3) * self.shear)) / area
        free = max(bolts.p1, 2 * bolts.e1 + self.gap)
        on_a_bolt = (
            Step("Force", self.force / 1e3, "kN"),
            Step("Shear", self.shear / 1e3, "kN"),
            Step("Bolts on each side", self.count),
            Step("From the joint to their centroid", lever, "mm"),
            Step("Largest force on a bolt", worst / 1e3, "kN", "elastic, with the shear's moment"),
        )
        slipping = Step(
            "Slip resistance",
            self.slip / 1e3,
            "kN",
            f"{bolts.ks:g} × 2 × {bolts.friction:g} × 0.7 × {self.fub:g} × {bolts.area:g} / {basis.gamma_m3:g}",
        )
        crushing = Step(
            "Bearing resistance",
            bearing / 1e3,
            "kN",
            f"{k1:.4g} × {alpha:.4g} × {self.fu:g} × {bolts.diameter:g} × {thickness:g} / {basis.gamma_m2:g}",
        )
        pulled = (
            Step("Tension", self.tension / 1e3, "kN"),
            Step("Least net area", net, "mm²"),
            Step("Nu,Rd", rupture / 1e3, "kN", "0.9 fu Anet / γM2"),
            Step("Nnet,Rd, as a slip-resistant joint needs", net_yield / 1e3, "kN", "fy Anet / γM0"),
        )
        strength, limit = self.fy / basis.gamma_m0, 9 * float(epsilon(self.fy))
        in_plate = stress * area / (plate.width * plate.thickness)
        checks = [
            Check(
                f"{name}: plate",
                "EN 1993-1-1, 6.2.1",
                round(in_plate / strength, 12),
                (Step("Stress", in_plate, "MPa", "√(σ² + 3 τ²)"), Step("fy / γM0", strength, "MPa")),
            ),
            Check(f"{name}: slip", "EN 1993-1-8, 3.9.1", worst / self.slip, (*on_a_bolt, slipping)),
            Check(f"{name}: bearing", "EN 1993-1-8, Table 3.4", worst / bearing, (on_a_bolt[-1], crushing)),
            Check(
                f"{name}: covers",
                "EN 1993-1-1, 6.2.1",
                stress / strength,
                (Step("Stress", stress, "MPa", "√(σ² + 3 τ²)"), Step("fy / γM0", strength, "MPa")),
            ),
            Check(
                f"{name}: covers between bolts",
                "EN 1993-1-8, Table 3.3",
                free / covers.thickness / limit,
                (Step("Longest free length", free, "mm"), Step("Limit on it over the thickness", limit, "", "9 ε")),
            ),
            Check(f"{name}: net section", "EN 1993-1-1, 6.2.3", self.tension / min(rupture, net_yield), pulled),
        ]
        results = {
            "force": self.force,
            "bolts": self.count,
            "lever": lever,
            "bolt_force": worst,
            "slip_resistance": self.slip,
            "bearing_resistance": bearing,
        }
        length = self.gap + 2 * (2 * bolts.e1 + (-(-self.count // bolts.per_row) - 1) * bolts.p1)
        # A splice that is sized for the plate's yield force says nothing of the plate.
        return checks[self.for_yield :], results | {
            "cover_stress": stress,
            "cover_length": length,
            "net_area": net,
            "net_resistance": rupture,
        }
