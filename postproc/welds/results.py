"""The scan's entry in results.json, its two CSV files, and its fields on the weld lines."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays import Floats, point_as_text
from ..codes.base import WELD_STRESSES
from .places import Place
from .scan import Scan
from .toes import FACES

# results.json and the report list so many of the worst lines, or all the refined ones if those are more.
LISTED_LINES = 20


def line_counts_by_class(places: Sequence[Place]) -> dict[str, int]:
    """The number of lines of each class. `places` has the worst place of each line."""
    return dict(Counter(place.kind for place in places))


def scan_results(scan: Scan, places: Sequence[Place], listed_count: int) -> dict[str, Any]:
    """The entry `weld_scan` of results.json. `places` has the worst place of each line, with the worst line first."""
    return {
        "points": scan.point_count,
        "extrapolated": scan.extrapolated_point_count,
        "lines": len(places),
        "failing": sum(place.fails for place in places),
        "method": scan.method,
        "classes": line_counts_by_class(places),
        "worst": [_place_results(place) for place in places[:listed_count]],
    }


def _place_results(place: Place) -> dict[str, Any]:
    results: dict[str, Any] = {
        "class": place.kind,
        "plate": place.plate,
        "welded_to": place.welded_to,
        "at": place.point,
        "side": place.side,
        "face": place.face,
        "stress": place.stress,
        "category": place.category,
    }
    if place.category_name is not None:
        results["category_name"] = place.category_name
    results |= {
        "range": place.stress_range,
        "damage": place.damage,
        "life": place.life,
        "utilisation": place.utilisation,
        "screening": place.is_screening,
        "vehicle": place.vehicle,
        "offset": place.offset,
        "direction": place.direction,
        "min_at": place.min_at,
        "max_at": place.max_at,
    }
    if place.refined:
        refined = place.refined
        results["refined"] = {**refined.detail_results, "kind": refined.probe_kind, "range": refined.range_by_model}
    return results


def line_columns(places: Sequence[Place]) -> dict[str, Any]:
    """The columns of weld-lines.csv, which has a row for the worst place of each line."""
    columns: dict[str, Any] = {
        "rank": np.arange(len(places)) + 1,
        "class": [place.kind for place in places],
        "plate": [place.plate for place in places],
        "welded to": [place.welded_to for place in places],
        "at [mm]": [point_as_text(place.point) for place in places],
        "side": [point_as_text(place.side) for place in places],
        "face": [place.face for place in places],
        "stress": [place.stress for place in places],
        "category": [place.category for place in places],
    }
    if places[0].category_name is not None:
        columns["category name"] = [place.category_name for place in places]
    return columns | {
        "range [MPa]": [place.stress_range for place in places],
        "damage": [place.damage for place in places],
        "life [years]": [place.life for place in places],
        "utilisation": [place.utilisation for place in places],
        "screening": [place.is_screening for place in places],
        "vehicle": [place.vehicle for place in places],
        "offset [mm]": [place.offset for place in places],
        "direction": [place.direction for place in places],
        "min at [mm]": [place.min_at for place in places],
        "max at [mm]": [place.max_at for place in places],
        "refined utilisation": [place.refined.utilisation if place.refined else None for place in places],
    }


def point_columns(scan: Scan) -> dict[str, Any]:
    """The columns of weld-points.csv, which has a row for each face of each toe."""
    toes = scan.toes
    plate_by_element = np.array([part.name for part in scan.mesh.parts])[scan.mesh.part]
    x, y, z = toes.points.T
    side_x, side_y, side_z = toes.inward.T.round(9)
    columns_by_toe = {
        "class": toes.kind,
        "plate": plate_by_element[toes.element],
        "welded to": plate_by_element[toes.other_element],
        "x [mm]": x,
        "y [mm]": y,
        "z [mm]": z,
        "side x": side_x,
        "side y": side_y,
        "side z": side_z,
        "screening": ~scan.is_extrapolated,
    }
    columns = {heading: values.repeat(len(FACES)) for heading, values in columns_by_toe.items()}
    columns["face"] = np.tile(FACES, toes.count)
    columns["damage"] = scan.damage.ravel()
    for component, stress in enumerate(WELD_STRESSES):
        categories = scan.categories[:, component].repeat(len(FACES))
        is_checked = np.isfinite(categories)
        columns[f"{stress} category"] = np.where(is_checked, categories.astype(object), "")
        columns[f"{stress} range [MPa]"] = scan.tally.largest_range[..., component].ravel()
        columns[f"{stress} damage"] = scan.tally.damage[..., component].ravel()
    return columns


def node_fields(scan: Scan) -> dict[str, Floats]:
    """The damage, the life in years and the utilisation of the worst toe at each node, each (nodes,).

    They are NaN at a node that is on no weld or free edge. A life with no end is NaN too.
    """
    damage = _largest_at_nodes(scan, scan.damage)
    life = scan.design_life * scan.damage_limit / np.where(damage > 0, damage, np.nan)
    return {"weld.damage": damage, "weld.life": life, "weld.utilisation": _largest_at_nodes(scan, scan.utilisation)}


def _largest_at_nodes(scan: Scan, values: Floats) -> Floats:
    """From values (toes, faces) to the largest at each node."""
    largest = np.full(len(scan.mesh.nodes), np.nan)
    np.fmax.at(largest, scan.toes.nodes, values.max(axis=1, keepdims=True))
    return largest


def write_weld_lines(path: Path, scan: Scan) -> None:
    """Write a VTU file that has only the welds and free edges, as lines. The end of a weld is a vertex."""
    import meshio

    edges = np.unique(scan.toes.nodes, axis=0)
    nodes, renumbered_edges = np.unique(edges, return_inverse=True)
    renumbered_edges = renumbered_edges.reshape(-1, 2)
    is_weld_end = renumbered_edges[:, 0] == renumbered_edges[:, 1]
    cells_by_type = {"line": renumbered_edges[~is_weld_end], "vertex": renumbered_edges[is_weld_end, :1]}

    blocks: Any = [(cell_type, cells) for cell_type, cells in cells_by_type.items() if len(cells)]
    fields: Any = {name: values[nodes] for name, values in node_fields(scan).items()}
    meshio.write(path, meshio.Mesh(scan.mesh.nodes[nodes], blocks, fields), file_format="vtu")
