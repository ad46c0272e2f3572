"""The places on a whole bridge's members at which a screening reads the stress. Stations are in mm."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ....core import InputError
from ....core.errors import suggest
from ....geometry.skeleton import Line, Skeleton
from ....geometry.stations import station_on
from .tables import Screening

# A member that is not a girder, and that has several elements, is read at so many even stations.
_EVEN_STATION_COUNT = 9
# mm to one side of a station, at which the span on that side is looked up, and at which the profile is.
_INTO_SPAN = 0.5
_INTO_PROFILE = 5


@dataclass(frozen=True)
class Section:
    """A cross-section of a member.

    Attributes:
        after: Whether it lies just after its station, and not just before it. The stress may jump there.
        span: The number of its span. It is None on a member that has no spans.
        place: Where it lies, in words, such as "middle" or "x = 1200".
    """

    station: float
    after: bool
    span: int | None
    place: str


@dataclass(frozen=True)
class Spot:
    """One fibre of one cross-section.

    Attributes:
        line: The index of its member among the skeleton's lines.
        fibre: The fibre's name. It is empty on a cable, which has one stress all over its section.
    """

    line: int
    section: Section
    fibre: str


def spots_of(table: Screening, skeleton: Skeleton) -> list[Spot]:
    """Every spot that a screening reads. Those where a member is made of shells, or is taken out, are left out."""
    if table.members:
        line_indices = skeleton.lines_named(table.members, "members")
    else:
        line_indices = [index for index, line in enumerate(skeleton.lines) if line.role == "girder"]

    spots = []
    for line_index in line_indices:
        for section in _sections(table, skeleton, line_index):
            fibres = _fibres(table, skeleton.lines[line_index], section)
            if skeleton.is_present(line_index, section.station):
                spots += [Spot(line_index, section, fibre) for fibre in fibres]
    if not spots:
        raise InputError(
            "have no beam to read, because they are all modelled with shells or have been removed", "members"
        )
    return spots


def _sections(table: Screening, skeleton: Skeleton, line_index: int) -> list[Section]:
    """The sections of one member: those that the study asks for, or else the usual ones for its role."""
    line = skeleton.lines[line_index]
    if table.stations:
        marks = [station_on(skeleton.intact, line_index, station, "stations") for station in table.stations]
        return _on_both_sides([station for _, station in marks], skeleton, line_index)

    elements = np.flatnonzero(skeleton.elements.line == line_index)
    # The member's inner nodes are those at which its elements start, but for the first.
    inner_nodes = skeleton.elements.nodes[elements[1:], 0]
    inner_stations = skeleton.stations[elements[1:], 0]
    if line.role == "girder":
        profile_changes = np.diff(skeleton.elements.profile[elements]) != 0
        at_changes = _on_both_sides(inner_stations[profile_changes].tolist(), skeleton, line_index)
        return _in_each_span(line, table.end_distance) + at_changes

    sections = _evenly_spaced(skeleton, line_index, element_count=len(elements))
    if line.role != "cable":
        element_counts = np.bincount(skeleton.elements.nodes.ravel())
        another_member_joins = element_counts[inner_nodes] > 2
        sections += _on_both_sides(inner_stations[another_member_joins].tolist(), skeleton, line_index)
    return sections


def _in_each_span(girder: Line, end_distance: float) -> list[Section]:
    """The middle of each span, and `end_distance` from each of its ends if the span is long enough."""
    sections = []
    for span, (start, end) in enumerate(pairwise(girder.borders), girder.first_span):
        middle = Section((start + end) / 2, after=False, span=span, place="middle")
        if end_distance < (end - start) / 2:
            near_start = Section(start + end_distance, after=True, span=span, place="end")
            near_end = Section(end - end_distance, after=False, span=span, place="end")
            sections += [near_start, middle, near_end]
        else:
            sections.append(middle)
    return sections


def _evenly_spaced(skeleton: Skeleton, line_index: int, element_count: int) -> list[Section]:
    first, last = skeleton.extent(line_index)
    shares = [0.5] if element_count == 1 else np.linspace(0, 1, _EVEN_STATION_COUNT).tolist()
    return [
        Section(first + share * (last - first), after=False, span=None, place=f"{share:g} of its length")
        for share in shares
    ]


def _on_both_sides(stations: Sequence[float], skeleton: Skeleton, line_index: int) -> list[Section]:
    """A section just before each station and one just after it. At an end of the member there is only one."""
    line = skeleton.lines[line_index]
    first, last = skeleton.extent(line_index)
    axis_name = "xyz"[line.axis]
    sections = []
    for station in stations:
        place = f"{axis_name} = {station:.9g}"
        if station != first:
            sections.append(Section(station, after=False, span=_span_at(line, station - _INTO_SPAN), place=place))
        if station != last:
            sections.append(Section(station, after=True, span=_span_at(line, station + _INTO_SPAN), place=place))
    return sections


def _span_at(line: Line, station: float) -> int | None:
    if not line.borders:
        return None
    return line.first_span + int(np.searchsorted(line.borders[1:-1], station))


def _fibres(table: Screening, line: Line, section: Section) -> Sequence[str]:
    """The names of the fibres to read: those that the study asks for, or else all that the section has."""
    if line.role == "cable":
        return [""]
    shift = _INTO_PROFILE if section.after else -_INTO_PROFILE
    known = line.profile(section.station + shift).fibres
    for fibre in table.fibres:
        if fibre not in known:
            raise InputError(f"'{line.name}' has no fibre '{fibre}'; {suggest(fibre, known)}", "fibres")
    if not known:
        raise InputError(f"'{line.name}' has no fibre to read; give it `fibres`", "members")
    return table.fibres or list(known)
