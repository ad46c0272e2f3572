"""The worst places of a scan as probes and details of a study that is meshed and solved again."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...core import InputError
from ...core.arrays import as_point
from ...core.validation import read_table
from ...geometry import Structure
from ..codes.base import Category
from ..probes.kinds import locate_probe
from ..probes.tables import Probe
from .categories import default_ratings
from .recognition import EDGE_ENDS, EDGES, ENDS
from .scan import FACES, Scan
from .tables import ScanTable

# mm either way from the scan's worst point, within which an edge's peak is looked for.
_REACH = 100.0


def refined_tables(scan: Scan, table: ScanTable, structure: Structure, plain: bool) -> dict[str, Any]:
    """Each place is named after its rank. Where shear does damage too, that is a detail of its own, and is added.

    With `plain`, all are read at a point.
    """
    probes, details = [], []
    # The scan's categories have their size effect in them already.
    factors = {"code": table.code, "gamma_mf": table.gamma_mf, "gamma_ff": table.gamma_ff, "size_effect": False}
    for rank, (toe, face) in enumerate(scan.worst[: table.refine].tolist(), 1):
        name, damage, own = f"weld {rank}", scan.counted.damage[toe, face], scan.component(toe, face)
        direct = own if own < 2 else int(scan.severity[toe, face, :2].argmax())
        with_shear = bool(scan.code.clauses.with_shear and (damage[2] or own == 2))
        for component, title in ((direct, name), *[(2, f"{name}, shear")] * with_shear):
            choices = list(_probes(scan, toe, face, component, at_edges=table.compression_at_edges))
            # An imported mesh stays as it is, and a hot spot on a coarse one would be too low.
            if plain or (structure.mesh and "weld" in choices[0] and not scan.extrapolated[toe]):
                choices = choices[-1:]
            probe = next(own for own in choices if _fits(own | {"name": title}, structure))
            probes.append(probe | {"name": title})
            details.append({"name": title, "category": _category(scan, toe, component, "weld" in probe), **factors})
        if with_shear:
            details[-1]["curve"] = "shear"
            details[-2] |= {"with_shear": details[-1]["name"]} if any(own.count for own in scan.crossings) else {}
    # The scan counts every cycle, and the closer look must count no fewer.
    return {
        "probe": probes,
        "detail": details,
        "mesh.refine": True,
        "mesh.probe_size": None,
        "traffic.counting": "rainflow",
    }


def _probes(scan: Scan, toe: int, face: int, component: int, *, at_edges: float) -> Iterator[dict[str, Any]]:
    """The best kind of probe first, and a plain point last. `at_edges` is the share of compression at an edge."""
    mesh, toes = scan.mesh, scan.toes
    plate, other = (mesh.parts[mesh.part[own[toe]]].name for own in (toes.element, toes.other))
    root, onward, kind = toes.roots[toe], toes.onward[toe], toes.kind[toe]
    common = {"face": FACES[face], "compression": at_edges if kind in EDGES else 1.0}
    if kind in EDGES:
        box = [as_point(root - _REACH), as_point(root + _REACH)]
        yield {"kind": "edge", "at": as_point(root), "plate": plate, "box": box, "compression": at_edges}
    elif component == 0 and (plate != other or kind in ENDS):
        yield {
            "weld": [plate, other],
            "at": as_point(root),
            "side": as_point(onward),
            "principal": kind in ENDS,
            "rule": "iiw-b" if kind in EDGE_ENDS else "iiw-a",
            **common,
        }
    direction = onward if component != 1 else np.cross(mesh.normals[toes.element[toe]], onward)
    point = {
        "at": as_point(toes.points[toe]),
        "plate": plate,
        "direction": as_point(direction),
        "side": as_point(onward),
    }
    yield point | common | {"shear": component == 2}


def _fits(probe: dict[str, Any], structure: Structure) -> bool:
    try:
        locate_probe(read_table(Probe, probe, ""), structure)
    except InputError:
        if "direction" in probe:
            raise
        return False
    return True


def _category(scan: Scan, toe: int, component: int, extrapolated: bool) -> Category:
    """The study's own, or else the code's for the kind of stress that the probe reads."""
    if scan.overridden[toe]:
        rating = scan.ratings.at(toe, component)
    else:
        one = np.array([toe])
        ratings = default_ratings(
            scan.code,
            scan.mesh,
            scan.toes.picked(one),
            extrapolated=np.array([extrapolated]),
            tapered=scan.tapered[one],
        )
        rating = ratings.at(0, component)
    # An infinite strength is refused, and the place is then reported as not refined.
    return rating.category if rating else np.inf
