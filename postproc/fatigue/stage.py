"""`[[detail]]`: the fatigue checks of each detail, its sheet, and the ranking of all."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ...core import InputError
from ...core.errors import suggest, within
from ..codes.eurocode.categories import BEST_ROOT
from ..codes.lookup import design_code
from ..stage.blocks import Grid
from ..stage.interface import Analysis, Findings, Plan, Setup
from ..stage.workbook import write_workbook
from ..traffic.driver import TrafficPlan
from ..traffic.library import loads_of
from .chapter import SPECTRUM_HEADINGS, ranking, sheet, spectrum, summary
from .not_checked import not_checked
from .planned import Planned
from .planning import plan_detail
from .probe_sources import Probed
from .tables import Detail, details_in
from .verdict import Verdict, interaction, verdict_of


class Details:
    """Fatigue by EN 1993-1-9 or another design code: unlimited life, damage sums and the lambda method."""

    table = tuple[Detail, ...]
    after = ("design", "probe", "traffic", "scf")
    needs_model = False

    def plan(self, table: tuple[Detail, ...], setup: Setup) -> Plan:
        traffic = setup.find(TrafficPlan)
        planned: dict[str, Planned] = {}
        warnings: list[str] = []
        for entry in table:
            loads = traffic.fleet.loads if traffic else loads_of(design_code(entry.code))
            for detail in details_in(entry, loads.names, warnings) if entry.table else [entry]:
                if detail.name in planned:
                    raise InputError(f"the name '{detail.name}' is used twice", f"{detail.name}.name")
                said: list[str] = []
                with within(detail.name):
                    planned[detail.name] = plan_detail(detail, setup, said)
                warnings += [f"detail '{detail.name}' {text}" for text in said]
        for name, item in planned.items():
            root = item.table.root
            if isinstance(root, str) and (root not in planned or root == name):
                others = [other for other in planned if other != name]
                raise InputError(f"no other detail is named '{root}'; {suggest(root, others)}", f"{name}.root")
            if isinstance(root, str) and item.table.is_eurocode and planned[root].curve.category > BEST_ROOT:
                raise InputError(
                    f"must name a check of the root, such as type = \"8.5/3\"; '{root}' has the category "
                    f"{planned[root].curve.category:.4g}. If the root needs no check, give root = false",
                    f"{name}.root",
                )
            if (other := item.table.with_shear) is None:
                continue
            with within(f"{name}.with_shear"):
                if other not in planned:
                    raise InputError(f"no detail is named '{other}'; {suggest(other, planned)}")
                if not item.code.clauses.with_shear:
                    raise InputError(f"the code '{item.table.code}' has no rule for direct stress with shear")
                if planned[other].table.code != item.table.code:
                    raise InputError(f"names a detail of another code, '{planned[other].table.code}'")
                if item.curve.kind != "direct" or planned[other].curve.kind not in ("shear", "stud"):
                    raise InputError(
                        'goes on a detail under direct stress, and names one with the curve "shear" or "stud"'
                    )
                if not (item.has_damage and planned[other].has_damage):
                    raise InputError("needs a damage sum of both details")
        return Plan(tuple(planned.values()), warnings=tuple(warnings))

    def run(self, data: tuple[Planned, ...], analysis: Analysis) -> Findings:
        if not data:
            return Findings({"details": {}})
        verdicts: dict[str, Verdict] = {}
        probed: dict[str, Probed] = {}
        for planned in data:
            with within(planned.table.name):
                verdicts[planned.table.name] = verdict_of(planned, analysis, probed)
        for verdict in verdicts.values():
            if other := verdict.planned.table.with_shear:
                verdict.checks.append(interaction(verdict, verdicts[other]))
                verdict.results["with_shear"] = {"utilisation": verdict.checks[-1].utilisation}

        ranked = sorted(verdicts.values(), key=lambda verdict: -verdict.utilisation)
        ranks = {verdict.planned.table.name: rank for rank, verdict in enumerate(ranked, 1)}
        results = {
            name: verdict.results
            | {"category": verdict.planned.curve.category, "utilisation": verdict.utilisation, "rank": ranks[name]}
            for name, verdict in verdicts.items()
        }
        chapters = [summary(ranked), *(sheet(verdict, rank) for rank, verdict in enumerate(ranked, 1))]
        grid = ranking(ranked)
        bands = [(name, *row) for name, verdict in verdicts.items() for row in spectrum(verdict)]
        tables = {"details": _columns(grid.headings, grid.rows)}
        tables |= {"spectra": _columns(("Detail", *SPECTRUM_HEADINGS), bands)} if bands else {}
        names = ["Summary", *(f"{rank} {name}" for name, rank in ranks.items())]
        left_out = not_checked(list(verdicts.values()))
        # The workbook is handed over on its own, so its first sheet has the list that the report has at its head.
        listed = Grid(("Not checked", "Why"), [(item.name, item.reason) for item in left_out])
        sheets = [replace(chapters[0], blocks=[*chapters[0].blocks, listed]), *chapters[1:]]
        return Findings(
            {"details": results},
            tuple(check for verdict in verdicts.values() for check in verdict.checks),
            tables=tables,
            not_checked=left_out,
            chapters=chapters,
            files={"fatigue.xlsx": partial(write_workbook, chapters=sheets, names=names)},
        )


def _columns(headings: Sequence[str], rows: Sequence[Sequence[Any]]) -> dict[str, list[Any]]:
    """With units in square brackets, as in the other files."""
    names = [
        f"{name} [{unit}]" if unit else name for name, _, unit in (heading.partition(", ") for heading in headings)
    ]
    return {
        name[0].lower() + name[1:].replace("λ", "lambda"): list(column)
        for name, column in zip(names, zip(*rows, strict=True), strict=True)
    }
