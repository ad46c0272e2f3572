"""All the checks of one detail, each on the side where it is worst."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from ...core import Check, InputError, Step
from ...core.arrays import Floats
from ..codes.eurocode.fatigue_checks import STUD_CLAUSE, stud_and_flange_utilisation
from ..codes.eurocode.range_limit import range_limit_check, weakest_steel
from ..codes.verifications import verify_damage
from ..scf.records import ScfValues
from ..stage.interface import Analysis
from ..stress.gauge import Gauge, Gauges
from ..traffic.driver import Driver
from ..traffic.tables import RECORDED
from .damage import Counted, Ledger, count_traffic, severity
from .equivalent import lambda_method
from .long_lines import too_long_for
from .planned import Planned
from .probe_sources import CaseSource, Probed, ProbeSource, Scaled
from .stresses import Bound, Spot, counted_ranges
from .unlimited import unlimited_life


@dataclass(frozen=True, eq=False)
class Verdict:
    planned: Planned
    spot: Spot | None  # the side that governs
    checks: list[Check] = field(default_factory=list)
    results: dict[str, Any] = field(default_factory=dict)
    terms: dict[str, list[Counted]] = field(default_factory=dict)  # of the damage sum

    @property
    def utilisation(self) -> float:
        return max(check.utilisation for check in self.checks)


def verdict_of(planned: Planned, analysis: Analysis, probed: dict[str, Probed]) -> Verdict:
    """`probed` keeps each probe's histories for the next detail."""
    gauges: Mapping[str, Gauge] = {gauge.name: gauge for gauge in (analysis.find(Gauges) or ())}
    for gauge in (gauges[name] for name in planned.probes if gauges[name].singular):
        raise InputError(
            f"probe '{gauge.name}' lies at {gauge.singular}, where a shell has no finite stress to check", "probe"
        )
    sources = list(_bound(planned, analysis, gauges, probed))
    spots = (
        [Spot(planned, sources, sides) for sides in product(*(bound.stresses.sides for bound in sources))]
        if sources
        else []
    )

    found: dict[str, tuple[Check, dict[str, Any]]] = {}
    governing = spots[0] if spots else None
    for key, wanted, method in (
        ("unlimited_life", planned.unlimited_life, unlimited_life),
        ("lambda", planned.table.equivalent, lambda_method),
    ):
        if wanted and spots:
            found[key], governing = max(
                ((method(spot), spot) for spot in spots), key=lambda item: round(item[0][0].utilisation, 9)
            )
    ledger = Ledger({}, None, {})
    if planned.traffic_damage:
        ledger, governing = max(
            ((count_traffic(spot), spot) for spot in spots), key=lambda item: severity(item[0].everything)
        )
    spectra = {
        bands.table.name: _spectrum(planned, index, analysis, gauges) for index, bands in enumerate(planned.bands)
    }
    alone = {bands.table.name for bands in planned.bands if bands.table.alone}
    terms = ledger.terms | {f"spectrum {name}": [item] for name, item in spectra.items() if name not in alone}
    if terms:
        found["damage"] = _damage(planned, terms, ledger, governing if ledger.terms else None)
    verdict = Verdict(
        planned, governing, terms=terms | {f"{name}, alone": [spectra[name]] for name in spectra if name in alone}
    )
    for key in (key for key in ("unlimited_life", "damage", "lambda") if key in found):
        verdict.checks.append(found[key][0])
        verdict.results[key] = found[key][1]
    verdict.checks.extend(_sum(planned, name, [spectra[name]], 1.0) for name in spectra if name in alone)
    if spectra:
        verdict.results["spectra"] = {name: item.damages.sum() for name, item in spectra.items()}
    verdict.checks[:] = [
        replace(check, steps=(*planned.strength_steps, *_relief(planned), *check.steps)) for check in verdict.checks
    ]
    if planned.has_range_limit:
        _hold_to_the_range_limit(verdict)
    return verdict


def _hold_to_the_range_limit(verdict: Verdict) -> None:
    """The limit seldom governs. So it stands in the first check's working, and is a check of its own when not met."""
    planned, detail = verdict.planned, verdict.planned.table
    counted = [item for items in verdict.terms.values() for item in items]
    ranges = [float(np.ptp(item.ends[item.cycles > 0], axis=1).max(initial=0)) for item in counted]
    ranges += [verdict.results[key]["stress_range"] for key in ("unlimited_life", "lambda") if key in verdict.results]
    fy = detail.fy or planned.plates.fy
    check = range_limit_check(
        f"{detail.name}: limit on the range",
        max(ranges),
        fy or weakest_steel(planned.thickness),
        shear=planned.curve.kind == "shear",
        source="" if fy else "assumed: that of S235, since the study gives none",
    )
    verdict.results["range_limit"] = {"stress_range": max(ranges), "utilisation": check.utilisation}
    if check.passed:
        verdict.checks[0] = replace(verdict.checks[0], steps=(*verdict.checks[0].steps, *check.steps))
    else:
        notes = () if fy else ("takes the yield strength of S235; give the detail its `fy`",)
        verdict.checks.append(replace(check, notes=notes))


def interaction(direct: Verdict, shear: Verdict) -> Check:
    """Direct stress and shear together, from their damage sums."""
    name = f"{direct.planned.table.name}: with shear"
    first, second = (verdict.results["damage"]["total"] for verdict in (direct, shear))
    steps = [
        Step("Damage of the direct stress", first),
        Step(f"Damage of the shear, detail {shear.planned.table.name}", second),
    ]
    if shear.planned.curve.kind == "stud":
        utilisation = stud_and_flange_utilisation(first, second)
        clause = STUD_CLAUSE
    else:
        limit = direct.planned.limit
        utilisation = Step("Utilisation", (first + second) / limit, "", f"({first:.4g} + {second:.4g}) / {limit:g}")
        clause = direct.planned.code.clauses.with_shear
    return Check(name, clause, utilisation.value, (*steps, utilisation))


def _bound(
    planned: Planned, analysis: Analysis, gauges: Mapping[str, Gauge], probed: dict[str, Probed]
) -> Iterator[Bound]:
    for source in planned.sources:
        stresses, scf, scfs = source.stresses, planned.scf_of(source), {}
        if isinstance(table := source.table, ProbeSource):
            stresses = probed[table.name] = probed.get(table.name) or Probed.of(
                gauges[table.name], analysis.require(Driver)
            )
        if isinstance(table, CaseSource) and stresses:
            gauge = gauges[table.name or ""]
            stresses = Scaled(stresses, _static(gauge, table.case, analysis), gauge.labels)
        if isinstance(name := scf, str):
            # Under a load model that the factor was not found for, the largest that was found holds.
            factors = analysis.require(ScfValues)[name]
            scfs = {model: value for model, value in factors["range"].items() if value is not None}
            if not (
                known := list(scfs.values())
                or [abs(value) for value in factors["static"].values() if value is not None]
            ):
                raise InputError(f"scf '{name}' has no value", "scf")
            scf = max(known)
        assert stresses
        yield Bound(source, stresses, scf, scfs)


def _static(gauge: Gauge, case: str, analysis: Analysis) -> Floats:
    return gauge.static(list(analysis.displacements).index(case), analysis.displacements[case])


def _spectrum(planned: Planned, index: int, analysis: Analysis, gauges: Mapping[str, Gauge]) -> Counted:
    bands, ends = planned.bands[index], planned.bands[index].ends
    if case := bands.table.case:
        stresses = _static(gauges[planned.probes[0]], case, analysis)
        # Whether the case swings both ways is not known, so all of it counts as tension.
        ends = ends * abs(stresses).max()
    return Counted(planned, bands.table.name, bands.cycles, ends)


def _sum(planned: Planned, title: str, items: Sequence[Counted], limit: float, more: float = 0.0) -> Check:
    detail = planned.table
    ranges, cycles = (
        np.concatenate([np.empty(0), *(getattr(item, key) for item in items)]) for key in ("ranges", "cycles")
    )
    name = f"{detail.name}: {title}"
    clause = planned.code.clauses.damage
    check = verify_damage(name, ranges, cycles, planned.curve, factors=planned.factors, limit=limit, clause=clause)
    if not more:
        return check
    total = check.utilisation * limit + more
    steps = (
        Step("With wind", total, "", f"D + {more:.4g}"),
        Step("Utilisation", total / limit, "", f"{total:.4g} / {limit:g}"),
    )
    return replace(check, utilisation=total / limit, steps=(*check.steps[:-1], *steps))


def _damage(
    planned: Planned, terms: Mapping[str, list[Counted]], ledger: Ledger, spot: Spot | None
) -> tuple[Check, dict[str, Any]]:
    result: dict[str, Any] = dict.fromkeys(("track1", "track2", "meetings", "road"), 0.0)
    steps, label = [], spot.label if spot else ""
    for key, items in ((key, items) for key, items in terms.items() if items):
        damage, worst = float(sum(item.damages.sum() for item in items)), max(items, key=lambda item: severity([item]))
        result |= {key: damage} if key in ledger.terms else {}
        title = {"road": "the road alone", "meetings": "trains that meet"}.get(
            key, key.replace("track", "track ") if key in ledger.terms else key
        )
        events = f"{sum(np.sum(item.events) for item in items):.4g} {'events' if key in ledger.terms else 'cycles'}"
        steps.append(
            Step(
                f"Damage of {title}",
                damage,
                "",
                f"{events}; most by {worst.label}{label}" if key in ledger.terms else events,
            )
        )
    if planned.wind:
        classes = _wind(planned, ledger.everything)
        result |= {"wind": float(np.dot(planned.wind.occurrences, classes)), "wind_by_speed": classes}
        steps.append(
            Step("Damage that buffeting adds", result["wind"], "", f"weighted over {len(classes)} wind speeds")
        )
    check = _sum(
        planned, "damage", [item for items in terms.values() for item in items], planned.limit, result.get("wind", 0.0)
    )
    total = check.utilisation * planned.limit
    life = planned.life / check.utilisation if total else None
    result |= {
        "total": total,
        "utilisation": check.utilisation,
        "offset": ledger.offset,
        "lanes": ledger.lanes,
        "life": life,
    }
    last = [Step("Life", life, "years", f"{planned.life:g} × {planned.limit:g} / D")] if life else []
    notes = []
    if spot and spot.fleet.table.counting == "ranges" and spot.has_further_cycles():
        notes.append(
            'each passage counts as one cycle, but some have more that do damage: set traffic.counting = "rainflow"'
        )
    lorries = spot.fleet.damage_model if spot and not planned.table.equivalent else None
    if spot and lorries and lorries.name != RECORDED and (reason := too_long_for(spot, lorries)):
        advice = "; add `lambda`" if planned.table.is_eurocode else ""
        notes.append(f"takes one lorry at a time, but {reason}: the damage may be too low{advice}")
    if (
        planned.fleet
        and planned.fleet.table.road_alone == "local"
        and any(source.table.part == "global" for source in planned.sources)
    ):
        notes.append("the road alone is summed without its global stress, which is unsafe")
    return replace(check, steps=(*steps, *check.steps, *last), notes=(*check.notes, *notes)), result


def _wind(planned: Planned, items: Sequence[Counted]) -> Floats:
    """By speed: what the wind would add if it blew so for the whole life."""
    wind, factor = planned.wind, planned.table.gamma_mf * planned.table.gamma_ff
    assert wind

    def damage(ends: Floats) -> float:
        return planned.curve.damage(factor * counted_ranges(planned, ends), 1.0)

    gains = [item.events * wind.added(item.effect, item.seconds, damage) for item in items if item.ranges.any()]
    # Wind may by chance take from a train's range, but is never counted on to.
    return wind.alone(damage, planned.life) + np.maximum(np.sum(gains, axis=0), 0)


def _relief(planned: Planned) -> Iterator[Step]:
    if planned.compression < 1:
        why = f"for a detail with no weld, EN 1993-1-9, 7.2.1; the permanent stress is {planned.table.permanent:g} MPa"
        yield Step("Share of compression that counts", planned.compression, "", why)
