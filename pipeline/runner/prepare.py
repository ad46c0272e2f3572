"""All that is settled before meshing. Most bad input is found here, and that takes little time."""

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
from ...geometry.slips import material_warnings
from ...postproc.stage import Plan, Setup
from ...solvers.elements.formulations import formulations_named
from ...solvers.problem.placed import Placed, place
from ..study.study import Study
from .order import in_running_order, planning_order
from .returned import checked_plan
from .submodel import SplitStructure, border_warnings, split_at_submodel


@dataclass(frozen=True)
class Prepared:
    """The structure with its supports and loads, and the plan of each stage.

    Attributes:
        placed: The structure, and where its supports, links and loads lie.
        shown_cases: The cases whose fields are written.
        plans: The plan of each stage by its key, in the order that the stages run.
        warnings: Doubts about the input.
        formulations: The element plug-ins that every mesh is given, by name.
    """

    placed: Placed
    shown_cases: tuple[str, ...]
    plans: Mapping[str, Plan]
    warnings: tuple[str, ...]
    formulations: Mapping[str, type]

    @property
    def regions(self) -> list[Region]:
        """All regions whose outlines the mesh must follow."""
        planned = [region for plan in self.plans.values() for region in plan.regions if region]
        return [*self.placed.regions, *planned, *self.placed.coupled_sections]

    @property
    def marks(self) -> list[Mark]:
        """All stations at which members must have a node."""
        planned = [mark for plan in self.plans.values() for mark in plan.marks]
        return [*self.placed.marks, *planned]

    @property
    def refinements(self) -> list[Refinement]:
        """All points around which the mesh must be finer."""
        return [*self.placed.refinements, *_planned_refinements(self.plans)]


def prepare(study: Study) -> Prepared:
    """Build the model, put the supports and loads on it, and have each stage make its plan."""
    with using_plugins(study.origin.registry):
        with within("mesh.formulations"):
            formulations = formulations_named(study.mesh.formulations)
        structure = _build(study)
        warnings = _model_warnings(study, structure)
        placed = _place_conditions(study, structure)
        plans, final_setup = _plan_stages(study, placed)
    warnings += placed.warnings
    for plan in plans.values():
        warnings += plan.warnings
    shown_cases = _shown_cases(study, placed, final_setup)
    warnings += border_warnings(study, placed, _planned_refinements(plans))
    return Prepared(placed, shown_cases, plans, warnings=tuple(warnings), formulations=formulations)


def _build(study: Study) -> Structure:
    with within("model"):
        structure = study.model.build()
        return replace(structure, plates=with_top_faces(structure.plates))


def _model_warnings(study: Study, structure: Structure) -> list[str]:
    warnings = [*study.origin.warnings, *structure.warnings, *material_warnings(structure, study.conditions.beams)]
    submodel = study.conditions.submodel
    if submodel and submodel.changes:
        warnings.append(
            "the sub-model differs from the model that drives it: if the changes alter its stiffness much, its "
            "stresses are wrong; check them with a larger box"
        )
    return warnings


def _place_conditions(study: Study, structure: Structure) -> Placed:
    """Cut out any sub-model, and find the supports, links and loads on the structure."""
    conditions = study.conditions
    conditions.refuse_misfits(structure)
    _refuse_what_the_solver_lacks(study, structure)
    if conditions.submodel:
        with within("submodel"):
            split = split_at_submodel(study, conditions.submodel, structure)
    else:
        split = SplitStructure(whole=structure, shown=structure, outside_plate_count=len(structure.plates))
    if split.whole.plates:
        general_size(split.whole.plates, study.mesh)  # refuses a size that would give too many elements
    placed = place(conditions, split.whole, split.shown, split.outside_plate_count)
    conditions.refuse_unknown_names(split.whole, _advice_on_combinations(study))
    return placed


def _advice_on_combinations(study: Study) -> str:
    """What the stages add to the message for a combination that names an unknown case. Not every stage has advice."""
    sentences = [getattr(entry.stage, "advice_on_combinations", "") for entry in study.stages.values()]
    return "; ".join(sentence for sentence in sentences if sentence)


def _plan_stages(study: Study, placed: Placed) -> tuple[dict[str, Plan], Setup]:
    """Each stage's plan by its key, in running order, and the last setup, which has the cases that all stages add."""
    conditions = study.conditions
    stages = {key: entry.stage for key, entry in study.stages.items()}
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
    for key in planning_order(study):
        entry = study.stages[key]
        earlier_plans = MappingProxyType({name: plan.data for name, plan in plans.items()})
        with within(key):
            plans[key] = checked_plan(key, entry.stage.plan(entry.table, replace(setup, plans=earlier_plans)))
            setup = _with_added_cases(setup, plans[key].cases)
    return {key: plans[key] for key in in_running_order(stages)}, setup


def _with_added_cases(setup: Setup, cases_by_group: Mapping[str, tuple[str, ...]]) -> Setup:
    for group, cases in cases_by_group.items():
        taken_names = {group, *cases} & {*setup.cases, *setup.groups}
        if taken_names:
            raise InputError(
                f"'{min(taken_names)}' is already the name of a load case; choose another name", f"{group}.name"
            )
        setup = replace(setup, cases=(*setup.cases, *cases), groups={**setup.groups, group: cases})
    return setup


def _shown_cases(study: Study, placed: Placed, setup: Setup) -> tuple[str, ...]:
    """The cases that the study's key `fields` names. Without that key, they are the study's own cases."""
    if study.shown_cases is None:
        return _study_cases(placed)
    if not study.shown_cases:
        return ()
    return setup.cases_named(study.shown_cases, "fields")


def _study_cases(placed: Placed) -> tuple[str, ...]:
    """The study's own load cases and combinations, without those that stages add."""
    combinations = [combination.name for combination in placed.conditions.combinations]
    return (*placed.cases, *combinations)


def _planned_refinements(plans: Mapping[str, Plan]) -> list[Refinement]:
    return [refinement for plan in plans.values() for refinement in plan.refinements]


def _refuse_what_the_solver_lacks(study: Study, structure: Structure) -> None:
    """A solver that knows nothing of beams or links would leave them out without a word."""
    declared_features = getattr(study.solver, "supports", ())  # A solver need not declare any.
    if not isinstance(declared_features, tuple | list | set | frozenset):
        declared_features = (declared_features,)
    unmet_needs = [need for need in study.conditions.solver_needs(structure) if need.feature not in declared_features]
    if not unmet_needs:
        return
    solver_table = study.given["solver"]
    solver_name = solver_table if isinstance(solver_table, str) else solver_table["kind"]
    features = " and ".join(dict.fromkeys(need.feature for need in unmet_needs))
    uses = " and ".join(need.use for need in unmet_needs)
    raise InputError(
        f"the solver '{solver_name}' does not declare {features} in its `supports`, and this model needs them for "
        f"{uses}; use the solver 'sparse'",
        "solver.kind",
    )
