"""A user's own shell mesh, read through meshio."""

import contextlib
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..core import InputError
from ..core._arrays import Bools, Floats, Ints, spell
from ..core._errors import suggest
from ..core._text import read_text
from ._lines import distances_to
from ._locate import candidates, locate, nearest_on
from ._mesh import Mesh, Part, vector_areas
from ._outline import TOLERANCE, upward
from ._points import merge_points

FORMATS = {".msh": "gmsh", ".vtu": "vtu", ".inp": "abaqus"}


@dataclass(frozen=True, eq=False)
class Cells:
    """The shell elements of a file."""

    points: Floats  # (n, 3)
    corners: Ints  # (m, 4); a triangle repeats its third corner
    groups: Mapping[str, Ints]  # elements by name; they may overlap
    warnings: tuple[str, ...]


def read_cells(path: Path, array: str | None) -> Cells:
    """Groups are the file's named sets, or the values of the cell array called `array`."""
    data = _read(path)
    kinds = {block.type for block in data.cells}
    if unknown := sorted(kind for kind in kinds - {"quad", "triangle", "vertex"} if not kind.startswith("line")):
        raise InputError(f"has {unknown[0]} elements; only three- and four-node shells can be used", "file")
    blocks = [index for index, block in enumerate(data.cells) if block.type in ("quad", "triangle")]
    if not blocks:
        raise InputError("has no shell elements", "file")
    corners = np.concatenate([data.cells[index].data[:, [0, 1, 2, -1]] for index in blocks]).astype(np.int64)
    starts = np.cumsum([0, *(len(data.cells[index]) for index in blocks)])

    groups = {}
    for name, sets in data.cell_sets.items():
        found = [
            start + np.asarray(sets[index], dtype=np.int64)
            for index, start in zip(blocks, starts, strict=False)
            if index < len(sets) and sets[index] is not None
        ]
        if not name.startswith("gmsh:") and sum(map(len, found)):
            groups[name] = np.concatenate(found)
    whole = [
        name
        for name, values in data.cell_data.items()
        if values[blocks[0]].dtype.kind in "iu" and values[blocks[0]].ndim == 1
    ]
    if array is not None and array not in data.cell_data:
        raise InputError(f"the file has no cell array '{array}'; {suggest(array, data.cell_data)}", "array")
    if array or (not groups and whole):
        array = array or whole[0]
        values = np.concatenate([np.ravel(data.cell_data[array][index]) for index in blocks])
        named = (
            {tag: name for name, (tag, dimension) in data.field_data.items() if dimension == 2}
            if array == "gmsh:physical"
            else {}
        )
        groups = {named.get(value, f"{value:g}"): np.flatnonzero(values == value) for value in np.unique(values)}
    lines = sum(len(block) for block in data.cells if block.type.startswith("line"))
    warnings = (f"{lines} line elements of {path.name} are left out; give any beams as [[beam]]",) if lines else ()
    points = np.pad(np.asarray(data.points, dtype=float), ((0, 0), (0, 3 - data.points.shape[1])))
    if not np.isfinite(points).all():
        raise InputError("has a coordinate that is not finite", "file")
    return Cells(points, corners, groups or {"all": np.arange(len(corners))}, warnings)


def _read(path: Path) -> Any:
    import meshio

    if path.suffix.lower() not in FORMATS:
        raise InputError(f"must end in one of {', '.join(FORMATS)}", "file")
    try:
        # Its readers print, and the general one ends the process, when a file is damaged.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            source = io.StringIO(read_text(path)[0]) if path.suffix.lower() == ".inp" else str(path)
            return getattr(meshio, FORMATS[path.suffix.lower()]).read(source)
    except (Exception, SystemExit) as error:
        raise InputError(f"{path.name} cannot be read as a mesh ({type(error).__name__}: {error})", "file") from error


def shell_mesh(points: Floats, corners: Ints, part: Ints, parts: tuple[Part, ...]) -> tuple[Mesh, list[str]]:
    """With coincident nodes merged and normals turned to the top face; and warnings. Refuses what cannot be solved."""
    used, corners = np.unique(corners, return_inverse=True)
    nodes, index = merge_points(points[used])
    corners = index[corners].reshape(-1, 4)
    # A quadrilateral that names one node twice is a triangle: turn it so that the pair comes last.
    doubled = corners == np.roll(corners, -1, axis=1)
    corners = np.take_along_axis(
        corners, (np.where(doubled.any(axis=1), doubled.argmax(axis=1) - 2, 0)[:, None] + np.arange(4)) % 4, axis=1
    )
    areas = vector_areas(nodes[corners])
    if (flat := np.linalg.norm(areas, axis=1) < TOLERANCE**2).any():
        raise InputError(
            f"the element at {spell(nodes[corners[flat][0]].mean(axis=0))} has no area; is model.unit right?", "file"
        )
    is_quad = corners[:, 2:3] != corners[:, 3:]
    reversed_corners = np.where(is_quad, corners[:, ::-1], corners[:, [1, 0, 2, 2]])
    mesh = Mesh(
        nodes,
        np.where(np.sum(upward(areas) * areas, axis=1, keepdims=True) < 0, reversed_corners, corners),
        part,
        parts,
    )

    if (folded := np.nanmax(mesh._angles, axis=1) >= 179.9).any():
        raise InputError(f"the element at {spell(mesh._centres[folded][0])} is not convex", "file")
    _, first, counts = np.unique(np.sort(corners, axis=1), axis=0, return_index=True, return_counts=True)
    if (counts > 1).any():
        raise InputError(f"the element at {spell(mesh._centres[first[counts > 1][0]])} is there twice", "file")
    _refuse_cracks(mesh)
    merged = len(used) - len(nodes)
    return mesh, [f"{merged} nodes of the mesh lay on others and were merged with them"] * bool(merged)


def _refuse_cracks(mesh: Mesh) -> None:
    """A free edge that runs along or inside another element is a weld whose nodes do not match."""
    free = mesh._edges.count == 1
    if not free.any():
        return
    ends, owner = mesh.nodes[mesh._edges.nodes[free]], mesh._edges.elements[free].indices
    edge, other = candidates(mesh, np.arange(len(mesh.corners)), ends.mean(axis=1))
    edge, other = edge[other != owner[edge]], other[other != owner[edge]]
    # Beside a short edge the next element is near in any case.
    reach = np.minimum(
        mesh._thickness[other] / 2 + TOLERANCE, np.linalg.norm(ends[edge, 1] - ends[edge, 0], axis=1) / 10
    )
    if (cracked := nearest_on(mesh, other, ends[edge].mean(axis=1)).gaps <= reach).any():
        raise InputError(
            f"the mesh does not conform at {spell(ends[edge[cracked][0]].mean(axis=0))}: a free edge of "
            f"{mesh._names(owner[edge[cracked][:1]])} lies on {mesh._names(other[cracked][:1])} without sharing "
            "its nodes",
            "file",
        )


@dataclass(frozen=True, eq=False)
class Group:
    """One part of an imported mesh, standing in for a plate."""

    mesh: Mesh
    index: int

    @property
    def name(self) -> str:
        return self.mesh.parts[self.index].name

    @property
    def thickness(self) -> float:
        return self.mesh.parts[self.index].thickness

    @cached_property
    def _elements(self) -> Ints:
        return np.flatnonzero(self.mesh.part == self.index)

    @cached_property
    def _bounds(self) -> Floats:
        points = self.mesh.nodes[self.mesh.corners[self._elements]]
        return np.array([points.min(axis=(0, 1)), points.max(axis=(0, 1))])

    @cached_property
    def _plan(self) -> Any:
        return shapely.union_all(shapely.polygons(self.mesh.nodes[self.mesh.corners[self._elements], :2]))

    @property
    def _tilt(self) -> float:
        return float(np.degrees(np.arccos(min(self.mesh._normals[self._elements, 2].min(), 1.0))))

    def _level(self, x: float, y: float) -> float:
        centres = self.mesh._centres[self._elements]
        return float(centres[np.hypot(centres[:, 0] - x, centres[:, 1] - y).argmin(), 2])

    def _distance(self, points: Any) -> Floats:
        return locate(self.mesh, self._elements, np.reshape(points, (-1, 3))).gaps.reshape(np.shape(points)[:-1])

    def _nearest(self, point: Any) -> Floats:
        return locate(self.mesh, self._elements, np.reshape(point, (1, 3))).nearest[0]

    def _normal(self, point: Any) -> Floats:
        return self.mesh._normals[locate(self.mesh, self._elements, np.reshape(point, (1, 3))).elements[0]]

    def _is_on_edge(self, point: Any) -> bool:
        return bool((distances_to(self._edges(self._uses == 1), self._nearest(point)) <= TOLERANCE).any())

    def _welds(self, other: Any) -> Floats:
        return self._edges((self._uses > 0) & (other._uses > 0))

    def _free_edges(self, others: Sequence[Any]) -> Floats:
        return self._edges((self._uses > 0) & (self.mesh._edges.count == 1))

    @cached_property
    def _uses(self) -> Floats:
        """How many of this group's elements have each edge of the mesh."""
        return self.mesh._edges.elements @ (self.mesh.part == self.index)

    def _edges(self, chosen: Bools) -> Floats:
        return self.mesh.nodes[self.mesh._edges.nodes[chosen]]
