"""`[[screening]]`: the stress ranges of every span of a whole bridge, to find the worst."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

from ....core import InputError
from ....core.errors import within
from ....core.table import NamedOnce
from ....geometry.stations import skeleton_of
from ...stage.interface import Analysis, Findings, Plan, Setup
from ..driver import DrivesTraffic
from ..records import TrafficPlan
from .chapter import screening_chapter
from .ranges import Screener
from .results import screening_columns, screening_entry
from .spots import Spot, spots_of
from .summary import SUMMARY
from .tables import Screening


@dataclass(frozen=True)
class _PlannedScreenings:
    traffic: TrafficPlan
    spots_by_name: Mapping[str, Sequence[Spot]]


class Screenings(DrivesTraffic):
    """Finds the stress range of every span, cross girder or cable under each vehicle."""

    table = Annotated[tuple[Screening, ...], NamedOnce]
    after = ("traffic",)

    def plan(self, table: tuple[Screening, ...], setup: Setup) -> Plan:
        """Choose the spots to read, and ask for a node at each."""
        skeleton = skeleton_of(setup.structure, "")
        traffic = setup.find(TrafficPlan)
        if not (traffic and traffic.routes):
            raise InputError("needs a [traffic] table that says where lorries or trains cross the model")
        spots_by_name = {}
        marks = []
        for screening in table:
            with within(screening.name):
                spots = spots_of(screening, skeleton)
            spots_by_name[screening.name] = spots
            marks += [(spot.line, spot.section.station) for spot in spots]
        return Plan(_PlannedScreenings(traffic, spots_by_name), marks=tuple(marks))

    def run(self, data: _PlannedScreenings, analysis: Analysis) -> Findings:
        """Drive the traffic over the spots of each screening."""
        skeleton = analysis.skeleton
        assert skeleton
        screener = Screener(data.traffic, skeleton, analysis)
        entries = {}
        tables = {}
        chapters = []
        for name, spots in data.spots_by_name.items():
            screened = screener.screen(name, spots)
            entries[name] = screening_entry(screened)
            tables[f"screening-{name}"] = screening_columns(screened)
            chapters.append(screening_chapter(name, screened))
        return Findings({"screening": entries}, tables=tables, summaries=[SUMMARY], chapters=chapters)
