"""What a detail learns from the probes that it reads: their plates, and what their stresses lack."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...core import NotChecked
from ...core.errors import within
from ...geometry import Structure
from ..codes.eurocode.strengths import Basis, refuse_unless_steel
from ..probes.fibres import FibreTarget
from ..probes.hot_spots import HotSpotTarget
from ..probes.tables import Target


@dataclass(frozen=True)
class PlatesRead:
    thicknesses: Sequence[float]
    fy: float | None  # the least of their yield strengths, or design.fy; None if it is not known


def plates_read(targets: Sequence[Target], structure: Structure, basis: Basis) -> PlatesRead:
    """Refuses a plate or a girder that is not steel, since the curves are those of steel."""
    plates = [structure.parts[index] for target in targets for index in target.plates_read]
    strengths = []
    with within("probe"):
        for plate in plates:
            refuse_unless_steel(plate.material, plate.name)
            strengths.append(basis.known_strength(plate.material, plate.thickness))
        for target in targets:
            if isinstance(target, FibreTarget) and structure.skeleton:
                member, station = structure.skeleton.lines[target.mark[0]], target.mark[1]
                if member.role != "cable":
                    refuse_unless_steel(member.profile(station).material, member.name)
                    strengths.append(basis.known_strength(member.profile(station).material, 0.0))
    known = [strength for strength in strengths if strength is not None]
    fy = min(known, default=basis.fy) if len(known) == len(strengths) else None
    return PlatesRead([plate.thickness for plate in plates], fy)


def left_out_by_probes(targets: Sequence[Target]) -> Iterator[NotChecked]:
    for target in targets:
        if target.probe.kind == "point" and target.probe.face is None:
            yield NotChecked(
                "plate bending", "The probe has no `face`, so it reads the mid-surface. A crack starts on a face."
            )
        if isinstance(target, HotSpotTarget):
            for reason in target.too_low:
                yield NotChecked("true hot-spot stress", f"The probe {reason}.")
