"""A section as straight strips, each of which counts with a share of its thickness."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from ....core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Strips:
    ends: Floats  # (k, 2, 2)
    thickness: Floats
    shares: Floats

    @cached_property
    def vectors(self) -> Floats:
        return self.ends[:, 1] - self.ends[:, 0]

    @cached_property
    def lengths(self) -> Floats:
        return np.linalg.norm(self.vectors, axis=1)

    @cached_property
    def areas(self) -> Floats:
        return self.lengths * self.thickness * self.shares

    @cached_property
    def area(self) -> float:
        return float(self.areas.sum())

    @cached_property
    def centroid(self) -> Floats:
        return self.areas @ self.ends.mean(axis=1) / self.area

    @cached_property
    def spreads(self) -> Floats:
        """(k, 2, 2): each one's second moments about its own middle, over its area."""
        across = self.vectors[:, ::-1] * [-1, 1] * (self.thickness / np.maximum(self.lengths, 1e-12))[:, None]
        return sum(own[:, :, None] * own[:, None] for own in (self.vectors, across)) / np.full((2, 2), 12.0)

    @cached_property
    def inertia(self) -> Floats:
        """[[Iz, Iyz], [Iyz, Iy]] about the centroid."""
        arms = self.ends.mean(axis=1) - self.centroid
        return (arms.T * self.areas) @ arms + np.einsum("k,kij->ij", self.areas, self.spreads)

    def plastic_moment(self, fy: Floats, axis: int) -> float:
        """With the stress changing sign along y (0) or z (1)."""
        low, high = self.ends[..., axis].min(axis=1) - 1e-6, self.ends[..., axis].max(axis=1) + 1e-6
        forces = self.areas * fy
        if not forces.any():
            return 0.0
        level = brentq(lambda at: forces @ (np.clip((at - low) / (high - low), 0, 1) - 0.5), low.min(), high.max())
        below, above = low - level, high - level
        return float(forces @ ((above * abs(above) - below * abs(below)) / (2 * (high - low))))
