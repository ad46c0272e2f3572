"""A scan as tables, and as a map on the weld lines."""

from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ..codes.base import WELD_STRESSES
from ..codes.lookup import has_named_categories
from .scan import FACES, Scan


def place(scan: Scan, toe: int, face: int, life: float) -> dict[str, Any]:
    mesh, toes, counted, component = scan.mesh, scan.toes, scan.counted, scan.component(toe, face)
    route, damage = scan.crossings[counted.crossing[toe, face, component]].route, float(scan.damage[toe, face])
    plate, other = (mesh.parts[mesh.part[own[toe]]].name for own in (toes.element, toes.other))
    rating = scan.ratings.at(toe, component)
    category_name = {}
    if has_named_categories(scan.code):
        category_name["category_name"] = rating.category if rating else ""
    return {
        "class": str(toes.kind[toe]),
        "plate": plate,
        "welded_to": "" if toes.other[toe] == toes.element[toe] else other,
        "at": toes.roots[toe].round(3) + 0.0,
        "side": toes.onward[toe].round(6) + 0.0,
        "face": FACES[face],
        "stress": WELD_STRESSES[component],
        "category": float(scan.categories[toe, component]),
        **category_name,
        "range": float(counted.ranges[:, toe, face, component].max()),
        "damage": damage,
        "life": life * scan.limit / damage if damage else None,
        "utilisation": float(scan.utilisation[toe, face]),
        "screening": not scan.extrapolated[toe],
        "vehicle": route.vehicle.name,
        "offset": route.offset,
        "direction": route.direction,
        "min_at": float(counted.positions[0, toe, face, component]),
        "max_at": float(counted.positions[1, toe, face, component]),
    }


def point_columns(scan: Scan) -> dict[str, Any]:
    """A row for each face of each toe."""
    toes, names = scan.toes, np.array([part.name for part in scan.mesh.parts])[scan.mesh.part]
    columns: dict[str, Any] = {"class": toes.kind, "plate": names[toes.element], "welded to": names[toes.other]}
    columns |= {f"{axis} [mm]": values for axis, values in zip("xyz", toes.points.T, strict=True)}
    columns |= {f"side {axis}": values for axis, values in zip("xyz", toes.onward.T.round(9), strict=True)}
    columns = {key: values.repeat(2) for key, values in (columns | {"screening": ~scan.extrapolated}).items()}
    columns |= {"face": np.tile(FACES, len(toes.kind)), "damage": scan.damage.ravel()}
    for index, key in enumerate(WELD_STRESSES):
        checked = np.isfinite(scan.categories[:, index]).repeat(2)
        columns[f"{key} category"] = np.where(checked, scan.categories[:, index].repeat(2).astype(object), "")
        columns[f"{key} range [MPa]"] = scan.counted.ranges[..., index].max(axis=0).ravel()
        columns[f"{key} damage"] = scan.counted.damage[..., index].ravel()
    return columns


def at_nodes(scan: Scan, life: float) -> dict[str, Floats]:
    """The worst of the toes at each node; NaN off the welds, and for a life with no end."""
    damage, utilisation = np.full((2, len(scan.mesh.nodes)), np.nan)
    for found, values in ((damage, scan.damage), (utilisation, scan.utilisation)):
        np.fmax.at(found, scan.toes.nodes, values.max(axis=1, keepdims=True))
    years = life * scan.limit / np.where(damage > 0, damage, np.nan)
    return {"weld.damage": damage, "weld.life": years, "weld.utilisation": utilisation}


def write_lines(path: Path, scan: Scan, life: float) -> None:
    import meshio

    nodes, cells = np.unique(np.unique(scan.toes.nodes, axis=0), return_inverse=True)
    cells, values = cells.reshape(-1, 2), {name: own[nodes] for name, own in at_nodes(scan, life).items()}
    ends = cells[:, 0] == cells[:, 1]
    blocks: Any = [own for own in (("line", cells[~ends]), ("vertex", cells[ends, :1])) if len(own[1])]
    meshio.write(path, meshio.Mesh(scan.mesh.nodes[nodes], blocks, values), file_format="vtu")  # pyright: ignore
