"""`[[strut]]`, `[[shear_buckling]]` and `[[deflection]]`: single checks, on a number or on the model's results."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from ....core import Check, NotChecked
from ....core.errors import within
from ....core.table import NamedOnce
from ...codes.sources import with_sources
from ...stage.interface import Analysis, Findings, Plan, Setup
from ..design.left_out import of_left_out_cases
from .planning import PlannedSingleCheck, plan_single_check
from .tables import Deflection, ShearBuckling, SingleCheck, Strut


@dataclass(frozen=True)
class _Governing:
    check: Check
    case: str | None  # None if the table gives its action as a number


class _SingleChecks:
    """The stage that the three kinds of check share."""

    after = ("design", "probe", "cut", "live_load", "envelope")
    needs_model = False
    _results_key: str

    def plan(self, table: tuple[SingleCheck, ...], setup: Setup) -> Plan:
        planned_checks = []
        warnings = []
        for check in table:
            doubts: list[str] = []  # The planning adds to this list.
            with within(check.name):
                planned_checks.append(plan_single_check(check, setup, warnings=doubts))
            warnings += [f"'{check.name}' {doubt}" for doubt in doubts]
        return Plan(planned_checks, warnings=tuple(warnings))

    def run(self, data: list[PlannedSingleCheck], analysis: Analysis) -> Findings:
        results = {}
        checks = []
        not_checked: list[NotChecked] = []
        for planned in data:
            governing = _governing(planned, analysis)
            results[planned.table.name] = {"utilisation": governing.check.utilisation, "case": governing.case}
            checks.append(with_sources(governing.check, planned.sources))
            not_checked += planned.table.not_checked
            not_checked += of_left_out_cases(f"The check '{planned.table.name}'", planned.left_out_cases)
        return Findings({self._results_key: results}, tuple(checks), not_checked=tuple(not_checked))


def _governing(planned: PlannedSingleCheck, analysis: Analysis) -> _Governing:
    """The check in the case with the largest utilisation. Its first step, which is the action, names that case."""
    if not planned.cases:
        return _Governing(planned.table.check_as_given(planned.basis), None)
    checks = [planned.table.check_in_case(case, analysis, planned.basis) for case in planned.cases]
    worst = int(np.argmax([check.utilisation for check in checks]))
    case = planned.cases[worst]
    action_step, *other_steps = checks[worst].steps
    steps = (replace(action_step, formula=f"in case {case}"), *other_steps)
    return _Governing(replace(checks[worst], steps=steps), case)


class Struts(_SingleChecks):
    """Checks the flexural buckling of a strut, by EN 1993-1-1."""

    table = Annotated[tuple[Strut, ...], NamedOnce]
    _results_key = "struts"


class ShearBucklings(_SingleChecks):
    """Checks the shear buckling of a web with its flanges, by EN 1993-1-5."""

    table = Annotated[tuple[ShearBuckling, ...], NamedOnce]
    _results_key = "shear_buckling"


class Deflections(_SingleChecks):
    """Checks the limit on deflection under traffic."""

    table = Annotated[tuple[Deflection, ...], NamedOnce]
    _results_key = "deflections"
