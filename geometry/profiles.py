"""The cross-section of a whole bridge's member, with its weight."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..core.arrays import Floats, Point, as_point
from .beams import Beam, BeamSection, Members
from .materials import Material

GRAVITY = 9.81  # m/s²
# N/mm³: the weight of a material whose density is 1 kg/m³.
_WEIGHT_PER_DENSITY = 1e-9 * GRAVITY


class Profile(Beam):
    """A member's cross-section at one place. Its points are offsets from the member's line, in global axes.

    Attributes:
        fibres: Named points of the section, at which stresses can be read.
        deck: The least and the greatest y that wheels run on, and their z. It is None if no wheels run on it.
    """

    fibres: Mapping[str, Point] = {}
    deck: Point | None = None

    @classmethod
    def of(
        cls, name: str, axis: int, section: BeamSection, material: Material, extra: float = 0.0, **more: Any
    ) -> "Profile":
        """The profile of a member. Its values are not validated.

        Args:
            name: The member's name.
            axis: The global axis that the member runs along: 0 for x, 1 for y, or 2 for z.
            section: The section's properties.
            material: The material, before the extra weight is added.
            extra: A weight per length, in N/mm, that is added by raising the density.
            **more: Any of `offset`, `up`, `fibres` and `deck`.
        """
        density = material.density + extra / (_WEIGHT_PER_DENSITY * section.values().area)
        return cls.model_construct(
            name=name,
            section=section,
            material=material.model_copy(update={"density": density}),
            start=(0.0, 0.0, 0.0),
            end=as_point(np.eye(3)[axis]),
            **more,
        )

    @property
    def weight(self) -> float:
        """The weight per length, in N/mm."""
        return _WEIGHT_PER_DENSITY * self.material.density * self.section.values().area

    def stress(self, fibre: Any) -> Floats:
        """The normal stress (6,) in MPa at a fibre, per unit of Fx, Fy, Fz, Mx, My and Mz.

        The forces and moments are in global axes, and act at the member's line. `fibre` is an offset (3,) from it.
        """
        section = self.section.values()
        x_axis, y_axis, z_axis = self.axes
        from_centroid = np.subtract(fibre, self.offset)
        y = from_centroid @ y_axis
        z = from_centroid @ z_axis
        per_moment = z / section.iy * y_axis - y / section.iz * z_axis
        # A force at the line also has a moment about the centroid.
        per_force = x_axis / section.area - np.cross(per_moment, self.offset)
        return np.r_[per_force, per_moment]


def decks_of(members: Members) -> Floats:
    """For each element (elements, 3): the least and the greatest y that wheels run on, and their z.

    These count from the element's line. They are NaN for an element on which no wheels run.
    """
    no_deck = (np.nan, np.nan, np.nan)
    decks = [beam.deck if isinstance(beam, Profile) and beam.deck else no_deck for beam in members.beams]
    return members.by_element(decks, 3)
