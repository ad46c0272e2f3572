"""The limit of EN 1993-1-9:2005 on any stress range: 1.5 fy, or 1.5 fy / √3 in shear."""

from dataclasses import replace

import numpy as np

from ....core import CodeSource
from ...codes.eurocode.range_limit import range_limit_check, weakest_steel
from ...codes.sources import with_sources
from .code_sources import traffic_sources
from .records import RangeLimit, Verdict


def with_range_limit(verdict: Verdict) -> Verdict:
    """The verdict, with its largest range held to the limit.

    The limit seldom governs. So it stands at the end of the first check's working, and becomes a check of its own
    only when it is not met.
    """
    planned = verdict.planned
    largest_range = _largest_range(verdict)
    known_fy = planned.table.fy or planned.plates.fy
    check = range_limit_check(
        f"{planned.name}: limit on the range",
        largest_range,
        known_fy or weakest_steel(planned.thickness),
        shear=planned.curve.kind == "shear",
        source="" if known_fy else "S235 is assumed, because the study gives no yield strength",
    )
    checks = list(verdict.checks)
    if check.passed:
        with_steps = replace(checks[0], steps=(*checks[0].steps, *check.steps))
        checks[0] = with_sources(with_steps, check.sources)
    else:
        notes = () if known_fy else ("the yield strength of S235 is assumed. Give the detail its `fy`",)
        checks.append(with_sources(replace(check, notes=notes), _sources_of_ranges(verdict)))
    return replace(verdict, checks=checks, range_limit=RangeLimit(check, largest_range))


def _sources_of_ranges(verdict: Verdict) -> list[CodeSource]:
    """The sources of the load models that give the detail's ranges. Its S-N curve has no part in this check."""
    planned = verdict.planned
    if not planned.fleet:
        return []
    models = [*planned.fleet.road, *planned.fleet.trains]
    if verdict.lambda_method:
        models.append(planned.fleet.road_model("FLM3"))
    return list(traffic_sources(planned, models, is_summed=False))


def _largest_range(verdict: Verdict) -> float:
    """The largest range in MPa of any check or spectrum. A cycle that never occurs does not count."""
    ranges = []
    for events in verdict.events_by_term.values():
        for event in events:
            occurring_ends = event.ends[event.cycles > 0]
            ranges.append(float(np.ptp(occurring_ends, axis=1).max(initial=0)))
    if verdict.unlimited_life:
        ranges.append(verdict.unlimited_life.stress_range)
    if verdict.lambda_method:
        ranges.append(verdict.lambda_method.equivalent.stress_range)
    return max(ranges)
