"""The three states of a verdict: a check that is met, one that is not, and one that was not made."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Step:
    """One line of a check's working: an input or an intermediate value.

    Attributes:
        label: What the value is, such as "Slenderness".
        value: The number, in `unit`.
        unit: The unit as the report prints it. It is empty for a pure number.
        formula: How the value is worked out. It is empty for an input.
    """

    label: str
    value: float
    unit: str = ""
    formula: str = ""


@dataclass(frozen=True)
class CodeSource:
    """Where some of a check's rules and values come from, and how well they are confirmed.

    Attributes:
        code: The design code with its edition, such as "EN 1993-1-9:2005".
        values: Which rules or values are meant, such as "The S-N curves".
        confirmed_by: The document that they were compared with. It is empty if they are only recalled.
        origin: "code" for values of the design code. "study" for values that the study gives in place of the code's.
            "assumption" for a rule that the code does not give, and that this program assumes.
    """

    code: str
    values: str
    confirmed_by: str = ""
    origin: Literal["code", "study", "assumption"] = "code"

    @property
    def state(self) -> str:
        """How well the values are confirmed, in the words that a report prints."""
        if self.origin == "study":
            return "Given by the study"
        if self.origin == "assumption":
            return "Assumed"
        if self.confirmed_by:
            return f"Confirmed by {self.confirmed_by}"
        return "Recalled, not confirmed"


@dataclass(frozen=True)
class Check:
    """A verification, with enough working to be followed by hand.

    Attributes:
        name: The name under which the verdict lists it.
        clause: The place in the design code that asks for it.
        utilisation: The effect over the resistance. The check is met if this is at most 1.
        steps: The working, in the order in which the report prints it.
        notes: Sentences that the report prints with the working.
        sources: The edition of each design code that it uses, and which of its values are confirmed or recalled.
    """

    name: str
    clause: str
    utilisation: float
    steps: tuple[Step, ...] = ()
    notes: tuple[str, ...] = ()
    sources: tuple[CodeSource, ...] = ()

    @property
    def passed(self) -> bool:
        """Whether the check is met. A utilisation of NaN is not met."""
        return bool(self.utilisation <= 1.0)


@dataclass(frozen=True)
class NotChecked:
    """Something that the design code asks for and the run did not do.

    Attributes:
        name: What was not checked.
        reason: Why it was not checked, or how to get it done.
    """

    name: str
    reason: str


def verdict_in_words(checks: Sequence[Check], not_checked: Sequence[NotChecked]) -> str:
    """The verdict in one or two sentences. It says "Every check is met" only where nothing was left out."""
    failed_count = sum(not check.passed for check in checks)
    if not checks:
        verdict = "This study has no design checks."
    elif failed_count:
        verdict = f"{failed_count} of {len(checks)} checks not met."
    elif not not_checked:
        verdict = "Every check is met."
    elif len(checks) == 1:
        verdict = "The one check that was made is met."
    else:
        verdict = f"The {len(checks)} checks that were made are met."

    if not not_checked:
        return verdict
    if len(not_checked) == 1:
        return f"{verdict} 1 item is not checked."
    return f"{verdict} {len(not_checked)} items are not checked."
