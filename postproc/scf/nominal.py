"""The nominal stress of an SCF: what all its kinds have in common, and the two simplest kinds."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from ...geometry.regions import Region
from ..stage.interface import Analysis
from ..stress.gauge import Gauge, Gauges
from .effects import Effects, effects_of


@dataclass(frozen=True, kw_only=True)
class Nominal(ABC):
    """A nominal stress, as it is planned before meshing.

    Attributes:
        is_beam_theory: It is the stress of beam theory, with bending.
        regions: Parts of the plates whose outlines the mesh must follow.
        warnings: Each continues a sentence that begins "scf 'NAME' ".
    """

    is_beam_theory: bool = False
    regions: Sequence[Region] = ()
    warnings: Sequence[str] = ()

    @abstractmethod
    def effects(self, gauge: Gauge, analysis: Analysis) -> Effects:
        """The nominal stresses and ranges, for the SCF of the probe that `gauge` reads."""


@dataclass(frozen=True)
class GivenNominal(Nominal):
    """Numbers that the study gives."""

    given: Effects

    def effects(self, gauge: Gauge, analysis: Analysis) -> Effects:
        return self.given


@dataclass(frozen=True)
class ProbeNominal(Nominal):
    """The stress of another probe."""

    probe_name: str

    def effects(self, gauge: Gauge, analysis: Analysis) -> Effects:
        gauge_by_name = {other.name: other for other in analysis.require(Gauges)}
        return effects_of(gauge_by_name[self.probe_name], analysis)
