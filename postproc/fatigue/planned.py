"""A detail with all that is settled before solving: its code, its curve, its sources and the checks that it gets."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...core import NotChecked, Step
from ..codes import DesignCode, FatigueCurve
from ..codes.eurocode.categories import Entry
from ..codes.eurocode.traffic_factors import combination_factor
from ..codes.verifications import PartialFactors
from ..traffic.fleet import Fleet
from ..traffic.vehicles import LoadModel
from .plates import PlatesRead
from .probe_sources import ProbeSource
from .sources import Source
from .spectra import Bands
from .tables import Detail
from .wind import Buffeting


@dataclass(frozen=True, eq=False)
class Planned:
    table: Detail
    code: DesignCode
    fleet: Fleet | None
    curve: FatigueCurve
    entry: Entry | None
    strength_steps: Sequence[Step]
    compression: float
    sources: Sequence[Source]
    probes: Sequence[str]
    bands: Sequence[Bands]
    wind: Buffeting | None
    plates: PlatesRead
    on_a_part: bool  # it reads a probe of a model that is no whole bridge
    stress_left_out: Sequence[NotChecked]
    unlimited_life: bool = False
    traffic_damage: bool = False
    doubts: Sequence[str] = ()  # the warnings about it

    @property
    def life(self) -> float:
        return self.fleet.table.life if self.fleet else self.code.life

    @property
    def factors(self) -> PartialFactors:
        return PartialFactors(self.table.gamma_mf, self.table.gamma_ff)

    @property
    def limit(self) -> float:
        return self.fleet.table.damage_limit if self.fleet else 1.0

    @property
    def psi(self) -> tuple[float, float]:
        """On the global part, and on the local."""
        if spans := self.table.spans:
            return combination_factor(spans.of_global), combination_factor(spans.of_local)
        return (self.table.psi.on_global, self.table.psi.on_local) if self.table.psi else (1.0, 1.0)

    @property
    def thickness(self) -> float | None:
        return self.table.thickness or max(self.plates.thicknesses, default=None)

    @property
    def has_range_limit(self) -> bool:
        """Whether the limit of 1.5 fy holds for it. That is a rule of EN 1993-1-9, so not for stays and studs."""
        return self.table.is_eurocode and self.curve.kind in ("direct", "shear")

    @property
    def takes_trains(self) -> bool:
        return self.fleet is not None and any(map(self.covers, self.fleet.trains))

    @property
    def trains_at_once(self) -> int:
        assert self.fleet
        return self.table.trains or self.fleet.trains_at_once

    @property
    def can_take_flm1(self) -> bool:
        """Whether FLM1 can be added to the study's traffic. It needs an influence line, or a whole lane of a model."""
        if not self.table.is_eurocode:
            return False
        assert self.fleet
        traffic = self.fleet.table
        on_one_wheel_line = traffic.wheels == "one_side" and any(
            isinstance(source.table, ProbeSource) and source.lanes for source in self.sources
        )
        return self.covers(self.fleet.road_model("FLM1")) and not (on_one_wheel_line or traffic.one_lorry_at_a_time)

    @property
    def has_damage(self) -> bool:
        return self.traffic_damage or any(not bands.table.alone for bands in self.bands)

    def scf_of(self, source: Source) -> Any:
        return self.table.scf if source.table.scf is None else source.table.scf

    def covers(self, model: LoadModel | None) -> bool:
        return model is not None and any(source.covers(model) for source in self.sources)
