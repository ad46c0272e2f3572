"""The scan itself: every toe's ranges and damage, and the worst place on each line."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core import InputError
from ...core._arrays import Bools, Floats, Ints
from ...core._errors import within
from ...core._threads import in_threads
from ...geometry import Mesh, Plate
from ...geometry._regions import in_box
from ...geometry._roadway import Roadway
from ...geometry._structure import UNWELDED_COMPRESSION
from ...postproc.welds._categories import categories
from ...postproc.welds._damage import Crossing, Tally, count
from ...postproc.welds._histories import Tracks
from ...postproc.welds._readings import Readings
from ...postproc.welds._recognition import EDGES, Toes, find_toes
from .._stage import Analysis
from .._traffic.driver import TrafficPlan
from .ordinates import TOES, ordinates_of
from .table import ScanTable

FACES = ("top", "bottom")


@dataclass(frozen=True, eq=False)
class Scan:
    """The arrays of `counted` end in (toes, faces, components)."""

    mesh: Mesh
    toes: Toes
    categories: Floats  # (toes, components)
    overridden: Bools
    extrapolated: Bools
    crossings: Sequence[Crossing]
    counted: Tally
    limit: float  # on the damage
    method: str
    positions: int  # nodes that wheels touch
    skipped: int

    @cached_property
    def damage(self) -> Floats:
        """(toes, faces): that of the worse direct stress, with that of the shear. EN 1993-1-9, 8(3)."""
        return self.counted.damage[..., :2].max(axis=2) + self.counted.damage[..., 2]

    @cached_property
    def utilisation(self) -> Floats:
        return np.maximum(self.damage / self.limit, self.counted.over_limit.max(axis=2))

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
    table: ScanTable, traffic: TrafficPlan, crossings: Sequence[Crossing], plates: Sequence[Plate], analysis: Analysis
) -> Scan:
    mesh, everything = analysis.mesh, find_toes(analysis._system, plates)
    kept, taken = in_box(table.box, everything.roots), []
    skipped = np.zeros_like(kept)
    for index, override in enumerate(table.weld):
        with within(f"weld.{index}"):
            taken.append(override._takes(mesh, everything))
        skipped[taken[-1]] = override.skip
    if not (kept := kept & ~skipped).any():
        raise InputError("finds no weld or free edge" + " in the box" * bool(table.box))
    toes = everything.picked(kept)
    readings = Readings.of(mesh, toes)
    found, overridden = categories(mesh, toes, readings.extrapolated), np.zeros(len(toes.kind), bool)
    for override, rows in zip(table.weld, taken, strict=True):
        override._change(found, rows[kept])
        overridden |= rows[kept] & (not override.skip)

    roadway = Roadway.of(mesh, traffic.roadway)
    tracks = Tracks.of(roadway, [own.route for own in crossings], table.step)
    forward = readings.to_toes.shape[0] > len(tracks.nodes) if table.method == "auto" else table.method == "forward"
    strengths = np.tile(found, 2) / (table.gamma_mf * table.gamma_ff)
    compression = np.outer(np.where(np.isin(toes.kind, EDGES), UNWELDED_COMPRESSION, 1.0), np.ones(6))
    with ordinates_of(readings, 6 * roadway.nodes[tracks.nodes] + 2, analysis, forward) as ordinates:

        def of_block(block: int) -> Tally:
            own = slice(TOES * block, TOES * (block + 1))
            middle, bending = np.moveaxis(
                ordinates[block].reshape(len(tracks.nodes), -1, 2, 3)[:, : len(found[own])], 2, 0
            )
            faces = np.stack([middle + bending, middle - bending], axis=2).reshape(len(tracks.nodes), -1)
            shear = np.arange(faces.shape[1]) % 3 == 2
            return count(tracks, crossings, faces, strengths[own].ravel(), shear, compression[own].ravel())

        blocks = []
        for block in in_threads(of_block, range(len(ordinates))):
            analysis._progress("Counting cycles at the welds", len(blocks) / len(ordinates))
            blocks.append(vars(block).values())
    arrays = (np.concatenate(values, axis=-1) for values in zip(*blocks, strict=True))
    counted = Tally(*(values.reshape(*values.shape[:-1], -1, 2, 3) for values in arrays))
    method, limit = "forward" if forward else "reciprocity", traffic.fleet.table.damage_limit
    facts = (limit, method, len(tracks.nodes), int((~kept).sum()))
    return Scan(mesh, toes, found, overridden, readings.extrapolated, crossings, counted, *facts)
