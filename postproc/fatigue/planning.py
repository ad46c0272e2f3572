"""A detail with all that can be settled before solving: its curve and its sources."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...core import InputError, NotChecked, Step
from ...core.errors import suggest, within
from ...core.sheets.sheet import folded
from ...geometry.structure import UNWELDED_COMPRESSION
from ..codes.eurocode.categories import SIZE_EFFECT_FROM, Entry, eccentricity_factor, entry_of, strength
from ..codes.eurocode.sn_curves import CATEGORIES
from ..codes.eurocode.traffic_factors import combination_factor
from ..probes.tables import Probe, Target, Targets
from ..scf.records import PlannedScfs
from ..stage.interface import Setup
from ..traffic.driver import TrafficPlan
from ..traffic.fleet import Fleet
from ..traffic.vehicles import LoadModel
from ..uls.design.basis import basis_of
from . import SNCurve
from .coverage import choose_checks
from .plates import PlatesRead, left_out_by_probes, plates_read
from .probe_sources import CaseSource, ProbeSource
from .sources import RangeSource, Source
from .spectra import Bands
from .tables import Detail
from .wind import Buffeting

USUAL_LIFE = 100.0  # years, of a study with no [traffic]
_PROBING = ProbeSource | CaseSource


@dataclass(frozen=True, eq=False)
class Planned:
    table: Detail
    fleet: Fleet | None
    curve: SNCurve
    entry: Entry | None
    strength_steps: Sequence[Step]
    compression: float
    sources: Sequence[Source]
    probes: Sequence[str]
    bands: Sequence[Bands]
    wind: Buffeting | None
    plates: PlatesRead
    on_a_part: bool  # it reads a probe of a model that is no whole bridge
    stress_left_out: Sequence[NotChecked]
    unlimited_life: bool = False
    traffic_damage: bool = False
    doubts: Sequence[str] = ()  # the warnings about it

    @property
    def life(self) -> float:
        return self.fleet.table.life if self.fleet else USUAL_LIFE

    @property
    def limit(self) -> float:
        return self.fleet.table.damage_limit if self.fleet else 1.0

    @property
    def psi(self) -> tuple[float, float]:
        """On the global part, and on the local."""
        if spans := self.table.spans:
            return combination_factor(spans.of_global), combination_factor(spans.of_local)
        return (self.table.psi.on_global, self.table.psi.on_local) if self.table.psi else (1.0, 1.0)

    @property
    def thickness(self) -> float | None:
        return self.table.thickness or max(self.plates.thicknesses, default=None)

    @property
    def has_range_limit(self) -> bool:
        """Whether the limit of 1.5 fy holds for it. Stays and studs have other codes."""
        return self.curve.kind in ("direct", "shear")

    @property
    def takes_trains(self) -> bool:
        return self.fleet is not None and any(map(self.covers, self.fleet.trains))

    @property
    def trains_at_once(self) -> int:
        assert self.fleet
        return self.table.trains or self.fleet.trains_at_once

    @property
    def can_take_flm1(self) -> bool:
        """Whether FLM1 can be added to the study's traffic. It needs an influence line, or a whole lane of a model."""
        assert self.fleet
        traffic = self.fleet.table
        on_one_wheel_line = traffic.wheels == "one_side" and any(
            isinstance(source.table, ProbeSource) and source.lanes for source in self.sources
        )
        return self.covers(self.fleet.road_model("FLM1")) and not (on_one_wheel_line or traffic.one_lorry_at_a_time)

    @property
    def has_damage(self) -> bool:
        return self.traffic_damage or any(not bands.table.alone for bands in self.bands)

    def scf_of(self, source: Source) -> Any:
        return self.table.scf if source.table.scf is None else source.table.scf

    def covers(self, model: LoadModel | None) -> bool:
        return model is not None and any(source.covers(model) for source in self.sources)


def plan_detail(detail: Detail, setup: Setup, warnings: list[str]) -> Planned:
    """Warnings go on from "detail 'NAME' "."""
    probes: Mapping[str, Probe] = {target.probe.name: target.probe for target in (setup.find(Targets) or ())}
    fleet: Fleet | None = traffic.fleet if (traffic := setup.find(TrafficPlan)) else None
    tables = dict(_source_tables(detail, probes, warnings))
    read = [table.name or "" for table in tables.values() if isinstance(table, _PROBING)]
    for key, table in tables.items():
        if isinstance(table, CaseSource) and table.case not in setup.cases:
            raise InputError(f"no load case is named '{table.case}'; {suggest(table.case, setup.cases)}", f"{key}.case")
    only_probes = all(isinstance(table, ProbeSource) for table in tables.values())
    if fleet is None and not (detail.spectrum and only_probes and not detail.wind):
        raise InputError("a fatigue check needs a [traffic] table")
    if fleet and not fleet.table.on_model and any(isinstance(table, ProbeSource) for table in tables.values()):
        raise InputError('reads a probe under traffic, and traffic.on_model is false; give a source of kind "case"')
    sources = []
    for key, table in tables.items() if fleet else ():
        with within(key):
            sources.append(table.plan(fleet))
    warnings += [text for source in sources for text in source.warnings]

    with within("wind"):
        wind = detail.wind and detail.wind.buffeting(detail.scf, warnings)
    entry = entry_of(detail.type) if detail.type else None
    targets: list[Target] = [target for target in (setup.find(Targets) or ()) if target.probe.name in read]
    plates = plates_read(targets, setup.structure, basis_of(setup))
    curve, steps = _strength(detail, entry, plates.thicknesses, warnings)
    compression = _compression(detail, entry, curve, [probes[name] for name in read])
    bands, life = [], fleet.table.life if fleet else USUAL_LIFE
    for spectrum in detail.spectrum:
        with within(f"spectrum.{spectrum.name}"):
            if spectrum.case and spectrum.case not in setup.cases:
                raise InputError(
                    f"no load case is named '{spectrum.case}'; {suggest(spectrum.case, setup.cases)}", "case"
                )
            if spectrum.case and len(read) != 1:
                raise InputError("needs a detail with one probe", "case")
            bands.append(spectrum.bands(life, detail.scf, warnings, compression, detail.permanent))
    planned = Planned(
        table=detail,
        fleet=fleet,
        curve=curve,
        entry=entry,
        strength_steps=steps,
        compression=compression,
        sources=sources,
        probes=read,
        bands=bands,
        wind=wind,
        plates=plates,
        on_a_part=bool(read) and not setup.structure.skeleton,
        stress_left_out=tuple(left_out_by_probes(targets)),
    )
    _check_scfs(planned, setup)
    mismatches = list(_mismatches(planned, [probes[name] for name in read]))
    warnings += mismatches
    wrong_stress = [NotChecked("the stress that the category is for", f"The detail {text}.") for text in mismatches]
    planned = replace(planned, stress_left_out=(*planned.stress_left_out, *wrong_stress))
    for source in (source for source in sources if source.permanent and compression < 1):
        if "permanent" not in detail.model_fields_set:
            raise InputError(
                f"is required, since compression counts less: {source.description} begin at "
                f"{source.permanent:g} MPa, which is taken off them",
                "permanent",
            )
    if fleet and sources:
        planned = choose_checks(planned, fleet, warnings)
    elif detail.equivalent or "unlimited_life" in (detail.checks or ()):
        raise InputError("needs a stress under traffic", "lambda" if detail.equivalent else "checks")
    if not (planned.unlimited_life or planned.traffic_damage or bands or (detail.equivalent and sources)):
        raise InputError(
            "gets no check: " + (warnings[-1] if warnings else "none of its sources has a stress under this traffic")
        )
    return replace(planned, doubts=tuple(warnings))


def _source_tables(detail: Detail, probes: Mapping[str, Probe], warnings: list[str]) -> Iterator[tuple[str, Any]]:
    listed = {
        f"source.{index}": table.model_copy(update={"name": table.name or detail.name})
        if isinstance(table, CaseSource)
        else table
        for index, table in enumerate(detail.source)
    }
    for part in ("global", "local"):
        if (ranges := getattr(detail, f"on_{part}")) is not None:
            listed[part] = RangeSource.model_construct(part=part, ranges=ranges)
    # The probe of the same name gives the local stress, unless something else does.
    own = any(isinstance(table, _PROBING) for table in listed.values())
    if detail.probe or not (listed or detail.spectrum):
        listed["probe"] = ProbeSource(name=detail.probe or detail.name)
    elif detail.name in probes and not own:
        if any(table.part == "local" for table in listed.values()):
            warnings.append(
                "has a local stress of its own, so the probe of its name is left out; give `probe` to add it"
            )
        else:
            listed["probe"] = ProbeSource(name=detail.name)
    elif not own:
        for name in (name for name in probes if folded(name) == folded(detail.name)):
            warnings.append(f"does not read the probe '{name}', whose name is spelt otherwise; give `probe` to add it")
    for key, table in listed.items():
        if isinstance(table, _PROBING) and table.name not in probes:
            raise InputError(f"no probe is named '{table.name}'; {suggest(table.name or '', probes)}", key)
        if isinstance(table, ProbeSource) and probes[table.name].member and "part" not in table.model_fields_set:
            table = table.model_copy(update={"part": "global"})
        yield key, table


def _strength(
    detail: Detail, entry: Entry | None, plates: Sequence[float], warnings: list[str]
) -> tuple[SNCurve, list[Step]]:
    """`plates` are the thicknesses that its probes are read on."""
    if entry and detail.curve not in (None, entry.curve):
        raise InputError(f"is '{entry.curve}' for detail {detail.type}", "curve")
    own = entry or Entry("", (), "", detail.curve or "direct", toe=detail.welded is not False)
    category = detail.category or _category(detail, own, plates, warnings)
    if own.curve == "direct" and category not in CATEGORIES:
        warnings.append(f"has the category {category:g}, which is not a category of EN 1993-1-9")
    steps = [Step(f"Category of detail {detail.type}", category, "MPa", f"{own.title} ({own.source})")] * bool(entry)
    size_effect = own.size if detail.size_effect is None else detail.size_effect
    thickness = detail.thickness or max(plates, default=None)
    if size_effect and thickness and (least := min(plates, default=0)) > max(thickness, SIZE_EFFECT_FROM):
        warnings.append(f"is read on {least:g} mm of plate, so its size effect is of that and not of {thickness:g} mm")
        thickness = least
    if detail.eccentricity is not None and not own.eccentric:
        raise InputError('goes with a thickness step, type = "8.3/17"; for other details give an scf', "eccentricity")
    curve, changes = strength(category, own, detail.ground, thickness, size_effect)
    if detail.eccentricity:
        factor = eccentricity_factor(detail.eccentricity, thickness, detail.other_thickness)
        changes.append(factor)
        curve = replace(curve, category=factor.value * curve.category)
    return curve, steps + changes


def _category(detail: Detail, entry: Entry, plates: Sequence[float], warnings: list[str]) -> float:
    """Where it depends on the thickness of the plate that is read, it follows that plate, as in a sweep."""
    if not (entry.own_thickness and plates):
        return entry.category(dict(detail))
    if detail.thickness is None:
        return min(entry.category(dict(detail) | {"thickness": thickness}) for thickness in plates)
    as_given = entry.category(dict(detail))
    of_the_plate = entry.category(dict(detail) | {"thickness": min(plates)})
    if of_the_plate < as_given:
        warnings.append(
            f"is read on {min(plates):g} mm of plate, so its category is of that and not of {detail.thickness:g} mm"
        )
    return min(as_given, of_the_plate)


def _compression(detail: Detail, entry: Entry | None, curve: SNCurve, probes: Sequence[Probe]) -> float:
    if detail.welded is False and (curve.kind != "direct" or (entry and entry.welded)):
        raise InputError("this detail gets no relief for compression", "welded")
    welded = entry.welded if entry and detail.welded is None else detail.welded
    share = max((probe.compression for probe in probes), default=1.0)
    return share if welded is None else 1.0 if welded else share if share < 1 else UNWELDED_COMPRESSION


def _check_scfs(planned: Planned, setup: Setup) -> None:
    known = {item.name: item.probe for item in (setup.find(PlannedScfs) or ())}
    for source in planned.sources:
        if isinstance(name := planned.scf_of(source), str):
            if name not in known:
                raise InputError(f"is no number, and no [[scf]] is named '{name}'; {suggest(name, known)}", "scf")
            if isinstance(source.table, _PROBING) and source.table.name == known[name]:
                raise InputError(
                    f"probe '{known[name]}' has this concentration in it already; give the factor to the other "
                    "sources alone",
                    "scf",
                )


def _mismatches(planned: Planned, probes: Sequence[Probe]) -> Iterator[str]:
    wanted = planned.entry.stress if planned.entry else None
    factored = any(planned.scf_of(source) != 1 for source in planned.sources)
    for probe in probes:
        if probe.shear != (planned.curve.shape.symbol == "τ"):
            kind = "shear" if probe.shear else "normal"
            yield f"checks the {kind} stress of probe '{probe.name}' on the curve '{planned.curve.kind}'"
        if wanted in ("hot_spot", "edge") and probe.kind in ("point", "fibre") and not factored:
            kind = wanted.replace("_", "-")
            yield f"has a category for {kind} stress, and probe '{probe.name}' reads a nominal one: that is unsafe"
