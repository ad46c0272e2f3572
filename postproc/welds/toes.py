"""The places that the scan reads: the toes of all welds, and the free edges."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats, Ints

# The classes of the places where a weld stops on a plate that goes on.
ATTACHMENT_END = "attachment end"
END_AT_A_CUTOUT = "end at a cut-out"
WELD_ENDS = (ATTACHMENT_END, END_AT_A_CUTOUT)

# The classes of the edges that nothing is welded to.
FREE_EDGES = ("cut-out edge", "free edge")

# The classes of the places where such an edge starts.
EDGE_AT_A_WELD = "edge at a weld"
SHARP_CORNER = "sharp corner"
EDGE_ENDS = (EDGE_AT_A_WELD, SHARP_CORNER)

# Each toe is read on two faces.
FACES = ("top", "bottom")

# Each face has three components of stress. These are their positions in the arrays, and in WELD_STRESSES.
ACROSS = 0
ALONG = 1
SHEAR = 2
DIRECT_STRESSES = slice(ACROSS, ALONG + 1)


@dataclass(frozen=True, eq=False)
class Toes:
    """Many toes, as arrays with a row for each.

    A toe is one side of one mesh edge that lies on a weld or on a free edge. There is also one at each end of a weld,
    and at each end of a free edge.

    Attributes:
        points: (toes, 3), where the stress is read, in mm.
        weld_points: (toes, 3), the place on the weld or the edge, in mm. It differs from `points` only at an end.
        inward: (toes, 3), the unit vector from the weld into the plate.
        element: (toes,), the element that the toe lies on.
        other_element: (toes,), an element of the plate that is welded to it. At a free edge it is `element`.
        kind: (toes,), the name of its class, such as "T joint".
        runs_through: (toes,), true if its plate runs on past the weld.
        nodes: (toes, 2), the nodes of its mesh edge. At a weld's end, both are the node at that end.
        line: (toes,), the number of its line. A line runs from one meeting of welds to the next.
        on_open_stiffener: (toes,), true if it may lie on a flat, a tee or an angle, where that meets a diaphragm.
    """

    points: Floats
    weld_points: Floats
    inward: Floats
    element: Ints
    other_element: Ints
    kind: np.ndarray
    runs_through: Bools
    nodes: Ints
    line: Ints
    on_open_stiffener: Bools

    @property
    def count(self) -> int:
        """The number of toes."""
        return len(self.kind)

    def picked(self, rows: Ints | Bools) -> "Toes":
        """Some of the toes, chosen by their numbers or by a mask."""
        return Toes(
            points=self.points[rows],
            weld_points=self.weld_points[rows],
            inward=self.inward[rows],
            element=self.element[rows],
            other_element=self.other_element[rows],
            kind=self.kind[rows],
            runs_through=self.runs_through[rows],
            nodes=self.nodes[rows],
            line=self.line[rows],
            on_open_stiffener=self.on_open_stiffener[rows],
        )

    def extended(self, added: "Toes") -> "Toes":
        """These toes followed by the `added` ones, whose lines get new numbers."""
        first_new_line = self.line.max(initial=0) + 1
        return Toes(
            points=np.concatenate([self.points, added.points]),
            weld_points=np.concatenate([self.weld_points, added.weld_points]),
            inward=np.concatenate([self.inward, added.inward]),
            element=np.concatenate([self.element, added.element]),
            other_element=np.concatenate([self.other_element, added.other_element]),
            kind=np.concatenate([self.kind, added.kind]),
            runs_through=np.concatenate([self.runs_through, added.runs_through]),
            nodes=np.concatenate([self.nodes, added.nodes]),
            line=np.concatenate([self.line, first_new_line + added.line]),
            on_open_stiffener=np.concatenate([self.on_open_stiffener, added.on_open_stiffener]),
        )
