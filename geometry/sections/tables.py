"""The description of a cross-section in a study: points, plates between them, and rows of stiffeners."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from ...core.arrays import Floats
from ...core.errors import within
from ...core.public_table import PublicTable
from ...core.table import NamedOnce
from ...core.units import Length, Pair, Size, Slope
from ..materials import Material
from .mid_lines import MidLine, SharpSection, sharp_section
from .plate_tables import SectionPlate
from .rows import place_stiffener, row_name
from .section import PlacedStiffener, Section, Wall
from .skin import skin_walls


class CrossSection(PublicTable):
    """`section`: a thin-walled cross-section with any number of cells, made of plates with rows of stiffeners.

    It takes the keys of a study's `[model.section]`. Lengths are in mm, or are text with a unit.

    Args:
        plate: The plates. Each is a dict with `name`, `start`, `end` and `thickness`, and perhaps `grade` and
            `stiffeners`. A row of stiffeners is a dict with its `kind`, its sizes, and `at` or `count`.
        points: Points (y, z) by name. A plate may start or end at a name.
        radii: The radius of a rounded corner, by the name of its point.
        crossfall: The slope by which every point at the highest z is lowered, each way from the crown.
        crown: The crown's y. It is the deck's least y unless it is given.
    """

    points: dict[str, Pair] = {}
    """Named points [y, z] on the mid-planes of the plates, such as `{ A = [0, 0] }`. A plate may start or end at a
    name.
    """
    radii: dict[str, Size] = {}
    """The radius of the rounded corner between two plates, by the name of the corner's point, such as `{ A = 300 }`. A
    corner that is not named is sharp.
    """
    crossfall: Slope = 0.0
    """The transverse slope of the deck, such as 0.02 or "2 %". Draw the deck level: every point at the highest z is
    then lowered by this slope times its distance from `crown`.
    """
    crown: Length | None = None
    """The y from which the crossfall falls each way. Without it, the crown is at the deck's least y."""
    plate: Annotated[tuple[SectionPlate, ...], Field(min_length=1), NamedOnce]
    """The plates of the cross-section."""

    def changes(self) -> list[float]:
        """The stations along the girder at which a row of stiffeners starts or stops, in mm."""
        return [station for plate in self.plate for station in plate.changes()]

    def highest_point(self) -> Floats:
        """The (y, z) in mm of the highest point of the plates' mid-lines. Of several, it is the first."""
        points = np.concatenate([mid_line.points for mid_line in self._sharp().mid_lines])
        return points[points[:, 1].argmax()]

    def build(self, material: Material, along: float | None = None) -> Section:
        """The section's walls and stiffeners in their places. A section that cannot be made is refused.

        Args:
            material: The steel of all that has no grade of its own.
            along: A station of the girder in mm. Only the rows that are present there are taken; all, if it is None.
        """
        sharp = self._sharp()
        skin = skin_walls(sharp, self.radii, material)
        section = Section(skin, _place_stiffeners(sharp.mid_lines, skin, along), sharp.points)
        section.refuse_collisions()
        return section

    def _sharp(self) -> SharpSection:
        return sharp_section(self.plate, self.points, self.crossfall, self.crown)


def _place_stiffeners(
    mid_lines: Sequence[MidLine], skin: tuple[Wall, ...], station: float | None
) -> tuple[PlacedStiffener, ...]:
    """Rows of one name share their numbers. An absent row keeps its numbers, so that they hold along the girder."""
    cells = Section(skin).cells
    stiffeners = []
    count_by_group: Counter[str] = Counter()
    for mid_line in mid_lines:
        plate = mid_line.plate
        walls = [wall for wall in skin if wall.group == plate.name]
        for index, row in enumerate(plate.stiffeners):
            group = row_name(row, plate.name)
            distances = row.distances(mid_line.length)
            first_number = count_by_group[group] + 1
            count_by_group[group] += len(distances)
            if not row.is_present(station):
                continue
            key = f"plate.{plate.name}.stiffeners.{index}"
            with within(key):
                stiffeners += [
                    place_stiffener(
                        row, group=group, number=number, distance=distance, walls=walls, cells=cells, key=key
                    )
                    for number, distance in enumerate(distances, first_number)
                ]
    return tuple(stiffeners)
