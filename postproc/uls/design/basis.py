"""What every check takes from the rest of the study: the partial factors, and the cases to check."""

from ....core import InputError
from ....core.words import some_names
from ...codes.eurocode.strengths import Basis
from ...stage.interface import Setup
from ...traffic.live_loads.records import PlannedLiveLoads
from ..envelopes.records import PlannedEnvelopes


def basis_of(setup: Setup) -> Basis:
    return setup.find(Basis) or Basis()


def design_cases(names: tuple[str, ...], setup: Setup, warnings: list[str]) -> tuple[str, ...]:
    """Those named; else those of the envelopes, and the combinations that are no action of one; else all.

    Warnings go on from the check's name.
    """
    if names or not setup.cases:
        return setup.cases_named(names)
    envelopes = setup.find(PlannedEnvelopes) or {}
    actions = {name for own in envelopes.values() for _, name in own.table.members()}
    for name in (name for name in (setup.find(PlannedLiveLoads) or ()) if name not in actions):
        raise InputError(f"is required: live load '{name}' is in no [[envelope]], and would be left out", "cases")
    names = (*envelopes, *(name for name in setup.combinations if name not in actions))
    if not names and len(setup.cases) > 1:
        warnings.append("takes each load case alone, with no factor: there is no combination or envelope")
    combined = {case for cases in setup.combinations.values() for case in cases}
    idle = [case for case in setup.cases if case not in {*combined, *setup.combinations}]
    # An envelope says for itself which cases it lacks.
    if names and idle and not envelopes:
        warnings.append(f"leaves out {some_names(idle)}: no combination has that load")
    return setup.cases_named(names)
