"""Cables, and the towers that carry them."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ...core import InputError, Table
from ...core.table import Name, OneOrMany
from ...core.units import Length, Pair, Strength
from ...geometry import Material
from ...geometry.beams import BeamSection
from ...geometry.materials import STEEL
from ...geometry.skeleton import Line, Profile, Sketch
from .girders import BeamProperties, Weight

Planes = Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1, max_length=2)]
_ELEMENTS_A_LEG = 12


class Cable(Table):
    """What all cables have. An area is that of the steel alone."""

    youngs_modulus: Strength = 200000.0
    extra_weight: Weight = 0.0

    def line(self, name: str, axis: int, area: float, modulus: float | None = None) -> Line:
        inertia = area**2 / (4 * np.pi)
        section = BeamSection.model_construct(area=area, iy=inertia, iz=inertia, j=2 * inertia)
        material = STEEL.model_copy(update={"youngs_modulus": modulus or self.youngs_modulus})
        profile = Profile.of(name, axis, section, material, self.extra_weight, up=(0.0, 1.0, 0.0))
        return Line(name, "cable", axis, lambda _: profile)


def sides_of(planes: Sequence[float], key: str) -> list[str]:
    """What the names of each plane's members end in."""
    if len(planes) > 1 and planes[0] >= planes[1]:
        raise InputError("must rise", key)
    return [" left", " right"] if len(planes) > 1 else [""]


class Tower(Table):
    """A leg in each plane of cables, fixed at its base. `iy` is for bending along the bridge."""

    base: Length
    properties: BeamProperties
    top_properties: BeamProperties | None = None
    fibres: dict[Name, Pair] = {}  # [x, y] from the leg's centre
    struts: Annotated[tuple[Length, ...], OneOrMany] = ()  # z of the beams between two legs
    strut_properties: BeamProperties | None = None
    extra_weight: Weight = 0.0
    material: Material = STEEL

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if bool(self.struts) != bool(self.strut_properties):
            raise InputError("go together with struts", "strut_properties")
        return self

    def add(
        self,
        sketch: Sketch,
        name: str,
        x: float,
        legs: Mapping[str, float],
        heights: Sequence[float],
        carried: Sequence[float] = (),
    ) -> None:
        """Cables come to it at `heights`. It is built so much too long that what each leg has `carried` undoes that."""
        top = max(heights)
        if self.base > min(heights) - 1000:
            raise InputError(f"must lie below the cables, which meet the tower at z = {min(heights):g} mm", "base")
        if self.struts and (len(legs) < 2 or not self.base + 1000 <= min(self.struts) <= max(self.struts) <= top):
            raise InputError(f"need two legs, and must lie above the base and no higher than z = {top:g} mm", "struts")
        known = sorted({self.base, *heights})
        struts = [next((own for own in known if abs(own - z) < 100), z) for z in self.struts]
        stations = [self.base]
        for low, high in pairwise(sorted({*known, *struts})):
            stations += np.linspace(low, high, int(np.ceil(_ELEMENTS_A_LEG * (high - low) / (top - self.base))) + 1)[
                1:
            ].tolist()
        ends = np.array([own.values() for own in (self.properties, self.top_properties or self.properties)])
        keys = ("area", "iy", "iz", "j", "shear_area_y", "shear_area_z")

        @cache
        def profile(z: float) -> Profile:
            share = (z - self.base) / (top - self.base)
            # As if the outline and the walls tapered straight.
            powers = np.array([2, 4, 4, 4, 2, 2])
            values = np.dot([1 - share, share], np.minimum(ends, 1e30) ** (1 / powers)) ** powers
            section = BeamSection.model_construct(**dict(zip(keys, values.tolist(), strict=True)))
            fibres = {key: (*point, 0.0) for key, point in self.fibres.items()}
            return Profile.of(name, 2, section, self.material, self.extra_weight, fibres=fibres)

        weights = np.diff(stations) * [profile((low + high) / 2).weight for low, high in pairwise(stations)]
        above, ys = np.cumsum(weights[::-1])[::-1] - weights / 2, list(legs.values())
        for number, z in enumerate(struts if self.strut_properties else (), 1):
            assert self.strut_properties
            own = Profile.of(name, 1, self.strut_properties, self.material)
            sketch.add(
                Line(f"{name} strut {number}", "tower", 1, lambda _, own=own: own),
                [(x, y, z) for y in np.linspace(ys[0], ys[1], 5)],
            )
            above += own.weight * (ys[1] - ys[0]) / 2 * (np.array(stations[1:]) < z + 1)
        for index, (side, y) in enumerate(legs.items()):
            tension = -(carried[index] + above) if carried else 0.0
            sketch.add(Line(name + side, "tower", 2, profile), [(x, y, z) for z in stations], tension)
            sketch.hold((x, y, self.base))
