"""A section as straight strips, each of which counts with a share of its thickness."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.optimize import brentq

from ....core.arrays import Floats

# The positions of the coordinates in a point of a cross-section.
Y = 0
Z = 1


@dataclass(frozen=True, eq=False)
class Strips:
    """Thin rectangles in the plane (y, z). Lengths are in mm.

    Attributes:
        ends: The two ends of each strip's mid-line, (strips, 2, 2). A strip may have no length.
        thickness: (strips,).
        shares: The share of each strip's thickness that counts, from 0 to 1 (strips,).
    """

    ends: Floats
    thickness: Floats
    shares: Floats

    def with_shares(self, shares: Floats) -> Self:
        return replace(self, shares=shares)

    @cached_property
    def vectors(self) -> Floats:
        return self.ends[:, 1] - self.ends[:, 0]

    @cached_property
    def lengths(self) -> Floats:
        return np.linalg.norm(self.vectors, axis=1)

    @property
    def middles(self) -> Floats:
        return self.ends.mean(axis=1)

    @cached_property
    def areas(self) -> Floats:
        """The area of each strip that counts, in mm²."""
        return self.lengths * self.thickness * self.shares

    @cached_property
    def area(self) -> float:
        return float(self.areas.sum())

    @cached_property
    def centroid(self) -> Floats:
        return self.areas @ self.middles / self.area

    @cached_property
    def spreads(self) -> Floats:
        """Each strip's second moments about its own middle, divided by its area, in mm² (strips, 2, 2)."""
        along = self.vectors
        turned = along[:, ::-1] * [-1, 1]
        lengths = np.maximum(self.lengths, 1e-12)
        through_thickness = turned * (self.thickness / lengths)[:, None]
        return (_outer_squares(along) + _outer_squares(through_thickness)) / 12

    @cached_property
    def inertia(self) -> Floats:
        """The second moments [[Iz, Iyz], [Iyz, Iy]] about the centroid, in mm⁴."""
        arms = self.middles - self.centroid
        from_arms = (arms.T * self.areas) @ arms
        about_middles = np.einsum("k,kij->ij", self.areas, self.spreads)
        return from_arms + about_middles

    def plastic_moment(self, fy: Floats, coordinate: int) -> float:
        """The plastic moment in N mm.

        Args:
            fy: The strength of each strip in MPa, (strips,).
            coordinate: Y or Z, along which the stress changes sign. It is Z for a moment about y.
        """
        yield_forces = self.areas * fy
        if not yield_forces.any():
            return 0.0
        # A strip that is parallel to the neutral axis gets a tiny depth, so that the axis can lie within it.
        lows = self.ends[..., coordinate].min(axis=1) - 1e-6
        highs = self.ends[..., coordinate].max(axis=1) + 1e-6
        depths = highs - lows

        def unbalanced_force(level: float) -> float:
            shares_below = np.clip((level - lows) / depths, 0, 1)
            return float(yield_forces @ (shares_below - 0.5))

        neutral_axis = brentq(unbalanced_force, lows.min(), highs.max())
        low_arms = lows - neutral_axis
        high_arms = highs - neutral_axis
        mean_arms = (high_arms * abs(high_arms) - low_arms * abs(low_arms)) / (2 * depths)
        return float(yield_forces @ mean_arms)


def _outer_squares(vectors: Floats) -> Floats:
    """The outer product of each vector with itself, (k, 2, 2)."""
    return vectors[:, :, None] * vectors[:, None]
