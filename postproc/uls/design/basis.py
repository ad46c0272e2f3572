"""What every check takes from the rest of the study: the partial factors, and the cases to check."""

from ....core import InputError
from ....core.words import some_names
from ...codes.eurocode.strengths import Basis
from ...stage.interface import Setup
from ...traffic.live_loads.records import PlannedLiveLoads
from ..envelopes.records import PlannedEnvelopes


def basis_of(setup: Setup) -> Basis:
    """The partial factors and yield strengths of the study's `[design]`, or the defaults if it has none."""
    return setup.find(Basis) or Basis()


def design_cases(names: tuple[str, ...], setup: Setup, warnings: list[str]) -> tuple[str, ...]:
    """The load cases that a check is made for.

    If the check names none, they are the cases of every envelope, and every combination that is not itself an action
    of an envelope. If the study has neither, they are all its cases. A case that a stage adds is never left out by
    this default: the check is refused instead.

    Args:
        names: The cases, or groups of cases, that the check's table names.
        setup: What is known of the study.
        warnings: Any doubt is added to this list, as a sentence that goes on from the check's name.
    """
    if names or not setup.cases:
        return setup.cases_named(names)
    envelopes = setup.find(PlannedEnvelopes) or {}
    in_envelopes = {name for envelope in envelopes.values() for name in envelope.table.load_names}
    for name in setup.find(PlannedLiveLoads) or ():
        if name not in in_envelopes:
            raise InputError(
                f"is required, because live load '{name}' is in no [[envelope]] and would be left out. Add the live "
                "load to an envelope, or name the cases to check",
                "cases",
            )
    combinations = [name for name in setup.combinations if name not in in_envelopes]
    if envelopes or combinations:
        _refuse_leaving_out_added_cases(setup, taken_names={*envelopes, *in_envelopes})

    if not envelopes and not combinations and len(setup.cases) > 1:
        warnings.append(
            "takes each load case by itself, with no partial factor, because the study has no combination or envelope"
        )
    # An envelope says for itself which cases it lacks.
    if combinations and not envelopes:
        left_out = _cases_in_no_combination(setup)
        if left_out:
            warnings.append(f"leaves out {some_names(left_out)}, which no combination includes")
    return setup.cases_named((*envelopes, *combinations))


def _refuse_leaving_out_added_cases(setup: Setup, taken_names: set[str]) -> None:
    """Only an envelope can combine a case that a stage adds. `taken_names` are the envelopes and their actions."""
    for group, cases in setup.groups.items():
        left_out = [case for case in cases if case not in taken_names]
        if left_out and group not in taken_names:
            raise InputError(
                f"is required, because '{left_out[0]}' is in no [[envelope]] and would be left out. Add it to an "
                "envelope, or name the cases to check",
                "cases",
            )


def _cases_in_no_combination(setup: Setup) -> list[str]:
    combined = {case for cases in setup.combinations.values() for case in cases}
    return [case for case in setup.cases if case not in combined and case not in setup.combinations]
