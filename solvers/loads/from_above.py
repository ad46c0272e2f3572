"""Loads that are given in plan, and stand on a roadway. The mesh need not follow their outlines."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from ...geometry.roadway import NODES_PER_CHORD, Chords, Roadway
from .loading import Loading, Spread
from .tables import Load

# A patch is cut across x into at least so many strips.
_STRIPS_PER_PATCH = 64


class _Strips(NamedTuple):
    """A load as parallel strips, each of which is integrated along its middle line.

    Attributes:
        chords: The pieces of those lines, one for each element that a line crosses.
        widths: The width of each strip in mm, (strips,). A line load is one strip with a width of 1.
        start: Where the load starts along each line, in mm.
        end: Where it ends.
        intensity: The force per area of a patch in MPa, or per length of a line in N/mm, (3,).
    """

    chords: Chords
    widths: Floats
    start: float
    end: float
    intensity: Floats


def on_roadway(roadway: Roadway, elements: Ints, points: Ints, forces: Floats) -> Loading:
    """The loading of forces that act at some of a roadway's points.

    A point on the deck of a beam is carried on a rigid arm, so its force also gives a moment.

    Args:
        roadway: The elements that loads may stand on.
        elements: The roadway's element that each force stands on, (k,).
        points: The roadway's point that each force acts at, (k,).
        forces: (k, 3) in N.
    """
    moments = np.cross(roadway.arms[points], forces)
    return Loading(Spread(roadway.nodes[points], np.hstack([forces, moments]), roadway.sources[elements]))


def loading_from_above(roadway: Roadway, load: Load) -> Loading:
    """The loading of a `[[load]]` with a patch or a line. It is integrated over the elements that it covers."""
    strips = _strips_of_patch(roadway, load) if load.patch else _strip_of_line(roadway, load)
    chords = strips.chords
    loaded_chords, nodal_lengths = chords.integrals(strips.start, strips.end)
    if load.shape == "sine":
        loaded_ends = np.clip(chords.ends[loaded_chords], strips.start, strips.end)
        nodal_lengths = nodal_lengths * _mean_of_half_sine(loaded_ends, length=strips.end)[:, None, None]
    widths = strips.widths[chords.lines[loaded_chords], None, None]
    nodal_areas = (nodal_lengths * widths).reshape(-1, 1)

    total_force = np.array(load.force or (0, 0, 0))
    intensity = strips.intensity + total_force / nodal_areas.sum()
    return on_roadway(
        roadway,
        elements=chords.elements[loaded_chords].repeat(NODES_PER_CHORD),
        points=roadway.nodes_of(chords)[loaded_chords].ravel(),
        forces=nodal_areas * intensity,
    )


def _strips_of_patch(roadway: Roadway, load: Load) -> _Strips:
    assert load.patch
    (x_low, y_low), (x_high, y_high) = np.sort(load.patch, axis=0)
    borders = roadway.stations_between(x_low, x_high, (x_high - x_low) / _STRIPS_PER_PATCH)
    middles = (borders[:-1] + borders[1:]) / 2
    pressure = load.pressure or 0.0
    return _Strips(
        chords=roadway.across(middles),
        widths=np.diff(borders),
        start=y_low,
        end=y_high,
        intensity=np.array([0, 0, -pressure]),
    )


def _strip_of_line(roadway: Roadway, load: Load) -> _Strips:
    assert load.line
    first_point, second_point = load.line
    x_extent, y_extent = np.subtract(first_point, second_point)
    return _Strips(
        chords=roadway.along(first_point, second_point),
        widths=np.ones(1),
        start=0.0,
        end=float(np.hypot(x_extent, y_extent)),
        intensity=np.array(load.per_length or (0, 0, 0)),
    )


def _mean_of_half_sine(stretches: Floats, length: float) -> Floats:
    """The mean (k,) of sin(π s / length) over stretches (k, 2), each from one distance s to another."""
    start_angles, end_angles = np.pi / length * stretches.T
    return (np.cos(start_angles) - np.cos(end_angles)) / (end_angles - start_angles)
