"""`[traffic]`: lorries and trains driven over every probe's influence surface."""

from collections.abc import Sequence
from typing import Any

from ..probes.records import Targets
from ..stage.fields import FieldStyle
from ..stage.interface import Analysis, Findings, Plan, Setup
from ..statics.cuts.records import PlannedCuts, SolvedCuts
from ..stress.gauge import Gauge, Gauges
from .chapter import forces_chapter, traffic_chapter
from .driver import Driver, DrivesTraffic
from .influence import meshed_roadway
from .planning import fleet_of
from .probe_ranges import ProbeUnderTraffic, probe_under_traffic
from .records import TrafficPlan
from .results import cut_entry, cut_tables, influence_fields, probe_entry, probe_tables
from .routes import plan_routes
from .section_forces import CutUnderTraffic, cut_under_traffic
from .tables import TrafficTable


class Traffic:
    """Drives fatigue lorries and trains over the influence surface of each probe, and gives the stress histories."""

    table = TrafficTable
    after = ("probe", "cut")
    needs_model = False

    def plan(self, table: TrafficTable, setup: Setup) -> Plan:
        """Read the vehicles, and lay their routes over the model."""
        is_needed = _needs_traffic_on_model(setup)
        plan = plan_routes(fleet_of(table), setup.structure, has_probes=is_needed and table.on_model)
        warnings = [*plan.fleet.warnings, *plan.warnings]
        if plan.roadway and not is_needed:
            warnings.append("[traffic] has no [[probe]] to act on, so no stress range is found at a probe")
        return Plan(plan, warnings=tuple(warnings))

    def run(self, data: TrafficPlan, analysis: Analysis) -> Findings:
        """Drive the traffic over every probe, and over every cut of a whole bridge's members."""
        gauges: Sequence[Gauge] = analysis.find(Gauges) or ()
        all_cuts = analysis.find(SolvedCuts) or {}
        member_cuts = {name: cut for name, cut in all_cuts.items() if cut.table.member}
        if not data.roadway or not (gauges or member_cuts):
            return Findings()

        driver = Driver(data, meshed_roadway(analysis, data.roadway), analysis)
        if gauges:
            driver.solve(gauges)
        cuts = [cut_under_traffic(name, cut, driver) for name, cut in member_cuts.items()]
        probes = [probe_under_traffic(gauge, driver) for gauge in gauges]
        return _findings(probes, cuts, driver)


def _needs_traffic_on_model(setup: Setup) -> bool:
    has_probes = bool(setup.find(Targets))
    has_member_cuts = any(cut.mark for cut in setup.find(PlannedCuts) or ())
    has_stage_that_drives = any(isinstance(stage, DrivesTraffic) for stage in setup.stages.values())
    return has_probes or has_member_cuts or has_stage_that_drives


def _findings(probes: Sequence[ProbeUnderTraffic], cuts: Sequence[CutUnderTraffic], driver: Driver) -> Findings:
    results: dict[str, Any] = {"probes": {probe.gauge.name: probe_entry(probe) for probe in probes}}
    chapters = [traffic_chapter(probes, driver)]
    if cuts:
        results["cuts"] = {cut.name: cut_entry(cut) for cut in cuts}
        chapters.append(forces_chapter(cuts))

    tables = {}
    fields = {}
    warnings = []
    for probe in probes:
        tables |= probe_tables(probe, driver)
        fields |= influence_fields(probe, driver)
        warnings += probe.warnings()
    for cut in cuts:
        tables |= cut_tables(cut)
    return Findings(
        results=results,
        warnings=tuple(warnings),
        tables=tables,
        point_fields=fields,
        field_styles=dict.fromkeys(fields, FieldStyle(unit="MPa/kN")),
        data=driver,
        not_checked=driver.plan.not_checked,
        chapters=chapters,
    )
