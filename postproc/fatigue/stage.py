"""The stage of `[[detail]]`. It plans each detail, checks it, and ranks them all."""

from collections.abc import Iterator, Sequence

from ...core import InputError
from ...core.errors import within
from ..codes.lookup import design_code
from ..stage.interface import Analysis, Findings, Plan, Setup
from ..traffic.library import loads_of
from ..traffic.records import TrafficPlan
from .chapter import chapters_of, workbook_writer
from .checks.records import Verdict
from .checks.shear import with_shear_check
from .checks.solved_model import SolvedModel
from .checks.verdict import verdict_of
from .detail_files import details_in_file
from .not_checked import not_checked
from .places import checked_places
from .planning.detail import plan_detail
from .planning.references import refuse_bad_references
from .records import PlannedDetail
from .results import csv_tables, fatigue_results
from .tables import Detail


class Details:
    """Checks a fatigue detail for unlimited life, by its damage sum or by the lambda method."""

    table = tuple[Detail, ...]
    after = ("design", "probe", "traffic", "scf")
    needs_model = False

    def plan(self, table: tuple[Detail, ...], setup: Setup) -> Plan:
        """Find each detail's sources of stress, its S-N curve and the checks that it gets."""
        planned_by_name: dict[str, PlannedDetail] = {}
        warnings: list[str] = []  # Reading a file of details adds to this list.
        for detail in _every_detail(table, setup, warnings):
            if detail.name in planned_by_name:
                raise InputError(f"the name '{detail.name}' is used twice", f"{detail.name}.name")
            with within(detail.name):
                planned = plan_detail(detail, setup)
            planned_by_name[detail.name] = planned
            warnings += [f"detail '{detail.name}' {warning}" for warning in planned.warnings]
        refuse_bad_references(planned_by_name)
        return Plan(tuple(planned_by_name.values()), warnings=tuple(warnings))

    def run(self, data: tuple[PlannedDetail, ...], analysis: Analysis) -> Findings:
        """Check each detail, and report the worst first."""
        if not data:
            return Findings({"details": {}})
        verdicts = _check_details(data, analysis)
        worst_first = sorted(verdicts, key=lambda verdict: -verdict.utilisation)
        chapters = chapters_of(worst_first)
        left_out = not_checked(verdicts)
        return Findings(
            results=fatigue_results(verdicts, worst_first),
            checks=tuple(check for verdict in verdicts for check in verdict.checks),
            tables=csv_tables(verdicts, worst_first),
            not_checked=left_out,
            chapters=chapters,
            places=checked_places(worst_first, chapters[1:], analysis),
            files={"fatigue.xlsx": workbook_writer(worst_first, chapters, left_out)},
        )


def _every_detail(tables: Sequence[Detail], setup: Setup, warnings: list[str]) -> Iterator[Detail]:
    """A `[[detail]]` is one detail, or it names a file that has one in each row."""
    traffic = setup.find(TrafficPlan)
    for detail in tables:
        loads = traffic.fleet.loads if traffic else loads_of(design_code(detail.code))
        if detail.table:
            yield from details_in_file(detail, loads.names, warnings)
        else:
            yield detail


def _check_details(details: Sequence[PlannedDetail], analysis: Analysis) -> list[Verdict]:
    """The verdicts in the order of the study. Shear is added last, since it needs another detail's damage."""
    model = SolvedModel(analysis)
    verdict_by_name = {}
    for planned in details:
        with within(planned.name):
            verdict_by_name[planned.name] = verdict_of(planned, model)
    for planned in details:
        shear_name = planned.table.with_shear
        if shear_name:
            verdict_by_name[planned.name] = with_shear_check(verdict_by_name[planned.name], verdict_by_name[shear_name])
    return list(verdict_by_name.values())
