"""All that is settled before meshing. Bad input is found here, in a moment."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from graphlib import TopologicalSorter
from types import MappingProxyType
from typing import Any

import numpy as np
import shapely

from ..core import InputError
from ..core._arrays import spell
from ..core._errors import suggest, within
from ..geometry import Mesh, Plate, Refinement, Structure, Support
from ..geometry._beams import ON_LINE
from ..geometry._mesher import general_size
from ..geometry._plate import plates_near
from ..geometry._regions import Region, region_across, region_among, region_in
from ..geometry._roadway import plan_of, roadway_plates
from ..geometry._skeleton import DEAD, Mark
from ..geometry._transverse import HINGE
from ..geometry._window import split_plates
from ..solvers._loads import Load
from ..solvers._pin import Pin
from ._bridge import OnMembers, skeleton_of
from ._keys import flattened
from ._stage import Plan, Setup
from ._study import Study


@dataclass(frozen=True)
class Held:
    support: Support
    region: Region | None  # on the whole model; None at a link
    fine: Region | None  # on the sub-model


@dataclass(frozen=True)
class Loaded:
    load: Load
    region: Region | None = None
    roadway: Sequence[int] = ()  # for a patch or a line
    members: OnMembers | None = None
    pin: Pin | None = None


@dataclass(frozen=True)
class Prepared:
    """With a sub-model, the plates of both `whole` and `shown` start with the `shared` ones outside its box."""

    whole: Structure  # what is solved first
    shown: Structure  # what is read: the same, but for the sub-model's plates
    shared: int
    supports: tuple[Held, ...]
    links: tuple[Region, ...]
    loads: tuple[Loaded, ...]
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
        planned = [region for plan in self.plans.values() for region in plan._regions]
        inner = [own.section for own in self.whole._splices if not own.rigid]
        spliced = [region_across(self.whole.plates, own.axis, own.position, None, own.plates, ()) for own in inner]
        return [region for region in (*found, *self.links, *planned, *spliced) if region]

    @property
    def marks(self) -> list[Mark]:
        """All that a whole bridge's nodes must follow."""
        loaded = [mark for item in self.loads if item.members for mark in item.members.marks]
        return loaded + [mark for plan in self.plans.values() for mark in plan._marks]

    @property
    def refinements(self) -> list[Refinement]:
        pins = [own for item in self.loads if item.pin for own in item.pin.refinements]
        return pins + [item for plan in self.plans.values() for item in plan.refinements]


def prepare(study: Study) -> Prepared:
    with within("model"):
        whole = study._model.build()
    warnings = [*study._origin.warnings, *whole._warnings, *_doubtful_materials(whole, study)]
    shown, shared = whole, len(whole.plates)
    if whole._skeleton:
        _refuse_on_a_bridge(study, whole)
    if study._submodel:
        with within("submodel"):
            whole, shown, shared = _with_submodel(study, whole)
        if study._submodel.changes:
            warnings.append(
                "the sub-model differs from the model that drives it: if that changes its stiffness by much, its "
                "stresses are wrong; check with a larger box"
            )
    if whole.plates:
        general_size(whole.plates, study._mesh)
    for beam in study._beams:
        with within(f"beam.{beam.name}"):
            beam._refuse_near_miss(whole._surfaces)
    links = []
    for link in study._links:
        with within(f"link.{link.name}"):
            links.append(region_in(whole._surfaces, link.box, link.plates, study._beams))

    supports = []
    for index, support in enumerate((*study._supports, *whole.supports)):
        with within(f"support.{index}" if index < len(study._supports) else "model"):
            supports.append(_held(study, support, whole, shown.plates[shared:]))
        if (region := supports[-1].region) and region.strip and not {"rx", "ry", "rz"} <= set(support.fix):
            warnings.append(
                f"support {index} holds a strip of plate {region.strip:.3g} mm wide, which clamps it; for a "
                "pin, narrow the box"
            )
    loads = []
    for index, load in enumerate(study._loads):
        with within(f"load.{index}"):
            loads += _loaded_on_a_bridge(study, load, shown) if whole._skeleton else [_loaded(study, load, shown)]
        if whole._mesh and load.box and not (load.force or load.moment) and _falls_short(loads[-1].region, whole._mesh):
            warnings.append(
                f"the box of load {index} cuts through elements, and loads only those wholly in it; a patch or "
                "a line loads parts too"
            )
    cases, everything = _cases(study, whole)

    plans: dict[str, Plan] = {}
    combinations = {own.name: tuple(own.factors) for own in study._combinations}
    setup = Setup(shown, everything, {}, study._beams, tuple(study._stages), {}, combinations, bool(study._submodel))
    order = TopologicalSorter({key: stage.after for key, (stage, _) in study._stages.items()}).static_order()
    for key in (key for key in order if key in study._stages):
        stage, table = study._stages[key]
        earlier = MappingProxyType({name: plan.data for name, plan in plans.items()})
        with within(key):
            plans[key] = stage.plan(table, replace(setup, plans=earlier))
            setup = _with_cases(setup, plans[key]._cases)
        warnings += plans[key].warnings
    fields = everything if study._fields is None else study._fields and setup._cases_named(study._fields, "fields")
    warnings += _near_the_border(study, whole, shared, [item for plan in plans.values() for item in plan.refinements])
    held, loaded = (tuple(supports), tuple(links)), (tuple(loads), cases, fields)
    return Prepared(whole, shown, shared, *held, *loaded, plans, tuple(warnings))


def _refuse_on_a_bridge(study: Study, structure: Structure) -> None:
    hints = {"beam": "", "end": "", "submodel": "; refine its shells with a probe's size"}
    hints |= {} if structure.plates else {"support": "; use [[model.bearing]]", "link": ""}
    for key in (key for key in hints if study._data.get(key)):
        raise InputError(f"cannot go with a whole bridge{hints[key]}", key)


def _loaded_on_a_bridge(study: Study, load: Load, structure: Structure) -> list[Loaded]:
    if load.case == DEAD or load.self_weight:
        raise InputError(
            f"the bridge's own weight is the case '{DEAD}', which shapes its cables; add to it by a member's "
            "extra_weight",
            "case" if load.case == DEAD else "self_weight",
        )
    everywhere = not (
        load.members or load.pin or load.link or load.patch or load.line or load.box or load.plates or load.stress
    )
    if not (structure.plates or everywhere or load.members or load.patch or load.line):
        raise InputError("is required, or a patch or a line: this model has no plates", "members")
    found = (
        [Loaded(load, members=OnMembers.of(load, skeleton_of(structure, "members")))]
        if load.members or everywhere
        else []
    )
    return found + ([] if load.members or (everywhere and not structure.plates) else [_loaded(study, load, structure)])


def _with_cases(setup: Setup, groups: Mapping[str, tuple[str, ...]]) -> Setup:
    for name, cases in groups.items():
        if taken := {name, *cases} & {*setup.cases, *setup._groups}:
            raise InputError(f"'{min(taken)}' is a load case's name already", f"{name}.name")
        setup = replace(setup, cases=(*setup.cases, *cases), _groups={**setup._groups, name: cases})
    return setup


def _doubtful_materials(structure: Structure, study: Study) -> Iterator[str]:
    parts = structure._mesh.parts if structure._mesh else structure.plates
    members = (
        [own.material.model_copy(update={"density": 0.0}) for own in structure._skeleton.profiles]
        if structure._skeleton
        else []
    )
    for material in dict.fromkeys(
        [*(part.material for part in (*parts, *study._beams) if not part.name.endswith(HINGE)), *members]
    ):
        if not 1e3 <= material.youngs_modulus <= 1e6:
            yield f"a Young's modulus is {material.youngs_modulus:g} MPa: is its unit right?"
        if material.density and not 100 <= material.density <= 1e5:
            yield f"a density is {material.density:g} kg/m3: is its unit right?"


def _with_submodel(study: Study, whole: Structure) -> tuple[Structure, Structure, int]:
    table = study._submodel
    assert table
    if whole._mesh:
        raise InputError("needs a model made of plates: an imported mesh cannot be made finer")
    low, high = np.sort(np.array(table.box), axis=0)
    if (high - low).min() < table.size:
        raise InputError("must be at least one element wide each way; it may reach beyond the model", "box")
    outside, inside = split_plates(whole.plates, low, high)
    fine = inside
    if table.changes:
        try:
            changed = study.changed({f"model.{key}": value for key, value in flattened(table.changes)})
            fine = split_plates(changed._model.build().plates, low, high)[1]
        except InputError as error:
            raise InputError(error.message, f"changes.{error.key.removeprefix('model.')}") from None
    if not inside or not fine or not outside:
        raise InputError(
            "must hold a part of the model, but holds " + ("all of it" if inside and fine else "none"), "box"
        )
    try:
        general_size(fine, study._mesh.model_copy(update={"size": table.size}))
    except InputError as error:
        raise InputError(error.message, "size") from None
    return replace(whole, plates=(*outside, *inside)), replace(whole, plates=(*outside, *fine)), len(outside)


def _near_the_border(study: Study, whole: Structure, shared: int, points: Sequence[Refinement]) -> Iterator[str]:
    """At its border a sub-model is no better than the coarse model, and has that model's kinks as well."""
    for point in (item.point for item in points if study._submodel and item.plate >= shared):
        reach = 2 * general_size(whole.plates, study._mesh)
        near = (whole.plates[index] for index in plates_near(whole.plates[:shared], point, point, reach))
        if (gap := min((float(plate._distance(point)) for plate in near), default=reach)) < reach:
            yield f"{spell(point)} lies {gap:.3g} mm from the sub-model's border; keep two coarse elements between them"


def _refuse_unknown_link(study: Study, name: str) -> None:
    known = [item.name for item in (*study._links, *study._ends)]
    if name not in known:
        raise InputError(f"no [[link]] or [[end]] is named '{name}'; {suggest(name, known)}", "link")


def _held(study: Study, support: Support, whole: Structure, fine: Sequence[Plate]) -> Held:
    if support.link is not None:
        _refuse_unknown_link(study, support.link)
        return Held(support, None, None)
    region = region_in(whole._surfaces, support.box, support.plates, study._beams)
    if not fine:
        return Held(support, region, None)
    names = {whole.plates[index].name for index in region.plates}
    chosen = [index for index, plate in enumerate(fine) if not support.plates or plate.name in names]
    return Held(support, region, region_among(fine, support.box, chosen))


def _loaded(study: Study, load: Load, structure: Structure) -> Loaded:
    if load.members:
        skeleton_of(structure, "members")
    if load.pin is not None:
        if study._submodel:
            raise InputError("needs the whole model in one mesh; take the [submodel] out", "pin")
        return Loaded(load, pin=Pin.of(load, structure))
    if load.link is not None:
        _refuse_unknown_link(study, load.link)
        return Loaded(load)
    if outline := load.patch or load.line:
        roadway = roadway_plates(structure, load.plates)
        shape = shapely.envelope(shapely.LineString(outline)) if load.patch else shapely.LineString(outline)
        on = plan_of(structure, roadway).intersection(shape)
        share = on.area / shape.area if load.patch else on.length / shape.length
        # A pressure may be cut off at the edge, but a total would be squeezed onto what is left.
        if share < (0.999 if load.force else 1e-3):
            raise InputError(f"only {share:.0%} of it lies on the level plates", "patch" if load.patch else "line")
        return Loaded(load, roadway=roadway)
    region = region_in(structure._surfaces, load.box, load.plates, study._beams)
    lengths = any(
        np.ptp(line, axis=0).any() for line in (*(() if region.lines is None else region.lines), *region.spans.values())
    )
    if not region.faces and (
        load.pressure is not None
        or load.stress
        or ((load.self_weight or load.temperature) and not (region.spans and lengths))
    ):
        raise InputError(
            "selects only edges or points (a strip no wider than the plates are thick counts as a line), but this load "
            "needs a face",
            "box",
        )
    if load.per_length and (region.faces or not (lengths or region.lines is None)):
        raise InputError("must select edges or beams, and no face, for a load per length", "box")
    return Loaded(load, region)


def _falls_short(region: Region | None, mesh: Mesh) -> bool:
    """Whether a box on an imported mesh runs through elements, along an axis on which it has a length."""
    assert region
    corners = mesh.nodes[mesh.corners[np.isin(mesh.part, region.plates)]]
    least, most = corners.min(axis=1), corners.max(axis=1)
    shared = np.minimum(most, region.high) - np.maximum(least, region.low)
    margin = max(part.thickness for part in mesh.parts)
    return bool(
        ((shared > -ON_LINE).all(axis=1) & ((shared > margin) & (shared < most - least - ON_LINE)).any(axis=1)).any()
    )


def _cases(study: Study, structure: Structure) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The load cases, and those with the combinations."""
    cases = list(
        dict.fromkeys(
            [
                *[DEAD] * bool(structure._skeleton),
                *(load.case for load in study._loads),
                *(case for end in study._ends for case in end.forces),
            ]
        )
    )
    known = list(cases)

    def refuse_unknown(names: Any, key: str) -> None:
        for name in names:
            if name not in known:
                raise InputError(f"no load case is named '{name}'; {suggest(name, known)}", key)

    for combination in study._combinations:
        if "live_load" in study._stages and (unknown := sorted(set(combination.factors) - set(known))):
            raise InputError(
                f"no [[load]] has the case '{unknown[0]}'; a live load is combined in an [[envelope]]",
                f"combination.{combination.name}.factors",
            )
        refuse_unknown(combination.factors, f"combination.{combination.name}.factors")
        if combination.name in known:
            raise InputError("is a load case's name already", f"combination.{combination.name}.name")
        known.append(combination.name)
    for end in study._ends:
        with within(f"end.{end.name}"):
            if end.name not in structure._ends:
                raise InputError(f"the model has no end '{end.name}'; {suggest(end.name, structure._ends)}", "name")
            if any(link.name == end.name for link in study._links):
                raise InputError("is a link's name too", "name")
            refuse_unknown(end.expected, "expected")
            end._refuse_held_forces(structure._ends[end.name].axis)
    return tuple(cases), tuple(known)
