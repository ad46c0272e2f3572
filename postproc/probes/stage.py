"""`[[probe]]`: stresses at points, at hot spots and along free edges."""

from typing import Annotated

from ...core import NamedOnce, within
from ...geometry import Structure
from ...geometry.slips import metres_warnings
from ..stage.interface import Analysis, Findings, Plan, Setup
from ..stage.long_tables import csv_if_long
from ..stress.gauge import Gauges
from .chapter import probe_chapter, stress_grid
from .kinds import locate_probe
from .records import Targets
from .results import probe_entry
from .static_stresses import measure_probe, probe_warnings
from .summary import summary
from .tables import MemberTarget, Probe


class Probes:
    """Reads the stress at named points, at weld toes and along free edges."""

    table = Annotated[tuple[Probe, ...], NamedOnce]
    after = ()

    def plan(self, table: tuple[Probe, ...], setup: Setup) -> Plan:
        """Find each probe on the model, and collect what the probes ask of the mesh."""
        targets = []
        refinements = []
        warnings = []
        for probe in table:
            with within(probe.name):
                target = locate_probe(probe, setup.structure)
            targets.append(target)
            refinements += target.refinements
            warnings += [f"probe '{probe.name}' {warning}" for warning in target.warnings]
        for probe in table:
            warnings += _warnings_if_in_metres(probe, setup.structure)
        marks = tuple(target.mark for target in targets if isinstance(target, MemberTarget))
        return Plan(Targets(targets), refinements=tuple(refinements), warnings=tuple(warnings), marks=marks)

    def run(self, data: Targets, analysis: Analysis) -> Findings:
        """Make each probe's gauge, and read it in the static cases."""
        probes = []
        warnings = []
        tables = {}
        for target in data:
            with within(target.probe.name):
                probe = measure_probe(target, analysis)
            probes.append(probe)
            warnings += probe_warnings(probe, analysis)
            tables |= probe.measurement.tables
        return Findings(
            results={"probes": {probe.name: probe_entry(probe, analysis) for probe in probes}},
            warnings=tuple(warnings),
            tables=tables | csv_if_long("probe-stresses", stress_grid(probes)),
            data=Gauges(probe.gauge for probe in probes),
            summaries=[summary(analysis.study_cases)],
            chapters=[probe_chapter(probes, analysis.mesh)] if probes else [],
        )


def _warnings_if_in_metres(probe: Probe, structure: Structure) -> list[str]:
    """Warn of a point whose coordinates are so small that they may be meant in metres. One at x = 0 is not judged."""
    if not isinstance(probe.at, tuple) or probe.at[0] == 0:
        return []
    return [f"probe '{probe.name}' {warning}" for warning in metres_warnings("at", probe.at, structure)]
