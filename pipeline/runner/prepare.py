"""All that is settled before meshing. Bad input is found here, in a moment."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from graphlib import TopologicalSorter
from types import MappingProxyType
from typing import Any

from ...core import InputError
from ...core.arrays import spell
from ...core.errors import suggest, within
from ...geometry import Plate, Refinement, Structure
from ...geometry.meshing.mesher import general_size
from ...geometry.meshing.top_face import with_top_faces
from ...geometry.regions import Region, region_across, region_in
from ...geometry.skeleton import DEAD, Mark
from ...geometry.slips import doubtful_materials, in_metres
from ...postproc.stage.interface import Plan, Setup
from ..study.study import Study
from .placing import Held, PlacedLoad, falls_short, held_by, place_load, place_on_a_bridge, side_change
from .submodel import near_the_border, with_submodel
from .support_names import support_names


@dataclass(frozen=True)
class Prepared:
    """With a sub-model, the plates of both `whole` and `shown` start with the `shared` ones outside its box."""

    whole: Structure  # what is solved first
    shown: Structure  # what is read: the same, but for the sub-model's plates
    shared: int
    supports: tuple[Held, ...]
    links: tuple[Region, ...]
    loads: tuple[PlacedLoad, ...]
    cases: tuple[str, ...]  # without the combinations
    fields: tuple[str, ...]  # the cases whose stresses are shown
    plans: Mapping[str, Plan]  # in the order that the stages run
    warnings: tuple[str, ...]

    @property
    def fine(self) -> tuple[Plate, ...]:
        return self.shown.plates[self.shared :]

    @property
    def regions(self) -> list[Region]:
        """All that the mesh must follow."""
        found = [item.region for item in (*self.supports, *self.loads)]
        planned = [region for plan in self.plans.values() for region in plan.regions]
        inner = [own.section for own in self.whole.splices if not own.rigid]
        spliced = [region_across(self.whole.plates, own.axis, own.position, None, own.plates, ()) for own in inner]
        return [region for region in (*found, *self.links, *planned, *spliced) if region]

    @property
    def marks(self) -> list[Mark]:
        """All that a whole bridge's nodes must follow."""
        loaded = [mark for item in self.loads if item.members for mark in item.members.marks]
        return loaded + [mark for plan in self.plans.values() for mark in plan.marks]

    @property
    def refinements(self) -> list[Refinement]:
        pins = [own for item in self.loads if item.pin for own in item.pin.refinements]
        return pins + [item for plan in self.plans.values() for item in plan.refinements]


def prepare(study: Study) -> Prepared:
    with within("model"):
        whole = _with_top_faces(study.model.build())
    warnings = [*study.origin.warnings, *whole.warnings, *doubtful_materials(whole, study.beams)]
    shown, shared = whole, len(whole.plates)
    if whole.skeleton:
        _refuse_on_a_bridge(study, whole)
    _refuse_what_the_solver_lacks(study, whole)
    if study.submodel:
        with within("submodel"):
            whole, shown, shared = with_submodel(study, whole)
            whole, shown = _with_top_faces(whole), _with_top_faces(shown)
        if study.submodel.changes:
            warnings.append(
                "the sub-model differs from the model that drives it: if that changes its stiffness by much, its "
                "stresses are wrong; check with a larger box"
            )
    if whole.plates:
        general_size(whole.plates, study.mesh)
    for beam in study.beams:
        with within(f"beam.{beam.name}"):
            beam.refuse_near_miss(whole.surfaces)
    links = []
    for link in study.links:
        with within(f"link.{link.name}"):
            links.append(region_in(whole.surfaces, link.box, link.plates, study.beams))

    support_names(study, whole)
    supports = []
    for index, support in enumerate((*study.supports, *whole.supports)):
        with within(f"support.{index}" if index < len(study.supports) else "model"):
            supports.append(held_by(study, support, whole, shown.plates[shared:]))
        if (region := supports[-1].region) and region.strip and not {"rx", "ry", "rz"} <= set(support.fix):
            warnings.append(
                f"support {index} holds a strip of plate {region.strip:.3g} mm wide, which clamps it; for a "
                "pin, narrow the box"
            )
    loads = []
    for index, load in enumerate(study.loads):
        with within(f"load.{index}"):
            loads += place_on_a_bridge(study, load, shown) if whole.skeleton else [place_load(study, load, shown)]
        for key in (key for key in ("patch", "line") if getattr(load, key)):
            warnings += [f"load {index} {text}" for text in in_metres(key, getattr(load, key), whole)]
        if whole.mesh and load.box and not (load.force or load.moment) and falls_short(loads[-1].region, whole.mesh):
            warnings.append(
                f"the box of load {index} cuts through elements, and loads only those wholly in it; a patch or "
                "a line loads parts too"
            )
        if load.pressure and (change := side_change(loads[-1].region, shown)):
            warnings.append(
                f"the pressure of load {index} changes side at {spell(change[1])}, as the top face of {change[0]} "
                "does; to push on one side throughout, give each part its own load and sign"
            )
    cases, everything = _cases(study, whole)

    plans: dict[str, Plan] = {}
    combinations = {own.name: tuple(own.factors) for own in study.combinations}
    setup = Setup(shown, everything, {}, study.beams, tuple(study.stages), {}, combinations, bool(study.submodel))
    order = TopologicalSorter({key: stage.after for key, (stage, _) in study.stages.items()}).static_order()
    for key in (key for key in order if key in study.stages):
        stage, table = study.stages[key]
        earlier = MappingProxyType({name: plan.data for name, plan in plans.items()})
        with within(key):
            plans[key] = stage.plan(table, replace(setup, plans=earlier))
            setup = _with_cases(setup, plans[key].cases)
        warnings += plans[key].warnings
    fields = everything if study.fields is None else study.fields and setup.cases_named(study.fields, "fields")
    warnings += near_the_border(study, whole, shared, [item for plan in plans.values() for item in plan.refinements])
    held, loaded = (tuple(supports), tuple(links)), (tuple(loads), cases, fields)
    return Prepared(whole, shown, shared, *held, *loaded, plans, tuple(warnings))


def _with_top_faces(structure: Structure) -> Structure:
    return replace(structure, plates=with_top_faces(structure.plates))


def _refuse_on_a_bridge(study: Study, structure: Structure) -> None:
    hints = {"beam": "", "end": "", "submodel": "; refine its shells with a probe's size"}
    hints |= {} if structure.plates else {"support": "; use [[model.bearing]]", "link": ""}
    for key in (key for key in hints if study.given.get(key)):
        raise InputError(f"cannot go with a whole bridge{hints[key]}", key)


def _refuse_what_the_solver_lacks(study: Study, structure: Structure) -> None:
    """A solver that knows nothing of beams or links would leave them out without a word."""
    needs = [
        ("beams", "[[beam]]", study.beams),
        ("beams", "the members of a whole bridge", structure.skeleton),
        ("links", "[[link]]", study.links),
        ("links", "[[end]]", study.ends),
        ("links", "the joints between a whole bridge's members and its shells", structure.splices),
    ]
    declared = getattr(study.solver, "supports", ())
    if not isinstance(declared, tuple | list | set | frozenset):
        declared = (declared,)
    lacking = [(feature, use) for feature, use, is_used in needs if is_used and feature not in declared]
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


def _cases(study: Study, structure: Structure) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The load cases, and those with the combinations."""
    cases = list(
        dict.fromkeys(
            [
                *[DEAD] * bool(structure.skeleton),
                *(load.case for load in study.loads),
                *(case for end in study.ends for case in end.forces),
            ]
        )
    )
    known = list(cases)

    def refuse_unknown_cases(names: Any, key: str) -> None:
        for name in names:
            if name not in known:
                raise InputError(f"no load case is named '{name}'; {suggest(name, known)}", key)

    for combination in study.combinations:
        if "live_load" in study.stages and (unknown := sorted(set(combination.factors) - set(known))):
            raise InputError(
                f"no [[load]] has the case '{unknown[0]}'; a live load is combined in an [[envelope]]",
                f"combination.{combination.name}.factors",
            )
        refuse_unknown_cases(combination.factors, f"combination.{combination.name}.factors")
        if combination.name in known:
            raise InputError("is a load case's name already", f"combination.{combination.name}.name")
        known.append(combination.name)
    for end in study.ends:
        with within(f"end.{end.name}"):
            if end.name not in structure.ends:
                raise InputError(f"the model has no end '{end.name}'; {suggest(end.name, structure.ends)}", "name")
            if any(link.name == end.name for link in study.links):
                raise InputError("is a link's name too", "name")
            refuse_unknown_cases(end.expected, "expected")
            end.refuse_held_forces(structure.ends[end.name].axis)
    return tuple(cases), tuple(known)
