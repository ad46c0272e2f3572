"""What the details take from the solved model: the stresses of probes, and the values of SCFs."""

from itertools import product
from typing import NamedTuple

from ....core import InputError
from ....core.arrays import Floats
from ...scf.records import ScfValues
from ...stage.interface import Analysis
from ...stress.gauge import Gauges
from ...traffic.driver import Driver
from ..damage import Event
from ..records import PlannedDetail
from ..sources.base import Source, SourceStresses
from ..sources.cases import CaseSource, CaseStresses
from ..sources.probes import ProbeSource, ProbeStresses
from ..sources.spectra import PlannedSpectrum
from ..spots import SourceSide, Spot


class _Scfs(NamedTuple):
    """The SCF under each load model that has its own, and the one under any other load model."""

    by_model: dict[str, float]
    otherwise: float


class SolvedModel:
    """Joins details to the solved model. It keeps each probe's histories for the next detail that reads the probe."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._gauge_by_name = {gauge.name: gauge for gauge in analysis.find(Gauges) or ()}
        self._stresses_by_probe: dict[str, ProbeStresses] = {}

    def spots_of(self, planned: PlannedDetail) -> list[Spot]:
        """A spot for each way of choosing one side of every source. A detail with no source has no spot."""
        for name in planned.probe_names:
            singularity = self._gauge_by_name[name].singular
            if singularity:
                message = (
                    f"probe '{name}' lies at {singularity}, where the stress of a shell model is singular and cannot "
                    "be checked. Move the probe, or use a hot-spot probe"
                )
                raise InputError(message, "probe")
        if not planned.sources:
            return []
        sides_by_source = [self._sides_of(source, planned) for source in planned.sources]
        return [Spot(planned, source_sides) for source_sides in product(*sides_by_source)]

    def event_of_spectrum(self, planned: PlannedDetail, spectrum: PlannedSpectrum) -> Event:
        """A spectrum's cycles in MPa. The event has the spectrum's name as its label."""
        ends = spectrum.ends
        if spectrum.table.case:
            (probe_name,) = planned.probe_names
            static_stresses = self._static_stresses(probe_name, spectrum.table.case)
            # Whether the case swings both ways is not known, so all of it counts as tension.
            ends = ends * abs(static_stresses).max()
        return Event(planned=planned, label=spectrum.table.name, count=spectrum.cycles, ends=ends)

    def _sides_of(self, source: Source, planned: PlannedDetail) -> list[SourceSide]:
        stresses = self._stresses_of(source)
        scfs = self._scfs_of(planned.scf_of(source))
        return [
            SourceSide(source=source, stresses=stresses, side=side, scf=scfs.otherwise, scf_by_model=scfs.by_model)
            for side in stresses.sides
        ]

    def _stresses_of(self, source: Source) -> SourceStresses:
        table = source.table
        if isinstance(table, ProbeSource):
            if table.name not in self._stresses_by_probe:
                gauge = self._gauge_by_name[table.name]
                self._stresses_by_probe[table.name] = ProbeStresses(gauge, self._analysis.require(Driver))
            return self._stresses_by_probe[table.name]
        assert source.stresses
        if isinstance(table, CaseSource):
            assert table.name
            return CaseStresses(
                factors=source.stresses,
                static_stresses=self._static_stresses(table.name, table.case),
                labels=self._gauge_by_name[table.name].labels,
            )
        return source.stresses

    def _static_stresses(self, probe_name: str, case: str) -> Floats:
        """The probe's stress (sides,) in a static case, in MPa."""
        displacements = self._analysis.displacements
        case_index = list(displacements).index(case)
        return self._gauge_by_name[probe_name].static(case_index, displacements[case])

    def _scfs_of(self, number_or_name: float | str) -> _Scfs:
        """Under a load model that an `[[scf]]` has no value for, the largest value that it has holds.

        Its values in static cases are used only if it has none under traffic.
        """
        if not isinstance(number_or_name, str):
            return _Scfs(by_model={}, otherwise=number_or_name)
        scf_entry = self._analysis.require(ScfValues)[number_or_name]
        scf_by_model = {model: scf for model, scf in scf_entry["range"].items() if scf is not None}
        if scf_by_model:
            return _Scfs(scf_by_model, otherwise=max(scf_by_model.values()))
        static_scfs = [abs(scf) for scf in scf_entry["static"].values() if scf is not None]
        if not static_scfs:
            raise InputError(
                f"scf '{number_or_name}' has no value, because its probe is singular or its nominal stress is almost "
                "zero. Correct that [[scf]], or give a number",
                "scf",
            )
        return _Scfs(by_model={}, otherwise=max(static_scfs))
