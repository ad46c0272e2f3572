"""Properties of a thin-walled section with any number of cells, from its walls' mid-lines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ...core.arrays import Floats, Ints
from ..plates.points import connected_pieces
from .section import Wall, WallGraph, wall_graph

# Shear stresses are given at so many evenly spaced points along each piece of a wall, both ends included.
_POINTS_PER_PIECE = 9
# A rectangle's area over its shear area.
_RECTANGLE_SHEAR_FACTOR = 1.2
# A second moment that is less than this share of the largest one is only rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Properties:
    """The properties of a cross-section, in powers of mm. Second moments are about the centroid."""

    area: float
    centroid: tuple[float, float]  # (y, z)
    iy: float  # the integral of z²
    iz: float  # the integral of y²
    iyz: float  # the integral of y z
    i1: float  # the larger principal moment
    i2: float  # the smaller one
    angle: float  # degrees from y towards z, to the principal axis nearer y
    j: float  # St Venant's torsion constant
    shear_area_y: float
    shear_area_z: float
    shear_centre: tuple[float, float]  # (y, z)
    width: float  # over the mid-lines
    depth: float


class PropertiesAndStresses(NamedTuple):
    """A section's properties, and the shear stresses on its mid-lines in MPa.

    The stresses have the shape (3, pieces, 9). They are for Vy = 1 N and Vz = 1 N through the shear centre, and for a
    torque of 1 Nmm. The nine points are evenly spaced along each piece of `wall_graph`.
    """

    properties: Properties
    shear_stresses: Floats


def section_properties(walls: Sequence[Wall]) -> Properties | None:
    """The properties of a section. Walls count over their whole mid-lines, as they do in the shell model.

    Returns None if the walls are not joined into one, or if their elastic constants differ.
    """
    analysed = with_shear_stresses(walls)
    return analysed.properties if analysed else None


def with_shear_stresses(walls: Sequence[Wall]) -> PropertiesAndStresses | None:
    """As `section_properties`, with the shear stresses under unit forces too."""
    graph = wall_graph(walls)
    body_by_node = connected_pieces(len(graph.nodes), *graph.pieces.T)
    elastic_constants = {(wall.material.youngs_modulus, wall.material.poisson_ratio) for wall in walls}
    if body_by_node.any() or len(elastic_constants) > 1:
        return None

    pieces = _measure_pieces(walls, graph)
    inertia = _inertia(pieces)
    network = _ShearNetwork(pieces)
    torsion = _torsion(pieces, network)
    gradient_under_vy, gradient_under_vz = np.linalg.inv(inertia)
    shear_y = _shear(pieces, network, gradient_under_vy)
    shear_z = _shear(pieces, network, gradient_under_vz)

    (iz, iyz), (_, iy) = inertia
    i2, i1 = np.linalg.eigvalsh(inertia)
    if abs(iyz) < _ROUNDING * i1:
        iyz = 0.0
    shear_centre = pieces.centroid + np.array([shear_z.torque, -shear_y.torque])
    width, depth = np.ptp(graph.nodes, axis=0)
    properties = Properties(
        area=float(pieces.areas.sum()),
        centroid=_rounded_point(pieces.centroid),
        iy=float(iy),
        iz=float(iz),
        iyz=float(iyz),
        i1=float(i1),
        i2=float(i2),
        angle=_principal_angle(iy, iz, iyz, i1),
        j=torsion.constant,
        shear_area_y=shear_y.area,
        shear_area_z=shear_z.area,
        shear_centre=_rounded_point(shear_centre),
        width=float(width),
        depth=float(depth),
    )
    return PropertiesAndStresses(properties, np.array([shear_y.stresses, shear_z.stresses, torsion.stresses]))


@dataclass(frozen=True, eq=False)
class _Pieces:
    """The k pieces of wall between junctions, in mm."""

    centroid: Floats  # (y, z) of the whole section
    nodes: Ints  # (k, 2)
    ends: Floats  # (k, 2, 2): the start and the end of each, from the centroid
    middles: Floats  # (k, 2), from the centroid
    along: Floats  # (k, 2), unit vectors from start to end
    across: Floats  # (k, 2), unit vectors through the thickness
    lengths: Floats
    thicknesses: Floats
    areas: Floats

    @property
    def lever_arms(self) -> Floats:
        """(k,): the moment about the centroid of a unit force along each piece."""
        return self.middles[:, 0] * self.along[:, 1] - self.middles[:, 1] * self.along[:, 0]


def _measure_pieces(walls: Sequence[Wall], graph: WallGraph) -> _Pieces:
    ends = graph.nodes[graph.pieces]
    middles = ends.mean(axis=1)
    vectors = ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(vectors, axis=1)
    along = vectors / lengths[:, None]
    thicknesses = np.array([wall.thickness for wall in walls])[graph.wall_indices]
    areas = thicknesses * lengths
    centroid = areas @ middles / areas.sum()
    return _Pieces(
        centroid=centroid,
        nodes=graph.pieces,
        ends=ends - centroid,
        middles=middles - centroid,
        along=along,
        across=along[:, ::-1] * [-1, 1],
        lengths=lengths,
        thicknesses=thicknesses,
        areas=areas,
    )


def _inertia(pieces: _Pieces) -> Floats:
    """The matrix [[iz, iyz], [iyz, iy]] in mm⁴. Each piece is a rectangle, moved by the parallel axis theorem."""

    def second_moments(vectors: Floats, weights: Floats) -> Floats:
        return (vectors.T * weights) @ vectors

    from_position = second_moments(pieces.middles, pieces.areas)
    from_length = second_moments(pieces.along, pieces.areas * pieces.lengths**2 / 12)
    from_thickness = second_moments(pieces.across, pieces.areas * pieces.thicknesses**2 / 12)
    return from_position + from_length + from_thickness


def _principal_angle(iy: float, iz: float, iyz: float, i1: float) -> float:
    """Degrees from y towards z, to the principal axis nearer y."""
    if abs(iz - iy) <= _ROUNDING * i1:
        return float(45.0 * np.sign(iyz))
    angle = math.degrees(math.atan(2 * iyz / (iz - iy)) / 2)
    return angle + 0.0  # adding 0 turns -0.0 into 0.0


class _ShearNetwork:
    """Finds the shear flows that balance at every junction, in any number of cells.

    Warping varies linearly along each piece. So the pieces act as a network of conductances t / L, in which the
    warping is the potential and the shear flow is the current.
    """

    def __init__(self, pieces: _Pieces) -> None:
        weights = np.outer(1 / pieces.lengths, [-1, 1]).ravel()
        row_starts = 2 * np.arange(len(pieces.nodes) + 1)
        # (pieces, nodes): from the warping at the nodes to its derivative along each piece.
        self.derivative = sparse.csr_array((weights, pieces.nodes.ravel(), row_starts))
        self._conductance = (self.derivative.T @ sparse.diags_array(pieces.areas) @ self.derivative).tocsc()

    def mean_stresses(self, inflows: Floats) -> Floats:
        """The mean shear stress in each piece, when a shear flow enters at each node. Node 0 does not warp."""
        warping = np.r_[0.0, spsolve(self._conductance[1:, 1:], inflows[1:])]
        return self.derivative @ warping


class _Torsion(NamedTuple):
    constant: float  # mm⁴
    stresses: Floats  # (pieces, points) in MPa, under a torque of 1 Nmm


def _torsion(pieces: _Pieces, network: _ShearNetwork) -> _Torsion:
    """St Venant torsion: the flow round the closed cells, and the twisting of each wall as an open strip."""
    lever_arms = pieces.lever_arms
    inflows = -network.derivative.T @ (pieces.areas * lever_arms)
    strains_per_twist = lever_arms + network.mean_stresses(inflows)
    from_cells = pieces.areas @ strains_per_twist**2
    from_strips = pieces.areas @ pieces.thicknesses**2 / 3
    constant = from_cells + from_strips
    stresses = np.tile(strains_per_twist / constant, (_POINTS_PER_PIECE, 1)).T
    return _Torsion(float(constant), stresses)


class _Shear(NamedTuple):
    area: float  # the shear area in mm²
    torque: float  # Nmm, of the stresses about the centroid
    stresses: Floats  # (pieces, points) in MPa


def _shear(pieces: _Pieces, network: _ShearNetwork, gradient: Floats) -> _Shear:
    """What a shear force of 1 N does when it acts through the shear centre.

    Under that force the normal stress changes along the girder. Its rate of change at a point (y, z) from the centroid
    is `gradient` (2,) times that point. The shear flow along the walls keeps that change in balance.
    """
    start_rates, end_rates = (pieces.ends @ gradient).T
    weighted_rates = np.column_stack([2 * start_rates + end_rates, start_rates + 2 * end_rates])
    inflows_at_ends = pieces.areas[:, None] * weighted_rates / 6
    means = network.mean_stresses(np.bincount(pieces.nodes.ravel(), inflows_at_ends.ravel()))

    # Along a piece the stress is a parabola about its mean.
    shares = np.linspace(0, 1, _POINTS_PER_PIECE)[:, None]
    rate_changes = end_rates - start_rates
    parabolas = (2 * start_rates + end_rates) / 6 - start_rates * shares - rate_changes * shares**2 / 2
    stresses = (means + pieces.lengths * parabolas).T

    # Each wall also carries a little shear across its thickness, by its own bending.
    through_thickness = pieces.thicknesses**2 / 12 * (pieces.across @ gradient)

    # The shear area stores the same strain energy as these stresses do.
    parabola_mean_squares = pieces.lengths**2 * ((start_rates + end_rates) ** 2 / 48 + rate_changes**2 / 720)
    mean_squares = means**2 + parabola_mean_squares + _RECTANGLE_SHEAR_FACTOR * through_thickness**2
    shear_area = 1 / (pieces.areas @ mean_squares)

    through_lever_arms = np.sum(pieces.middles * pieces.along, axis=1)
    torque = pieces.areas @ (means * pieces.lever_arms + through_thickness * through_lever_arms)
    return _Shear(float(shear_area), float(torque), stresses)


def _rounded_point(point: Floats) -> tuple[float, float]:
    y, z = point.round(6) + 0.0  # adding 0 turns -0.0 into 0.0
    return float(y), float(z)
