"""The details' entries in results.json, and the columns of details.csv and spectra.csv."""

from collections.abc import Sequence
from typing import Any

from ..stage.blocks import Grid
from .bands import BAND_HEADINGS, bands_of
from .checks.records import DamageSum, EquivalentRange, LambdaMethod, UnlimitedLife, Verdict
from .damage import damage_of

_RANKING_HEADINGS = (
    "Rank",
    "Detail",
    "Category",
    "Unlimited life",
    "Damage",
    "Life, years",
    "By λ",
    "Utilisation",
    "Verdict",
)


def fatigue_results(verdicts: Sequence[Verdict], worst_first: Sequence[Verdict]) -> dict[str, Any]:
    """The entry `details` of results.json. It keeps the order of `verdicts`, and has its ranks from `worst_first`."""
    rank_by_name = {verdict.planned.name: rank for rank, verdict in enumerate(worst_first, start=1)}
    entries = {}
    for verdict in verdicts:
        name = verdict.planned.name
        entries[name] = _detail_entry(verdict, rank_by_name[name])
    return {"details": entries}


def _detail_entry(verdict: Verdict, rank: int) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    if verdict.unlimited_life:
        entry["unlimited_life"] = _unlimited_life_entry(verdict.unlimited_life)
    if verdict.damage_sum:
        entry["damage"] = _damage_entry(verdict.damage_sum)
    if verdict.lambda_method:
        entry["lambda"] = _lambda_entry(verdict.lambda_method)
    if verdict.damage_by_spectrum:
        entry["spectra"] = verdict.damage_by_spectrum
    if verdict.range_limit:
        entry["range_limit"] = {
            "stress_range": verdict.range_limit.stress_range,
            "utilisation": verdict.range_limit.check.utilisation,
        }
    if verdict.with_shear:
        entry["with_shear"] = {"utilisation": verdict.with_shear.utilisation}
    entry["category"] = verdict.planned.curve.category
    entry["utilisation"] = verdict.utilisation
    entry["rank"] = rank
    return entry


def _unlimited_life_entry(unlimited_life: UnlimitedLife) -> dict[str, Any]:
    return {
        "utilisation": unlimited_life.check.utilisation,
        "stress_range": unlimited_life.stress_range,
        "envelope": unlimited_life.envelope,
        "vehicles": unlimited_life.vehicle_names,
    }


def _damage_entry(damage_sum: DamageSum) -> dict[str, Any]:
    """These four terms are always there. Any further track is added to them."""
    entry: dict[str, Any] = {"track1": 0.0, "track2": 0.0, "meetings": 0.0, "road": 0.0}
    traffic = damage_sum.traffic
    if traffic:
        for term, events in traffic.events_by_term.items():
            entry[term] = damage_of(events)
    if damage_sum.wind:
        entry["wind"] = damage_sum.wind.damage
        entry["wind_by_speed"] = damage_sum.wind.damage_by_speed
    entry["total"] = damage_sum.total
    entry["utilisation"] = damage_sum.check.utilisation
    entry["offset"] = traffic.offset if traffic else None
    entry["lanes"] = traffic.damage_by_lane if traffic else {}
    entry["life"] = damage_sum.life
    return entry


def _lambda_entry(lambda_method: LambdaMethod) -> dict[str, Any]:
    entry = _equivalent_range_entry(lambda_method.equivalent)
    entry["utilisation"] = lambda_method.check.utilisation
    for part, equivalent in lambda_method.equivalent_by_part.items():
        entry[part] = _equivalent_range_entry(equivalent)
    return entry


def _equivalent_range_entry(equivalent: EquivalentRange) -> dict[str, Any]:
    return {
        "value": equivalent.factor.value,
        **equivalent.factor.parts,
        "stress_range": equivalent.stress_range,
        "equivalent_range": equivalent.value,
        "in_range": not equivalent.factor.notes,
    }


def ranking(worst_first: Sequence[Verdict]) -> Grid:
    """One row for each detail, for details.csv and for the report. A check that it does not get has an empty cell."""
    rows = [_ranking_row(rank, verdict) for rank, verdict in enumerate(worst_first, start=1)]
    return Grid(_RANKING_HEADINGS, rows)


def _ranking_row(rank: int, verdict: Verdict) -> tuple[float | str, ...]:
    damage = ""
    life = ""
    if verdict.damage_sum:
        damage = verdict.damage_sum.total
        life = verdict.damage_sum.life or "unlimited"
    return (
        rank,
        verdict.planned.name,
        verdict.planned.curve.category,
        verdict.unlimited_life.check.utilisation if verdict.unlimited_life else "",
        damage,
        life,
        verdict.lambda_method.check.utilisation if verdict.lambda_method else "",
        verdict.utilisation,
        "met" if verdict.utilisation <= 1 else "NOT MET",
    )


def csv_tables(verdicts: Sequence[Verdict], worst_first: Sequence[Verdict]) -> dict[str, dict[str, list[Any]]]:
    """The columns of details.csv, and those of spectra.csv if any detail has cycles."""
    tables = {"details": _columns(ranking(worst_first))}
    band_rows = [(verdict.planned.name, *band) for verdict in verdicts for band in bands_of(verdict)]
    if band_rows:
        tables["spectra"] = _columns(Grid(("Detail", *BAND_HEADINGS), band_rows))
    return tables


def _columns(grid: Grid) -> dict[str, list[Any]]:
    return {_csv_heading(heading): [row[index] for row in grid.rows] for index, heading in enumerate(grid.headings)}


def _csv_heading(report_heading: str) -> str:
    """Write "Range, MPa" as "range [MPa]", as in the other CSV files."""
    name, _, unit = report_heading.partition(", ")
    name = name.lower().replace("λ", "lambda")
    return f"{name} [{unit}]" if unit else name
