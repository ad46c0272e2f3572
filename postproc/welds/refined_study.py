"""The worst points of a scan, as the probes and details of a study that is meshed and solved again."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...core import CodeSource, InputError
from ...core.arrays import as_point
from ...core.validation import read_table
from ...geometry import Structure
from ..probes.kinds import locate_probe
from ..probes.tables import Probe
from .categories import Rating, default_ratings
from .code_sources import category_sources
from .scan import Scan, ScanPoint
from .tables import ScanTable
from .toes import ACROSS, ALONG, DIRECT_STRESSES, EDGE_ENDS, FACES, FREE_EDGES, SHEAR, WELD_ENDS

# Keys and values, as a study file would give them.
StudyKeys: TypeAlias = dict[str, Any]

# In mm either way from the scan's worst point. An edge's peak stress is looked for within this.
_EDGE_SEARCH_DISTANCE = 100.0


class RefinedStudy(NamedTuple):
    """The changes to the study by dotted key, and the sources of each detail's category by the detail's name."""

    changes: StudyKeys
    sources_by_detail: dict[str, Sequence[CodeSource]]


def direct_detail_name(rank: int) -> str:
    """The name of the probe and the detail for the direct stress at a place. The worst place has rank 1."""
    return f"weld {rank}"


def shear_detail_name(rank: int) -> str:
    """The name of the probe and the detail for the shear stress at a place."""
    return f"weld {rank}, shear"


def refined_study(scan: Scan, table: ScanTable, structure: Structure, *, as_points: bool) -> RefinedStudy:
    """The changes, by dotted key, that make a study check the scan's worst places on a finer mesh.

    Each place gets a probe and a detail for its direct stress. Where shear matters too, it gets a second probe and
    detail, whose damage is added. An InputError is raised if a place cannot be read at all.

    Args:
        scan: The finished scan.
        table: The study's `[weld_scan]`.
        structure: The plates that the probes must fit.
        as_points: Read every place at a point, and none as a hot spot or along an edge.
    """
    writer = _TableWriter(scan, table, structure, as_points)
    for rank, point in enumerate(scan.worst_points[: table.refine], 1):
        writer.add_place(rank, point)
    changes = {
        "probe": writer.probes,
        "detail": writer.details,
        "mesh.refine": True,
        "mesh.probe_size": None,
        # The scan counts every cycle, and the second run must count no fewer.
        "traffic.counting": "rainflow",
    }
    return RefinedStudy(changes, writer.sources_by_detail)


class _TableWriter:
    """Collects the `[[probe]]` and `[[detail]]` tables of one place after another."""

    def __init__(self, scan: Scan, table: ScanTable, structure: Structure, as_points: bool) -> None:
        self._scan = scan
        self._table = table
        self._structure = structure
        self._as_points = as_points
        self.probes: list[StudyKeys] = []
        self.details: list[StudyKeys] = []
        self.sources_by_detail: dict[str, Sequence[CodeSource]] = {}

    def add_place(self, rank: int, point: ScanPoint) -> None:
        scan = self._scan
        governing = scan.governing_component(point)
        direct_component = governing
        if governing == SHEAR:
            direct_component = int(scan.severity[point][DIRECT_STRESSES].argmax())
        direct_detail = self._add_probe_and_detail(direct_detail_name(rank), point, direct_component)

        shear_matters = governing == SHEAR or scan.tally.damage[point][SHEAR] != 0
        if shear_matters and scan.code.clauses.with_shear:
            shear_detail = self._add_probe_and_detail(shear_detail_name(rank), point, SHEAR)
            shear_detail["curve"] = "shear"
            is_damage_summed = any(crossing.count for crossing in scan.crossings)
            if is_damage_summed:
                direct_detail["with_shear"] = shear_detail_name(rank)

    def _add_probe_and_detail(self, name: str, point: ScanPoint, component: int) -> StudyKeys:
        """Returns the detail, so that more keys can be put in it."""
        probe = self._best_probe(name, point, component)
        rating = _rating(self._scan, point.toe, component, is_hot_spot="weld" in probe)
        if rating:
            self.sources_by_detail[name] = category_sources(rating, self._scan, self._table)
        detail = {
            "name": name,
            # An infinite strength is refused, and the place is then reported as not refined.
            "category": rating.category if rating else np.inf,
            "code": self._table.code,
            "gamma_mf": self._table.gamma_mf,
            "gamma_ff": self._table.gamma_ff,
            # The scan's categories have their size effect in them already.
            "size_effect": False,
        }
        self.probes.append(probe)
        self.details.append(detail)
        return detail

    def _best_probe(self, name: str, point: ScanPoint, component: int) -> StudyKeys:
        """An edge probe or a hot spot if one fits the plates there, or else a probe at a point."""
        probe = self._edge_or_hot_spot_probe(name, point, component)
        if probe and self._fits(probe):
            return probe
        probe = self._point_probe(name, point, component)
        self._refuse_if_misplaced(probe)
        return probe

    def _edge_or_hot_spot_probe(self, name: str, point: ScanPoint, component: int) -> StudyKeys | None:
        if self._as_points:
            return None
        if self._scan.toes.kind[point.toe] in FREE_EDGES:
            return self._edge_probe(name, point)
        # An imported mesh stays as it is, and a hot spot on a coarse one would be too low.
        stays_too_coarse = self._structure.mesh and not self._scan.is_extrapolated[point.toe]
        if component == ACROSS and not stays_too_coarse:
            return self._hot_spot_probe(name, point)
        return None

    def _edge_probe(self, name: str, point: ScanPoint) -> StudyKeys:
        toes = self._scan.toes
        on_edge = toes.weld_points[point.toe]
        return {
            "kind": "edge",
            "at": as_point(on_edge),
            "plate": self._scan.plate_name(toes.element[point.toe]),
            "box": [as_point(on_edge - _EDGE_SEARCH_DISTANCE), as_point(on_edge + _EDGE_SEARCH_DISTANCE)],
            "compression": self._table.compression_at_edges,
            "name": name,
        }

    def _hot_spot_probe(self, name: str, point: ScanPoint) -> StudyKeys | None:
        """A probe names its weld by the two plates. So there is none along a joint between plates of one name."""
        toes = self._scan.toes
        kind = toes.kind[point.toe]
        plate = self._scan.plate_name(toes.element[point.toe])
        other_plate = self._scan.plate_name(toes.other_element[point.toe])
        if plate == other_plate and kind not in WELD_ENDS:
            return None
        return {
            "weld": [plate, other_plate],
            "at": as_point(toes.weld_points[point.toe]),
            "side": as_point(toes.inward[point.toe]),
            "principal": kind in WELD_ENDS,
            "rule": "iiw-b" if kind in EDGE_ENDS else "iiw-a",
            "face": FACES[point.face],
            "compression": 1.0,
            "name": name,
        }

    def _point_probe(self, name: str, point: ScanPoint, component: int) -> StudyKeys:
        toes = self._scan.toes
        element = toes.element[point.toe]
        inward = toes.inward[point.toe]
        along_weld = np.cross(self._scan.mesh.normals[element], inward)
        is_free_edge = toes.kind[point.toe] in FREE_EDGES
        return {
            "at": as_point(toes.points[point.toe]),
            "plate": self._scan.plate_name(element),
            "direction": as_point(along_weld if component == ALONG else inward),
            "side": as_point(inward),
            "face": FACES[point.face],
            "compression": self._table.compression_at_edges if is_free_edge else 1.0,
            "shear": component == SHEAR,
            "name": name,
        }

    def _refuse_if_misplaced(self, probe: StudyKeys) -> None:
        locate_probe(read_table(Probe, probe, ""), self._structure)

    def _fits(self, probe: StudyKeys) -> bool:
        try:
            self._refuse_if_misplaced(probe)
        except InputError:
            return False
        return True


def _rating(scan: Scan, toe: int, component: int, *, is_hot_spot: bool) -> Rating | None:
    """The study's own category, or else the code's for the kind of stress that the probe reads."""
    if scan.is_overridden[toe]:
        rating = scan.ratings.at(toe, component)
    else:
        this_toe = np.array([toe])
        ratings = default_ratings(
            scan.code,
            scan.mesh,
            scan.toes.picked(this_toe),
            extrapolated=np.array([is_hot_spot]),
            tapered=scan.is_tapered[this_toe],
        )
        rating = ratings.at(0, component)
    return rating
