"""Planning one detail: its sources, its S-N curve, its spectra and the checks that it gets."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ....core import InputError, NotChecked
from ....core.errors import suggest, within
from ....geometry.structure import UNWELDED_COMPRESSION
from ...codes import FatigueCurve
from ...codes.eurocode.categories import Entry, entry_of
from ...codes.lookup import design_code, refuse_another_code
from ...probes.records import Targets
from ...probes.tables import Probe
from ...scf.records import PlannedScfs
from ...stage.interface import Setup
from ...traffic.fleet import Fleet
from ...traffic.records import TrafficPlan
from ...uls.design.basis import basis_of
from ..records import PlannedDetail
from ..sources.base import Source
from ..sources.cases import CaseSource
from ..sources.probes import ProbeSource
from ..sources.spectra import PlannedSpectrum
from ..tables import Detail, SourceTable
from .coverage import choose_checks
from .hot_spot_rules import hot_spot_rules
from .plates import left_out_by_probes, plates_read
from .source_tables import probe_name_of, source_tables
from .strength import strength_of


def plan_detail(detail: Detail, setup: Setup) -> PlannedDetail:
    """Settle all that can be settled about a detail before solving, and refuse it if it cannot be checked."""
    warnings: list[str] = []
    code = design_code(detail.code)
    detail.refuse_keys_beyond_its_code()
    traffic = setup.find(TrafficPlan)
    fleet = traffic.fleet if traffic else None
    all_targets = setup.find(Targets) or ()
    probe_by_name = {target.probe.name: target.probe for target in all_targets}

    # Its stress under traffic and wind.
    table_by_key = source_tables(detail, probe_by_name, warnings)
    _refuse_sources_that_cannot_be_loaded(detail, table_by_key, fleet, setup)
    sources = _plan_sources(table_by_key, fleet, warnings) if fleet else []
    with within("wind"):
        wind = detail.wind.plan(detail.scf, warnings) if detail.wind else None

    # Its strength, which may depend on the plates that its probes are read on.
    names_read = [probe_name_of(table) for table in table_by_key.values()]
    probe_names = [name for name in names_read if name is not None]
    probes = [probe_by_name[name] for name in probe_names]
    targets = [target for target in all_targets if target.probe.name in probe_names]
    entry = entry_of(detail.type) if detail.type else None
    plates = plates_read(targets, setup.structure, basis_of(setup))
    strength = strength_of(detail, code, entry, plates.thicknesses, warnings=warnings)
    compression = _share_of_compression(detail, entry, strength.curve, probes, warnings=warnings)

    planned = PlannedDetail(
        table=detail,
        code=code,
        fleet=fleet,
        curve=strength.curve,
        entry=entry,
        strength_steps=strength.steps,
        compression=compression,
        sources=sources,
        probe_names=probe_names,
        spectra=(),
        wind=wind,
        plates=plates,
        is_on_part_of_bridge=bool(probe_names) and not setup.structure.skeleton,
        stress_left_out=tuple(left_out_by_probes(targets)),
    )
    planned = replace(planned, spectra=_plan_spectra(planned, setup, warnings))
    _refuse_bad_scf_names(planned, setup)
    planned = replace(planned, hot_spot_rules=hot_spot_rules(planned, probe_by_name, setup))
    planned = _with_wrong_stresses_listed(planned, probes, warnings)
    _refuse_unstated_permanent_stress(planned)
    planned = choose_checks(planned, warnings)
    return replace(planned, warnings=tuple(warnings))


def _refuse_unknown_case(case: str, setup: Setup, key: str) -> None:
    if case not in setup.cases:
        raise InputError(f"no load case is named '{case}'; {suggest(case, setup.cases)}", key)


def _refuse_sources_that_cannot_be_loaded(
    detail: Detail, table_by_key: Mapping[str, SourceTable], fleet: Fleet | None, setup: Setup
) -> None:
    for key, table in table_by_key.items():
        if isinstance(table, CaseSource):
            _refuse_unknown_case(table.case, setup, f"{key}.case")

    probe_source_count = sum(isinstance(table, ProbeSource) for table in table_by_key.values())
    if fleet is None:
        # With no traffic a detail can have only spectra, and the probe that a spectrum's case is read at.
        has_other_sources = probe_source_count < len(table_by_key)
        if not detail.spectrum or has_other_sources or detail.wind:
            raise InputError("a fatigue check needs a [traffic] table")
        return
    if probe_source_count and not fleet.table.on_model:
        raise InputError(
            "reads a probe under traffic, but traffic.on_model is false. Set it to true, or give a source of kind "
            '"case"'
        )
    if table_by_key:
        refuse_another_code(detail.code, fleet.table.code)


def _plan_sources(table_by_key: Mapping[str, SourceTable], fleet: Fleet, warnings: list[str]) -> list[Source]:
    sources = []
    for key, table in table_by_key.items():
        with within(key):
            source = table.plan(fleet)
        sources.append(source)
        warnings += source.warnings
    return sources


def _share_of_compression(
    detail: Detail, entry: Entry | None, curve: FatigueCurve, probes: Sequence[Probe], *, warnings: list[str]
) -> float:
    """The share of compression that counts in a range. It is less than 1 only with no weld: EN 1993-1-9:2005, 7.2.1.

    The detail's key `welded` decides first, then the catalogue, and then the probes.
    """
    if not detail.is_eurocode:
        if any(probe.compression < 1 for probe in probes):
            warnings.append(
                "counts compression in full. The `compression` of its probe is ignored, because that relief is a rule "
                "of the Eurocode only"
            )
        return 1.0
    may_get_relief = curve.kind == "direct" and not (entry and entry.welded)
    if detail.welded is False and not may_get_relief:
        raise InputError(
            "cannot be false here. Only a detail under direct stress whose `type` has no weld gets the relief for "
            "compression",
            "welded",
        )

    is_welded = detail.welded
    if is_welded is None and entry:
        is_welded = entry.welded
    share_of_probes = max((probe.compression for probe in probes), default=1.0)
    if is_welded is None:
        return share_of_probes
    if is_welded:
        return 1.0
    return share_of_probes if share_of_probes < 1 else UNWELDED_COMPRESSION


def _plan_spectra(planned: PlannedDetail, setup: Setup, warnings: list[str]) -> list[PlannedSpectrum]:
    detail = planned.table
    spectra = []
    for table in detail.spectrum:
        with within(f"spectrum.{table.name}"):
            if table.case:
                _refuse_unknown_case(table.case, setup, "case")
                if len(planned.probe_names) != 1:
                    raise InputError(
                        "needs a detail that reads exactly one probe, but this detail reads "
                        f"{len(planned.probe_names)}",
                        "case",
                    )
            spectrum = table.plan(
                planned.life, detail.scf, warnings, compression=planned.compression, permanent=detail.permanent
            )
        spectra.append(spectrum)
    return spectra


def _refuse_bad_scf_names(planned: PlannedDetail, setup: Setup) -> None:
    """An SCF that is given by name must exist. It must not be put on the probe that it was found from."""
    probe_name_by_scf = {scf.name: scf.probe for scf in setup.find(PlannedScfs) or ()}
    for source in planned.sources:
        scf = planned.scf_of(source)
        if not isinstance(scf, str):
            continue
        if scf not in probe_name_by_scf:
            raise InputError(
                f"is not a number, and no [[scf]] is named '{scf}'; {suggest(scf, probe_name_by_scf)}", "scf"
            )
        probe_name = probe_name_by_scf[scf]
        if probe_name_of(source.table) == probe_name:
            raise InputError(
                f"the stress of probe '{probe_name}' already includes this concentration, so it would count twice. "
                "Give the factor to the other sources only",
                "scf",
            )


def _with_wrong_stresses_listed(planned: PlannedDetail, probes: Sequence[Probe], warnings: list[str]) -> PlannedDetail:
    left_out = list(planned.stress_left_out)
    for warning in _warnings_of_wrong_stress(planned, probes):
        warnings.append(warning)
        left_out.append(NotChecked("the stress that the category is for", f"The detail {warning}."))
    return replace(planned, stress_left_out=tuple(left_out))


def _warnings_of_wrong_stress(planned: PlannedDetail, probes: Sequence[Probe]) -> Iterator[str]:
    """Say where a probe reads another kind of stress than the category is for."""
    stress_of_category = planned.entry.stress if planned.entry else None
    curve_is_for_shear = planned.curve.symbol == "τ"
    has_scf = any(planned.scf_of(source) != 1 for source in planned.sources)
    for probe in probes:
        if probe.shear != curve_is_for_shear:
            kind = "shear" if probe.shear else "normal"
            yield (
                f"checks the {kind} stress of probe '{probe.name}' on the curve '{planned.curve.kind}', which is for "
                "another kind of stress"
            )
        is_nominal = probe.stress_type == "nominal" and not has_scf
        if stress_of_category in ("hot_spot", "edge") and is_nominal:
            kind = stress_of_category.replace("_", "-")
            yield (
                f"has a category for {kind} stress, but probe '{probe.name}' reads a nominal stress, which is unsafe. "
                "Use a probe of that kind, or give an `scf`"
            )


def _refuse_unstated_permanent_stress(planned: PlannedDetail) -> None:
    """Where compression counts less, a permanent stress that was taken off a history must be given again."""
    if planned.compression >= 1 or "permanent" in planned.table.model_fields_set:
        return
    for source in planned.sources:
        if source.permanent:
            raise InputError(
                f"is required, because only part of the compression counts at this detail. In {source.description}, a "
                f"permanent stress of {source.permanent:g} MPa has been subtracted",
                "permanent",
            )
