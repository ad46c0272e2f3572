"""Which checks a detail's stresses allow. A stress that is absent is never taken as zero without a word."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...core import InputError, NotChecked
from ...core.errors import within
from ..codes.eurocode.lambda_factors import refuse_bad_line
from ..traffic.fleet import Fleet
from ..traffic.vehicles import LoadModel
from .file_sources import HistorySource
from .planned import Planned
from .sources import RangeSource, Source


def choose_checks(planned: Planned, fleet: Fleet, warnings: list[str]) -> Planned:
    """The detail with the checks that it gets, and with the traffic that those leave out."""
    missing = []
    detail, damage = planned.table, fleet.damage_model
    _check_traffic(planned, fleet)
    limited = [model for model in fleet.road if model.use == "unlimited_life"] + list(fleet.trains)
    summed = [*filter(None, [damage]), *(model for model in fleet.trains if model.name in fleet.per_day)]
    gaps = list(dict.fromkeys(_gaps(planned, fleet)))
    able = {
        "unlimited_life": bool(planned.curve.fatigue_limit) and any(map(planned.covers, limited)),
        "damage": not gaps and any(map(planned.covers, summed)),
    }
    wanted = able.keys() if detail.checks is None else detail.checks
    why = f"it has no stress under {', '.join(gaps)}" if gaps else "its curve or this traffic does not allow it"
    for name in detail.checks or ():
        if not able[name] and not (name == "damage" and planned.bands and not gaps):
            raise InputError(f"cannot have '{name}': {why}", "checks")
    chosen = {name: can and name in wanted for name, can in able.items()}
    if planned.wind and not chosen["damage"]:
        raise InputError(f"needs a damage sum under traffic, and {why}", "wind")
    if gaps and "damage" in wanted:
        if planned.has_damage:
            raise InputError(f"goes into a damage sum with the traffic, and {why}; set `alone`", "spectrum")
        missing.append(f"gets no damage sum under traffic: {why}")
    used = limited * chosen["unlimited_life"] + summed * chosen["damage"]
    if not detail.equivalent:
        for name in _stressed_but_not_in_the_traffic(planned, fleet):
            missing.append(f"has a stress under {name}, which [traffic] does not have: it is not checked")
    if zero := list(dict.fromkeys(_zero(planned, fleet, used))):
        missing.append(f"lacks a stress under {', '.join(zero)}, which is taken as zero")
    if fleet.trains and not fleet.per_day and any(map(planned.covers, fleet.trains)) and "damage" in wanted:
        missing.append("gets no damage from trains: there is no traffic.mix to count them")
    if detail.equivalent:
        with within("lambda"):
            _check_lambda(planned, fleet)
    warnings += missing
    left_out = [NotChecked("part of the traffic", f"The detail {text}.") for text in missing]
    return replace(
        planned,
        unlimited_life=chosen["unlimited_life"],
        traffic_damage=chosen["damage"],
        stress_left_out=(*planned.stress_left_out, *left_out),
    )


def _stressed_but_not_in_the_traffic(planned: Planned, fleet: Fleet) -> Iterator[str]:
    """The code's damage models that a source names, and that the traffic does not have."""
    naming = [source for source in planned.sources if source.known]
    if not naming:
        return
    in_the_traffic = {model.name for model in fleet.road}
    for model in fleet.damage_models_of_the_code:
        has_stress = any(source.covers(model) for source in naming)
        if has_stress and model.name not in in_the_traffic:
            yield model.name


def _check_traffic(planned: Planned, fleet: Fleet) -> None:
    for source in planned.sources:
        for train in (model.vehicles[0] for model in fleet.trains if source.covers(model)):
            fleet.dynamic(train, source.table.part)
    timed = [source for source in planned.sources if not isinstance(source.table, RangeSource)]
    if len(timed) > 1 and len(fleet.headings) > 1 and any(isinstance(source.table, HistorySource) for source in timed):
        raise InputError(
            'adds histories of one heading to other stresses; set traffic.direction to "+x" or "-x"', "source"
        )
    if planned.trains_at_once > len(fleet.tracks):
        raise InputError(f"the traffic has only {len(fleet.tracks)} tracks", "trains")
    if planned.wind and fleet.record and fleet.damage_model is fleet.record.model:
        raise InputError("cannot be added to recorded traffic; give traffic.damage_model", "wind")


def _is_sparse(source: Source) -> bool:
    """Local ranges are given for the few trains that matter, and are zero for the others."""
    return isinstance(source.table, RangeSource) and source.table.part == "local"


def _lorries(fleet: Fleet) -> list[LoadModel]:
    return [*fleet.road, *fleet.damage_models_of_the_code]


def _gaps(planned: Planned, fleet: Fleet) -> Iterator[str]:
    """What a damage sum would need and does not have."""
    counted = [model for model in fleet.trains if model.name in fleet.per_day]
    complete = [source for source in planned.sources if not _is_sparse(source)]
    for source in complete:
        yield from _lacking(source, counted)
    if any(map(planned.covers, counted)) and not any(source.covers(own) for source in complete for own in counted):
        yield from (model.name for model in counted)
    for source in planned.sources if (damage := fleet.damage_model) else ():
        assert damage
        yield from _lacking(source, [damage])
        if not source.covers(damage) and any(source.covers(own) for own in _lorries(fleet) if own.use == "damage"):
            yield damage.name


def _lacking(source: Source, models: Sequence[LoadModel]) -> list[str]:
    """Of some vehicles that make up a traffic, those that a source leaves out while it has others."""
    vehicles = [(model, vehicle) for model in models for vehicle in (model.vehicles if model.shares else [None])]
    missing = [(vehicle or model).name for model, vehicle in vehicles if not source.covers(model, vehicle)]
    return missing if len(missing) < len(vehicles) else []


def _zero(planned: Planned, fleet: Fleet, used: Sequence[LoadModel]) -> Iterator[str]:
    """The vehicles that no source has, or that one lacks while it has others of their kind."""
    for model in used:
        kin = fleet.trains if model.use == "rail" else _lorries(fleet)
        sources = [
            source
            for source in planned.sources
            if any(map(source.covers, kin)) and not (model.use == "rail" and _is_sparse(source))
        ]
        if not planned.covers(model) or not all(source.covers(model) for source in sources):
            yield model.name
        elif not model.together:
            yield from (own.name for own in model.vehicles if not all(source.covers(model, own) for source in sources))


def _check_lambda(planned: Planned, fleet: Fleet) -> None:
    table = planned.table.equivalent
    assert table
    reference, traffic = fleet.road_model("FLM3"), fleet.road_model("FLM4")
    sources = [source for source in planned.sources if any(map(source.covers, _lorries(fleet)))]
    if not sources or not all(source.covers(reference) for source in sources):
        raise InputError("needs the stress under FLM3, from every source that has one under lorries")
    if table.length and table.zone:
        refuse_bad_line(table.length, table.zone)
    has_both_parts = len({source.table.part for source in sources}) == 2
    for key in ("local_length", "local_zone"):
        if key in table.model_fields_set and not (has_both_parts and table.separate and table.length):
            raise InputError("is for a detail whose global and local stress each take a λ of the code", key)
    for source in sources if table.simulate else ():
        if isinstance(source.table, RangeSource) or not all(source.covers(traffic, own) for own in traffic.vehicles):
            raise InputError(f"needs a history of each FLM4 lorry, and {source.description} give none", "simulate")
