"""The values of the design code that each check of a detail rests on: its strength, and its traffic."""

from collections.abc import Iterator, Sequence

from ....core import CodeSource
from ...codes.eurocode import sources
from ...codes.sources import curve_sources, given_by_study
from ...traffic.code_sources import dynamic_factor_source, mix_sources, vehicle_sources
from ...traffic.vehicles import LoadModel
from ..records import PlannedDetail
from ..sources.histories import HistorySource
from ..sources.probes import ProbeSource
from ..sources.ranges import RangeSource


def strength_sources(planned: PlannedDetail) -> Iterator[CodeSource]:
    """The sources of the detail's S-N curve, its category, its partial factor and any hot-spot rule."""
    yield from curve_sources(planned.code, planned.curve)
    if planned.table.is_eurocode:
        yield from _of_eurocode_category(planned)
        yield sources.fatigue_factor_source(planned.table.gamma_mf)
    else:
        yield given_category(planned.table.is_eurocode, planned.code.edition)
    for rule in planned.hot_spot_rules:
        yield sources.DNV_HOT_SPOT if rule.startswith("dnv") else sources.IIW_HOT_SPOT


def given_category(is_eurocode: bool, edition: str) -> CodeSource:
    """The source of a category that the study gives, under the Eurocode or under the code of this `edition`."""
    return sources.GIVEN_CATEGORY if is_eurocode else given_by_study(edition, sources.GIVEN_CATEGORY.values)


def _of_eurocode_category(planned: PlannedDetail) -> Iterator[CodeSource]:
    detail = planned.table
    entry = planned.entry
    if entry and detail.type and not detail.category:
        yield entry.code_source(detail.type)
    else:
        yield sources.GIVEN_CATEGORY
    if detail.ground:
        yield sources.GRINDING
    if detail.size_effect or (detail.size_effect is None and entry and entry.size):
        yield sources.SIZE_EFFECT
    if detail.eccentricity:
        yield sources.ECCENTRICITY
    if planned.compression < 1:
        yield sources.relief_source(planned.compression)


def traffic_sources(planned: PlannedDetail, models: Sequence[LoadModel], *, is_summed: bool) -> Iterator[CodeSource]:
    """The sources of some load models and of the factors on their stresses.

    Args:
        planned: The detail.
        models: The load models of lorries and the trains. Those that give the detail no stress are left out.
        is_summed: Their damage is summed, so it matters how often each vehicle crosses.
    """
    fleet = planned.fleet
    assert fleet
    covered_models = [model for model in models if planned.covers(model)]
    for model in covered_models:
        yield from _of_one_model(planned, model)
    if is_summed:
        on_shells = any(isinstance(source.table, ProbeSource) for source in planned.sources)
        yield from mix_sources(fleet, covered_models, on_shells=on_shells)
    if fleet.table.preset:
        yield sources.MESSINA_TRAFFIC

    detail = planned.table
    has_lorries = any(model.use != "rail" for model in covered_models)
    if has_lorries and detail.joint_distance is not None:
        yield sources.JOINT_FACTOR
    if detail.is_eurocode and (detail.spans or detail.psi):
        yield sources.GLOBAL_WITH_LOCAL
        yield sources.PSI_BY_SPAN if detail.spans else sources.GIVEN_PSI


def _of_one_model(planned: PlannedDetail, model: LoadModel) -> Iterator[CodeSource]:
    """A range that the study gives does not depend on the vehicle's axles. A train still takes its dynamic factor."""
    fleet = planned.fleet
    assert fleet
    for source in planned.sources:
        if not source.covers(model):
            continue
        if isinstance(source.table, RangeSource | HistorySource):
            code = sources.EN_1991_2 if fleet.is_eurocode else fleet.code.edition
            yield given_by_study(code, "Stresses under the fatigue vehicles")
        else:
            yield from vehicle_sources(fleet, model, on_shells=isinstance(source.table, ProbeSource))
        if model.use == "rail":
            yield dynamic_factor_source(fleet, model.name, source.part)
