"""Which checks a detail's stresses allow. A stress that is absent is never taken as zero without a warning."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ....core import InputError, NotChecked
from ....core.errors import within
from ....core.words import quoted_names
from ...codes.eurocode.lambda_factors import refuse_bad_line
from ...traffic.fleet import Fleet
from ...traffic.vehicles import LoadModel
from ..records import PlannedDetail
from ..sources.histories import HistorySource
from ..sources.ranges import RangeSource
from ..tables import LambdaTable
from .missing_stresses import (
    missing_from_damage_sum,
    models_not_in_the_traffic,
    road_models,
    taken_as_zero,
    trains_in_the_mix,
)


def choose_checks(planned: PlannedDetail, warnings: list[str]) -> PlannedDetail:
    """The detail with the checks that it gets, and with a list of the traffic that those leave out.

    A detail that gets no check at all is refused. Any doubt is added to `warnings`.
    """
    detail = planned.table
    if planned.fleet and planned.sources:
        planned = _choose_checks_under_traffic(planned, planned.fleet, warnings)
    elif detail.equivalent:
        raise InputError(
            "needs a stress under traffic. Add a [traffic] table, and give the detail a probe, ranges or a `source`",
            "lambda",
        )
    elif "unlimited_life" in (detail.checks or ()):
        raise InputError(
            '"unlimited_life" needs a stress under traffic. Add a [traffic] table, and give the detail a probe, '
            "ranges or a `source`",
            "checks",
        )

    if not (planned.checks_unlimited_life or planned.sums_traffic_damage or planned.spectra or detail.equivalent):
        reason = f"it {warnings[-1]}" if warnings else "none of its sources has a stress under this traffic"
        raise InputError(f"gets no check at all: {reason}")
    return planned


def _choose_checks_under_traffic(planned: PlannedDetail, fleet: Fleet, warnings: list[str]) -> PlannedDetail:
    detail = planned.table
    _refuse_unsuitable_traffic(planned, fleet)
    unlimited_life_models = _unlimited_life_models(fleet)
    damage_models = _damage_models(fleet)
    missing_names = missing_from_damage_sum(planned, fleet)
    why_not = "the detail's curve or the study's traffic does not allow that check"
    if missing_names:
        why_not = f"the detail has no stress under {quoted_names(missing_names)}"

    allows_unlimited_life = bool(planned.curve.fatigue_limit) and planned.covers_any(unlimited_life_models)
    allows_traffic_damage = not missing_names and planned.covers_any(damage_models)
    allows_damage_of_spectra = not missing_names and bool(planned.spectra)
    is_allowed = {"unlimited_life": allows_unlimited_life, "damage": allows_traffic_damage or allows_damage_of_spectra}
    for name in detail.checks or ():
        if not is_allowed[name]:
            raise InputError(f"cannot include '{name}', because {why_not}", "checks")

    wanted_checks = ("unlimited_life", "damage") if detail.checks is None else detail.checks
    wants_damage = "damage" in wanted_checks
    checks_unlimited_life = allows_unlimited_life and "unlimited_life" in wanted_checks
    sums_traffic_damage = allows_traffic_damage and wants_damage
    if planned.wind and not sums_traffic_damage:
        raise InputError(f"needs a damage sum under traffic, but {why_not}", "wind")

    omissions = []
    if missing_names and wants_damage:
        if any(not spectrum.table.alone for spectrum in planned.spectra):
            raise InputError(
                f"would be added to the damage sum under traffic, but {why_not}. Set alone = true to check the "
                "spectrum by itself",
                "spectrum",
            )
        omissions.append(f"gets no damage sum under traffic, because {why_not}")
    if "unlimited_life" in wanted_checks and not planned.curve.fatigue_limit:
        unused_names = [model.name for model in _unlimited_life_lorries(fleet) if planned.covers_any([model])]
        if unused_names:
            omissions.append(
                f"is not checked under {quoted_names(unused_names)}, because its S-N curve has no fatigue limit"
            )
    checked_models = []
    if checks_unlimited_life:
        checked_models += unlimited_life_models
    if sums_traffic_damage:
        checked_models += damage_models
    omissions += _omissions_of_checks(planned, fleet, checked_models, wants_damage)
    if detail.equivalent:
        with within("lambda"):
            _refuse_unsuitable_lambda(detail.equivalent, planned, fleet)

    warnings += omissions
    left_out = [NotChecked("part of the traffic", f"The detail {omission}.") for omission in omissions]
    return replace(
        planned,
        checks_unlimited_life=checks_unlimited_life,
        sums_traffic_damage=sums_traffic_damage,
        stress_left_out=(*planned.stress_left_out, *left_out),
    )


def _unlimited_life_lorries(fleet: Fleet) -> list[LoadModel]:
    return [model for model in fleet.road if model.use == "unlimited_life"]


def _unlimited_life_models(fleet: Fleet) -> list[LoadModel]:
    return [*_unlimited_life_lorries(fleet), *fleet.trains]


def _damage_models(fleet: Fleet) -> list[LoadModel]:
    lorries = [fleet.damage_model] if fleet.damage_model else []
    return [*lorries, *trains_in_the_mix(fleet)]


def _omissions_of_checks(
    planned: PlannedDetail, fleet: Fleet, checked_models: Sequence[LoadModel], wants_damage: bool
) -> Iterator[str]:
    """What the chosen checks leave out. Each sentence goes on from "detail 'NAME' "."""
    if not planned.table.equivalent:
        for name in models_not_in_the_traffic(planned, fleet):
            yield f"has a stress under '{name}', but [traffic] does not include that load, so the stress is not checked"
    zero_names = taken_as_zero(planned, fleet, checked_models)
    if zero_names:
        yield f"lacks a stress under {quoted_names(zero_names)}, so that stress is taken as zero"
    if wants_damage and planned.has_stress_under_trains and not fleet.per_day:
        yield "gets no damage from trains, because there is no traffic.mix to give their number"


def _refuse_unsuitable_traffic(planned: PlannedDetail, fleet: Fleet) -> None:
    for source in planned.sources:
        for train in fleet.trains:
            if source.covers(train):
                # This refuses a train that has no dynamic factor.
                fleet.dynamic_factor(train.vehicles[0], source.part)

    tables_with_history = [source.table for source in planned.sources if not isinstance(source.table, RangeSource)]
    has_file_of_histories = any(isinstance(table, HistorySource) for table in tables_with_history)
    if has_file_of_histories and len(tables_with_history) > 1 and len(fleet.headings) > 1:
        raise InputError(
            "adds stress histories from a file to other stresses, but the histories are for one direction of travel "
            'only. Set traffic.direction to "+x" or "-x"',
            "source",
        )
    if planned.trains_at_once > len(fleet.tracks):
        raise InputError(
            f"is {planned.trains_at_once}, but the traffic has only {len(fleet.tracks)} tracks. Give fewer trains, or "
            "raise traffic.track_count",
            "trains",
        )
    if planned.wind and fleet.record and fleet.damage_model is fleet.record.model:
        raise InputError("cannot be added to recorded traffic. Name another load model in traffic.damage_model", "wind")


def _refuse_unsuitable_lambda(table: LambdaTable, planned: PlannedDetail, fleet: Fleet) -> None:
    flm3 = fleet.road_model("FLM3")
    flm4 = fleet.road_model("FLM4")
    sources = [source for source in planned.sources if source.covers_any(road_models(fleet))]
    if not sources or not all(source.covers(flm3) for source in sources):
        raise InputError("needs the stress under FLM3. Give it in every source that has a stress under lorries")
    if table.length and table.zone:
        refuse_bad_line(table.length, table.zone)

    has_both_parts = len({source.part for source in sources}) == 2
    each_part_takes_a_lambda = has_both_parts and table.separate and table.length
    for key in ("local_length", "local_zone"):
        if key in table.model_fields_set and not each_part_takes_a_lambda:
            raise InputError(
                "applies only if the detail has both a global and a local stress, and each takes its own λ from "
                "`length` and `zone`. Leave it out",
                key,
            )

    if not table.simulate:
        return
    for source in sources:
        covers_every_lorry = all(source.covers(flm4, lorry) for lorry in flm4.vehicles)
        if isinstance(source.table, RangeSource) or not covers_every_lorry:
            raise InputError(
                f"needs a stress history for each lorry of FLM4, but there is none in {source.description}. Use a "
                "probe, an influence line or a file of histories",
                "simulate",
            )
