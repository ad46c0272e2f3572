"""What a detail learns from the probes that it reads: their plates, and what their stresses lack."""

from collections.abc import Iterator, Sequence

from ....core import NotChecked
from ....core.errors import within
from ....geometry import Structure
from ...codes.eurocode.strengths import Basis, refuse_unless_steel
from ...probes.tables import MemberTarget, Target
from ..records import PlatesRead


def plates_read(targets: Sequence[Target], structure: Structure, basis: Basis) -> PlatesRead:
    """The thicknesses and the least yield strength of the plates and members that some probes are read on.

    A plate or a girder that is not of steel is refused, since the S-N curves are those of steel.
    """
    plates = [structure.parts[index] for target in targets for index in target.plates_read]
    strengths = []
    with within("probe"):
        for plate in plates:
            refuse_unless_steel(plate.material, plate.name)
            strengths.append(basis.known_strength(plate.material, plate.thickness))
        strengths += _strengths_of_members(targets, structure, basis)

    known_strengths = [strength for strength in strengths if strength is not None]
    all_are_known = len(known_strengths) == len(strengths)
    fy = min(known_strengths, default=basis.fy) if all_are_known else None
    return PlatesRead([plate.thickness for plate in plates], fy)


def _strengths_of_members(targets: Sequence[Target], structure: Structure, basis: Basis) -> Iterator[float | None]:
    """The yield strength in MPa at each probe on a member of a whole bridge, except on a cable."""
    if not structure.skeleton:
        return
    for target in targets:
        if not isinstance(target, MemberTarget):
            continue
        member_index, station = target.mark
        member = structure.skeleton.lines[member_index]
        if member.role != "cable":
            material = member.profile(station).material
            refuse_unless_steel(material, member.name)
            yield basis.known_strength(material, 0.0)


def left_out_by_probes(targets: Sequence[Target]) -> Iterator[NotChecked]:
    """What the stresses of these probes are known to lack."""
    for target in targets:
        yield from target.not_checked
