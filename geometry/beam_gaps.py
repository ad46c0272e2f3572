"""Beams that run close to a plate but are not joined to it. Such a gap is a missed joint, or else it is intended."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core import InputError, within
from ..core.arrays import Floats, point_as_text
from .beams import ON_LINE, Beam
from .plates.surfaces import Surface, plates_near
from .regions import plates_named

# mm, assumed. No real member has its axis nearer than this to the face of a plate that it does not touch.
_LEAST_CLEARANCE = 10.0
# A beam runs along a plate if it is near the plate at all these shares of its length. Its ends may lie anywhere.
_SAMPLED_SHARES = np.array([[0.25], [0.5], [0.75]])
# A warning names at most this many beams.
_MOST_NAMED_BEAMS = 3


class _Gap(NamedTuple):
    """The distance in mm from a beam's line to the mid-surface of a plate that the beam runs along."""

    beam: Beam
    plate: Surface
    distance: float

    @property
    def clearance(self) -> float:
        """The distance in mm from the beam's line to the plate's face. It is negative inside the plate."""
        return self.distance - self.plate.thickness / 2


def check_beam_gaps(beams: Sequence[Beam], plates: Sequence[Surface]) -> list[str]:
    """Refuse a beam that has missed a plate, and warn about beams that may have missed one.

    A beam is joined to a plate only where its line lies on the plate's mid-surface. A line that runs within one plate
    thickness of the mid-surface is refused if it lies inside the plate, or less than 10 mm from the plate's face. With
    a larger clearance it draws a warning. The plates that a beam names in `clear_of` draw neither.

    Returns:
        One warning for each plate that has such beams.
    """
    gaps_by_plate: dict[str, list[_Gap]] = {}
    for beam in beams:
        with within(f"beam.{beam.name}"):
            gap = _unexplained_gap(beam, plates)
            if gap is None:
                continue
            if gap.clearance < _LEAST_CLEARANCE:
                raise InputError(_missed_joint_message(gap), "start")
        gaps_by_plate.setdefault(gap.plate.name, []).append(gap)
    return [_gap_warning(gaps) for gaps in gaps_by_plate.values()]


def _unexplained_gap(beam: Beam, plates: Sequence[Surface]) -> _Gap | None:
    """The gap to the nearest plate, if it is at most that plate's thickness and `clear_of` does not name the plate."""
    intended_indices = plates_named(plates, beam.clear_of, "clear_of") if beam.clear_of else []
    points = _sampled_points(beam)
    thicknesses = [plate.thickness for plate in plates]
    gaps = []
    for index in plates_near(plates, points.min(axis=0), points.max(axis=0), thicknesses):
        plate = plates[index]
        distance = float(plate.distance(points).max())
        if index not in intended_indices:
            gaps.append(_Gap(beam, plate, distance))
        elif distance <= ON_LINE:
            raise InputError(
                f"the beam lies on the mid-surface of plate '{plate.name}', so the two are joined; move the beam, or "
                "remove that plate from clear_of",
                "clear_of",
            )
    nearest = min(gaps, key=lambda gap: gap.distance, default=None)
    if nearest and ON_LINE < nearest.distance <= nearest.plate.thickness:
        return nearest
    return None


def _sampled_points(beam: Beam) -> Floats:
    start, end = beam.ends
    return start + _SAMPLED_SHARES * (end - start)


def _missed_joint_message(gap: _Gap) -> str:
    middle = gap.beam.ends.mean(axis=0)
    return (
        f"runs {gap.distance:.3g} mm from plate '{gap.plate.name}' at {point_as_text(middle)}, measured to the "
        f"mid-surface of this {gap.plate.thickness:g} mm plate, so the two are not joined. {_advice(gap.plate)}"
    )


def _gap_warning(gaps: Sequence[_Gap]) -> str:
    """The warning about all beams that run close to one plate."""
    smallest = min(gaps, key=lambda gap: gap.clearance)
    plate = smallest.plate
    names = ", ".join(f"'{gap.beam.name}'" for gap in gaps[:_MOST_NAMED_BEAMS])
    if len(gaps) > _MOST_NAMED_BEAMS:
        names += f" and {len(gaps) - _MOST_NAMED_BEAMS} more"
    if len(gaps) == 1:
        finding = f"beam {names} runs along plate '{plate.name}' and is not joined to it: its line is"
    else:
        finding = f"beams {names} run along plate '{plate.name}' and are not joined to it: the nearest line is"
    return (
        f"{finding} {smallest.distance:.3g} mm from the mid-surface, which leaves {smallest.clearance:.3g} mm beyond "
        f"half the plate's thickness. {_advice(plate)}"
    )


def _advice(plate: Surface) -> str:
    return (
        "To join a beam to the plate, put its start and end on the mid-surface, and give its centroid by `offset`. "
        f'If the gap is intended, give the beam clear_of = "{plate.name}"'
    )
