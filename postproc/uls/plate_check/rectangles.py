"""The buckling of a plain rectangle that is held on all sides, with αcr by EN 1993-1-5:2006 (10.6).

The rectangle is cut along its length into squares, or into longer pieces if its elements are longer than its width.
Each square is checked as if its worst stresses held all along the rectangle, and at the rectangle's least thickness.
That gives an upper bound on the utilisation.
"""

from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats, Ints
from ...codes.eurocode.reduced_stress import Criterion, rectangle_criterion
from .checked_panel import CheckedPanel, Places, checked_panel, weakest_plate
from .panel_frame import ACROSS, ALONG, PanelFrame
from .stressed_model import StressedModel

# The bound is close if it is no more than this many times what the squares' mean stresses give.
_CLOSE_BOUND = 1.1


class RectangleBound(NamedTuple):
    """An upper bound on a rectangle's utilisation."""

    checked: CheckedPanel
    is_close: bool  # its worst stresses are near their squares' means


class _Squares(NamedTuple):
    places: Places  # their centroids, and the square of each integration point of each element
    weights: Floats  # (squares, points), each integration point's share of each square's area
    offsets: Floats  # (points,), each integration point's distance across the panel, in mm


class _SquareStresses(NamedTuple):
    """In MPa, and compression is positive."""

    at_edges: Floats  # (2, cases, squares), σx at the two long edges
    across: Floats  # (cases, squares), σz
    shear: Floats  # (cases, squares), τ


def check_rectangle(frame: PanelFrame, model: StressedModel) -> RectangleBound:
    """Check a rectangular sub-panel by EN 1993-1-5:2006 (10.5), as simply supported on all sides."""
    squares = _squares(frame, model)
    mean_stresses = _mean_stresses(frame, model, squares)
    worst_stresses = _worst_stresses(frame, model, squares.places, mean_stresses.at_edges)
    under_means = _criterion(frame, model, mean_stresses)
    under_worst = _criterion(frame, model, worst_stresses)
    checked = checked_panel(
        frame,
        model,
        kind="sub-panel",
        criterion=under_worst,
        places=squares.places,
        alpha_cr_source="by (10.6), for a simply supported panel, with the worst stresses in a square part of it",
    )
    is_close = under_worst.utilisation.max() <= _CLOSE_BOUND * under_means.utilisation.max()
    return RectangleBound(checked, bool(is_close))


def _squares(frame: PanelFrame, model: StressedModel) -> _Squares:
    mesh = model.mesh
    elements = frame.panel.elements
    corner_stations = frame.local(mesh.nodes[mesh.corners[elements]])[..., ALONG]
    longest_element = np.ptp(corner_stations, axis=1).max()
    # The 1e-6 keeps rounding from losing a square where the length is a whole number of them.
    square_count = max(int(frame.length / max(frame.width, longest_element) + 1e-6), 1)

    points = model.at_points.points[elements].reshape(-1, 3)
    areas = model.at_points.areas[elements].ravel()
    in_plane = frame.local(points)
    numbers = np.minimum(in_plane[:, ALONG] * square_count // frame.length, square_count - 1)
    # A square with no integration point in it is left out.
    numbers_in_use, square_by_point = np.unique(numbers, return_inverse=True)

    is_in_square = square_by_point == np.arange(len(numbers_in_use))[:, None]
    weights = np.where(is_in_square, areas, 0.0)
    weights /= weights.sum(axis=1, keepdims=True)
    places = Places(weights @ points, square_by_point.reshape(len(elements), -1))
    return _Squares(places, weights, offsets=in_plane[:, ACROSS])


def _mean_stresses(frame: PanelFrame, model: StressedModel, squares: _Squares) -> _SquareStresses:
    """Each square's mean σz and τ, and its σx on the straight line across it that fits best."""
    stresses = frame.stresses_at_points(model.at_points.membrane)
    by_point = (len(model.cases), -1)
    along = stresses.along.reshape(by_point)
    weights = squares.weights

    # The line is fitted by least squares. The 1e-9 makes it level if all points have the same offset.
    centroids = weights @ squares.offsets
    arms = squares.offsets - centroids[:, None]
    gradients = along @ (weights * arms).T / np.maximum(np.sum(weights * arms**2, axis=1), 1e-9)
    arms_to_edges = np.array([[0], [frame.width]]) - centroids
    return _SquareStresses(
        at_edges=along @ weights.T + gradients * arms_to_edges[:, None],
        across=stresses.across.reshape(by_point) @ weights.T,
        shear=stresses.shear.reshape(by_point) @ weights.T,
    )


def _worst_stresses(frame: PanelFrame, model: StressedModel, squares: Places, fitted_edges: Floats) -> _SquareStresses:
    """Each square's largest σz and τ. The fitted line of its σx is raised, if need be, to reach its largest σx."""
    stresses = frame.stresses_by_element(model.averaged_membrane)
    square_count = len(squares.points)
    largest_along = _largest_by_square(stresses.along, squares.by_element, square_count)
    shortfall = np.maximum(largest_along - fitted_edges.max(axis=0), 0)
    return _SquareStresses(
        at_edges=fitted_edges + shortfall,
        across=_largest_by_square(stresses.across, squares.by_element, square_count),
        shear=_largest_by_square(abs(stresses.shear), squares.by_element, square_count),
    )


def _largest_by_square(stresses: Floats, squares_by_element: Ints, square_count: int) -> Floats:
    """(cases, squares) from stresses (cases, elements). An element counts in every square that it reaches into."""
    largest = np.full((square_count, len(stresses)), -np.inf)
    np.maximum.at(largest, squares_by_element, stresses.T[:, None])
    return largest.T


def _criterion(frame: PanelFrame, model: StressedModel, stresses: _SquareStresses) -> Criterion:
    plate = weakest_plate(frame, model)
    return rectangle_criterion(
        edges=stresses.at_edges,
        across=stresses.across,
        shear=stresses.shear,
        sizes=(frame.length, frame.width, plate.thickness),
        modulus=plate.youngs_modulus,
        fy=plate.fy,
        gamma_m1=model.basis.gamma_m1,
    )
