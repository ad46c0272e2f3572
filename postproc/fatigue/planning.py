"""Settles all that can be settled of a detail before solving: its curve and its sources."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...core import InputError, NotChecked
from ...core.errors import suggest, within
from ...core.sheets.sheet import folded
from ...geometry.structure import UNWELDED_COMPRESSION
from ..codes import FatigueCurve
from ..codes.eurocode.categories import Entry, entry_of
from ..codes.lookup import design_code, refuse_another_code
from ..probes.tables import Probe, Target, Targets
from ..scf.records import PlannedScfs
from ..stage.interface import Setup
from ..traffic.driver import TrafficPlan
from ..traffic.fleet import Fleet
from ..uls.design.basis import basis_of
from .coverage import choose_checks
from .planned import Planned
from .plates import left_out_by_probes, plates_read
from .probe_sources import CaseSource, ProbeSource
from .sources import RangeSource
from .strength import strength_of
from .tables import Detail

_PROBING = ProbeSource | CaseSource


def plan_detail(detail: Detail, setup: Setup, warnings: list[str]) -> Planned:
    """Warnings go on from "detail 'NAME' "."""
    code = design_code(detail.code)
    detail.refuse_keys_beyond_its_code()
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
    if fleet and tables:
        refuse_another_code(detail.code, fleet.table.code)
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
    curve, steps = strength_of(detail, code, entry, plates.thicknesses, warnings=warnings)
    compression = _compression(detail, entry, curve, [probes[name] for name in read], warnings=warnings)
    bands, life = [], fleet.table.life if fleet else code.life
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
        code=code,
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


def _compression(
    detail: Detail, entry: Entry | None, curve: FatigueCurve, probes: Sequence[Probe], *, warnings: list[str]
) -> float:
    if not detail.is_eurocode:
        if any(probe.compression < 1 for probe in probes):
            warnings.append("counts all of the compression: its probe's relief is for the Eurocode alone")
        return 1.0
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
        if probe.shear != (planned.curve.symbol == "τ"):
            kind = "shear" if probe.shear else "normal"
            yield f"checks the {kind} stress of probe '{probe.name}' on the curve '{planned.curve.kind}'"
        if wanted in ("hot_spot", "edge") and probe.kind in ("point", "fibre") and not factored:
            kind = wanted.replace("_", "-")
            yield f"has a category for {kind} stress, and probe '{probe.name}' reads a nominal one: that is unsafe"
