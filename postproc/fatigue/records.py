"""A detail with all that is settled before solving: its code, its curve, its sources and the checks that it gets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core import NotChecked, Step
from ...core.arrays import Floats
from ..codes import DesignCode, FatigueCurve
from ..codes.eurocode.categories import Entry
from ..codes.eurocode.traffic_factors import combination_factor
from ..codes.verifications import PartialFactors
from ..stress.gauge import effective
from ..traffic.fleet import Fleet, StressPart
from ..traffic.vehicles import LoadModel
from .buffeting import Buffeting
from .sources.base import Source
from .sources.probes import ProbeSource
from .sources.spectra import PlannedSpectrum
from .tables import Detail


class PartFactors(NamedTuple):
    """A factor on the global part of a stress, and one on the local part."""

    on_global: float
    on_local: float

    def on(self, part: StressPart) -> float:
        """The factor on that part."""
        return self.on_global if part == "global" else self.on_local

    def global_alone(self) -> "PartFactors":
        """The same, with the local part left out."""
        return PartFactors(self.on_global, 0.0)

    def local_alone(self) -> "PartFactors":
        """The same, with the global part left out."""
        return PartFactors(0.0, self.on_local)


BOTH_IN_FULL = PartFactors(1.0, 1.0)


@dataclass(frozen=True)
class PlatesRead:
    """The plates that a detail's probes are read on.

    Attributes:
        thicknesses: That of each plate, in mm.
        fy: The least of their yield strengths in MPa, or design.fy if there are no plates. None if it is not known.
    """

    thicknesses: Sequence[float]
    fy: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class PlannedDetail:
    """A detail that is ready to be checked.

    Attributes:
        table: What the study says about it.
        code: Its design code.
        fleet: The study's traffic, if it has any.
        curve: Its S-N curve, after any grinding and size effect.
        entry: The entry of its `type` in the Eurocode's catalogue, if it has one.
        strength_steps: The lines of working that lead to the curve.
        compression: The share of compression that counts in a range. It is 1 at a weld.
        sources: Where its stress under traffic comes from. Their stresses are added.
        hot_spot_rules: The names of the rules by which its hot-spot stresses are extrapolated.
        probe_names: The probes that those sources read.
        spectra: Its other cycles.
        wind: Its record of buffeting, if it has one.
        plates: The plates that its probes are read on.
        is_on_part_of_bridge: It reads a probe of a model that is not a whole bridge.
        stress_left_out: What its stress is known to lack.
        checks_unlimited_life: It gets the check of unlimited life.
        sums_traffic_damage: The traffic goes into its damage sum.
        warnings: Each one goes on from "detail 'NAME' ".
    """

    table: Detail
    code: DesignCode
    fleet: Fleet | None
    curve: FatigueCurve
    entry: Entry | None
    strength_steps: Sequence[Step]
    compression: float
    sources: Sequence[Source]
    probe_names: Sequence[str]
    spectra: Sequence[PlannedSpectrum]
    wind: Buffeting | None
    plates: PlatesRead
    is_on_part_of_bridge: bool
    stress_left_out: Sequence[NotChecked]
    hot_spot_rules: Sequence[str] = ()
    checks_unlimited_life: bool = False
    sums_traffic_damage: bool = False
    warnings: Sequence[str] = ()

    @property
    def name(self) -> str:
        """The detail's name in the study."""
        return self.table.name

    @property
    def life(self) -> float:
        """The design life in years."""
        return self.fleet.table.life if self.fleet else self.code.life

    @property
    def damage_limit(self) -> float:
        """The value that the damage sum may reach."""
        return self.fleet.table.damage_limit if self.fleet else 1.0

    @property
    def partial_factors(self) -> PartialFactors:
        """γMf on fatigue strength, and γFf on fatigue loads."""
        return PartialFactors(self.table.gamma_mf, self.table.gamma_ff)

    @property
    def psi(self) -> PartFactors:
        """The combination factor ψ that each part of the stress takes when the other part leads."""
        spans = self.table.spans
        if spans:
            return PartFactors(combination_factor(spans.of_global), combination_factor(spans.of_local))
        if self.table.psi:
            return PartFactors(self.table.psi.on_global, self.table.psi.on_local)
        return BOTH_IN_FULL

    @property
    def thickness(self) -> float | None:
        """The thickness in mm that the study gives, or else that of the thickest plate that is read."""
        return self.table.thickness or max(self.plates.thicknesses, default=None)

    @property
    def has_range_limit(self) -> bool:
        """Whether the limit of 1.5 fy holds. That is a rule of EN 1993-1-9:2005, so it is not for stays and studs."""
        return self.table.is_eurocode and self.curve.kind in ("direct", "shear")

    @property
    def has_damage_sum(self) -> bool:
        """Whether it has a damage sum. A spectrum that is checked alone does not count as one."""
        return self.sums_traffic_damage or any(not spectrum.table.alone for spectrum in self.spectra)

    @property
    def has_stress_under_trains(self) -> bool:
        """Whether any source has a stress under any train of the traffic."""
        return self.fleet is not None and self.covers_any(self.fleet.trains)

    @property
    def trains_at_once(self) -> int:
        """The number of trains on the bridge in the check of unlimited life."""
        assert self.fleet
        return self.table.trains or self.fleet.trains_at_once

    @property
    def can_take_flm1(self) -> bool:
        """Whether FLM1 can be added to the study's traffic. It needs an influence line, or a whole lane of a model."""
        if not self.table.is_eurocode:
            return False
        assert self.fleet
        traffic = self.fleet.table
        has_stress_under_flm1 = self.covers(self.fleet.road_model("FLM1"))
        has_lorries_on_model = any(
            isinstance(source.table, ProbeSource) and source.ways.lanes for source in self.sources
        )
        has_only_one_wheel_line = has_lorries_on_model and traffic.wheels == "one_side"
        return has_stress_under_flm1 and not has_only_one_wheel_line and not traffic.one_lorry_at_a_time

    def scf_of(self, source: Source) -> float | str:
        """The source's own SCF, or else the detail's. It is a number, or the name of an `[[scf]]`."""
        return self.table.scf if source.table.scf is None else source.table.scf

    def covers(self, model: LoadModel) -> bool:
        """Whether any source has a stress under this load model."""
        return any(source.covers(model) for source in self.sources)

    def covers_any(self, models: Iterable[LoadModel]) -> bool:
        """Whether any source has a stress under any of these load models."""
        return any(self.covers(model) for model in models)

    def effective_ranges(self, ends: Floats) -> Floats:
        """The ranges (...) in MPa that count, of cycles whose two ends are (..., 2) in MPa.

        With no weld, only a share of the compression counts: EN 1993-1-9:2005, 7.2.1. The permanent stress is then
        added first, since it decides how much of a cycle is compression.
        """
        stresses = np.asarray(ends)
        if self.compression < 1:
            stresses = effective(stresses + self.table.permanent, self.compression)
        return abs(stresses[..., 1] - stresses[..., 0])

    def factored(self, ranges: Floats) -> Floats:
        """Stress ranges times γMf γFf, ready to be held against the S-N curve."""
        return self.table.gamma_mf * self.table.gamma_ff * ranges
