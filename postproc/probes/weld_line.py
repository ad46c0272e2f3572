"""The line along which two named plates meet."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core import InputError
from ...core.arrays import Floats
from ...geometry.plates.surfaces import Surface, free_edges_of, plates_near, plates_touching
from ...geometry.regions import plates_named

# mm. The free edges of plates that come this near to the weld's bounding box are kept with the weld.
_BESIDE_THE_WELD = 1.0
# mm. Plates whose bounding boxes come this near to a point are searched first for the nearest.
_SEARCH_MARGIN = 5.0


@dataclass(frozen=True, eq=False)
class Weld:
    """The weld between the plates of one name and those of another.

    Attributes:
        plates: All plates of the model.
        first: The indices of the plates with the first name. The toe lies on these.
        second: The indices of the plates with the second name that meet them.
        segments: The lines along which they meet, in mm, (n, 2, 3).
        free_edges: The free edges of the first plates beside the weld, in mm, (k, 2, 3).
    """

    plates: Sequence[Surface]
    first: list[int]
    second: list[int]
    segments: Floats
    free_edges: Floats

    @classmethod
    def between(cls, plates: Sequence[Surface], names: Sequence[str]) -> "Weld":
        """Find the weld from two names. If those plates do not meet along a line, InputError is raised at "weld"."""
        first_name, second_name = names
        first = plates_named(plates, [first_name], "weld")
        second = plates_named(plates, [second_name], "weld")

        segments_by_pair = []
        welded_second = set()
        for index in first:
            for other in np.intersect1d(second, plates_touching(plates, index)).tolist():
                shared_segments = plates[index].welds(plates[other])
                if len(shared_segments):
                    segments_by_pair.append(shared_segments)
                    welded_second.add(other)
        if not segments_by_pair:
            raise InputError(f"plates '{first_name}' and '{second_name}' do not meet along a line", "weld")

        segments = np.concatenate(segments_by_pair)
        near_weld = plates_near(plates, segments.min(axis=(0, 1)), segments.max(axis=(0, 1)), _BESIDE_THE_WELD)
        free_edges, _ = free_edges_of(plates, np.intersect1d(first, near_weld).tolist())
        return cls(plates=plates, first=first, second=sorted(welded_second), segments=segments, free_edges=free_edges)

    def nearest(self, among: Sequence[int], point: Floats) -> int:
        """Of the plates with the indices `among`, the index of the one that is nearest to a point (3,)."""
        near = np.intersect1d(among, plates_near(self.plates, point, point, _SEARCH_MARGIN)).tolist()
        return min(near or among, key=lambda index: float(self.plates[index].distance(point)))

    def first_plate_at(self, point: Floats) -> Surface:
        """Of the plates that the toe lies on, the one that is nearest to a point (3,)."""
        return self.plates[self.nearest(self.first, point)]

    def gap_to_first(self, point: Floats) -> float:
        """The distance in mm from a point (3,) to the plates that the toe lies on."""
        return float(self.first_plate_at(point).distance(point))
