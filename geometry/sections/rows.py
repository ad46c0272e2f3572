"""Rows of stiffeners: their tables in a study, and their places on a plate."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
import shapely
from pydantic import model_validator

from ...core import InputError, Table
from ...core.arrays import Floats, unit_vectors
from ...core.limits import Several
from ...core.public_table import PublicTable
from ...core.table import Name, OneOrMany, by_kind
from ...core.units import Interval, Length, Size
from ..materials import Grade
from ..plates.outline import upward
from .cutouts import Cutout
from .section import PlacedStiffener, Wall
from .stiffeners import AngleBar, Flat, Tee, Trough


class _Row(PublicTable):
    """Where stiffeners stand, by distance along their plate from its start."""

    name: Name | None = None
    """The name of the row, with which the names of its stiffeners start. Without it, the name is the plate's name and
    the kind, such as "deck trough".
    """
    at: Annotated[tuple[Length, ...], OneOrMany] = ()
    """The distance from the plate's start to the centre of each stiffener. A negative distance is measured from the
    plate's end. Give either `at` or `count`.
    """
    count: Several | None = None
    """The number of equally spaced stiffeners in the row. Give either `at` or `count`."""
    spacing: Size | None = None
    """The distance between the centres of neighbouring stiffeners, with `count`. Without it, the stiffeners divide the
    plate into equal parts.
    """
    first: Length | None = None
    """The distance from the plate's start to the centre of the first stiffener, with `count` and `spacing`. Without it,
    the row is centred on the plate.
    """
    side: Literal["inside", "outside", "top", "bottom"] | None = None
    """The face of the plate that the stiffeners stand on. The top face is the one that faces up, or +y on a vertical
    plate. Without it, they stand inside the box, or on the bottom face if the plate has a closed cell on both sides or
    on neither.
    """
    between: Interval | None = None
    """The two positions along the girder between which the row runs: values of x, or of y in a cross girder. Without
    it, the row runs the whole length.
    """
    grade: Grade | None = None
    """The steel grade of the stiffeners, such as "S355". Without it, they have the grade of their plate."""
    cutout: Cutout | None = None
    """The opening in each diaphragm where these stiffeners pass through: "none", "cope" or "free", or a table with
    sizes. Without it, the diaphragm's `cutout` applies.
    """

    @model_validator(mode="after")
    def _is_placed(self) -> Self:
        has_spacing_or_first = self.spacing is not None or self.first is not None
        if bool(self.at) == bool(self.count) or (self.at and has_spacing_or_first):
            raise InputError(
                "give either `at`, a list of distances, or `count` with an optional `spacing` and `first`", "at"
            )
        if self.first is not None and not self.spacing and self.count != 1:
            raise InputError("is required with `first`, if `count` is more than 1", "spacing")
        return self

    def distances(self, plate_length: float) -> Floats:
        """From the plate's start to each stiffener's centre, in mm. A negative entry of `at` counts from the end."""
        if self.at:
            return np.array([distance if distance >= 0 else plate_length + distance for distance in self.at])
        count = self.count or 1
        spacing = self.spacing or plate_length / (count + 1)
        from_first = np.arange(count) * spacing
        centred_first = (plate_length - from_first[-1]) / 2
        return from_first + (centred_first if self.first is None else self.first)

    def is_present(self, station: float | None) -> bool:
        """Whether the row runs through a station of the girder, in mm. With no station, every row is present."""
        if station is None or not self.between:
            return True
        start, end = self.between
        return start <= station <= end


class TroughRow(Trough, _Row):
    """An entry of `stiffeners` with `kind = "trough"`: a row of closed trapezoidal stiffeners."""


class FlatRow(Flat, _Row):
    """An entry of `stiffeners` with `kind = "flat"`: a row of flat stiffeners."""


class TeeRow(Tee, _Row):
    """An entry of `stiffeners` with `kind = "tee"`: a row of tee stiffeners."""


class AngleRow(AngleBar, _Row):
    """An entry of `stiffeners` with `kind = "angle"`: a row of angle stiffeners."""


_TABLE_BY_KIND: dict[str, type[Table]] = {"trough": TroughRow, "flat": FlatRow, "tee": TeeRow, "angle": AngleRow}
_KIND_BY_TABLE = {table: kind for kind, table in _TABLE_BY_KIND.items()}
Row = Annotated[TroughRow | FlatRow | TeeRow | AngleRow, by_kind(_TABLE_BY_KIND)]


def row_name(row: Row, plate_name: str) -> str:
    """The name that the study gives a row, or else one such as "deck trough"."""
    return row.name or f"{plate_name} {_KIND_BY_TABLE[type(row)]}"


def place_stiffener(
    row: Row, *, group: str, number: int, distance: float, walls: Sequence[Wall], cells: Any, key: str
) -> PlacedStiffener:
    """Put one stiffener of a row on its plate.

    Args:
        row: It gives the stiffener's shape, side, grade and cut-out.
        group: The row's name.
        number: The stiffener's number under that name, from 1.
        distance: From the plate's start to the stiffener's centre, in mm.
        walls: The walls of the plate, from its start to its end.
        cells: The section's closed cells as a shapely shape. They tell the inside from the outside.
        key: The study's key of the row, for later errors.
    """
    host = _host_wall(row, f"{group} {number}", distance, walls)
    along_host = unit_vectors(host.end - host.start)
    origin = host.start + (distance - host.distance) * along_host
    top_normal = upward(np.array([0, -along_host[1], along_host[0]]))[1:]
    is_cell_above = cells.contains(shapely.Point(origin + top_normal))
    is_cell_below = cells.contains(shapely.Point(origin - top_normal))
    if row.side in ("inside", "outside") and is_cell_above == is_cell_below:
        raise InputError(
            f"plate '{host.name}' has a closed cell on both sides or on neither, so \"{row.side}\" is not defined "
            'there; give "top" or "bottom"',
            "side",
        )

    # Where a plate has no one inside, a row with no `side` stands on its bottom face.
    inside_sign = 1 if is_cell_above and not is_cell_below else -1
    sign_by_side = {"top": 1, "bottom": -1, "inside": inside_sign, "outside": -inside_sign}
    stiffener = PlacedStiffener(
        group=group,
        number=number,
        shape=row,
        host=host,
        origin=origin,
        away=sign_by_side[row.side or "inside"] * top_normal,
        material=host.material.graded(row.grade),
        cutout=row.cutout,
        key=key,
    )
    # Make its walls here, so that a corner radius that does not fit is reported under this row's key.
    _ = stiffener.walls
    return stiffener


def _host_wall(row: Row, name: str, distance: float, walls: Sequence[Wall]) -> Wall:
    """The wall that the stiffener stands on with its whole width."""
    _, _, _, right_root = row.corners(walls[0].thickness)
    half_width = right_root[0] + row.thickness / 2
    for wall in walls:
        if wall.distance < distance - half_width and distance + half_width < wall.distance + wall.length:
            return wall
    plate_length = walls[-1].distance + walls[-1].length
    raise InputError(
        f"stiffener '{name}', {distance:.6g} mm from the start of plate '{walls[0].name}', does not "
        f"lie on a flat part of it; the plate is {plate_length:.6g} mm long"
    )
