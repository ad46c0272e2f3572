"""`[[envelope]]`: the worst combination for each effect, as a load case that has all the concurrent effects."""

from collections.abc import Mapping, Sequence
from typing import Annotated

from ....core.errors import within
from ....core.table import NamedOnce
from ...stage.interface import AddedCases, Analysis, Findings, Plan, Setup
from ...traffic.live_loads.records import PlacedLiveLoads
from ...traffic.live_loads.summary import worst_cases
from .chapter import envelope_chapter
from .extremes import EnvelopeLoads, Extreme
from .not_checked import OF_ENVELOPES
from .planning import plan_envelope, unused_loads
from .records import PlannedEnvelopes
from .results import envelope_columns, envelope_results
from .tables import Envelope


class Envelopes:
    """Combines actions with favourable and unfavourable factors, and finds their envelopes."""

    table = Annotated[tuple[Envelope, ...], NamedOnce]
    after = ("probe", "cut", "live_load")
    combines_cases = True

    def plan(self, table: tuple[Envelope, ...], setup: Setup) -> Plan:
        """Name the load cases that each envelope will add, and warn of loads that none of them has."""
        planned = PlannedEnvelopes()
        for envelope in table:
            with within(envelope.name):
                planned[envelope.name] = plan_envelope(envelope, setup)
        warnings = []
        unused = unused_loads(table, setup)
        if table and unused:
            names = ", ".join(repr(name) for name in unused)
            warnings.append(f"no envelope has {names} among its actions")
        cases = {name: envelope.cases for name, envelope in planned.items()}
        return Plan(planned, warnings=tuple(warnings), cases=cases)

    def add_cases(self, data: PlannedEnvelopes, analysis: Analysis) -> AddedCases:
        """Find the worst combinations, and make a load case of each."""
        loadings = {}
        extremes_by_envelope = {}
        for name, planned in data.items():
            loads = EnvelopeLoads(planned, analysis)
            extremes_by_envelope[name] = loads.extremes()
            for extreme in extremes_by_envelope[name]:
                loadings[extreme.case] = loads.combined_loading(extreme.factors)
        return AddedCases(loadings, extremes_by_envelope)

    def run(self, data: Mapping[str, Sequence[Extreme]], analysis: Analysis) -> Findings:
        """Report the extremes that `add_cases` has found."""
        has_traffic = bool(analysis.find(PlacedLiveLoads))
        return Findings(
            results={"envelopes": {name: envelope_results(extremes) for name, extremes in data.items()}},
            summaries=[worst_cases("envelopes")],
            tables={f"envelope-{name}": envelope_columns(extremes) for name, extremes in data.items()},
            not_checked=OF_ENVELOPES if data and has_traffic else (),
            chapters=[envelope_chapter(name, extremes) for name, extremes in data.items()],
        )
