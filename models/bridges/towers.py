"""The towers that carry a whole bridge's cables."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from ...core import InputError
from ...core.arrays import Floats
from ...core.public_table import PublicTable
from ...core.table import Name, OneOrMany
from ...core.units import Length, Pair
from ...geometry import Material
from ...geometry.beams import BeamSection
from ...geometry.materials import STEEL
from ...geometry.profiles import Profile
from ...geometry.skeleton import Line
from ...geometry.sketch import Sketch
from .profiles import ALONG_Y, ALONG_Z, BeamProperties, Weight

_ELEMENTS_PER_LEG = 12
_ELEMENTS_PER_STRUT = 4
# mm. Cables and struts must lie at least so far above the base.
_LEAST_HEIGHT = 1000
# mm. A strut that lies nearer than this to a cable's level is moved to that level.
_SAME_LEVEL = 100
# The powers of a length that the area, iy, iz, j and the two shear areas grow with.
_POWERS = np.array([2, 4, 4, 4, 2, 2])
# mm². It stands for the infinite shear area of a section that has none, since that cannot be interpolated.
_NO_SHEAR_STRAIN = 1e30


class Tower(PublicTable):
    """`[model.tower]` of a suspension bridge: a tower with a leg in each plane of cables, fixed at its base."""

    base: Length
    """The global z of the base of the tower, where each leg is fixed."""
    properties: BeamProperties
    """The section properties of one leg at its base. `iy` is for bending along the bridge."""
    top_properties: BeamProperties | None = None
    """The section properties of one leg at its top. The leg tapers between the base and the top. Without it, the leg
    has the same section throughout.
    """
    fibres: dict[Name, Pair] = {}
    """Named points [x, y] at which stresses can be read, measured from the centre of a leg."""
    struts: Annotated[tuple[Length, ...], OneOrMany] = ()
    """The global z of each cross beam between the two legs. Give it with `strut_properties`."""
    strut_properties: BeamProperties | None = None
    """The section properties of the cross beams in `struts`."""
    extra_weight: Weight = 0.0
    """The weight per length of each leg in addition to the weight of its cross-section. It also counts as mass."""
    material: Material = STEEL
    """The material of the legs and the struts. Without it, the material is structural steel, whatever the model's
    material is.
    """

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if bool(self.struts) != bool(self.strut_properties):
            raise InputError("give both `struts` and `strut_properties`, or neither", "strut_properties")
        return self

    def add_to(
        self,
        sketch: Sketch,
        name: str,
        *,
        x: float,
        y_by_suffix: Mapping[str, float],
        cable_levels: Sequence[float],
        cable_loads: Sequence[float] = (),
    ) -> None:
        """Add the tower's struts, its legs and their supports to a sketch.

        Args:
            sketch: Of the whole bridge.
            name: What the names of its members start with.
            x: Of the tower, in mm.
            y_by_suffix: The y of each leg in mm, by what that leg's name ends in.
            cable_levels: The z in mm at which cables meet the legs. The highest is the tower's top.
            cable_loads: The downward force in N of the cables on each leg. If they are given, each leg is built so
                much too long that those forces and its own weight press it down to its drawn height.
        """
        leg_ys = list(y_by_suffix.values())
        top = max(cable_levels)
        self._refuse_misfit(cable_levels, len(leg_ys))
        fixed_levels = sorted({self.base, *cable_levels})
        strut_levels = [_moved_onto_level(z, fixed_levels) for z in self.struts]
        node_levels = _node_levels(sorted({*fixed_levels, *strut_levels}))

        @cache
        def leg_profile(z: float) -> Profile:
            return self._leg_profile(name, (z - self.base) / (top - self.base))

        # Each element of a leg carries the elements above it and half of itself, and half of each strut above it.
        middles = [(low + high) / 2 for low, high in pairwise(node_levels)]
        element_weights = np.diff(node_levels) * [leg_profile(z).weight for z in middles]
        carried_weights = np.cumsum(element_weights[::-1])[::-1] - element_weights / 2
        element_tops = np.array(node_levels[1:])
        for number, z in enumerate(strut_levels, 1):
            strut = self._strut_line(name, number)
            left_y, right_y = leg_ys
            sketch.add(strut, [(x, y, z) for y in np.linspace(left_y, right_y, _ELEMENTS_PER_STRUT + 1)])
            half_strut_weight = strut.profile(left_y).weight * (right_y - left_y) / 2
            is_below_strut = element_tops < z + 1
            carried_weights += np.where(is_below_strut, half_strut_weight, 0.0)

        for index, (suffix, y) in enumerate(y_by_suffix.items()):
            tensions: Floats | float = -(cable_loads[index] + carried_weights) if cable_loads else 0.0
            sketch.add(Line(name + suffix, "tower", ALONG_Z, leg_profile), [(x, y, z) for z in node_levels], tensions)
            sketch.hold((x, y, self.base))

    def _refuse_misfit(self, cable_levels: Sequence[float], leg_count: int) -> None:
        lowest_cable = min(cable_levels)
        top = max(cable_levels)
        if self.base > lowest_cable - _LEAST_HEIGHT:
            raise InputError(
                f"must lie at least 1 m below the cables, which meet the tower at z = {lowest_cable:g} mm", "base"
            )
        are_struts_on_legs = all(self.base + _LEAST_HEIGHT <= z <= top for z in self.struts)
        if self.struts and (leg_count < 2 or not are_struts_on_legs):
            raise InputError(
                "need a tower with two legs, and must lie at least 1 m above the base and no higher than z = "
                f"{top:g} mm",
                "struts",
            )

    def _leg_profile(self, name: str, share_of_height: float) -> Profile:
        """The properties change from the base to the top as if the outline and the walls tapered in straight lines."""
        top_properties = self.top_properties or self.properties
        end_values = np.minimum([self.properties.values(), top_properties.values()], _NO_SHEAR_STRAIN)
        end_sizes = end_values ** (1 / _POWERS)
        sizes = np.dot([1 - share_of_height, share_of_height], end_sizes)
        area, iy, iz, j, shear_area_y, shear_area_z = (sizes**_POWERS).tolist()
        section = BeamSection.model_construct(
            area=area, iy=iy, iz=iz, j=j, shear_area_y=shear_area_y, shear_area_z=shear_area_z
        )
        fibres = {fibre_name: (x, y, 0.0) for fibre_name, (x, y) in self.fibres.items()}
        return Profile.of(name, ALONG_Z, section, self.material, extra=self.extra_weight, fibres=fibres)

    def _strut_line(self, name: str, number: int) -> Line:
        assert self.strut_properties
        profile = Profile.of(name, ALONG_Y, self.strut_properties, self.material)
        return Line(f"{name} strut {number}", "tower", ALONG_Y, lambda y: profile)


def _moved_onto_level(z: float, levels: Sequence[float]) -> float:
    for level in levels:
        if abs(level - z) < _SAME_LEVEL:
            return level
    return z


def _node_levels(fixed_levels: Sequence[float]) -> list[float]:
    """The z of a leg's nodes from its base to its top: the fixed ones, and enough between them."""
    height = fixed_levels[-1] - fixed_levels[0]
    node_levels = [fixed_levels[0]]
    for low, high in pairwise(fixed_levels):
        element_count = int(np.ceil(_ELEMENTS_PER_LEG * (high - low) / height))
        node_levels += np.linspace(low, high, element_count + 1)[1:].tolist()
    return node_levels
