"""One point of a scan, described as the report and the results show it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...core.arrays import Floats
from ..codes.base import WELD_STRESSES, Category
from ..codes.lookup import has_named_categories
from .scan import Scan, ScanPoint
from .toes import FACES


@dataclass(frozen=True)
class Refined:
    """What the second run, on a finer mesh, gives at a place.

    Attributes:
        detail_results: The entry of its governing detail in that run's results.
        probe_kind: The kind of probe that the detail was read with.
        range_by_model: That probe's effective range in MPa, by load model.
    """

    detail_results: Mapping[str, Any]
    probe_kind: str
    range_by_model: Mapping[str, float]

    @property
    def utilisation(self) -> float:
        """That of the governing detail."""
        return self.detail_results["utilisation"]


@dataclass(frozen=True, eq=False)
class Place:
    """One face of one toe, with its governing stress.

    Attributes:
        kind: The name of the joint's class.
        plate: The name of the plate that it lies on.
        welded_to: The name of the plate that is welded to it. It is empty at a free edge.
        point: (3,), on the weld, in mm.
        side: (3,), the unit vector from the weld into the plate.
        face: "top" or "bottom".
        stress: The governing stress: "across", "along" or "shear".
        category: The strength of that stress at two million cycles, in MPa.
        category_name: What the code calls that category. It is None if the code's categories have no names.
        stress_range: The largest range of that stress, in MPa.
        damage: That of the worse direct stress plus that of the shear.
        life: In years. It is None if there is no damage.
        utilisation: On the scan's own mesh.
        is_screening: The mesh is too coarse for a hot-spot stress here.
        vehicle: The name of the vehicle that gives the largest range.
        offset: Its y, in mm.
        direction: "+x" or "-x".
        min_at: The x in mm of its front axle at the least stress.
        max_at: The same at the greatest stress.
        refined: What the second run gives, if this place is in it.
    """

    kind: str
    plate: str
    welded_to: str
    point: Floats
    side: Floats
    face: str
    stress: str
    category: float
    category_name: Category | None
    stress_range: float
    damage: float
    life: float | None
    utilisation: float
    is_screening: bool
    vehicle: str
    offset: float
    direction: str
    min_at: float
    max_at: float
    refined: Refined | None = None

    @property
    def fails(self) -> bool:
        """Whether it fails on the scan's own mesh."""
        return self.utilisation > 1


def place_at(scan: Scan, point: ScanPoint) -> Place:
    """Describe one point of a scan."""
    toes = scan.toes
    toe = point.toe
    component = scan.governing_component(point)
    governing = (toe, point.face, component)
    route = scan.crossings[scan.tally.crossing_index[governing]].route
    damage = float(scan.damage[point])
    is_welded = toes.other_element[toe] != toes.element[toe]
    return Place(
        kind=str(toes.kind[toe]),
        plate=scan.plate_name(toes.element[toe]),
        welded_to=scan.plate_name(toes.other_element[toe]) if is_welded else "",
        # Adding 0.0 turns -0.0 into 0.0.
        point=toes.weld_points[toe].round(3) + 0.0,
        side=toes.inward[toe].round(6) + 0.0,
        face=FACES[point.face],
        stress=WELD_STRESSES[component],
        category=float(scan.categories[toe, component]),
        category_name=_category_name(scan, toe, component),
        stress_range=float(scan.tally.largest_range[governing]),
        damage=damage,
        life=scan.design_life * scan.damage_limit / damage if damage else None,
        utilisation=float(scan.utilisation[point]),
        is_screening=not scan.is_extrapolated[toe],
        vehicle=route.vehicle.name,
        offset=route.offset,
        direction=route.direction,
        min_at=float(scan.tally.min_at[governing]),
        max_at=float(scan.tally.max_at[governing]),
    )


def _category_name(scan: Scan, toe: int, component: int) -> Category | None:
    if not has_named_categories(scan.code):
        return None
    rating = scan.ratings.at(toe, component)
    return rating.category if rating else ""
