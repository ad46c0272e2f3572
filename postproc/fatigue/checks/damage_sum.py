"""Miner's sum of a detail: each track alone, trains that meet, the road alone, its spectra and the wind."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ....core import Check, CodeSource, Step
from ....core.arrays import Floats
from ...codes.eurocode.sources import MINERS_SUM
from ...codes.sources import with_sources
from ...codes.verifications import verify_damage
from ...traffic.code_sources import meeting_sources
from ...traffic.tables import RECORDED
from ..buffeting import Buffeting
from ..damage import Event, damage_of, worst_event
from ..records import PlannedDetail
from ..spots import Spot
from .code_sources import traffic_sources
from .long_lines import why_too_long
from .rail_damage import rail_events_by_term
from .records import DamageSum, TrafficDamage, WindDamage
from .road_damage import road_events_by_lane

_TITLE_BY_TERM = {"road": "the road alone", "meetings": "trains that meet"}


def count_traffic(spot: Spot) -> TrafficDamage:
    """Count the cycles of all trains and lorries over the life, at one spot."""
    events_by_term = rail_events_by_term(spot)
    lane_by_name = road_events_by_lane(spot)
    lanes = list(lane_by_name.values())
    events_by_term["road"] = [event for lane in lanes for event in lane.events]
    return TrafficDamage(
        spot=spot,
        events_by_term=events_by_term,
        damage_by_lane={name: damage_of(lane.events) for name, lane in lane_by_name.items()},
        offset=lanes[0].offset if lanes else None,
    )


def check_damage_sum(planned: PlannedDetail, traffic: TrafficDamage | None, spectra: Sequence[Event]) -> DamageSum:
    """Check the damage of the traffic, the spectra and any wind together against the study's limit."""
    traffic_events = traffic.events if traffic else []
    steps = list(_steps_of_traffic(traffic)) if traffic else []
    for spectrum in spectra:
        cycles = f"{np.sum(spectrum.count):.4g} cycles"
        steps.append(Step(f"Damage of spectrum {spectrum.label}", damage_of([spectrum]), "", cycles))
    wind = None
    if planned.wind:
        wind = _wind_damage(planned, planned.wind, traffic_events)
        weighting = f"weighted over {len(wind.damage_by_speed)} wind speeds"
        steps.append(Step("Damage that buffeting adds", wind.damage, "", weighting))

    limit = planned.damage_limit
    check = _check_miners_sum(planned, "damage", [*traffic_events, *spectra], limit)
    if wind and wind.damage:
        check = _with_wind(check, wind.damage, limit)
    steps += check.steps

    total = check.utilisation * limit
    life = planned.life / check.utilisation if total else None
    if life:
        steps.append(Step("Life", life, "years", f"design life × limit / D = {planned.life:g} × {limit:g} / D"))
    check = replace(check, steps=tuple(steps), notes=(*check.notes, *_notes(planned, traffic)))
    if traffic:
        check = with_sources(check, _sources_of_traffic(traffic))
    return DamageSum(check=check, total=total, life=life, traffic=traffic, wind=wind)


def check_spectrum_alone(planned: PlannedDetail, spectrum: Event) -> Check:
    """Check the damage of one spectrum against 1."""
    return _check_miners_sum(planned, spectrum.label, [spectrum], limit=1.0)


def _check_miners_sum(planned: PlannedDetail, title: str, events: Sequence[Event], limit: float) -> Check:
    # The empty arrays let there be no events at all.
    ranges = np.concatenate([np.empty(0), *(event.ranges for event in events)])
    cycles = np.concatenate([np.empty(0), *(event.cycles for event in events)])
    check = verify_damage(
        f"{planned.name}: {title}",
        ranges,
        cycles,
        planned.curve,
        factors=planned.partial_factors,
        limit=limit,
        clause=planned.code.clauses.damage,
    )
    return with_sources(check, [MINERS_SUM]) if planned.table.is_eurocode else check


def _sources_of_traffic(traffic: TrafficDamage) -> Iterator[CodeSource]:
    """The damage is that of the lorries' damage model and of the trains in the mix."""
    planned = traffic.spot.planned
    fleet = traffic.spot.fleet
    lorries = [fleet.damage_model] if fleet.damage_model else []
    trains = [train for train in fleet.trains if train.name in fleet.per_day]
    yield from traffic_sources(planned, [*lorries, *trains], is_summed=True)
    if planned.covers_any(trains):
        yield from meeting_sources(fleet)


def _steps_of_traffic(traffic: TrafficDamage) -> Iterator[Step]:
    """One line for each term, which names the event that does most of its damage."""
    for term, events in traffic.events_by_term.items():
        if not events:
            continue
        title = _TITLE_BY_TERM.get(term) or term.replace("track", "track ")
        event_count = sum(np.sum(event.count) for event in events)
        formula = f"{event_count:.4g} events; the most damage is from {worst_event(events).label}{traffic.spot.label}"
        yield Step(f"Damage of {title}", damage_of(events), "", formula)


def _wind_damage(planned: PlannedDetail, wind: Buffeting, traffic_events: Sequence[Event]) -> WindDamage:
    """The damage of the wind's own cycles, and what the wind adds to that of each event of the traffic."""

    def damage_of_cycles(ends: Floats) -> float:
        return planned.curve.damage(planned.factored(planned.effective_ranges(ends)), 1.0)

    added_by_event = [
        event.count * wind.damage_added(event.effect, event.seconds, damage_of_cycles)
        for event in traffic_events
        if event.ranges.any()
    ]
    # Wind may by chance lower a train's range, but that is never counted on.
    added_to_traffic = np.maximum(np.sum(added_by_event, axis=0), 0)
    damage_by_speed = wind.damage_alone(damage_of_cycles, planned.life) + added_to_traffic
    return WindDamage(float(np.dot(wind.occurrences, damage_by_speed)), damage_by_speed)


def _with_wind(check: Check, wind_damage: float, limit: float) -> Check:
    """Add the wind's damage to a check of Miner's sum. The check's last line, its utilisation, is written anew."""
    total = check.utilisation * limit + wind_damage
    utilisation = total / limit
    steps = (
        *check.steps[:-1],
        Step("With wind", total, "", f"the total damage, D + {wind_damage:.4g}"),
        Step("Utilisation", utilisation, "", f"{total:.4g} / {limit:g}"),
    )
    return replace(check, utilisation=utilisation, steps=steps)


def _notes(planned: PlannedDetail, traffic: TrafficDamage | None) -> Iterator[str]:
    """Why the damage may be too low."""
    fleet = planned.fleet
    if not fleet:
        return
    if traffic and fleet.table.counting == "ranges" and traffic.spot.has_further_damaging_cycles():
        yield (
            "each passage is counted as one cycle, but some passages have further cycles that do damage. Set "
            'traffic.counting = "rainflow" to count them'
        )

    # Recorded traffic has several lorries on the bridge at once, and λ allows for them.
    if traffic and fleet.damage_model and fleet.damage_model.name != RECORDED and not planned.table.equivalent:
        reason = why_too_long(traffic.spot, fleet.damage_model)
        if reason:
            advice = ". Add `lambda`" if planned.table.is_eurocode else ""
            yield f"the damage sum takes one lorry at a time, but {reason}. The damage may be too low{advice}"

    has_global_stress = any(source.part == "global" for source in planned.sources)
    if fleet.table.road_alone == "local" and has_global_stress:
        yield (
            "the damage from lorries alone leaves out their global stress, which is unsafe. Set traffic.road_alone = "
            '"total" to include it'
        )
