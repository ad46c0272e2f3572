"""What a design code asks of a detail, and its checks leave out. Only the Eurocode's details get its rules named."""

from collections.abc import Iterator, Sequence

from ...core import NotChecked
from ...core.words import some_names
from ..codes.eurocode.categories import SIZE_EFFECT_FROM
from ..codes.eurocode.sn_curves import CATEGORIES
from ..traffic.fleet import Fleet
from ..traffic.not_checked import NO_FACTOR_NEAR_JOINTS, OTHER_POSITIONS, left_out_of_trains
from ..traffic.tables import RECORDED
from ..traffic.vehicles import LoadModel
from .long_lines import too_long_for, why_flm1_is_added
from .planned import Planned
from .probe_sources import ProbeSource
from .sources import RangeSource, Source
from .stresses import Spot
from .verdict import Verdict

NO_LIMIT_ON_THE_RANGE = NotChecked("yielding", "The largest stress range is not compared with the yield strength.")


def not_checked(verdicts: Sequence[Verdict]) -> tuple[NotChecked, ...]:
    """Each item comes once, and names the details that it holds for."""
    details_by_item: dict[NotChecked, list[str]] = {}
    for verdict in verdicts:
        for item in dict.fromkeys(_of_one_detail(verdict)):
            details_by_item.setdefault(item, []).append(verdict.planned.table.name)
    return tuple(
        NotChecked(item.name, f"{item.reason} This concerns {some_names(names)}.")
        for item, names in details_by_item.items()
    )


def _of_one_detail(verdict: Verdict) -> Iterator[NotChecked]:
    planned = verdict.planned
    yield from planned.code.not_checked
    if planned.table.is_eurocode:
        yield from _of_the_eurocodes_strength(planned)
    else:
        yield from _of_another_codes_strength(planned)
    yield from _of_the_stress(planned)
    if verdict.spot:
        yield from _of_lorries(planned, verdict.spot)
        yield from _of_trains(planned)


def _of_another_codes_strength(planned: Planned) -> Iterator[NotChecked]:
    yield NO_LIMIT_ON_THE_RANGE
    if planned.curve.kind == "direct" and planned.table.root is None:
        yield NotChecked(
            "weld root",
            "A fillet or partial penetration weld that carries load can crack from its root. Check the stress on its "
            "throat in a detail of its own, and name that as `root`; or give root = false.",
        )


def _of_the_eurocodes_strength(planned: Planned) -> Iterator[NotChecked]:
    detail, entry = planned.table, planned.entry
    is_bare_weld = not entry and planned.compression == 1 and planned.curve.kind == "direct"
    may_crack_at_root = entry.root if entry else is_bare_weld and planned.curve.category > CATEGORIES[0]
    if may_crack_at_root and detail.root is None:
        yield NotChecked(
            "weld root",
            "A fillet or partial penetration weld that carries load can crack from its root, in category 36*. Check "
            'the stress on its throat in a detail of type "8.5/3", and name that as `root`; or give root = false.',
        )
    if is_bare_weld and detail.size_effect is None and (planned.thickness or 0) > SIZE_EFFECT_FROM:
        yield NotChecked(
            "size effect",
            f"A transverse butt weld in more than {SIZE_EFFECT_FROM:g} mm of plate has a lower category. Give the "
            "detail's `type`, or say `size_effect`.",
        )
    if detail.ground:
        yield NotChecked(
            "the category with no grinding", "The gain from grinding is that of the IIW. EN 1993-1-9:2005 gives none."
        )
    if entry and entry.eccentric and detail.eccentricity is None:
        yield NotChecked(
            "eccentricity of a thickness step",
            "The plates' centre lines are taken to be in line. If one face is flush, give `eccentricity`.",
        )
    if planned.compression < 1 and "permanent" not in detail.model_fields_set:
        yield NotChecked(
            "permanent stress",
            "Only part of the compression counts, with no permanent stress. Permanent tension takes that relief "
            "away: give `permanent`.",
        )


def _of_the_stress(planned: Planned) -> Iterator[NotChecked]:
    yield from planned.stress_left_out
    parts = {source.table.part for source in planned.sources}
    if len(parts) == 2 and planned.psi != (1, 1):
        reason = "The study lowers one of them by ψ."
        if planned.table.is_eurocode:
            reason += " EN 1993-2, 9.5.4 adds them in full."
        yield NotChecked("global and local stress in full", reason)
    for ways in _without_global_stress(planned):
        yield NotChecked("part of the traffic", f"No source gives the global stress under {ways}, so it is zero.")
    if planned.on_a_part and parts == {"local"}:
        yield NotChecked(
            "global stress",
            "The stress is that of the modelled part alone. If the part lies within a larger bridge, add that "
            "bridge's stress as `global`. If the model is the whole span, give the probe as a source with "
            'part = "global".',
        )


def _without_global_stress(planned: Planned) -> Iterator[str]:
    """The lanes and tracks that have none, while others have."""
    sources = [source for source in planned.sources if source.table.part == "global"]
    if not (planned.fleet and sources):
        return
    lanes = {way for source in sources if any(map(source.covers, planned.fleet.road)) for way in source.lanes}
    tracks = {way for source in sources if any(map(source.covers, planned.fleet.trains)) for way in source.tracks}
    for word, covered, count in (
        ("lane", lanes, len(planned.fleet.lanes)),
        ("track", tracks, len(planned.fleet.tracks)),
    ):
        if covered and len(covered) < count:
            yield " and ".join(f"{word} {way + 1}" for way in range(count) if way not in covered)


def _of_lorries(planned: Planned, spot: Spot) -> Iterator[NotChecked]:
    fleet = spot.fleet
    models = [model for model in fleet.road if planned.covers(model)]
    limited = [model for model in models if model.use == "unlimited_life" and planned.unlimited_life]
    summed = [model for model in models if model is fleet.damage_model and planned.traffic_damage]
    if not (limited or summed or planned.table.equivalent):
        return
    yield from _of_several_lorries(planned, spot, limited, summed)
    yield from _of_their_positions(planned, fleet)
    if not fleet.table.lane and (summed or planned.table.equivalent or not all(model.together for model in limited)):
        yield NotChecked("other lanes", "The lorries use one lane. List each lane that has lorries under traffic.lane.")
    if fleet.is_eurocode and any(model.name == "FLM3" for model in summed) and not planned.table.equivalent:
        yield NotChecked(
            "damage by real lorries",
            "FLM3 is made for the lambda method. Summed alone it can fall below the cut-off where heavier axles do "
            "not. Add `lambda`, or sum FLM4.",
        )
    if not (limited or planned.takes_trains) and planned.has_range_limit:
        yield NotChecked(
            "limit of 1.5 fy under frequent loads",
            "The limit is held only against lighter lorries than the frequent ones. Add FLM1 or FLM2.",
        )
    has_global_stress = any(source.lanes and source.table.part == "global" for source in planned.sources)
    if summed and has_global_stress and fleet.table.road_alone == "local":
        yield NotChecked("global stress", 'With road_alone = "local", the damage of the lorries leaves it out.')
    if summed and planned.takes_trains and fleet.per_day and fleet.lorry_with_train == "none":
        yield NotChecked("lorries with trains", "In the damage sum, no lorry is on the bridge while a train crosses.")


def _of_several_lorries(
    planned: Planned, spot: Spot, limited: Sequence[LoadModel], summed: Sequence[LoadModel]
) -> Iterator[NotChecked]:
    """`limited` are the load models of unlimited life, and `summed` that of the damage."""
    sources = [source for source in planned.sources if source.lanes]
    has_own_flm1 = spot.fleet.is_eurocode and any(model.name == "FLM1" for model in limited)
    gets_flm1 = bool(why_flm1_is_added(spot, limited))
    rest = "FLM1 on the rest of the carriageway"
    if (has_own_flm1 or gets_flm1) and not spot.fleet.carriageways:
        yield NotChecked(rest, "Only the listed lanes are loaded. Give traffic.carriageways, the y of the kerbs.")
    elif has_own_flm1 and any(source.known is not None or _is_kept_to_lanes(source) for source in sources):
        yield NotChecked(rest, "Given ranges and histories, and a probe that is kept to some lanes, are not widened.")

    # FLM1 stands for many lorries, and so does λ. An added FLM1 has no stress from a source of given ranges.
    flm1_is_whole = has_own_flm1 or (gets_flm1 and all(source.known is None for source in sources))
    single = [] if flm1_is_whole else [model for model in limited if not model.together]
    single += [] if planned.table.equivalent else [model for model in summed if model.name != RECORDED]
    if spot.fleet.is_eurocode:
        advice = "Check FLM1 for unlimited life, and the lambda method for the damage."
    else:
        advice = "See whether the code lets one lorry stand for them."
    if too_few := " and ".join(model.name for model in single if too_long_for(spot, model)):
        yield NotChecked(
            "several lorries at once",
            f"The lorries of {too_few} cross one at a time, and the influence line is long enough for more. {advice}",
        )
    if single and len(spot.fleet.lanes) > 1:
        yield NotChecked(
            "lorries in several lanes",
            "Lorries never meet, and no cycle runs from the stress of one lane to another's.",
        )
    ranges = [source for source in sources if isinstance(source.table, RangeSource) and source.table.part == "global"]
    if any(source.covers(model) for source in ranges for model in single):
        yield NotChecked(
            "several lorries at once",
            f"The global ranges are those of one lorry, which is too little on a long influence line. {advice}",
        )


def _is_kept_to_lanes(source: Source) -> bool:
    return isinstance(source.table, ProbeSource) and source.table.lanes is not None


def _of_their_positions(planned: Planned, fleet: Fleet) -> Iterator[NotChecked]:
    sources = [source.table for source in planned.sources if source.lanes]
    on_the_model = any(isinstance(source, ProbeSource) for source in sources)
    if on_the_model and all(len(lane.offsets) == 1 for lane in fleet.lanes):
        yield OTHER_POSITIONS
    if not any(source.part == "local" for source in sources):
        return
    if not fleet.is_eurocode:
        yield NO_FACTOR_NEAR_JOINTS
    elif planned.table.joint_distance is None:
        yield NotChecked(
            "impact near an expansion joint",
            "Within 6 m of a joint, lorries take a factor of up to 1.3. Give `joint_distance`.",
        )


def _of_trains(planned: Planned) -> Iterator[NotChecked]:
    if not planned.takes_trains:
        return
    assert planned.fleet
    yield from left_out_of_trains(planned.fleet)
    if not (planned.unlimited_life or (planned.traffic_damage and planned.fleet.per_day)):
        yield NotChecked("trains", "The detail has a stress under trains, and none of its checks takes them in.")
    elif planned.unlimited_life and planned.fleet.meetings and planned.trains_at_once == 1:
        yield NotChecked(
            "unlimited life under two trains", "Trains meet, but the largest range is that of one. Give trains = 2."
        )
