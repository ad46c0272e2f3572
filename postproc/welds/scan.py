"""A finished scan: the ranges, the damage and the utilisation at every toe, and the worst point on each line."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.arrays import Bools, Floats
from ...geometry import Mesh
from ..codes import DesignCode
from .categories import Ratings
from .crossings import Crossing
from .damage import Tally
from .toes import DIRECT_STRESSES, FACES, SHEAR, Toes

# Severities are compared to so many decimals, so that rounding does not decide between symmetric points.
_SEVERITY_DECIMALS = 6


class ScanPoint(NamedTuple):
    """One face of one toe, by their positions in the arrays. It can be used as an index into (toes, faces, ...)."""

    toe: int
    face: int


@dataclass(frozen=True, eq=False)
class Scan:
    """The fatigue of every toe. Each has two faces, and each face has three components: across, along and shear.

    Attributes:
        mesh: The mesh that was read.
        toes: The toes that were scanned.
        code: The design code.
        ratings: The category and the curve of each component at each toe.
        is_overridden: (toes,), true where the study gives a category.
        is_tapered: (toes,), true where the study says that a thickness step is tapered.
        is_extrapolated: (toes,), true where a hot-spot stress is read. The other toes are only screened.
        range_limits: (toes, components) in MPa: 1.5 fy, or 1.5 fy / √3 for shear. Under another code than the Eurocode
            they are infinite.
        crossings: The vehicles.
        tally: What they do, in arrays of (toes, faces, components).
        damage_limit: The damage that is allowed.
        design_life: In years.
        method: How the influence ordinates were worked out: "forward" or "reciprocity".
        skipped_count: The number of toes that lie outside the study's box, or that it skips.
        plates_not_steel: The names of the plates that are left out because they are not steel.
    """

    mesh: Mesh
    toes: Toes
    code: DesignCode
    ratings: Ratings
    is_overridden: Bools
    is_tapered: Bools
    is_extrapolated: Bools
    range_limits: Floats
    crossings: Sequence[Crossing]
    tally: Tally
    damage_limit: float
    design_life: float
    method: str
    skipped_count: int
    plates_not_steel: Sequence[str]

    @property
    def point_count(self) -> int:
        """The number of points that were scanned, which is two for each toe."""
        return len(FACES) * self.toes.count

    @property
    def extrapolated_point_count(self) -> int:
        """The number of points that have a hot-spot stress."""
        return len(FACES) * int(self.is_extrapolated.sum())

    @property
    def skipped_point_count(self) -> int:
        """The number of points that the study leaves out."""
        return len(FACES) * self.skipped_count

    def plate_name(self, element: int) -> str:
        """The name of the plate that an element belongs to."""
        return self.mesh.parts[self.mesh.part[element]].name

    @cached_property
    def categories(self) -> Floats:
        """(toes, components) in MPa. A category is infinite for a stress that is not checked."""
        return self.ratings.strengths

    @cached_property
    def damage(self) -> Floats:
        """(toes, faces): the damage of the worse direct stress plus that of the shear, EN 1993-1-9:2005, 8(3)."""
        of_direct_stress = self.tally.damage[..., DIRECT_STRESSES].max(axis=2)
        return of_direct_stress + self.tally.damage[..., SHEAR]

    @cached_property
    def utilisation(self) -> Floats:
        """(toes, faces): the worst of the damage, the fatigue limit and the limit of 1.5 fy on the range.

        The limit of 1.5 fy counts only where it is passed, as it does for a detail.
        """
        of_damage = self.damage / self.damage_limit
        of_fatigue_limit = self.tally.limit_ratio.max(axis=2)
        of_range_limit = (self.tally.largest_range / self.range_limits[:, None]).max(axis=2)
        in_fatigue = np.maximum(of_damage, of_fatigue_limit)
        return np.maximum(in_fatigue, np.where(of_range_limit > 1, of_range_limit, 0.0))

    @cached_property
    def severity(self) -> Floats:
        """(toes, faces, components): the largest range over the category. It ranks the places that have no damage."""
        return self.tally.largest_range / self.categories[:, None]

    def governing_component(self, point: ScanPoint) -> int:
        """The stress that matters most at a point: ACROSS, ALONG or SHEAR.

        It has the most damage, if damage governs there. Next the fatigue limit decides, and last the severity.
        """
        # np.lexsort sorts by its last key first.
        keys = [self.severity[point], self.tally.limit_ratio[point]]
        damage_governs = self.damage[point] / self.damage_limit >= self.utilisation[point]
        if damage_governs:
            keys.append(self.tally.damage[point])
        return int(np.lexsort(keys)[-1])

    @cached_property
    def worst_points(self) -> list[ScanPoint]:
        """The worst point of each line, with the worst line first. Where utilisations are equal, severity decides."""
        severity = self.severity.max(axis=2).round(_SEVERITY_DECIMALS)
        worst_first = np.lexsort((-severity.ravel(), -self.utilisation.ravel()))
        toes, faces = np.divmod(worst_first, len(FACES))
        _, first_of_each_line = np.unique(self.toes.line[toes], return_index=True)
        return [ScanPoint(int(toes[rank]), int(faces[rank])) for rank in np.sort(first_of_each_line)]

    def worst_point_not_refined(self, refined_count: int) -> ScanPoint | None:
        """The worst of all points but the first `refined_count` of `worst_points`, or None if no other is left."""
        utilisation = self.utilisation.copy()
        for point in self.worst_points[:refined_count]:
            utilisation[point] = -1
        if utilisation.max() >= 0:
            toe, face = np.unravel_index(utilisation.argmax(), utilisation.shape)
            return ScanPoint(int(toe), int(face))
        return None
