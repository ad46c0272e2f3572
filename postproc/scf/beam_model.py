"""`nominal = { kind = "global" }`: the stress in the same bridge with no shells, at the probe's fibre."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...core import InputError, Table
from ...core.units import Length, Position
from ...geometry.regions import Region
from ...geometry.stations import one_member, skeleton_of
from ..probes.fibres import locate_fibre
from ..probes.tables import Probe, Target
from ..stage.interface import Analysis, Setup
from ..stress.gauge import Gauge
from ..traffic.driver import Driver
from .effects import Effects

# The cosine of the angle by which a probe's stress may leave the member's axis.
_ALONG = np.cos(np.radians(15))


class GlobalTable(Table):
    member: str
    distance: Length | None = None  # along the member; the probe's own, if not given
    fibre: Position | None = None

    def plan(self, target: Target, setup: Setup) -> "Global":
        skeleton = skeleton_of(setup.structure, "kind").intact
        if target.probe.shear or target.probe.kind == "fibre":
            raise InputError("gives a normal stress to divide a shell's by, and the probe reads none", "kind")
        axis = skeleton.lines[one_member(skeleton, self.member)].axis
        points = np.array([self.fibre] if self.fibre else [*target.spots])
        if self.distance is not None:
            points[:, axis] = self.distance
        if np.ptp(points, axis=0).max() > 0.01 or (target.probe.kind == "edge" and not self.fibre):
            raise InputError("is required: this probe is read at more than one point", "fibre")
        probe = Probe.model_construct(name="", member=self.member, at=tuple(points[0].tolist()))
        try:
            warnings = list(locate_fibre(probe, replace(setup.structure, skeleton=skeleton)).warnings)
        except InputError as error:
            raise InputError(error.message, "distance") from None
        if target.probe.kind == "point" and any(
            abs(own[axis]) < _ALONG * np.linalg.norm(own) for own in target.spots.values()
        ):
            raise InputError(f"'{self.member}' runs along {'xyz'[axis]}, and the probe's stress does not", "member")
        return Global(
            self.member, tuple(points[0].tolist()), warnings=[f"has a fibre that {text}" for text in warnings]
        )


@dataclass(frozen=True)
class Global:
    member: str
    at: tuple[float, ...]
    warnings: Sequence[str] = ()
    is_beam_theory: bool = True
    regions: Sequence[Region] = ()
    # The effects at the fibres of all such nominal stresses, which one run finds.
    shared: dict[tuple[str, tuple[float, ...]], Effects | None] = field(default_factory=dict)

    def effects(self, gauge: Gauge, analysis: Analysis) -> Effects:
        if not self.shared.get(key := (self.member, self.at)):
            self.shared.update(_solved([*{**self.shared, key: None}], analysis))
        return self.shared[key] or Effects({})


def with_one_run(nominals: Sequence[Any]) -> list[Any]:
    shared: Any = {(own.member, own.at): None for own in nominals if isinstance(own, Global)}
    return [replace(own, shared=shared) if isinstance(own, Global) else own for own in nominals]


def _solved(fibres: Sequence[tuple[str, tuple[float, ...]]], analysis: Analysis) -> Mapping[Any, Effects]:
    probes = [{"name": str(index), "member": member, "at": list(at)} for index, (member, at) in enumerate(fibres)]
    tables, warnings = {"model.shells": None, "support": None, "link": None, "probe": probes}, []
    if analysis.find(Driver):
        tables |= {"traffic.plates": None}
    try:
        result = analysis.run_again(("traffic", "load", "combination"), tables)
    except InputError:
        result = analysis.run_again(("traffic",), tables)
        warnings.append("has no value in the static cases: the beam model cannot take loads that are put on plates")
    return {
        (member, at): Effects(
            {"static": found["stress"], "range": found["range"]},
            f"beam theory in '{member}' at ({', '.join(f'{own:.9g}' for own in at)}), with the whole bridge of beams",
            warnings=warnings,
        )
        for (member, at), found in zip(fibres, result.data["probes"].values(), strict=True)
    }
