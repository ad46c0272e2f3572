"""Carries out a scan: chooses the toes, gives them their categories, and counts the cycles at each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core import InputError
from ...core.arrays import Bools, Floats
from ...core.errors import within
from ...core.threads import in_threads
from ...core.words import some_names
from ...geometry import Mesh, Structure
from ...geometry.regions import in_box
from ...geometry.roadway import Roadway
from ..codes import DesignCode
from ..codes.base import WELD_STRESSES
from ..codes.eurocode.range_limit import range_limit, weakest_steel
from ..codes.eurocode.strengths import Basis
from ..stage.interface import Analysis
from ..traffic.records import TrafficPlan
from .categories import Rating, Ratings, default_ratings
from .crossings import Crossing
from .damage import Tally, tally_of
from .histories import AxleForces, InfluenceLines
from .meetings import Coincidence
from .ordinates import TOES_PER_BLOCK, ordinates_of
from .readings import Readings, readings_of
from .recognition import find_toes
from .scan import Scan
from .strengths import Strengths
from .tables import Override, ScanTable
from .toes import DIRECT_STRESSES, FACES, FREE_EDGES, Toes

# The position of uz among a node's six degrees of freedom.
_UZ = 2


@dataclass(frozen=True)
class PlannedScan:
    """What is known of a scan before meshing.

    Attributes:
        table: The study's `[weld_scan]`.
        traffic: The plan of its `[traffic]`.
        crossings: The vehicles that cross the model.
        structure: The model's plates.
        basis: The yield strengths, for the limit on the range.
    """

    table: ScanTable
    traffic: TrafficPlan
    crossings: Sequence[Crossing]
    structure: Structure
    basis: Basis


@dataclass(frozen=True, eq=False)
class _Scope:
    """The toes that are scanned, and what is left out.

    Attributes:
        toes: The toes that are scanned.
        overrides: Each `[[weld_scan.weld]]` in the study's order, with a mask (toes,) of those that it matches.
        skipped_count: The number of toes that lie outside the study's box, or that it skips.
        plates_not_steel: The names of the plates that are left out because they are not steel.
    """

    toes: Toes
    overrides: Sequence[tuple[Override, Bools]]
    skipped_count: int
    plates_not_steel: Sequence[str]

    @property
    def is_tapered(self) -> Bools:
        """(toes,), true where the study says that a thickness step is tapered."""
        is_tapered = np.zeros(self.toes.count, bool)
        for override, is_matched in self.overrides:
            if override.tapered:
                is_tapered |= is_matched
        return is_tapered

    @property
    def is_overridden(self) -> Bools:
        """(toes,), true where the study gives a category for any stress."""
        is_overridden = np.zeros(self.toes.count, bool)
        for override, is_matched in self.overrides:
            if override.categories:
                is_overridden |= is_matched
        return is_overridden


def scan_welds(planned: PlannedScan, analysis: Analysis) -> Scan:
    """Work out the fatigue of every weld and free edge that the study does not leave out."""
    mesh = analysis.mesh
    table = planned.table
    fleet = planned.traffic.fleet
    scope = _scope_of(table, mesh, find_toes(analysis.system, planned.structure.plates))
    toes = scope.toes
    readings = readings_of(mesh, toes)
    ratings = _ratings_in(scope, fleet.code, mesh, readings)
    _refuse_toes_with_no_check(ratings, toes, planned.crossings)

    roadway = Roadway.of(mesh, planned.traffic.roadway)
    axle_forces = AxleForces.of(roadway, [crossing.route for crossing in planned.crossings], table.step)
    loaded_dofs = 6 * roadway.nodes[axle_forces.nodes] + _UZ
    method = table.method
    if method == "auto":
        # The method that needs fewer solves is taken.
        method = "forward" if readings.row_count > len(loaded_dofs) else "reciprocity"

    counter = _BlockCounter(planned, toes, ratings, axle_forces)
    with ordinates_of(readings, loaded_dofs, analysis, forward=method == "forward") as ordinates:
        tally = counter.tally_of_all_blocks(ordinates, analysis)
    return Scan(
        mesh=mesh,
        toes=toes,
        code=fleet.code,
        ratings=ratings,
        is_overridden=scope.is_overridden,
        is_tapered=scope.is_tapered,
        is_extrapolated=readings.is_extrapolated,
        range_limits=_range_limits(table, mesh, planned.basis)[mesh.part[toes.element]],
        crossings=planned.crossings,
        tally=tally,
        damage_limit=fleet.table.damage_limit,
        design_life=fleet.table.life,
        method=method,
        skipped_count=scope.skipped_count,
        plates_not_steel=scope.plates_not_steel,
    )


def _scope_of(table: ScanTable, mesh: Mesh, all_toes: Toes) -> _Scope:
    is_in_box = in_box(table.box, all_toes.weld_points)
    is_skipped = np.zeros(all_toes.count, bool)
    matches = []
    for index, override in enumerate(table.weld):
        with within(f"weld.{index}"):
            is_matched = override.matches(mesh, all_toes)
        # A later entry goes before an earlier one, so it can also take back a skip.
        is_skipped[is_matched] = override.skip
        matches.append((override, is_matched))
    is_wanted = is_in_box & ~is_skipped

    part_by_toe = mesh.part[all_toes.element]
    is_steel = np.array([part.material.is_steel for part in mesh.parts])[part_by_toe]
    plates_not_steel = [mesh.parts[part].name for part in np.unique(part_by_toe[is_wanted & ~is_steel])]
    is_scanned = is_wanted & is_steel
    if not is_scanned.any():
        message = "finds no weld or free edge"
        if table.box:
            message += " in the box"
        if plates_not_steel:
            message += f", except on {some_names(plates_not_steel)}, whose Young's modulus is not that of steel"
        raise InputError(message)
    return _Scope(
        toes=all_toes.picked(is_scanned),
        overrides=[(override, is_matched[is_scanned]) for override, is_matched in matches],
        skipped_count=int((~is_wanted).sum()),
        plates_not_steel=plates_not_steel,
    )


def _ratings_in(scope: _Scope, code: DesignCode, mesh: Mesh, readings: Readings) -> Ratings:
    """The code's categories, changed by each of the study's entries in turn."""
    ratings = default_ratings(code, mesh, scope.toes, extrapolated=readings.is_extrapolated, tapered=scope.is_tapered)
    for override, is_matched in scope.overrides:
        for stress, category in override.categories.items():
            ratings = ratings.changed(is_matched, stress, Rating.of(code, category, stress))
    return ratings


def _refuse_toes_with_no_check(ratings: Ratings, toes: Toes, crossings: Sequence[Crossing]) -> None:
    """Such a toe would have a utilisation of 0, and would look safe."""
    has_no_direct_stress = ~ratings.is_checked[:, DIRECT_STRESSES].any(axis=1)
    if has_no_direct_stress.any():
        kind = toes.kind[has_no_direct_stress][0]
        raise InputError(
            f"has no category for the class '{kind}'. Give a category in [[weld_scan.weld]], or skip that class", "code"
        )
    if ratings.lacks_a_fatigue_limit and not any(crossing.count for crossing in crossings):
        raise InputError(
            "needs a damage model in [traffic], because some of the code's S-N curves have no fatigue limit"
        )


class _BlockCounter:
    """Counts the cycles at one block of toes after another."""

    def __init__(self, planned: PlannedScan, toes: Toes, ratings: Ratings, axle_forces: AxleForces) -> None:
        table = planned.table
        fleet = planned.traffic.fleet
        self._crossings = planned.crossings
        self._axle_forces = axle_forces
        self._coincidence = Coincidence(
            trains_at_once=fleet.trains_at_once,
            meeting_share=fleet.meetings,
            lorry_with_train=fleet.lorry_with_train == "all",
        )
        curves = [rating.curve if rating else None for rating in ratings.listed]
        self._strength_by_rating = Strengths.of(curves, table.gamma_mf * table.gamma_ff)

        # These two are (toes, faces, components).
        self._shape = (toes.count, len(FACES), len(WELD_STRESSES))
        self._rating_indices = np.broadcast_to(ratings.index[:, None, :], self._shape)
        share_by_toe = np.where(np.isin(toes.kind, FREE_EDGES), table.compression_at_edges, 1.0)
        self._compression_shares = np.broadcast_to(share_by_toe[:, None, None], self._shape)

    def tally_of_all_blocks(self, ordinates: Floats, analysis: Analysis) -> Tally:
        """From ordinates (blocks, nodes, rows in a block) to a tally with arrays of (toes, faces, components)."""
        block_count = len(ordinates)
        tallies: list[Tally] = []
        for tally in in_threads(lambda block: self._tally_of_block(block, ordinates[block]), range(block_count)):
            analysis.progress("Counting cycles at the welds", len(tallies) / block_count)
            tallies.append(tally)
        return Tally.joined(tallies, self._shape)

    def _tally_of_block(self, block: int, ordinates: Floats) -> Tally:
        toes = slice(TOES_PER_BLOCK * block, TOES_PER_BLOCK * (block + 1))
        rating_indices = self._rating_indices[toes]
        on_faces = _ordinates_on_faces(ordinates, toe_count=len(rating_indices))
        lines = InfluenceLines(self._axle_forces, on_faces, self._compression_shares[toes].ravel())
        strengths = self._strength_by_rating.picked(rating_indices.ravel())
        return tally_of(lines, strengths, self._crossings, self._coincidence)


def _ordinates_on_faces(ordinates: Floats, toe_count: int) -> Floats:
    """Turn a block's membrane and bending stresses into those on the top and bottom faces, (nodes, 6 * toe_count)."""
    node_count = len(ordinates)
    by_toe = ordinates.reshape(node_count, -1, 2, len(WELD_STRESSES))
    membrane = by_toe[:, :toe_count, 0]
    bending = by_toe[:, :toe_count, 1]
    return np.stack([membrane + bending, membrane - bending], axis=2).reshape(node_count, -1)


def _range_limits(table: ScanTable, mesh: Mesh, basis: Basis) -> Floats:
    """(parts, components) in MPa, by EN 1993-1-9:2005, 8(1). It is a rule of the Eurocode, so another code has none."""
    if not table.is_eurocode:
        return np.full((len(mesh.parts), len(WELD_STRESSES)), np.inf)
    limits = []
    for part in mesh.parts:
        fy = basis.known_strength(part.material, part.thickness) or weakest_steel(part.thickness)
        limits.append([range_limit(fy, shear=stress == "shear") for stress in WELD_STRESSES])
    return np.array(limits)
