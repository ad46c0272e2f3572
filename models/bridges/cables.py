"""What the main cables, hangers and stays of a whole bridge have in common."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from ...core import InputError
from ...core.public_table import PublicTable
from ...core.table import OneOrMany
from ...core.units import Length, Strength
from ...geometry.beams import BeamSection
from ...geometry.materials import STEEL
from ...geometry.profiles import Profile
from ...geometry.skeleton import Line
from .profiles import Weight

# The y of one plane of cables, or of two.
Planes = Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1, max_length=2)]


class Cable(PublicTable):
    """What all cables have. An area is that of the steel alone."""

    youngs_modulus: Strength = 200000.0
    """The modulus of elasticity of the cable's steel."""
    extra_weight: Weight = 0.0
    """The weight per length of each cable in addition to the weight of its steel, such as that of its sheath."""

    def profile(self, name: str, axis: int, area: float, youngs_modulus: float | None = None) -> Profile:
        """The cable as a solid round bar.

        Args:
            name: Of the member.
            axis: The index into (x, y, z) of the axis that its stations count along.
            area: Of its steel, in mm².
            youngs_modulus: In MPa, if it is not the table's own.
        """
        inertia = area**2 / (4 * np.pi)
        section = BeamSection.model_construct(area=area, iy=inertia, iz=inertia, j=2 * inertia)
        material = STEEL.model_copy(update={"youngs_modulus": youngs_modulus or self.youngs_modulus})
        return Profile.of(name, axis, section, material, extra=self.extra_weight, up=(0.0, 1.0, 0.0))

    def line(self, name: str, axis: int, area: float, youngs_modulus: float | None = None) -> Line:
        """A member that has this cable's profile all along. The arguments are those of `profile`."""
        profile = self.profile(name, axis, area, youngs_modulus)
        return Line(name, "cable", axis, lambda station: profile)


def plane_suffixes(plane_ys: Sequence[float], key: str) -> list[str]:
    """What the names of each plane's members end in. Two planes must be given with the lesser y first."""
    if len(plane_ys) == 1:
        return [""]
    left_y, right_y = plane_ys
    if left_y >= right_y:
        raise InputError(
            f"must give the two planes in increasing order of y, not {left_y:g} and then {right_y:g} mm", key
        )
    return [" left", " right"]
