"""Checks what a plug-in has returned, so that a slip in it gives a plain error and never a false verdict."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ...core import AnalysisError, Check, NotChecked
from ...postproc.stage import AddedCases, Chapter, Findings, Plan, Summary, Working
from ...postproc.stage.blocks import Block
from ...solvers import Loading


def checked_plan(key: str, plan: object) -> Plan:
    """What the `plan` of the stage `key` has returned. Raises AnalysisError if that cannot be used."""
    if not isinstance(plan, Plan):
        raise AnalysisError(f"the plug-in '{key}' must return a Plan from `plan`, not {type(plan).__name__}")
    _require_sequence(key, "warnings", plan.warnings, str)
    for group, cases in plan.cases.items():
        _require_sequence(key, f"cases['{group}']", cases, str)
        if group in cases and len(cases) > 1:
            raise AnalysisError(f"the plug-in '{key}' has a group of several cases, and one of them, named '{group}'")
    return plan


def checked_cases(key: str, added: object, plan: Plan) -> AddedCases:
    """What a stage's `add_cases` has returned. It must have a loading for each case of the stage's plan."""
    if not isinstance(added, AddedCases):
        raise AnalysisError(f"the plug-in '{key}' must return AddedCases from `add_cases`, not {type(added).__name__}")
    _require_sequence(key, "loadings", list(added.loadings.values()), Loading)
    planned_cases = [case for group in plan.cases.values() for case in group]
    if set(added.loadings) != set(planned_cases):
        raise AnalysisError(f"[{key}] has planned the load cases {planned_cases}, but has made {list(added.loadings)}")
    return added


def checked_findings(key: str, findings: object) -> Findings:
    """What the `run` of a stage or an output has returned. Raises AnalysisError if that cannot be used."""
    if not isinstance(findings, Findings):
        raise AnalysisError(f"the plug-in '{key}' must return Findings from `run`, not {type(findings).__name__}")
    if not hasattr(findings.results, "items"):
        raise AnalysisError(f"the plug-in '{key}' must give a dict as the `results`, which come first in Findings")
    _require_sequence(key, "checks", findings.checks, Check)
    _require_sequence(key, "warnings", findings.warnings, str)
    _require_sequence(key, "not_checked", findings.not_checked, NotChecked)
    _require_sequence(key, "chapters", findings.chapters, Chapter)
    _require_sequence(key, "summaries", findings.summaries, Summary)
    for check in findings.checks:
        if isinstance(check.utilisation, bool | np.bool_):
            raise AnalysisError(
                f"the plug-in '{key}' gives '{check.name}' the utilisation {check.utilisation}; it must be a number, "
                "the effect over the resistance"
            )
    for chapter in findings.chapters:
        _require_sequence(key, "blocks", chapter.blocks, Block)
        for block in chapter.blocks:
            if isinstance(block, Working) and block.check not in findings.checks:
                raise AnalysisError(
                    f"the plug-in '{key}' shows the working of '{block.check.name}', which is not among its `checks`, "
                    "and so would not count in the verdict"
                )
    return findings


def negative_utilisation_warnings(checks: Iterable[Check]) -> Iterator[str]:
    """A stress with its sign, over a resistance, would be met however large the compression."""
    for check in checks:
        if check.utilisation < 0:
            yield (
                f"the check '{check.name}' has a negative utilisation, {check.utilisation:.3g}, and so counts as met; "
                "is the sign of its effect meant to count?"
            )


def _require_sequence(key: str, field: str, entries: object, kind: Any) -> None:
    if isinstance(entries, str) or not isinstance(entries, Iterable):
        raise AnalysisError(f"the plug-in '{key}' must give `{field}` as a tuple; one entry needs a comma after it")
    for entry in entries:
        if not isinstance(entry, kind):
            expected = getattr(kind, "__name__", "a block of a chapter")
            raise AnalysisError(
                f"the plug-in '{key}' has {type(entry).__name__} in `{field}`, where {expected} belongs"
            )
