"""The six forces across a plane, as linear functionals: what the elements on one side of it do to its nodes."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints, Sparse, point_as_text
from ...core.progress import silent
from ...geometry import Mesh
from ...geometry.beams import ON_LINE, Members
from ...geometry.plates.outline import TOLERANCE
from ...geometry.plates.points import connected_pieces
from ...geometry.regions import Region
from ..constraints.links import edges_in_plane
from ..dofs import node_dofs
from ..elements.beam import Beams, rigid_motion
from ..loads.loading import Spread
from ..loads.spreading import section_along
from ..system import Solver, System
from .submodel import HOLDING_FACTOR, holding_springs

# mm. A load stands on an element if the point that it comes from is this close to one of the element's.
_SAME_POINT = 1e-6
# A centroid is rounded to so many decimals of a millimetre, which takes out the noise of the sums.
_CENTROID_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class Cut:
    """The elements that touch a plane from one side. The plane is at right angles to a global axis."""

    system: System
    axis: int  # 0, 1 or 2, for x, y or z
    position: float  # mm, of the plane along that axis
    nodes: Ints  # the nodes that are cut, which lie on the plane
    elements: Ints  # the shell elements
    members: Ints  # the beam elements
    sign: int  # 1 if the elements lie before the plane, and -1 if they lie after it

    @classmethod
    def either_side(cls, system: System, axis: int, region: Region) -> list["Cut"]:
        """The cut with the elements before a plane, and then that with the elements after it.

        A side without elements is left out. Raises InputError if the plane cuts nothing, or runs through an element.

        Args:
            system: The model.
            axis: The plane's normal: 0, 1 or 2.
            region: The plates and beams to cut. Its box is flat along the axis, and gives the plane's position.
        """
        mesh = system.mesh
        members = system.members
        position = float(region.low[axis])
        node_distances = mesh.nodes[:, axis] - position
        is_in_region = _is_in_line_with(mesh, region, axis)
        _refuse_split_element(mesh, axis, node_distances, is_in_region)

        is_on_plane = abs(node_distances) <= ON_LINE
        shells = np.flatnonzero(is_in_region & is_on_plane[mesh.corners].any(axis=1))
        is_beam_in_region = np.isin(members.beam, list(region.spans))
        beams = np.flatnonzero(is_beam_in_region & is_on_plane[members.nodes].any(axis=1))
        element_nodes = np.r_[mesh.corners[shells].ravel(), members.nodes[beams].ravel()]
        cut_nodes = np.intersect1d(np.flatnonzero(is_on_plane), element_nodes)

        shell_distances = mesh.centres[shells, axis] - position
        beam_distances = node_distances[members.nodes[beams]].mean(axis=1)
        cuts = []
        for sign in (1, -1):
            cut = Cut(
                system=system,
                axis=axis,
                position=position,
                nodes=cut_nodes,
                elements=shells[sign * shell_distances < -TOLERANCE],
                members=beams[sign * beam_distances < -TOLERANCE],
                sign=sign,
            )
            if len(cut.elements) or len(cut.members):
                cuts.append(cut)
        if not cuts:
            raise InputError(
                "cuts across no plate or beam; check its position, its `plates` and its `box`", "xyz"[axis]
            )
        return cuts

    def centroid(self) -> Floats:
        """The centroid (3,) of the plates and beams that are cut, each weighted by its axial stiffness EA."""
        mesh = self.system.mesh
        edges = edges_in_plane(mesh, self.axis, self.position, self.elements)
        section = section_along(mesh, edges, self.elements)
        shell_rigidities = section.values[:, 0]

        beams = Beams.of(mesh, self.system.members)
        beam_rigidities = (beams.stiffnesses[:, 0] * beams.lengths)[self.members]
        cut_ends = self._beam_nodes[np.isin(self._beam_nodes, self.nodes)]
        beam_points = mesh.nodes[cut_ends] + beams.offsets[self.members]

        rigidities = np.r_[shell_rigidities, beam_rigidities]
        points = np.concatenate([mesh.nodes[section.nodes], beam_points])
        centroid = rigidities @ points / rigidities.sum()
        # Adding zero turns -0.0 into 0.0.
        return centroid.round(_CENTROID_DECIMALS) + 0.0

    def bypasses(self, region: Region) -> list[str]:
        """The study's keys of the links and ends that reach across the plane from the plates that are cut."""
        mesh = self.system.mesh
        is_on_cut_plates = np.zeros(len(mesh.nodes), bool)
        is_on_cut_plates[mesh.corners[np.isin(mesh.part, region.plates)]] = True
        is_on_this_side = self._depths(mesh.nodes) > ON_LINE
        keys = []
        for tie in self.system.ties:
            sides = is_on_this_side[np.r_[tie.node, tie.nodes]]
            reaches_across = sides.any() and not sides.all()
            if reaches_across and is_on_cut_plates[tie.nodes].any():
                keys.append(tie.key)
        return keys

    def motions(self, about: Floats) -> Floats:
        """Six unit rigid motions of the cut's nodes, (6, nodes, 6), with the cut's sign. All other nodes stay still.

        They are the translations along the global axes, and the rotations about those through the point `about` (3,).
        """
        points = self.system.mesh.nodes
        of_cut_nodes = rigid_motion(points[self.nodes] - about)
        motions = np.zeros((6, len(points), 6))
        motions[:, self.nodes] = self.sign * np.moveaxis(of_cut_nodes, 2, 0)
        return motions

    def functionals(self, solver: Solver, motions: Floats) -> Sparse:
        """The rows (6, 6 * nodes) whose products with the displacements are the forces across the cut, in N and N mm.

        They are the stiffness of the cut's elements times the `motions` (6, nodes, 6). The solver gives that, as the
        force in stiff springs that impose the motions. It must be the solver that gives the displacements: forces from
        one element's stiffness and another element's displacements would not balance.
        """
        mesh = self.system.mesh
        members = self.system.members
        strip_mesh, strip_nodes = mesh.extract(self.elements, more_nodes=self._beam_nodes)
        strip_members = Members(
            members.beams, np.searchsorted(strip_nodes, self._beam_nodes), members.beam[self.members]
        )
        springs = np.maximum(holding_springs(mesh), _holding_springs_of_beams(strip_mesh, strip_members))
        strip = System(
            mesh=strip_mesh,
            fixed=np.zeros((len(strip_nodes), 6), bool),
            springs=np.tile(springs, (len(strip_nodes), 1)),
            members=strip_members,
        )
        imposed = motions[:, strip_nodes]
        with solver.factorise(strip, silent) as factorised:
            reached = factorised.static(springs * imposed).displacements
        spring_forces = springs * (imposed - reached)
        pieces = _pieces(strip_mesh, strip_members)
        for piece in np.unique(pieces):
            in_piece = pieces == piece
            spring_forces[:, in_piece] = _balanced(spring_forces[:, in_piece], strip_mesh.nodes[in_piece])

        dofs = node_dofs(strip_nodes)
        row_starts = len(dofs) * np.arange(6 + 1)
        return sparse.csr_array((spring_forces.ravel(), np.tile(dofs, 6), row_starts), shape=(6, 6 * len(mesh.nodes)))

    def direct_loads(self, motions: Floats, forces: Spread) -> Floats:
        """The resultant (6,) of the loads at the cut's nodes that stand on the cut's elements, in N and N mm.

        The functionals include these loads, but they do not cross the cut. So they must be subtracted.

        Args:
            motions: The same as for the functionals, (6, nodes, 6).
            forces: The nodal loads of one case, each with the point that it comes from.
        """
        comes_from_this_side = self._depths(forces.sources) > TOLERANCE
        candidates = np.flatnonzero(comes_from_this_side & np.isin(forces.nodes, self.nodes))
        distances, _ = KDTree(self._load_sources()).query(forces.sources[candidates])
        loads = candidates[distances < _SAME_POINT]
        return np.einsum("ckd,kd->c", motions[:, forces.nodes[loads]], forces.values[loads])

    @property
    def _beam_nodes(self) -> Ints:
        """The two nodes of each of the cut's beam elements, (k, 2)."""
        return self.system.members.nodes[self.members]

    def _depths(self, points: Floats) -> Floats:
        """How far points (k, 3) lie from the plane. It is positive on the side of the cut's elements."""
        return self.sign * (self.position - points[:, self.axis])

    def _load_sources(self) -> Floats:
        """The points (k, 3) that a load on the cut's elements can come from: a face, an edge or a beam element."""
        mesh = self.system.mesh
        shell_edges, _ = mesh.edges.elements[:, self.elements].nonzero()
        edge_nodes = np.concatenate([mesh.edges.nodes[shell_edges], self._beam_nodes])
        of_faces = mesh.centres[self.elements]
        of_edges = mesh.nodes[edge_nodes].mean(axis=1)
        of_beams = self.system.members.load_sources(mesh)[self.members]
        return np.concatenate([of_faces, of_edges, of_beams])


def _pieces(mesh: Mesh, members: Members) -> Ints:
    """For each node, the number of its connected piece. Two girders side by side can move apart from each other."""
    first = np.r_[mesh.corners[:, :-1].ravel(), members.nodes[:, 0]]
    second = np.r_[mesh.corners[:, 1:].ravel(), members.nodes[:, 1]]
    return connected_pieces(len(mesh.nodes), first, second)


def _balanced(forces: Floats, points: Floats) -> Floats:
    """Sets of forces and moments (sets, nodes, 6) at some points (nodes, 3), with their resultants taken out.

    An element's own forces have no resultant, but those of stiff springs have one from rounding. It would turn a
    rigid movement of the section, which is large in a slender girder, into a false section force.
    """
    rigid_motions = np.moveaxis(rigid_motion(points - points.mean(axis=0)), 2, 0).reshape(6, -1)
    rows = forces.reshape(len(forces), -1)
    amounts, *_ = np.linalg.lstsq(rigid_motions.T, rows.T)
    return (rows - amounts.T @ rigid_motions).reshape(forces.shape)


def _is_in_line_with(mesh: Mesh, region: Region, axis: int) -> Bools:
    """Whether each element is on one of a region's plates, and within the region's box when seen along the axis."""
    is_within_bounds = (mesh.centres >= region.low - TOLERANCE) & (mesh.centres <= region.high + TOLERANCE)
    other_axes = np.arange(3) != axis
    return is_within_bounds[:, other_axes].all(axis=1) & np.isin(mesh.part, region.plates)


def _refuse_split_element(mesh: Mesh, axis: int, node_distances: Floats, is_in_region: Bools) -> None:
    """Refuse a plane that has corners of one element on both its sides. The distances are signed, and from it."""
    corner_distances = node_distances[mesh.corners]
    has_corner_before = corner_distances.min(axis=1) < -ON_LINE
    has_corner_after = corner_distances.max(axis=1) > ON_LINE
    is_split = is_in_region & has_corner_before & has_corner_after
    if is_split.any():
        centre = mesh.centres[is_split][0]
        raise InputError(
            f"runs through an element at {point_as_text(centre)}; a cut must follow element edges", "xyz"[axis]
        )


def _holding_springs_of_beams(mesh: Mesh, members: Members) -> Floats:
    """Springs (6,) that are far stiffer than any of these beam elements. They are zero if there is none."""
    diagonals = Beams.of(mesh, members).stiffness().diagonal(axis1=1, axis2=2)
    # Each node has three translations, and then three rotations.
    largest_of_each_kind = diagonals.reshape(-1, 2, 3).max(axis=(0, 2), initial=0)
    return HOLDING_FACTOR * np.repeat(largest_of_each_kind, 3)
