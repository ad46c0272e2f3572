"""Plans a single check: refuses a source that the model does not have, and finds the cases to check."""

from dataclasses import dataclass

from ....core import CodeSource, InputError
from ....core.errors import suggest, within
from ...codes.eurocode.strengths import Basis, refuse_unless_steel
from ...probes.records import Targets
from ...stage.interface import Setup
from ...statics.cuts.records import PlannedCuts
from ...traffic.live_loads.records import PlannedLiveLoads
from ..design.basis import basis_of, design_cases
from ..design.left_out import left_out_cases
from ..design.load_sources import sources_of_cases
from ..envelopes.records import PlannedEnvelopes
from .code_sources import table_sources
from .tables import Deflection, SingleCheck


@dataclass(frozen=True)
class PlannedSingleCheck:
    """A table with its partial factors and its load cases. It has no cases if it gives its action as a number."""

    table: SingleCheck
    basis: Basis
    cases: tuple[str, ...]
    left_out_cases: tuple[str, ...]  # those in no combination or envelope
    sources: tuple[CodeSource, ...]  # of its steel, its partial factors and its loads


def plan_single_check(table: SingleCheck, setup: Setup, warnings: list[str]) -> PlannedSingleCheck:
    """Plan one check. The sentences that are added to `warnings` go on from the check's name."""
    basis = basis_of(setup)
    _refuse_bad_source(table, setup)
    # Making the check once refuses bad sizes and strengths before any solving.
    table.check_as_given(basis)
    _refuse_traffic_placed_for_other_effects(table, setup)
    cases = design_cases(table.cases, setup, warnings) if table.source_in_model else ()
    # A deflection is checked under traffic alone, so it leaves out the other loads on purpose.
    left_out = () if isinstance(table, Deflection) else left_out_cases(cases, setup)
    sources = (*table_sources(table, basis), *sources_of_cases(cases, setup))
    return PlannedSingleCheck(table=table, basis=basis, cases=cases, left_out_cases=left_out, sources=sources)


def _refuse_bad_source(table: SingleCheck, setup: Setup) -> None:
    """The probe, cut or beam must exist, and a beam must be of steel."""
    names_by_key = {
        "probe": [target.probe.name for target in setup.find(Targets) or ()],
        "cut": [cut.table.name for cut in setup.find(PlannedCuts) or ()],
        "beam": [beam.name for beam in setup.beams],
    }
    source = table.source_in_model
    for key, name in source.items():
        if name not in names_by_key[key]:
            raise InputError(f"no {key} is named '{name}'; {suggest(name, names_by_key[key])}", key)
    for beam in setup.beams:
        if beam.name == source.get("beam"):
            with within("beam"):
                refuse_unless_steel(beam.material, beam.name)


def _refuse_traffic_placed_for_other_effects(table: SingleCheck, setup: Setup) -> None:
    """A live load or an envelope among the check's cases must have been made worst for the check's own effect."""
    live_loads = setup.find(PlannedLiveLoads) or {}
    envelopes = setup.find(PlannedEnvelopes) or {}
    for effect in table.effects:
        for name in table.cases:
            group = live_loads.get(name) or envelopes.get(name)
            if group and effect not in group.effects:
                raise InputError(f"'{name}' is not placed for this check; add '{effect}' to its effects", "cases")
