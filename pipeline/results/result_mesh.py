"""The mesh of a result, as arrays in the order of model.vtu."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints
from ...core.errors import suggest
from ...core.text import matcher
from ...geometry import Mesh
from ...geometry.plates.outline import plane_axes
from .by_name import MissingResultError


class ResultMesh:
    """The nodes, shell elements and beam elements of a result. `result.mesh` gives it. Lengths are in mm.

    Nodes and elements are numbered from 0, as in model.vtu. The arrays cannot be changed.

    Example:
        ```python
        mesh = result.mesh
        deck_area = mesh.areas[mesh.on_plates("deck")].sum()
        uz = result.displacements["dead"][mesh.nearest_node([9000, 0, 0]), 2]
        ```
    """

    def __init__(self, shells: Mesh, beams: Ints, beam_names: Sequence[str] | None) -> None:
        self._shells = shells
        self._beams = beams
        self._beam_names = beam_names

    def __repr__(self) -> str:
        counts = f"{len(self.nodes):,} nodes, {len(self.elements):,} shell elements, {len(self.beams):,} beam elements"
        return f"<ResultMesh: {counts}>"

    @property
    def nodes(self) -> Floats:
        """The x, y and z of each node in mm, (nodes, 3).

        With a `[submodel]`, the nodes of the fine mesh follow those of the coarse mesh. The coarse nodes inside the
        sub-model's box stay in the list, but no element has them.
        """
        return _read_only(self._shells.nodes)

    @property
    def elements(self) -> Ints:
        """The corner nodes of each shell element, (elements, 4). A triangle repeats its third node.

        The corners run anticlockwise, seen from the top face. The quadrilaterals come before the triangles.
        """
        return _read_only(self._shells.corners)

    @property
    def plates(self) -> tuple[str, ...]:
        """The name of each plate. A plate that was divided, as by a zone or a sub-model, is listed for each part."""
        return tuple(part.name for part in self._shells.parts)

    @property
    def plate(self) -> Ints:
        """For each shell element, the index of its plate in `plates`, (elements,)."""
        return _read_only(self._shells.part)

    @property
    def thickness(self) -> Floats:
        """The thickness of each shell element in mm, (elements,)."""
        return _read_only(self._shells.thickness)

    @property
    def centres(self) -> Floats:
        """The mean of each shell element's corners in mm, (elements, 3)."""
        return _read_only(self._shells.centres)

    @property
    def areas(self) -> Floats:
        """The area of each shell element in mm², (elements,)."""
        return _read_only(self._shells.areas)

    @property
    def axes(self) -> Floats:
        """The axes of each shell element's stresses, (elements, 3, 3). The rows are its x axis, y axis and normal.

        The x axis is the global x, projected onto the element. In a plane across the global x, it is the global y.
        """
        return _read_only(plane_axes(self._shells.normals))

    @property
    def beams(self) -> Ints:
        """The two nodes of each beam element, (beam elements, 2). Cables and the members of a whole bridge count."""
        return _read_only(self._beams)

    @property
    def beam_names(self) -> tuple[str, ...]:
        """For each beam element, the name of the beam or the member that it belongs to."""
        if self._beam_names is None:
            raise MissingResultError("this folder does not hold the names of the beam elements; run the study again")
        return tuple(self._beam_names)

    def on_plates(self, *names: str) -> Bools:
        """For each shell element, whether it belongs to one of some plates, (elements,).

        Args:
            names: The names of the plates. In a name, `*` stands for any text, as in "trough *".

        Raises:
            InputError: If a name fits no plate.
        """
        plates = self.plates
        is_chosen = np.zeros(len(plates), bool)
        for name in names:
            fits = matcher(name)
            is_match = np.array([bool(fits(plate)) for plate in plates], bool)
            if not is_match.any():
                raise InputError(f"no plate is named '{name}'; {suggest(name, dict.fromkeys(plates))}")
            is_chosen |= is_match
        return is_chosen[self.plate]

    def nearest_node(self, point: ArrayLike) -> int:
        """The number of the node that is nearest to a point. Only the nodes of shell and beam elements count.

        Args:
            point: Its x, y and z in mm, (3,).
        """
        try:
            coordinates = np.asarray(point, float)
        except (TypeError, ValueError):
            coordinates = np.empty(0)
        if coordinates.shape != (3,) or not np.isfinite(coordinates).all():
            raise InputError(f"must be three numbers [x, y, z] in mm, not {point!r}", "point")
        used_nodes = np.union1d(self.elements, self.beams)
        distances = np.linalg.norm(self.nodes[used_nodes] - coordinates, axis=1)
        return int(used_nodes[distances.argmin()])


def _read_only(array: np.ndarray) -> np.ndarray:
    view = array.view()
    view.setflags(write=False)
    return view
