"""Static loads as consistent nodal forces."""

from typing import Self

import numpy as np
from pydantic import model_validator

from ..core import InputError, Table
from ..core._arrays import Floats, Ints
from ..core._table import Name
from ..core._units import Flag, Forces, Moments, Stress
from ..geometry import Mesh
from ..geometry._regions import Box, Selection
from ._shell import Shells

GRAVITY = 9.81  # m/s2


class Load(Table):
    """A `[[load]]`. Loads with the same `case` act together."""

    case: Name
    box: Box | None = None
    plates: tuple[str, ...] | None = None
    force: Forces | None = None
    moment: Moments | None = None
    pressure: Stress | None = None
    self_weight: Flag = False

    @model_validator(mode="after")
    def _loads_something(self) -> Self:
        if self.force is None and self.moment is None and not self._needs_faces:
            raise InputError("give a force, a moment, a pressure, or self_weight = true")
        if self.box is None and not self.plates and (self.force or self.moment or self.pressure is not None):
            raise InputError("say where the load acts, by a box or by plates", "box")
        return self

    @property
    def _needs_faces(self) -> bool:
        return self.pressure is not None or self.self_weight


def nodal_loads(mesh: Mesh, load: Load, selection: Selection) -> Floats:
    """(nodes, 6). A positive pressure pushes on the top face; weight acts along -z."""
    totals = np.r_[load.force or (0, 0, 0), load.moment or (0, 0, 0)]
    loads = np.outer(even_shares(mesh, selection), totals)
    if load._needs_faces:
        tractions = -(load.pressure or 0.0) * mesh._normals
        if load.self_weight:
            tractions[:, 2] -= mesh._material("density") * 1e-9 * GRAVITY * mesh._thickness
        loads[:, :3] += integrate_over(mesh, selection.elements, tractions)
    return loads


def even_shares(mesh: Mesh, selection: Selection) -> Floats:
    """Each node's share (nodes,) of a total spread evenly over the faces, else the edges, else the nodes."""
    if len(selection.elements):
        shares = integrate_over(mesh, selection.elements, np.ones((len(mesh.corners), 1)))[:, 0]
    elif len(selection.edges):
        lengths = np.linalg.norm(np.diff(mesh.nodes[selection.edges], axis=1)[:, 0], axis=1)
        shares = np.bincount(selection.edges.ravel(), np.repeat(lengths, 2), minlength=len(mesh.nodes))
    else:
        shares = np.bincount(selection.nodes, minlength=len(mesh.nodes))
    return shares / shares.sum()


def integrate_over(mesh: Mesh, elements: Ints, densities: Floats) -> Floats:
    """Nodal values (nodes, c) that stand for `densities` (all elements, c) per unit area on the chosen elements."""
    totals = np.zeros((len(mesh.nodes), densities.shape[1]))
    for chosen, nodes in mesh._blocks(elements):
        np.add.at(totals, nodes, Shells.of(mesh, chosen, nodes).nodal_areas[..., None] * densities[chosen, None])
    return totals


def resultant(mesh: Mesh, loads: Floats) -> Floats:
    """The force, and the moment about the origin, (..., 6) of nodal loads (..., nodes, 6)."""
    moments = loads[..., 3:] + np.cross(mesh.nodes, loads[..., :3])
    return np.concatenate([loads[..., :3].sum(axis=-2), moments.sum(axis=-2)], axis=-1)


def imbalance(mesh: Mesh, loads: Floats, reactions: Floats) -> float:
    """What loads and reactions (nodes, 6) leave unbalanced, over the sum of the loads' magnitudes."""
    arm = float(np.linalg.norm(np.ptp(mesh.nodes, axis=0)))
    total = resultant(mesh, loads + reactions)
    total[3:] -= np.cross(mesh.nodes.mean(axis=0), total[:3])
    weights = np.repeat([1.0, 1 / arm], 3)
    applied = np.linalg.norm(loads * weights, axis=1).sum()
    return float(np.linalg.norm(total * weights) / applied) if applied else 0.0
