"""The influence surface of any stress, force or displacement, for a load downwards on the roadway.

Every user of this package imports this file, so the geometry and the solvers are imported late.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, Sparse

if TYPE_CHECKING:
    from ...geometry.roadway import Roadway
    from ..stage.interface import Analysis


@dataclass(frozen=True, eq=False, kw_only=True)
class InfluenceSurface:
    """What a load of 1 N downwards does, at each point of the roadway. It is made by `influence_surface`.

    Attributes:
        points: The x, y and z in mm of each place where the load stands, (points, 3). They are in no set order. On
            plates they are the mesh's nodes. On a girder of beam elements they are the four corners of each element's
            deck, so the same point may come twice.
        ordinates: The value of each functional when 1 N acts along -z at each point, (rows, points). The unit is the
            functional's own per newton, such as MPa/N or mm/N, and the sign is the functional's own. So the ordinates
            of uz are negative where a load makes the structure sag.
    """

    points: Floats
    ordinates: Floats


def influence_surface(analysis: "Analysis", functionals: "Sparse | Floats") -> InfluenceSurface:
    """The influence surface of each functional over the roadway, for a load of 1 N downwards.

    The roadway is the model's own. If the model names none, it is the level plates that have no plate above them.
    The decks of a whole bridge's girders belong to it too. The key `plates` of a study's tables does not change it.

    The surfaces are found by reciprocity, with one solution for each row. The study needs no load and no `[traffic]`.

    Args:
        analysis: The solved model, as a stage's `run` is given it.
        functionals: A sparse or dense array (rows, 6 * nodes). The product of a row with the displacements is the
            quantity that is wanted. Its columns are ux, uy and uz in mm and rx, ry and rz in radians, for each node of
            `analysis.mesh` in turn.

    Raises:
        InputError: If the model has no mesh or no roadway, or if the functionals do not fit the mesh.

    Example:
        In a stage's `run`, this finds where a load pushes `node` down most::

            uz = np.zeros((1, 6 * len(analysis.mesh.nodes)))
            uz[0, 6 * node + 2] = 1
            surface = influence_surface(analysis, uz)
            worst_point = surface.points[surface.ordinates[0].argmin()]
    """
    from ...geometry.roadway import roadway_plates

    rows = _checked_rows(functionals, node_count=len(analysis.mesh.nodes))
    roadway = meshed_roadway(analysis, roadway_plates(analysis.structure, names=None))
    return InfluenceSurface(
        points=points_in_space(analysis, roadway), ordinates=downward_ordinates(analysis, roadway, rows)
    )


def meshed_roadway(analysis: "Analysis", plates: Sequence[int]) -> "Roadway":
    """The roadway on the solved model's mesh, from the indices of its plates."""
    from ...geometry.roadway import Roadway

    return Roadway.of(analysis.mesh, plates, analysis.system.members)


def points_in_space(analysis: "Analysis", roadway: "Roadway") -> Floats:
    """The coordinates (points, 3) in mm of the roadway's points. A beam carries its deck's corners on rigid arms."""
    return analysis.mesh.nodes[roadway.nodes] + roadway.arms


def downward_ordinates(analysis: "Analysis", roadway: "Roadway", functionals: Sparse) -> Floats:
    """The values (rows, points) of functionals (rows, 6 * nodes) under 1 N downwards at each point of the roadway."""
    under_upward_load = roadway.ordinates(analysis.influence, functionals)[..., 0]
    return -under_upward_load


def _checked_rows(functionals: "Sparse | Floats", node_count: int) -> Sparse:
    from scipy import sparse

    if not node_count:
        raise InputError(
            "an influence surface needs a mesh, but the study has no model, or the stage's `Plan` has `meshless=True`"
        )
    shape = np.shape(functionals)
    dof_count = 6 * node_count
    if len(shape) != 2 or shape[0] == 0 or shape[1] != dof_count:
        raise InputError(
            f"must have one or more rows of {dof_count} columns, six for each node, but the shape is {shape}",
            "functionals",
        )
    rows = sparse.csr_array(functionals, dtype=float)
    if not np.isfinite(rows.data).all():
        raise InputError("must be finite numbers", "functionals")
    return rows
