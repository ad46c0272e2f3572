"""`nominal = { kind = "global" }`: the stress at the probe's fibre in the same bridge, made of beams alone."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ...core import InputError
from ...core.arrays import Point
from ..stage.interface import Analysis
from ..stress.gauge import Gauge
from ..traffic.driver import Driver
from .effects import Effects
from .nominal import Nominal


class MemberFibre(NamedTuple):
    """A point, in mm, in the member with this name."""

    member: str
    point: Point


@dataclass(eq=False)
class _BeamModel:
    """One run of the bridge of beams. It is made when it is first needed, and serves all of `fibres`."""

    fibres: Sequence[MemberFibre]
    _effects_by_fibre: dict[MemberFibre, Effects] = field(default_factory=dict)

    def effects_at(self, fibre: MemberFibre, analysis: Analysis) -> Effects:
        if not self._effects_by_fibre:
            self._effects_by_fibre = _run_with_beams(self.fibres, analysis)
        return self._effects_by_fibre[fibre]


@dataclass(frozen=True)
class GlobalNominal(Nominal):
    """The stress of beam theory at one fibre of a whole bridge that has no shells.

    Attributes:
        fibre: Where the stress is read.
        shared_model: The run that this nominal stress shares with others. Without one, it makes its own.
    """

    fibre: MemberFibre
    shared_model: _BeamModel | None = None

    def effects(self, gauge: Gauge, analysis: Analysis) -> Effects:
        model = self.shared_model or _BeamModel([self.fibre])
        return model.effects_at(self.fibre, analysis)


def with_one_run(nominals: Sequence[Nominal]) -> list[Nominal]:
    """The same nominal stresses, where all that need the bridge of beams share one run of it."""
    fibres = [nominal.fibre for nominal in nominals if isinstance(nominal, GlobalNominal)]
    model = _BeamModel(list(dict.fromkeys(fibres)))
    return [
        replace(nominal, shared_model=model) if isinstance(nominal, GlobalNominal) else nominal for nominal in nominals
    ]


def _run_with_beams(fibres: Sequence[MemberFibre], analysis: Analysis) -> dict[MemberFibre, Effects]:
    """Run the study again without its shells, and with a probe at each fibre."""
    probes = [
        {"name": str(index), "member": fibre.member, "at": list(fibre.point)} for index, fibre in enumerate(fibres)
    ]
    # None takes a key out of the study.
    changes: dict[str, Any] = {"model.shells": None, "support": None, "link": None, "probe": probes}
    if analysis.find(Driver):
        changes["traffic.plates"] = None

    warnings = []
    try:
        rerun = analysis.run_again(("traffic", "load", "combination"), changes)
    except InputError:
        rerun = analysis.run_again(("traffic",), changes)
        warnings.append(
            "has no value in the static cases, because the model of beams cannot carry loads that are applied to plates"
        )

    effects_by_fibre = {}
    for fibre, entry in zip(fibres, rerun.data["probes"].values(), strict=True):
        coordinates = ", ".join(f"{coordinate:.9g}" for coordinate in fibre.point)
        effects_by_fibre[fibre] = Effects(
            stress_by_case=entry["stress"],
            range_by_load_model=entry["range"],
            description=f"beam theory in '{fibre.member}' at ({coordinates}), with the whole bridge of beams",
            warnings=warnings,
        )
    return effects_by_fibre
