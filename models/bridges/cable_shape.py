"""The shape in which a cable hangs between two points, under its own weight and its hangers.

A cable hangs below its chord by the moment in a simply supported beam under the same loads, divided by its
horizontal tension.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints

# A back-stay needs nodes of its own to sag. It is cut into about so many elements.
_BACK_STAY_ELEMENTS = 24
# The weights follow the shape and the shape follows the weights. They settle in far fewer rounds than this.
_ROUNDS = 30


class CableEnd(NamedTuple):
    """A point in a plane of cables, in mm."""

    x: float
    z: float


@dataclass(frozen=True, eq=False)
class HangerLoads:
    """The hangers of one length of cable."""

    xs: Floats  # (h,), in mm and rising
    deck_weights: Floats  # (h,): what each carries of the deck, in N
    weight_per_length: float  # of a hanger, in N/mm
    deck_level: float  # z of their lower ends, in mm


@dataclass(frozen=True, eq=False)
class CableShape:
    """A length of cable under the dead load, as straight elements between n nodes. It is in mm and N."""

    xs: Floats  # (n,)
    zs: Floats
    node_loads: Floats  # downwards
    hanger_nodes: Ints  # (h,)
    horizontal_tension: float

    @property
    def slopes(self) -> Floats:
        """(n - 1,): dz/dx of each element."""
        return np.diff(self.zs) / np.diff(self.xs)

    @property
    def tensions(self) -> Floats:
        """(n - 1,): the force in each element."""
        return self.horizontal_tension * np.hypot(1, self.slopes)

    @property
    def end_loads(self) -> tuple[float, float]:
        """The downward forces that the cable puts on what holds its start and its end."""
        on_start = self.node_loads[0] - self.horizontal_tension * self.slopes[0]
        on_end = self.node_loads[-1] + self.horizontal_tension * self.slopes[-1]
        return on_start, on_end


@dataclass(frozen=True, eq=False)
class HangingCable:
    """A length of cable between two points, with its loads. `start` has the lesser x."""

    start: CableEnd
    end: CableEnd
    weight_per_length: float  # N/mm
    hangers: HangerLoads

    def shape_with_sag(self, sag: float) -> CableShape:
        """The shape of a main span, which has nodes only at its hangers. It sags by `sag` mm at x = 0."""
        xs = np.array([self.start.x, *self.hangers.xs, self.end.x])
        return self._settled_shape(xs, sag=sag, horizontal_tension=0.0)

    def shape_with_tension(self, horizontal_tension: float) -> CableShape:
        """The shape of a back-stay that balances the main span's horizontal tension, in N."""
        fixed_xs = np.array([self.start.x, *self.hangers.xs, self.end.x])
        shares = np.diff(fixed_xs) / (self.end.x - self.start.x)
        element_counts = np.ceil(shares * _BACK_STAY_ELEMENTS - 0.5).clip(1)
        xs = [fixed_xs[:1]]
        for (start_x, end_x), element_count in zip(pairwise(fixed_xs), element_counts, strict=True):
            xs.append(np.linspace(start_x, end_x, int(element_count) + 1)[1:])
        return self._settled_shape(np.concatenate(xs), sag=None, horizontal_tension=horizontal_tension)

    def _settled_shape(self, xs: Floats, *, sag: float | None, horizontal_tension: float) -> CableShape:
        """If a sag is given, the horizontal tension is found anew from it in each round."""
        hangers = self.hangers
        hanger_nodes = np.searchsorted(xs, hangers.xs - 0.01)
        chord_zs = np.interp(xs, [self.start.x, self.end.x], [self.start.z, self.end.z])
        zs = chord_zs
        node_loads = np.zeros(len(xs))
        for _ in range(_ROUNDS):
            element_weights = self.weight_per_length * np.hypot(np.diff(xs), np.diff(zs))
            node_loads = np.convolve(element_weights, [0.5, 0.5])  # half of each element goes to each of its ends
            hanger_lengths = zs[hanger_nodes] - hangers.deck_level
            node_loads[hanger_nodes] += hangers.deck_weights + hangers.weight_per_length * hanger_lengths
            moments = _simple_beam_moments(xs, node_loads)
            if sag is not None:
                horizontal_tension = float(np.interp(0, xs, moments)) / sag
            zs = chord_zs - moments / horizontal_tension
        return CableShape(
            xs=xs, zs=zs, node_loads=node_loads, hanger_nodes=hanger_nodes, horizontal_tension=horizontal_tension
        )


def _simple_beam_moments(xs: Floats, loads: Floats) -> Floats:
    """The sagging moments at the nodes of a simply supported beam under downward loads at those nodes."""
    # First find the moments as if the start were free. Then add those of the reaction there.
    shear_forces = -np.cumsum(loads)[:-1]
    cantilever_moments = np.r_[0, np.cumsum(shear_forces * np.diff(xs))]
    return cantilever_moments - cantilever_moments[-1] * (xs - xs[0]) / (xs[-1] - xs[0])
