"""The spacing of the nodes along one line. A station is a distance along that line. Lengths are in mm."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from .sizing import SizeField
from .topology import SAME_STATION, Edge

# The size along an edge is sampled twice for each of the smallest elements, but within these limits.
_FEWEST_SAMPLES = 3
_MOST_SAMPLES = 20000
# A stretch gets no further element if its elements would be too long by less than this share.
_SIZE_SLACK = 1e-3


class Demand(NamedTuple):
    """The element sizes (n,) that are wanted at some rising stations (n,)."""

    stations: Floats
    sizes: Floats


def demand_along(edge: Edge, end_stations: Floats, fields: Sequence[SizeField]) -> Demand | None:
    """The sizes that are wanted along an edge, or None if the first field's general size is small enough.

    Args:
        edge: The edge.
        end_stations: (2,), the stations of its start and its end.
        fields: At each point, the field with the smallest size governs.
    """
    least_size = min(_least_size_on(edge, field) for field in fields)
    if least_size >= fields[0].general_size:
        return None
    sample_count = int(np.clip(2 * edge.length / least_size, _FEWEST_SAMPLES, _MOST_SAMPLES))
    shares = np.linspace(0, 1, sample_count)
    points = edge.at(shares)
    sizes = np.min([field.at(points) for field in fields], axis=0)
    start, end = end_stations
    stations = start + shares * (end - start)
    if start < end:
        return Demand(stations, sizes)
    return Demand(stations[::-1], sizes[::-1])


def _least_size_on(edge: Edge, field: SizeField) -> float:
    """The least size on a straight edge. For an arc, it is the least size anywhere in the field."""
    if edge.arc:
        return float(field.sizes.min(initial=field.general_size))
    return float(field.least(edge.ends[0], edge.direction[None], low=np.zeros(1), high=np.array([edge.length])))


def node_stations(fixed_stations: Floats, demands: Sequence[Demand], general_size: float) -> Floats:
    """The rising stations of all nodes: the fixed ones, and between each two the fewest that meet the demands.

    Args:
        fixed_stations: Rising stations that must have a node. They include the line's two ends.
        demands: Each holds only between its own first and last station.
        general_size: The largest element size.
    """
    samples = np.unique(np.concatenate([fixed_stations, *(demand.stations for demand in demands)]))
    middles = (samples[:-1] + samples[1:]) / 2
    sizes = np.full(len(middles), general_size)
    for demand in demands:
        wanted_sizes = np.interp(middles, demand.stations, demand.sizes, left=general_size, right=general_size)
        sizes = np.minimum(sizes, wanted_sizes)

    # The line is measured in elements: how many of the wanted size fit between its start and a station.
    # Between two fixed stations, the nodes are evenly spaced in that measure.
    elements_to_samples = np.r_[0.0, np.cumsum(np.diff(samples) / sizes)]
    elements_to_fixed = np.interp(fixed_stations, samples, elements_to_samples)
    element_counts = np.maximum(np.ceil(np.diff(elements_to_fixed) * (1 - _SIZE_SLACK)), 1).astype(int)
    fixed_nodes = np.r_[0, np.cumsum(element_counts)]
    all_nodes = np.arange(element_counts.sum() + 1)
    elements_to_nodes = np.interp(all_nodes, fixed_nodes, elements_to_fixed)
    return np.interp(elements_to_nodes, elements_to_samples, samples)


def distinct_stations(stations: Floats) -> Floats:
    """The stations in rising order, without those that are very close to the one before."""
    stations = np.sort(stations)
    is_kept = np.r_[True, np.diff(stations) > SAME_STATION]
    if np.ptp(stations) <= SAME_STATION:
        # A very short line still needs both its ends.
        is_kept[-1] = True
    return np.unique(stations[is_kept])


def shares_between(stations: Floats, start: float, end: float) -> Floats:
    """The stations between `start` and `end` as rising shares of the way, with 0 and 1 for the two ends."""
    is_between = (stations > min(start, end) + SAME_STATION) & (stations < max(start, end) - SAME_STATION)
    shares = (stations[is_between] - start) / (end - start)
    return np.r_[0.0, np.sort(shares), 1.0]
