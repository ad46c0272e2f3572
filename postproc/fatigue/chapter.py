"""The report's summary that ranks the details, the verification sheet of each, and the workbook that has both."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress
from pathlib import Path
from typing import TypeAlias

from ...core import NotChecked
from ..stage.blocks import Block, Chapter, Grid, Picture, Text, Working
from ..stage.workbook import write_workbook
from ..traffic.fleet import Fleet, Passing
from ..traffic.vehicles import LoadModel, Vehicle
from .bands import BAND_HEADINGS, Band, bands_of
from .checks.records import Verdict
from .pictures import draw_sn_chart, sn_chart
from .records import BOTH_IN_FULL
from .results import ranking
from .spots import Spot

# In the report, so many of the worst details get a picture. In the workbook, all have a chart.
_MOST_PICTURES = 40
# A sheet lists so many bands one by one, and the others as a sum.
_LISTED_BANDS = 16
_RANGE_HEADINGS = ("Vehicle", "On", "Global range, MPa", "Factor φ", "Local range, MPa", "Factor φ")
_Cells: TypeAlias = tuple[float | str, ...]


def chapters_of(worst_first: Sequence[Verdict]) -> list[Chapter]:
    """The summary, and then the sheet of each detail."""
    sheets = [_sheet(verdict, rank) for rank, verdict in enumerate(worst_first, start=1)]
    return [_summary(worst_first), *sheets]


def workbook_writer(
    worst_first: Sequence[Verdict], chapters: Sequence[Chapter], left_out: Sequence[NotChecked]
) -> Callable[[Path], None]:
    """The function that writes the chapters to a workbook, with one sheet for each.

    The workbook is handed over on its own. So its first sheet lists what was not checked, as the report's head does.
    """
    summary, *sheets = chapters
    not_checked = Grid(("Not checked", "Why"), [(omission.name, omission.reason) for omission in left_out])
    summary = replace(summary, blocks=[*summary.blocks, not_checked])
    sheet_names = [f"{rank} {verdict.planned.name}" for rank, verdict in enumerate(worst_first, start=1)]
    return partial(write_workbook, chapters=[summary, *sheets], names=["Summary", *sheet_names])


def _summary(worst_first: Sequence[Verdict]) -> Chapter:
    blocks: list[Block] = [_without_empty_columns(ranking(worst_first))]
    fleet = worst_first[0].planned.fleet
    if fleet:
        blocks.append(Text(" ".join(_sentences_on_traffic(fleet))))
    for verdict in worst_first:
        blocks += [Text(f"Detail {verdict.planned.name} {warning}.") for warning in verdict.planned.warnings]
    return Chapter("Fatigue: the details, worst first", blocks, first=True)


def _without_empty_columns(grid: Grid) -> Grid:
    is_used = [any(row[index] != "" for row in grid.rows) for index in range(len(grid.headings))]
    headings = list(compress(grid.headings, is_used))
    return Grid(headings, [list(compress(row, is_used)) for row in grid.rows])


def _sentences_on_traffic(fleet: Fleet) -> Iterator[str]:
    traffic = fleet.table
    yield f"The design life is {traffic.life:g} years, and the damage may reach {traffic.damage_limit:g}."
    if fleet.damage_model:
        yield _sentence_on_lorries(fleet, fleet.damage_model)
    if fleet.per_day:
        trains_a_day = sum(fleet.per_day.values())
        yield f"Each track carries {trains_a_day:g} trains a day, of which {fleet.meetings:.0%} meet another."
        if fleet.damage_model and fleet.lorry_with_train == "all":
            yield "The worst lorry comes with every train."
    if fleet.trains:
        yield from _sentences_on_dynamic_factors(fleet)
    if traffic.counting == "ranges":
        yield "Each passage is one cycle, and the ranges of its sources are added."
    else:
        yield "The stress histories of a detail are added, and their cycles are counted by the rainflow method."
        yield "A stress that is given only as a range is added to the largest cycle."


def _sentence_on_lorries(fleet: Fleet, damage_model: LoadModel) -> str:
    sentence = f"The damage from road traffic is found with {damage_model.name}"
    is_recorded = fleet.record is not None and damage_model is fleet.record.model
    if not is_recorded:
        counts = " + ".join(f"{lane.lorries_per_year:g}" for lane in fleet.lanes)
        sentence += f", with {counts} lorries a year"
    if fleet.table.wander:
        sentence += ", wandering about their line"
    return f"{sentence}."


def _sentences_on_dynamic_factors(fleet: Fleet) -> Iterator[str]:
    dynamic = fleet.table.dynamic
    length_by_part = {"global": dynamic.global_length, "local": dynamic.local_length}
    for part, length in length_by_part.items():
        if length:
            yield f"The {part} factor φ, where none is given, is that of EN 1991-2 Annex D for L = {length / 1000:g} m."
    if dynamic.global_length or dynamic.local_length:
        speeds = ", ".join(f"{train.name} {train.vehicles[0].speed:g}" for train in fleet.trains)
        yield f"The speeds are {speeds} km/h."


def _sheet(verdict: Verdict, rank: int) -> Chapter:
    blocks: list[Block] = []
    if verdict.spot:
        blocks.append(_text_on_sources(verdict.spot))
        blocks.append(_ranges_by_vehicle(verdict.spot))
    blocks += [Working(check) for check in verdict.checks]

    bands = sorted(bands_of(verdict), key=lambda band: (-band.damage, -band.stress_range))
    if bands:
        introduction = (
            "The spectrum, with the largest damage first. Its ranges have no partial factor. Where a row stands for a "
            "class of cycles, its range is the constant range that does the same damage."
        )
        blocks.append(Text(introduction))
        blocks.append(_spectrum_grid(bands))

    chart = sn_chart(verdict, bands)
    blocks.append(chart)
    if rank <= _MOST_PICTURES:
        blocks.append(Picture(chart.title, partial(draw_sn_chart, chart=chart)))
    return Chapter(f"Detail {rank}: {verdict.planned.name}", blocks)


def _text_on_sources(spot: Spot) -> Text:
    descriptions = []
    for source_side in spot.source_sides:
        source = source_side.source
        description = f"{source.part} stress from {source.description}"
        scf = spot.planned.scf_of(source)
        if isinstance(scf, str):
            description += f", times scf {scf} ({source_side.scf:.4g} at most)"
        elif scf != 1:
            description += f", times {scf:g}"
        descriptions.append(description)
    text = f"The detail has {'; and '.join(descriptions)}. The ranges below include any SCF."
    psi = spot.planned.psi
    if psi != BOTH_IN_FULL:
        text += f" ψ is {psi.on_global:.3g} on the global part and {psi.on_local:.3g} on the local."
    return Text(text)


def _spectrum_grid(most_damage_first: Sequence[Band]) -> Grid:
    rows: list[_Cells] = [tuple(band) for band in most_damage_first[:_LISTED_BANDS]]
    other_bands = most_damage_first[_LISTED_BANDS:]
    if other_bands:
        cycles = sum(band.cycles for band in other_bands)
        damage = sum(band.damage for band in other_bands)
        rows.append(("", f"{len(other_bands)} other bands", "", cycles, damage))
    return Grid(BAND_HEADINGS, rows)


def _ranges_by_vehicle(spot: Spot) -> Grid:
    """The largest global and local range of each vehicle, each with its dynamic factor."""
    models = [*spot.fleet.trains, *spot.fleet.road]
    if spot.planned.table.equivalent:
        models.append(spot.fleet.road_model("FLM3"))
    model_by_name = {model.name: model for model in models}
    rows = []
    for model in model_by_name.values():
        if spot.planned.covers(model):
            for vehicle in model.vehicles:
                rows += _rows_of_vehicle(spot, model, vehicle)
    # The lorries of a load model that has only one range all give the same row.
    return _without_empty_columns(Grid(_RANGE_HEADINGS, list(dict.fromkeys(rows))))


def _rows_of_vehicle(spot: Spot, model: LoadModel, vehicle: Vehicle) -> list[_Cells]:
    """Lanes or tracks that have the same ranges share one row."""
    if model.use == "rail":
        way_names = [f"track {index + 1}" for index in range(len(spot.fleet.tracks))]
    else:
        way_names = [f"lane {lane.name}" for lane in spot.fleet.lanes]
    way_names_by_cells: dict[_Cells, list[str]] = {}
    for way, way_name in enumerate(way_names):
        passings = [passing for passing in spot.passings(model, way) if passing.vehicle is vehicle]
        way_names_by_cells.setdefault(_range_cells(spot, passings), []).append(way_name)
    vehicle_name = spot.vehicle_name(model, vehicle)
    return [(vehicle_name, ", ".join(names), *cells) for cells, names in way_names_by_cells.items() if any(cells)]


def _range_cells(spot: Spot, passings: Sequence[Passing]) -> _Cells:
    """The largest range and the dynamic factor of each part. They are empty for a part that has no stress."""
    parts_by_passing = [spot.parts(passing) for passing in passings]
    cells: list[float | str] = []
    for part in ("global", "local"):
        ranges = [parts[part].extremes.stress_range for parts in parts_by_passing if part in parts]
        if ranges:
            rounded_range = float(f"{max(ranges):.6g}")
            cells += [rounded_range, spot.dynamic_factor(passings[0], part)]
        else:
            cells += ["", ""]
    return tuple(cells)
