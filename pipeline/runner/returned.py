"""Checks what a plug-in has returned, so that a slip in it gives a plain error and never a false verdict."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...core import AnalysisError, Check, NotChecked, Step
from ...postproc.stage import AddedCases, Analysis, Chapter, CheckedPlace, Findings, Plan, Summary, Working
from ...postproc.stage.blocks import Block
from ...solvers import Loading

# These keys of results.json are made from the fields of `Findings` that have the same names.
_KEYS_OF_THE_VERDICT = ("checks", "not_checked")


def checked_plan(key: str, plan: object) -> Plan:
    """What the `plan` of the stage `key` has returned. Raises AnalysisError if that cannot be used."""
    if not isinstance(plan, Plan):
        raise AnalysisError(f"the plug-in '{key}' must return a Plan from `plan`, not {type(plan).__name__}")
    if not isinstance(plan.cases, Mapping):
        raise AnalysisError(f"the plug-in '{key}' must give `cases` as a dict, with the cases of each group")
    cases_by_group = {}
    for group, given_cases in plan.cases.items():
        cases = _as_tuple(key, f"cases['{group}']", given_cases, str)
        if group in cases and len(cases) > 1:
            raise AnalysisError(
                f"the plug-in '{key}' has a group of several cases, and one of its cases has the group's own name, "
                f"'{group}'; rename that case"
            )
        cases_by_group[group] = cases
    return replace(
        plan,
        cases=cases_by_group,
        refinements=_as_tuple(key, "refinements", plan.refinements, object),
        warnings=_as_tuple(key, "warnings", plan.warnings, str),
    )


def checked_cases(key: str, added: object, plan: Plan) -> AddedCases:
    """What a stage's `add_cases` has returned. It must have a loading for each case of the stage's plan."""
    if not isinstance(added, AddedCases):
        raise AnalysisError(f"the plug-in '{key}' must return AddedCases from `add_cases`, not {type(added).__name__}")
    _as_tuple(key, "loadings", added.loadings.values(), Loading)
    planned_cases = [case for group in plan.cases.values() for case in group]
    if set(added.loadings) != set(planned_cases):
        raise AnalysisError(f"[{key}] has planned the load cases {planned_cases}, but has made {list(added.loadings)}")
    return added


def refuse_forces_that_miss_the_submodel(key: str, added: AddedCases, analysis: Analysis) -> None:
    """The coarse nodes inside a sub-model's box are still in the mesh, but a force there never reaches the fine one."""
    submodel = analysis.model.submodel
    if submodel is None:
        return
    for case, loading in added.loadings.items():
        missed_nodes = np.intersect1d(loading.forces.nodes, submodel.replaced_nodes)
        if len(missed_nodes):
            x, y, z = analysis.mesh.nodes[missed_nodes[0]]
            raise AnalysisError(
                f"[{key}] puts a force of '{case}' on a coarse node inside the sub-model, at ({x:g}, {y:g}, {z:g}), "
                "where the fine mesh would not feel it; use `mesh.nearest_node`, or `mesh.is_used`"
            )


def checked_findings(key: str, findings: object) -> Findings:
    """What the `run` of a stage or an output has returned. Raises AnalysisError if that cannot be used."""
    if not isinstance(findings, Findings):
        raise AnalysisError(f"the plug-in '{key}' must return Findings from `run`, not {type(findings).__name__}")
    if not hasattr(findings.results, "items"):
        raise AnalysisError(f"the plug-in '{key}' must give a dict as the `results`, which come first in Findings")
    for name in _KEYS_OF_THE_VERDICT:
        if name in findings.results:
            raise AnalysisError(
                f"the plug-in '{key}' has '{name}' in its `results`, where it would not count in the verdict; "
                f"give it as Findings({name}=...)"
            )
    checks = _as_tuple(key, "checks", findings.checks, Check)
    for check in checks:
        _refuse_bad_check(key, check)
    chapters = _as_tuple(key, "chapters", findings.chapters, Chapter)
    warnings = _as_tuple(key, "warnings", findings.warnings, str)
    return replace(
        findings,
        checks=checks,
        warnings=(*warnings, *_negative_utilisation_warnings(checks)),
        not_checked=_as_tuple(key, "not_checked", findings.not_checked, NotChecked),
        chapters=tuple(_checked_chapter(key, chapter, checks) for chapter in chapters),
        summaries=_as_tuple(key, "summaries", findings.summaries, Summary),
        places=_checked_places(key, findings.places, checks),
    )


def _refuse_bad_check(key: str, check: Check) -> None:
    utilisation = np.asarray(check.utilisation)
    opening = f"the plug-in '{key}' gives '{check.name}' the utilisation {check.utilisation}"
    is_one_number = utilisation.ndim == 0 and utilisation.dtype.kind in "fiu"  # a float or a whole number
    if not is_one_number:
        type_name = type(check.utilisation).__name__
        raise AnalysisError(f"{opening}; it must be a number, the effect over the resistance, and not {type_name}")
    if not np.isfinite(utilisation):
        raise AnalysisError(f"{opening}, which is not a finite number")
    if utilisation < -1:
        raise AnalysisError(
            f"{opening}, which would count as met; give the size of the effect, or 0 if it does no harm"
        )
    if isinstance(check.steps, Step):
        raise AnalysisError(f"the plug-in '{key}' must give `steps` as a tuple; one entry needs a comma after it")


def _checked_chapter(key: str, chapter: Chapter, checks: tuple[Check, ...]) -> Chapter:
    blocks = _as_tuple(key, "blocks", chapter.blocks, Block)
    for block in blocks:
        if isinstance(block, Working) and block.check not in checks:
            raise AnalysisError(
                f"the plug-in '{key}' shows the working of '{block.check.name}', which is not among its `checks`, "
                "and so would not count in the verdict"
            )
    return replace(chapter, blocks=blocks)


def _checked_places(key: str, given: object, checks: tuple[Check, ...]) -> tuple[CheckedPlace, ...]:
    places = _as_tuple(key, "places", given, CheckedPlace)
    check_ids = {id(check) for check in checks}
    for place in places:
        if isinstance(place.check, Check) and id(place.check) not in check_ids:
            raise AnalysisError(
                f"the plug-in '{key}' gives a place for '{place.check.name}', which is not among its `checks`, "
                "and so would not count in the verdict"
            )
        if place.point is not None and (np.shape(place.point) != (3,) or not np.isfinite(place.point).all()):
            raise AnalysisError(
                f"the plug-in '{key}' must give the `point` of a place as x, y and z, not {place.point}"
            )
    return places


def _negative_utilisation_warnings(checks: Iterable[Check]) -> Iterator[str]:
    """A stress with its sign, over a resistance, would be met however large the compression."""
    for check in checks:
        if check.utilisation < 0:
            yield (
                f"the check '{check.name}' has a negative utilisation, {check.utilisation:.3g}, and so counts as met; "
                "is the sign of its effect meant to count?"
            )


def _as_tuple(key: str, field: str, given: object, kind: Any) -> tuple[Any, ...]:
    """The entries of a field, which must all be of one kind. A generator can be read only once, so they are kept."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise AnalysisError(f"the plug-in '{key}' must give `{field}` as a tuple; one entry needs a comma after it")
    entries = tuple(given)
    for entry in entries:
        if not isinstance(entry, kind):
            expected = getattr(kind, "__name__", "a block of a chapter")
            raise AnalysisError(
                f"the plug-in '{key}' has {type(entry).__name__} in `{field}`, where {expected} belongs"
            )
    return entries
