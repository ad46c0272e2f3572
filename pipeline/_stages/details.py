"""`[[detail]]`: the fatigue checks of a welded detail, from a probe's histories."""

from collections import defaultdict
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ...core import Check, InputError, Step, Table
from ...core._errors import suggest
from ...core._table import Name, NamedOnce
from ...core._units import Number, Strength
from ...postproc.fatigue import SNCurve, damage_check, rainflow, unlimited_life_check
from ...postproc.fatigue._curves import CATEGORIES
from .._stage import Analysis, Findings, Plan, Setup
from .traffic import Crossings, TrafficTable

_PartialFactor = Annotated[Number, Field(ge=1)]


class Detail(Table):
    name: Name
    probe: str | None = None  # the probe of the same name, if not given
    category: Strength
    gamma_mf: _PartialFactor = 1.35
    gamma_ff: _PartialFactor = 1.0


class Details:
    """The unlimited-life check and the damage sum of EN 1993-1-9."""

    table = Annotated[tuple[Detail, ...], NamedOnce]
    after = ("probe", "traffic")

    def plan(self, table: tuple[Detail, ...], setup: Setup) -> Plan:
        probes = [target.name for target in setup.plans.get("probe", ())]
        traffic = setup.plans.get("traffic")
        warnings = []
        for detail in table:
            if (probe := detail.probe or detail.name) not in probes:
                raise InputError(f"no probe is named '{probe}'; {suggest(probe, probes)}", f"{detail.name}.probe")
            if traffic is None:
                raise InputError("a fatigue check needs a [traffic] table", detail.name)
            if detail.category not in CATEGORIES:
                warnings.append(f"detail '{detail.name}': {detail.category:g} is not a category of EN 1993-1-9")
        return Plan((table, traffic and traffic.table), warnings=tuple(warnings))

    def run(self, data: tuple[tuple[Detail, ...], TrafficTable], analysis: Analysis) -> Findings:
        details, traffic = data
        results: dict[str, Any] = defaultdict(dict)
        checks = []
        for detail in details:
            for model, crossings in analysis.findings["traffic"][detail.probe or detail.name].items():
                if cause := crossings.gauge.singular:
                    raise InputError(
                        f"probe '{crossings.gauge.name}' lies at {cause}, where a shell has no finite stress to check",
                        f"{detail.name}.probe",
                    )
                check, results[detail.name][model.use] = _CHECKS[model.use](detail, crossings, traffic)
                checks.append(check)
        return Findings({"details": results}, tuple(checks))


def _unlimited_life(detail: Detail, crossings: Crossings, traffic: TrafficTable) -> tuple[Check, dict[str, Any]]:
    passage, side = crossings.governing()
    stress_range = float(np.ptp(passage.effects[side]))
    factors = {"gamma_mf": detail.gamma_mf, "gamma_ff": detail.gamma_ff}
    check = unlimited_life_check(f"{detail.name}: unlimited life", stress_range, SNCurve(detail.category), **factors)

    # The standard can also be read as one lorry's maximum less another's minimum, in one lane.
    lanes = defaultdict(list)
    for other in crossings.passages:
        lanes[other.route.offset, other.route.heading].append(other.effects)
    envelope = max(float(np.ptp(np.hstack(effects), axis=1).max()) for effects in lanes.values())
    notes = ()
    if check.passed and check.utilisation * envelope > stress_range:
        notes = (f"met by each lorry alone, but not by the envelope of all lorries in one lane, {envelope:.2f} MPa",)
    source = Step("Stress range of one passage", stress_range, "MPa", crossings.describe(passage, side))
    result = {"utilisation": check.utilisation, "stress_range": stress_range, "envelope": envelope}
    return replace(check, steps=(source, *check.steps), notes=notes), result


def _damage(detail: Detail, crossings: Crossings, traffic: TrafficTable) -> tuple[Check, dict[str, Any]]:
    """Every lorry of the design life takes the one line that does the most damage."""
    curve, lorries = SNCurve(detail.category), traffic.lorries_per_year * traffic.life
    factor = detail.gamma_mf * detail.gamma_ff
    counted = [
        (passage, side, rainflow(history))
        for passage in crossings.passages
        for side, history in enumerate(passage.effects)
    ]
    passage, side, cycles = max(
        counted, key=lambda item: (curve.damage(factor * item[2].ranges, item[2].counts), item[2].ranges.max(initial=0))
    )
    factors = {"gamma_mf": detail.gamma_mf, "gamma_ff": detail.gamma_ff, "limit": traffic.damage_limit}
    check = damage_check(f"{detail.name}: damage", cycles.ranges, lorries * cycles.counts, curve, **factors)
    steps = (
        Step("Passages", lorries, "", f"{traffic.lorries_per_year:g} a year × {traffic.life:g} years"),
        Step("Rainflow cycles in one passage", float(cycles.counts.sum()), "", crossings.describe(passage, side)),
    )
    total = check.utilisation * traffic.damage_limit
    result = {"road": total, "total": total, "utilisation": check.utilisation, "offset": passage.route.offset}
    return replace(check, steps=(*steps, *check.steps)), result


_CHECKS = {"unlimited_life": _unlimited_life, "damage": _damage}
