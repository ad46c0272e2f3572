"""Plans an `[[envelope]]`: refuses loads and effects that the study does not have."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ....core import InputError
from ....core.errors import suggest
from ...stage.interface import Setup
from ...traffic.live_loads.effects import effect_names
from ...traffic.live_loads.records import PlannedLiveLoad, PlannedLiveLoads
from .records import PlannedEnvelope
from .tables import Envelope, factors_on_case, factors_on_part


def plan_envelope(envelope: Envelope, setup: Setup) -> PlannedEnvelope:
    """Find an envelope's effects. If it names none and has a live load, they are those of its first live load."""
    live_loads = setup.find(PlannedLiveLoads) or {}
    _refuse_bad_loads(envelope, setup, live_loads)
    traffic = [live_load for name, live_load in live_loads.items() if name in envelope.load_names]
    follows_traffic = bool(traffic) and not envelope.effects
    effects = traffic[0].effects if follows_traffic else effect_names(envelope.effects, setup)
    for live_load in traffic:
        for effect in effects:
            if effect not in live_load.effects:
                raise InputError(
                    f"live load '{live_load.table.name}' is not placed for '{effect}'. Add that effect to the live "
                    "load's `effects`",
                    "effects",
                )
    return PlannedEnvelope(envelope, effects)


def _refuse_bad_loads(envelope: Envelope, setup: Setup, live_loads: Mapping[str, PlannedLiveLoad]) -> None:
    """Each load must exist, be named only once, and have a factor in some row."""
    traffic_cases = {case for live_load in live_loads.values() for case in live_load.cases}
    known = [case for case in setup.cases if case not in traffic_cases] + list(live_loads)
    seen = set()
    for action, name in envelope.actions_and_loads():
        key = f"actions.{action}"
        if name not in known:
            raise InputError(f"no load case or live load is named '{name}'; {suggest(name, known)}", key)
        if name in seen:
            raise InputError(f"'{name}' is among the actions twice. Name each load only once", key)
        seen.add(name)
        if not _has_a_factor(envelope, action, live_loads.get(name)):
            raise InputError(
                f"no row has a factor on the vertical load of '{name}'. Give it a factor, or remove it from the "
                "actions",
                key,
            )


def _has_a_factor(envelope: Envelope, action: str, live_load: PlannedLiveLoad | None) -> bool:
    """Whether some row has a factor other than 0 on this live load of the action, or else on a plain case of it."""
    given_by_rows = [row[action] for row in envelope.factor_rows.values() if action in row]
    if live_load is None:
        factors = [factors_on_case(given) for given in given_by_rows]
    else:
        factors = [factors_on_part(part, given) for given in given_by_rows for part in live_load.table.parts]
    return bool(np.any(factors))


def unused_loads(envelopes: Sequence[Envelope], setup: Setup) -> list[str]:
    """The study's load cases and live loads that are in no envelope, not even by way of a combination."""
    used = set()
    for envelope in envelopes:
        for name in envelope.load_names:
            used.add(name)
            used.update(_cases_inside(name, setup.combinations))
    # A combination is no load of its own, and a live load's cases go by its name.
    live_loads = setup.find(PlannedLiveLoads) or {}
    traffic_cases = {case for live_load in live_loads.values() for case in live_load.cases}
    accounted_for = used.union(traffic_cases, setup.combinations)
    return [name for name in (*setup.cases, *live_loads) if name not in accounted_for]


def _cases_inside(name: str, combinations: Mapping[str, tuple[str, ...]]) -> Iterator[str]:
    """The cases of a combination, and those of any combination within it. A plain case has none."""
    for case in combinations.get(name, ()):
        yield case
        yield from _cases_inside(case, combinations)
