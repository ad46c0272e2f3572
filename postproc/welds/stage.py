"""`[weld_scan]`: the fatigue of every weld and free edge under traffic, and a second run for the worst places."""

from dataclasses import replace
from functools import partial

from ...core import InputError
from ...core.errors import within
from ...geometry.regions import plates_named
from ..codes.lookup import refuse_another_code
from ..stage.fields import FieldStyle
from ..stage.interface import Analysis, Findings, Plan, Setup
from ..traffic.driver import DrivesTraffic
from ..traffic.records import TrafficPlan
from ..uls.design.basis import basis_of
from .chapter import scan_chapter
from .checked_places import checked_places
from .crossings import crossings_of
from .not_checked import not_checked
from .places import place_at
from .refinement import refine_worst_places
from .results import LISTED_LINES, line_columns, node_fields, point_columns, scan_results, write_weld_lines
from .scanning import PlannedScan, scan_welds
from .tables import ScanTable
from .verdict import scan_warnings, screening_checks


class WeldScan(DrivesTraffic):
    """Scans every weld and free edge for fatigue, and checks the worst places again on a finer mesh."""

    table = ScanTable
    after = ("design", "traffic")

    def plan(self, table: ScanTable, setup: Setup) -> Plan:
        """List the vehicles that cross the model, and refuse a study that gives the scan nothing to check."""
        setup.refuse_submodel()
        if setup.structure.skeleton:
            raise InputError(
                "cannot be used on a whole bridge. Check the welds of its shells with probes and details instead"
            )

        traffic = setup.find(TrafficPlan)
        crossings = crossings_of(traffic) if traffic and traffic.roadway else []
        if traffic is None or not crossings:
            raise InputError("needs a [traffic] table that says where lorries or trains cross the model")
        refuse_another_code(table.code, traffic.fleet.table.code)
        if not any(crossing.count or crossing.is_limited for crossing in crossings):
            for_unlimited_life = "FLM2" if table.is_eurocode else "a model for unlimited life"
            raise InputError(f"needs {for_unlimited_life}, a damage model or trains in [traffic]")

        # A name that no plate has is refused before any time is spent on meshing.
        for index, override in enumerate(table.weld):
            with within(f"weld.{index}"):
                plates_named(setup.structure.surfaces, override.plates, "plates")
        planned = PlannedScan(
            table=table, traffic=traffic, crossings=crossings, structure=setup.structure, basis=basis_of(setup)
        )
        return Plan(planned)

    def run(self, data: PlannedScan, analysis: Analysis) -> Findings:
        """Scan all toes on the study's mesh, and then check the worst places again on a finer one."""
        table = data.table
        scan = scan_welds(data, analysis)
        second_run = refine_worst_places(scan, table, data.structure, analysis)

        places = [place_at(scan, point) for point in scan.worst_points]
        for index, refined in enumerate(second_run.places):
            places[index] = replace(places[index], refined=refined)
        refined_count = len(second_run.places)
        listed_count = max(LISTED_LINES, table.refine)
        screened = screening_checks(scan, table, data.traffic.fleet, refined_count)
        fields = node_fields(scan)
        return Findings(
            results={"weld_scan": scan_results(scan, places, listed_count)},
            checks=(*second_run.checks, *screened),
            warnings=(*scan_warnings(places, scan.code), *second_run.warnings),
            tables={"weld-lines": line_columns(places), "weld-points": point_columns(scan)},
            point_fields=fields,
            # The 3D view draws the welds as lines, from their places.
            field_styles=dict.fromkeys(fields, FieldStyle(in_view=False)),
            places=checked_places(scan, places, second_run, screened, planned=data),
            not_checked=(*not_checked(scan, data.traffic, refined_count), *data.traffic.not_checked),
            chapters=[scan_chapter(scan, places, listed_count), *second_run.chapters],
            files={**second_run.files, "welds.vtu": partial(write_weld_lines, scan=scan)},
        )
