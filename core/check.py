"""The three states of a verdict: a check that is met, one that is not, and one that was not made."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    """One input or intermediate value; `formula` is empty for an input."""

    label: str
    value: float
    unit: str = ""
    formula: str = ""


@dataclass(frozen=True)
class Check:
    """A verification that is met when its utilisation is at most one, with enough working to be followed by hand."""

    name: str
    clause: str
    utilisation: float
    steps: tuple[Step, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return bool(self.utilisation <= 1.0)


@dataclass(frozen=True)
class NotChecked:
    """Something that the design code asks for and the run did not do. `reason` says why, or how to get it done."""

    name: str
    reason: str


def verdict_in_words(checks: Sequence[Check], not_checked: Sequence[NotChecked]) -> str:
    """It says "Every check is met" only where nothing was left out."""
    failed = sum(not check.passed for check in checks)
    if not checks:
        verdict = "This study has no design checks."
    elif failed:
        verdict = f"{failed} of {len(checks)} checks not met."
    elif not not_checked:
        verdict = "Every check is met."
    elif len(checks) == 1:
        verdict = "The one check that was made is met."
    else:
        verdict = f"The {len(checks)} checks that were made are met."
    if len(not_checked) == 1:
        return f"{verdict} 1 item is not checked."
    return f"{verdict} {len(not_checked)} items are not checked." if not_checked else verdict
