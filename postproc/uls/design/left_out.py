"""The load cases that a check of combinations or envelopes misses, because none of them includes the case."""

from collections.abc import Collection, Iterator, Sequence

from ....core import NotChecked
from ....core.words import some_names
from ...stage.interface import Setup
from ..envelopes.records import PlannedEnvelopes


def left_out_cases(checked_cases: Collection[str], setup: Setup) -> tuple[str, ...]:
    """The `[[load]]` cases that are in no combination, in no envelope, and not among a check's own cases.

    A check that takes neither a combination nor an envelope has none: its table has chosen single cases.
    """
    envelopes = setup.find(PlannedEnvelopes) or {}
    combined_cases = set(setup.combinations)
    for envelope in envelopes.values():
        combined_cases.update(envelope.cases)
    if combined_cases.isdisjoint(checked_cases):
        return ()

    accounted_for = {*checked_cases, *combined_cases}
    for cases in (*setup.combinations.values(), *setup.groups.values()):
        accounted_for.update(cases)
    for envelope in envelopes.values():
        accounted_for.update(envelope.table.load_names)
    return tuple(case for case in setup.cases if case not in accounted_for)


def of_left_out_cases(subject: str, cases: Sequence[str]) -> Iterator[NotChecked]:
    """The item for the verdict, if there are such cases. `subject` names the check, as in "The plate check"."""
    if cases:
        yield NotChecked(
            "loads in no combination",
            f"{subject} leaves out {some_names(cases)}, which no combination or envelope includes. "
            "Add each load that acts on the structure to a combination or an envelope.",
        )
