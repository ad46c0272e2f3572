"""All that is settled before meshing. Bad input is found here, in a moment."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType

from ...core import InputError
from ...core.errors import within
from ...core.plugins import using_plugins
from ...geometry import Refinement, Structure
from ...geometry.meshing.mesher import general_size
from ...geometry.meshing.top_face import with_top_faces
from ...geometry.regions import Region
from ...geometry.skeleton import Mark
from ...geometry.slips import doubtful_materials
from ...postproc.stage import Plan, Setup
from ...solvers.elements.formulations import formulations_named
from ...solvers.problem.placed import Placed, place
from ..study.study import Study
from .stages import in_running_order
from .submodel import near_the_border, with_submodel


@dataclass(frozen=True)
class Prepared:
    """The structure with its supports and loads, and the plan of each stage."""

    placed: Placed
    shown_cases: tuple[str, ...]  # those whose fields are written
    plans: Mapping[str, Plan]  # in the order that the stages run
    warnings: tuple[str, ...]
    formulations: Mapping[str, type]  # the element plug-ins that every mesh is given, by name

    @property
    def regions(self) -> list[Region]:
        """All whose outlines the mesh must follow."""
        planned = [region for plan in self.plans.values() for region in plan.regions if region]
        return [*self.placed.regions, *planned, *self.placed.coupled_sections]

    @property
    def marks(self) -> list[Mark]:
        """All stations at which members must have a node."""
        return [*self.placed.marks, *(mark for plan in self.plans.values() for mark in plan.marks)]

    @property
    def refinements(self) -> list[Refinement]:
        """All points around which the mesh must be finer."""
        return [*self.placed.refinements, *_planned_refinements(self.plans)]


def prepare(study: Study) -> Prepared:
    """Build the model, put the supports and loads on it, and have each stage make its plan."""
    with using_plugins(study.origin.registry):
        with within("mesh.formulations"):
            formulations = formulations_named(study.mesh.formulations)
        placed, warnings = _build_and_place(study)
        plans, setup = _plan_stages(study, placed)
    for plan in plans.values():
        warnings += plan.warnings
    if study.shown_cases is None:
        shown_cases = _study_cases(placed)
    elif study.shown_cases:
        shown_cases = setup.cases_named(study.shown_cases, "fields")
    else:
        shown_cases = ()
    warnings += near_the_border(study, placed.whole, placed.shared, _planned_refinements(plans))
    return Prepared(placed, shown_cases, plans, warnings=tuple(warnings), formulations=formulations)


def _build_and_place(study: Study) -> tuple[Placed, list[str]]:
    """With the warnings so far."""
    conditions = study.conditions
    with within("model"):
        whole = _with_top_faces(study.model.build())
    warnings = [*study.origin.warnings, *whole.warnings, *doubtful_materials(whole, conditions.beams)]
    conditions.refuse_misfits(whole)
    _refuse_what_the_solver_lacks(study, whole)
    shown = whole
    shared = len(whole.plates)
    if conditions.submodel:
        with within("submodel"):
            whole, shown, shared = with_submodel(study, whole)
            whole = _with_top_faces(whole)
            shown = _with_top_faces(shown)
        if conditions.submodel.changes:
            warnings.append(
                "the sub-model differs from the model that drives it: if that changes its stiffness by much, its "
                "stresses are wrong; check with a larger box"
            )
    if whole.plates:
        general_size(whole.plates, study.mesh)  # refuses a size that would give too many elements
    placed = place(conditions, whole, shown, shared)
    advice = [getattr(stage, "advice_on_combinations", "") for stage, _ in study.stages.values()]
    conditions.refuse_unknown_names(whole, "; ".join(filter(None, advice)))
    return placed, [*warnings, *placed.warnings]


def _plan_stages(study: Study, placed: Placed) -> tuple[dict[str, Plan], Setup]:
    """With the setup that has the cases of them all."""
    conditions = study.conditions
    stages = {key: stage for key, (stage, _) in study.stages.items()}
    setup = Setup(
        structure=placed.shown,
        cases=_study_cases(placed),
        plans={},
        beams=conditions.beams,
        stages=MappingProxyType(stages),
        combinations={combination.name: tuple(combination.factors) for combination in conditions.combinations},
        has_submodel=bool(conditions.submodel),
    )
    plans: dict[str, Plan] = {}
    for key in in_running_order(stages):
        stage, table = study.stages[key]
        earlier = MappingProxyType({name: plan.data for name, plan in plans.items()})
        with within(key):
            plans[key] = stage.plan(table, replace(setup, plans=earlier))
            setup = _with_cases(setup, plans[key].cases)
    return plans, setup


def _study_cases(placed: Placed) -> tuple[str, ...]:
    return (*placed.cases, *(combination.name for combination in placed.conditions.combinations))


def _planned_refinements(plans: Mapping[str, Plan]) -> list[Refinement]:
    return [refinement for plan in plans.values() for refinement in plan.refinements]


def _with_top_faces(structure: Structure) -> Structure:
    return replace(structure, plates=with_top_faces(structure.plates))


def _refuse_what_the_solver_lacks(study: Study, structure: Structure) -> None:
    """A solver that knows nothing of beams or links would leave them out without a word."""
    declared = getattr(study.solver, "supports", ())
    if not isinstance(declared, tuple | list | set | frozenset):
        declared = (declared,)
    lacking = [(feature, use) for feature, use in study.conditions.solver_needs(structure) if feature not in declared]
    if lacking:
        table = study.given["solver"]
        name = table if isinstance(table, str) else table["kind"]
        features = " and ".join(dict.fromkeys(feature for feature, _ in lacking))
        raise InputError(
            f"the solver '{name}' does not declare {features} in its `supports`, and this model needs them for "
            f"{' and '.join(use for _, use in lacking)}; use the solver 'sparse'",
            "solver.kind",
        )


def _with_cases(setup: Setup, groups: Mapping[str, tuple[str, ...]]) -> Setup:
    for name, cases in groups.items():
        if taken := {name, *cases} & {*setup.cases, *setup.groups}:
            raise InputError(f"'{min(taken)}' is a load case's name already", f"{name}.name")
        setup = replace(setup, cases=(*setup.cases, *cases), groups={**setup.groups, name: cases})
    return setup
