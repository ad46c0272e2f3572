"""A hot-spot probe on the mesh. It has a reading for each face of each path that leaves a toe."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...core.arrays import Floats, Ints, as_point, point_as_text
from ...geometry import Mesh
from ...geometry.structure import Face
from ..stage.interface import Analysis
from ..stress.gauge import Gauge
from ..stress.readings import LEVELS, Reading, towards
from ..stress.recovery import LinearStresses, stacked
from .free_edge import FreeEdge
from .rules import RULES, Rule
from .tables import Probe
from .toe_path import ToePath
from .toes import Toe

# Elements may pass a rule's limit by this share, which is the rounding of their count.
_SLACK = 0.02
# A calibrated rule overstates the stress on elements that are smaller than this share of its limit.
_LEAST_CALIBRATED_SHARE = 0.7
_DOUBT_ACROSS_A_WELD = (
    "is read across a weld. At a plain T or cruciform joint, a shell model shows no stress concentration, so the "
    "result is only a nominal stress. The ship rules (IACS CSR) allow for this with `factor` = 1.3"
)


@dataclass(frozen=True, eq=False)
class PathOnMesh:
    """The stresses at some points of a toe's path, on one face.

    Attributes:
        toe: Where the path starts, and its direction.
        face: The face that is read.
        elements: Those that are read.
        element_size: The largest length or width of those elements, in mm.
        is_regular: All of them are nearly rectangles.
        stresses: Those at the points, one point after the other.
        component_count: The number of stresses at each point. Along an edge it is 1. On a surface it is 3: the stress
            along the path, the stress across it, and the shear.
    """

    toe: Toe
    face: Face
    elements: Ints
    element_size: float
    is_regular: bool
    stresses: LinearStresses
    component_count: int

    def stresses_along(self, case_index: int, displacements: Floats) -> Floats:
        """The stress along the path at each point, in MPa, from one static case's displacements (nodes, 6)."""
        components = self.stresses.functionals @ displacements.ravel() + self.stresses.offsets[:, case_index]
        return components[:: self.component_count]


def read_path(
    analysis: Analysis, rule: Rule, *, parts: Sequence[int], toe: Toe, face: Face, distances: Floats
) -> PathOnMesh:
    """Find a toe's path on the mesh.

    Args:
        analysis: The solved model.
        rule: It says whether the path runs along a free edge or over a surface.
        parts: The indices of the plates that the path may lie on.
        toe: Where the path starts, and its direction.
        face: The face that is read.
        distances: Those of the points that are read from the toe's point, in mm.
    """
    mesh = analysis.mesh
    if rule.on_edge:
        edge = FreeEdge.through(mesh, parts, toe.point, toe.onward)
        # Rounding makes the weights of the sides that are not needed exactly zero.
        weights = sparse.csr_array(edge.weights_from_toe(distances).round(9))
        used_count = weights.indices.max() + 1
        side_stresses = edge.stresses(mesh, LEVELS[face], list(analysis.loadings.values()))
        return PathOnMesh(
            toe=toe,
            face=face,
            elements=edge.elements[:used_count],
            element_size=edge.run.lengths[:used_count].max(),
            is_regular=True,
            stresses=side_stresses.combined(weights),
            component_count=1,
        )

    candidates = np.flatnonzero(np.isin(mesh.part, parts))
    path = ToePath.among(mesh, candidates, start=toe.point, axes=_path_axes(mesh, toe), distances=distances)
    return PathOnMesh(
        toe=toe,
        face=face,
        elements=path.elements,
        element_size=path.size,
        is_regular=path.is_regular,
        stresses=path.tensors(mesh, LEVELS[face], analysis.strains),
        component_count=3,
    )


def _path_axes(mesh: Mesh, toe: Toe) -> Floats:
    """The unit vectors along the path and across it, (2, 3), in the plane of the element at the toe."""
    elements = np.flatnonzero(mesh.part == toe.plate)
    nearest = elements[np.linalg.norm(mesh.centres[elements] - toe.point, axis=1).argmin()]
    return np.array([toe.onward, np.cross(mesh.normals[nearest], toe.onward)])


def hot_spot_gauge(probe: Probe, paths: Sequence[PathOnMesh], mesh: Mesh) -> Gauge:
    """Extrapolate the stresses at each path's read-out points to its toe, by the probe's rule and with its factor."""
    rule = RULES[probe.rule]
    has_tensors = probe.principal and not rule.on_edge
    # Either all three components are extrapolated, or only the first, which is the stress along the path.
    kept_components = sparse.eye_array(3 if has_tensors else 1, paths[0].component_count)
    weights = sparse.kron(probe.factor * np.array([rule.weights]), kept_components, format="csr")
    at_toes = stacked([path.stresses.combined(weights) for path in paths])

    doubts = [_DOUBT_ACROSS_A_WELD if path.toe.is_across and probe.factor == 1 else "" for path in paths]
    return Gauge(
        name=probe.name,
        readings=tuple(_reading(mesh, path, real_toe_distance=probe.toe) for path in paths),
        labels=tuple(_label(mesh, path) for path in paths),
        functionals=at_toes.functionals,
        offsets=at_toes.offsets,
        tensors=has_tensors,
        doubts=tuple(doubts),
    )


def _reading(mesh: Mesh, path: PathOnMesh, real_toe_distance: float) -> Reading:
    toe = path.toe
    centre_distances = np.linalg.norm(mesh.centres[path.elements] - toe.point, axis=1)
    nearest_first = path.elements[np.argsort(centre_distances)]
    return Reading(
        point=as_point(toe.point + real_toe_distance * toe.onward),
        direction=as_point(toe.onward),
        face=path.face,
        elements=tuple(nearest_first.tolist()),
        side=as_point(toe.onward),
    )


def _label(mesh: Mesh, path: PathOnMesh) -> str:
    toe = path.toe
    part = mesh.parts[toe.plate]
    start = f"from {point_as_text(toe.point)} towards {towards(toe.onward)}"
    return f"{part.name} ({part.thickness:g} mm), {path.face} face, {start}"


def mesh_warnings(mesh: Mesh, rule: Rule, path: PathOnMesh) -> list[str]:
    """Where the mesh along a path does not suit the rule. Each continues a sentence that begins "probe 'NAME' "."""
    size = path.element_size
    limit = rule.largest_element * rule.unit(mesh.parts[path.toe.plate].thickness)
    elements = np.unique(path.elements)
    # Elements on opposite sides of a weld or of a step in thickness are not neighbours.
    piece_count, _ = connected_components(mesh.neighbours[elements][:, elements], directed=False)

    warnings = []
    if size > (1 + _SLACK) * limit:
        warnings.append(
            f"has elements of {size:.3g} mm on its path, but {rule.title} allows at most {limit:g} mm, so its stress "
            "does not follow that rule; give it a smaller `size`"
        )
    if not path.is_regular:
        warnings.append("has skew or triangular elements on its path; check its stress with `boxgirder converge`")
    if piece_count > 1:
        warnings.append(
            "has a path that crosses another weld or a thickness step, so the extrapolation to the toe is not valid"
        )
    if path.toe.is_on_edge and not rule.on_edge:
        warnings.append('has a path along a free edge. Use rule = "iiw-b", unless that edge is a plane of symmetry')
    if rule.calibrated and size < _LEAST_CALIBRATED_SHARE * limit:
        warnings.append(
            f"has elements of {size:.3g} mm, but {rule.title} is calibrated on elements of {limit:g} mm, so it "
            "overestimates the stress here"
        )
    return warnings
