"""The scan itself: every toe's ranges and damage, and the worst place on each line."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints
from ...core.errors import within
from ...core.threads import in_threads
from ...core.words import some_names
from ...geometry import Mesh, Plate
from ...geometry.regions import in_box
from ...geometry.roadway import Roadway
from ..codes import DesignCode
from ..codes.base import WELD_STRESSES
from ..codes.eurocode.range_limit import range_limit, weakest_steel
from ..codes.eurocode.strengths import Basis
from ..stage.interface import Analysis
from ..traffic.driver import TrafficPlan
from .categories import Rating, Ratings, default_ratings
from .damage import Crossing, Tally, Together, count
from .histories import Tracks
from .ordinates import TOES, ordinates_of
from .readings import Readings
from .recognition import EDGES, Toes, find_toes
from .strengths import Strengths
from .tables import ScanTable

FACES = ("top", "bottom")


@dataclass(frozen=True, eq=False)
class Scan:
    """The arrays of `counted` end in (toes, faces, components)."""

    mesh: Mesh
    toes: Toes
    code: DesignCode
    ratings: Ratings
    overridden: Bools  # the study gives it a category
    tapered: Bools
    extrapolated: Bools
    range_limits: Floats  # (toes, components): 1.5 fy, or that over √3; infinite under another code
    crossings: Sequence[Crossing]
    counted: Tally
    limit: float  # on the damage
    method: str
    positions: int  # nodes that wheels touch
    skipped: int
    not_steel: Sequence[str]  # the plates that are left out for that

    @cached_property
    def categories(self) -> Floats:
        """(toes, components): in MPa, and infinite for a stress that is not checked."""
        return self.ratings.strengths

    @cached_property
    def damage(self) -> Floats:
        """(toes, faces): that of the worse direct stress, with that of the shear, as in EN 1993-1-9, 8(3)."""
        return self.counted.damage[..., :2].max(axis=2) + self.counted.damage[..., 2]

    @cached_property
    def utilisation(self) -> Floats:
        """(toes, faces). The limit of 1.5 fy counts only where it is passed, as it does for a detail."""
        over_yield = (self.counted.ranges.max(axis=0) / self.range_limits[:, None]).max(axis=2)
        in_fatigue = np.maximum(self.damage / self.limit, self.counted.over_limit.max(axis=2))
        return np.maximum(in_fatigue, np.where(over_yield > 1, over_yield, 0.0))

    @cached_property
    def severity(self) -> Floats:
        """(toes, faces, components): the largest range over the category. It ranks places that have no damage."""
        return self.counted.ranges.max(axis=0) / self.categories[:, None]

    def component(self, toe: int, face: int) -> int:
        own = (self.severity, self.counted.over_limit, self.counted.damage)
        by_damage = self.damage[toe, face] / self.limit >= self.utilisation[toe, face]
        return int(np.lexsort([values[toe, face] for values in own[: 2 + int(by_damage)]])[-1])

    @cached_property
    def worst(self) -> Ints:
        """(lines, 2): the toe and the face of each line's worst place, worst first."""
        order = np.lexsort((-self.severity.max(axis=2).ravel().round(6), -self.utilisation.ravel()))
        first = np.sort(np.unique(self.toes.line[order // 2], return_index=True)[1])
        return np.column_stack(np.divmod(order[first], 2))

    def worst_beside(self, count: int) -> tuple[int, int] | None:
        """The worst toe and face but the worst places of the first `count` lines."""
        left = self.utilisation.copy()
        left[tuple(self.worst[:count].T)] = -1
        toe, face = np.unravel_index(left.argmax(), left.shape)
        return (int(toe), int(face)) if left.max() >= 0 else None


def scan(
    table: ScanTable,
    traffic: TrafficPlan,
    crossings: Sequence[Crossing],
    plates: Sequence[Plate],
    basis: Basis,
    analysis: Analysis,
) -> Scan:
    mesh, everything = analysis.mesh, find_toes(analysis.system, plates)
    kept, taken = in_box(table.box, everything.roots), []
    skipped = np.zeros_like(kept)
    for index, override in enumerate(table.weld):
        with within(f"weld.{index}"):
            taken.append(override.takes(mesh, everything))
        skipped[taken[-1]] = override.skip
    kept &= ~skipped
    skipped_count = int((~kept).sum())
    on_steel = np.array([part.material.is_steel for part in mesh.parts])[mesh.part[everything.element]]
    not_steel = [mesh.parts[index].name for index in np.unique(mesh.part[everything.element[kept & ~on_steel]])]
    kept &= on_steel
    if not kept.any():
        where = " in the box" if table.box else ""
        but = f", except on {some_names(not_steel)}, whose modulus is not steel's" if not_steel else ""
        raise InputError(f"finds no weld or free edge{where}{but}")
    toes = everything.picked(kept)
    readings = Readings.of(mesh, toes)
    overridden, tapered = np.zeros((2, len(toes.kind)), bool)
    for override, rows in zip(table.weld, taken, strict=True):
        tapered |= rows[kept] & override.tapered
    code = traffic.fleet.code
    ratings = default_ratings(code, mesh, toes, extrapolated=readings.extrapolated, tapered=tapered)
    for override, rows in zip(table.weld, taken, strict=True):
        for stress, category in override.categories.items():
            ratings = ratings.changed(rows[kept], stress, Rating.of(code, category, stress))
            overridden |= rows[kept]
    _refuse_toes_with_no_check(ratings, toes, crossings)

    roadway = Roadway.of(mesh, traffic.roadway)
    tracks = Tracks.of(roadway, [own.route for own in crossings], table.step)
    forward = readings.to_toes.shape[0] > len(tracks.nodes) if table.method == "auto" else table.method == "forward"
    curves = [rating.curve if rating else None for rating in ratings.listed]
    strength_by_rating = Strengths.of(curves, table.gamma_mf * table.gamma_ff)
    on_both_faces = np.tile(ratings.index, 2)
    compression = np.outer(np.where(np.isin(toes.kind, EDGES), table.compression_at_edges, 1.0), np.ones(6))
    fleet = traffic.fleet
    together = Together(fleet.trains_at_once, fleet.meetings, fleet.lorry_with_train == "all")
    with ordinates_of(readings, 6 * roadway.nodes[tracks.nodes] + 2, analysis, forward) as ordinates:

        def of_block(block: int) -> Tally:
            own = slice(TOES * block, TOES * (block + 1))
            middle, bending = np.moveaxis(
                ordinates[block].reshape(len(tracks.nodes), -1, 2, 3)[:, : len(on_both_faces[own])], 2, 0
            )
            faces = np.stack([middle + bending, middle - bending], axis=2).reshape(len(tracks.nodes), -1)
            strengths = strength_by_rating.picked(on_both_faces[own].ravel())
            return count(tracks, crossings, together, faces, strengths, compression[own].ravel())

        blocks = []
        for block in in_threads(of_block, range(len(ordinates))):
            analysis.progress("Counting cycles at the welds", len(blocks) / len(ordinates))
            blocks.append(vars(block).values())
    arrays = (np.concatenate(values, axis=-1) for values in zip(*blocks, strict=True))
    counted = Tally(*(values.reshape(*values.shape[:-1], -1, 2, 3) for values in arrays))
    return Scan(
        mesh=mesh,
        toes=toes,
        code=code,
        ratings=ratings,
        overridden=overridden,
        tapered=tapered,
        extrapolated=readings.extrapolated,
        range_limits=_range_limits(table, mesh, basis)[mesh.part[toes.element]],
        crossings=crossings,
        counted=counted,
        limit=traffic.fleet.table.damage_limit,
        method="forward" if forward else "reciprocity",
        positions=len(tracks.nodes),
        skipped=skipped_count,
        not_steel=not_steel,
    )


def _refuse_toes_with_no_check(ratings: Ratings, toes: Toes, crossings: Sequence[Crossing]) -> None:
    """Such a toe would have a utilisation of 0, and would look safe."""
    has_no_direct_stress = ~ratings.is_checked[:, :2].any(axis=1)
    if has_no_direct_stress.any():
        kind = toes.kind[has_no_direct_stress][0]
        raise InputError(f"gives the class '{kind}' no category; give one in [[weld_scan.weld]], or skip it", "code")
    if ratings.lacks_a_fatigue_limit and not any(crossing.count for crossing in crossings):
        raise InputError("needs a damage model in [traffic], since some of the code's curves have no fatigue limit")


def _range_limits(table: ScanTable, mesh: Mesh, basis: Basis) -> Floats:
    """(parts, components). The limit is a rule of the Eurocode, so another code has none."""
    if not table.is_eurocode:
        return np.full((len(mesh.parts), len(WELD_STRESSES)), np.inf)
    strengths = [
        basis.known_strength(part.material, part.thickness) or weakest_steel(part.thickness) for part in mesh.parts
    ]
    return np.array([[range_limit(fy, shear=key == "shear") for key in WELD_STRESSES] for fy in strengths])
