"""The stations along a whole bridge's deck: of its cross girders, and of its girders' nodes. All are x in mm."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core import InputError
from ...core.arrays import Bools, Floats
from ...core.errors import within
from ...core.limits import refuse_beyond
from .cross_girders import CrossLine
from .girders import JOINT_LENGTH, GirderLine


def refuse_outside_deck(xs: Iterable[float], supports: Sequence[float], key: str) -> None:
    """Raise an InputError under `key` if an x does not lie between the first and the last of the deck's supports."""
    start = supports[0]
    end = supports[-1]
    for x in xs:
        if not start <= x <= end:
            raise InputError(f"{x:g} mm lies outside the deck, which runs from {start:g} to {end:g} mm", key)


def distinct_stations(xs: Iterable[float]) -> list[float]:
    """The stations in rising order, each once. Two that are close together, and yet not the same, are refused."""
    stations = sorted({round(float(x), 3) for x in xs})
    for first, second in pairwise(stations):
        if second - first < JOINT_LENGTH:
            raise InputError(
                f"bearings, cross girders or cables stand at x = {first:.9g} and at {second:.9g} mm, less than "
                f"{JOINT_LENGTH:g} mm apart; give them the same x"
            )
    return stations


def cross_girder_stations(table: CrossLine, supports: Sequence[float], cable_stations: Sequence[float]) -> list[float]:
    """A cross girder stands at each cable, at each x of the table's `at`, and at each multiple of its `spacing`.

    Args:
        table: The study's `cross_girder`.
        supports: Their first and their last are the ends of the deck.
        cable_stations: Where hangers or stays carry the deck.
    """
    multiples = []
    if table.spacing:
        first_multiple = -(-supports[0] // table.spacing)  # a division that rounds up
        last_multiple = supports[-1] // table.spacing
        multiples = np.arange(first_multiple, last_multiple + 1) * table.spacing
    with within("cross_girder"):
        refuse_outside_deck(table.at, supports, "at")
        refuse_beyond("members", len(multiples) + len(table.at))
        stations = distinct_stations([*cable_stations, *table.at, *multiples])
        if not stations:
            raise InputError("is required, unless the cross girders have a `spacing`", "at")
    return stations


class GirderNodes(NamedTuple):
    """A girder as a chain of k long elements."""

    xs: Floats  # (k + 1,), rising
    released: Bools  # (k, 6): the section forces that each element does not carry


def girder_nodes(girder: GirderLine, fixed_xs: Sequence[float]) -> GirderNodes:
    """The nodes that a girder needs: the fixed ones, those at both ends of each joint, and those of its stretches.

    Args:
        girder: The study's table.
        fixed_xs: Of its ends, bearings, cross girders and cables, in rising order.
    """
    start = fixed_xs[0]
    end = fixed_xs[-1]
    released_by_x = {x: joint.released for joint in girder.joint for x in joint.at}
    joint_xs = list(released_by_x)
    _refuse_crowded_joints(joint_xs, fixed_xs)
    xs = list(fixed_xs)
    for x in joint_xs:
        xs += [x - JOINT_LENGTH / 2, x + JOINT_LENGTH / 2]

    for index, stretch in enumerate(girder.stretch):
        stretch_start, stretch_end = stretch.between
        if stretch_start >= end or stretch_end <= start:
            raise InputError(
                f"lies outside the deck, which runs from {start:g} to {end:g} mm", f"stretch.{index}.between"
            )
        for x in stretch.between:
            if start < x < end and all(abs(x - other) >= JOINT_LENGTH for other in xs):
                xs.append(x)

    node_xs = np.sort(xs)
    released = np.zeros((len(node_xs) - 1, 6), bool)
    for x, joint_releases in released_by_x.items():
        element = np.searchsorted(node_xs, x) - 1
        released[element] = joint_releases
    return GirderNodes(node_xs, released)


def _refuse_crowded_joints(joint_xs: Sequence[float], fixed_xs: Sequence[float]) -> None:
    least_distance = 2 * JOINT_LENGTH
    for x in joint_xs:
        other_joint_xs = [other for other in joint_xs if other != x]
        is_clear = all(abs(x - other) >= least_distance for other in (*fixed_xs, *other_joint_xs))
        if not (fixed_xs[0] < x < fixed_xs[-1] and is_clear):
            raise InputError(
                f"{x:.9g} mm must lie on the girder, and at least {least_distance:g} mm from any bearing, cross "
                "girder or other joint",
                "joint",
            )
