"""The figures that describe a mesh, and the dead-load state of a whole bridge."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...geometry import Mesh
from ...geometry.meshing.quality import quality_of
from ...geometry.skeleton import ROLES, Skeleton
from ...solvers.problem.bridge import Bridge
from ...solvers.problem.discretise import Discrete

# Tuned stays draw a warning if the deck moves by more than its length over this.
_LENGTH_OVER_RISE = 500


@dataclass(frozen=True)
class MeshFigures:
    """The fields are the keys of `mesh` in results.json."""

    nodes: int
    elements: int
    triangles: int
    beam_elements: int
    dofs: int
    size: float  # the general element size, mm
    smallest_angle: float
    largest_angle: float
    largest_aspect: float
    pieces: int
    area: float  # mm²
    mass: float  # kg


@dataclass(frozen=True, eq=False)
class Stays:
    """The tuned stays of a cable-stayed bridge under its dead load. Forces are in N."""

    names: Sequence[str]
    anchorages: Floats  # the x of each on the deck, mm
    untuned: Floats
    targets: Floats
    reached: Floats
    rises: Floats  # of the deck at each anchorage, mm


def piece_count(model: Discrete) -> int:
    """How many parts of the model are not joined to each other."""
    return int(model.whole.pieces.max()) + 1


def plate_areas(mesh: Mesh) -> Floats:
    """In mm², for each of the mesh's parts."""
    return np.bincount(mesh.part, mesh.areas, minlength=len(mesh.parts))


def mesh_facts(model: Discrete) -> MeshFigures:
    """For a model that has shells."""
    mesh = model.system.mesh
    quality = quality_of(mesh)
    return MeshFigures(
        nodes=len(mesh.nodes),
        elements=mesh.element_count,
        triangles=quality.triangles,
        beam_elements=len(model.system.members.nodes),
        dofs=6 * len(mesh.nodes),
        size=model.element_size,
        smallest_angle=quality.smallest_angle,
        largest_angle=quality.largest_angle,
        largest_aspect=quality.largest_aspect,
        pieces=piece_count(model),
        area=float(plate_areas(mesh).sum()),
        mass=float(np.sum(mesh.areas * mesh.thickness * mesh.material("density")) * 1e-9),
    )


def weights_by_role(skeleton: Skeleton) -> dict[str, float]:
    """In N, for each kind of member that the bridge has."""
    in_roles = {role: skeleton.in_role(role) for role in ROLES}
    return {role: float(skeleton.weights[in_role].sum()) for role, in_role in in_roles.items() if in_role.any()}


def tuned_stays(bridge: Bridge) -> Stays | None:
    """None if the bridge has no stays."""
    if not bridge.tuning:
        return None
    skeleton = bridge.intact
    is_stay = ~np.isnan(skeleton.elements.target)
    deck_nodes = skeleton.elements.nodes[is_stay, 0]
    return Stays(
        names=[skeleton.lines[line].name for line in skeleton.elements.line[is_stay]],
        anchorages=skeleton.points[deck_nodes, 0],
        untuned=bridge.tuning.untuned,
        targets=bridge.tuning.targets,
        reached=skeleton.elements.tension[is_stay],
        rises=bridge.tuning.rise,
    )


def level_warnings(stays: Stays, skeleton: Skeleton) -> Iterator[str]:
    """One if the stays' forces leave the deck far from level."""
    deck_length = np.ptp(skeleton.extent(0))
    worst = int(abs(stays.rises).argmax())
    if abs(stays.rises[worst]) > deck_length / _LENGTH_OVER_RISE:
        yield (
            f"the given stay forces do not balance the dead load. The deck moves by {stays.rises[worst]:.0f} mm at "
            f"'{stays.names[worst]}', and its dead-load moments are wrong accordingly. Leave out `force` to get stay "
            "forces that keep the deck level"
        )
