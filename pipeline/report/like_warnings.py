"""Groups the warnings that say the same thing about different places."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...core.words import some_names

# An apostrophe within a word, as in "the plate's edge", opens no name.
_QUOTED_NAME = re.compile(r"(?<!\w)'(.*?)'(?!\w)")
_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)*(?:e[-+]?\d+)?")


@dataclass(frozen=True)
class LikeWarnings:
    """Warnings that differ only in their names and numbers.

    Attributes:
        warnings: Each of them in full, in the order in which they were given.
        subjects: For each, the name of what it is about. It is empty if the warning names nothing.
    """

    warnings: Sequence[str]
    subjects: Sequence[str]

    def __str__(self) -> str:
        """The first warning, with the count of the others and the names that they are about."""
        first, *others = self.warnings
        if not others:
            return first
        counted = "1 more warning" if len(others) == 1 else f"{len(others)} more warnings"
        other_subjects = [subject for subject in self.subjects if subject and subject != self.subjects[0]]
        about = f", for {some_names(other_subjects)}" if other_subjects else ""
        return f"{first} (and {counted} like this{about})"


def grouped(warnings: Iterable[str], check_names: Iterable[str] = ()) -> list[LikeWarnings]:
    """The groups, in the order of their first warnings. A check's note begins with one of the `check_names`."""
    names = set(check_names)
    warnings_by_pattern: dict[str, list[str]] = {}
    subjects_by_pattern: dict[str, list[str]] = {}
    for warning in warnings:
        check_name = _leading_name(warning, names)
        sentence = warning.removeprefix(check_name)
        pattern = _NUMBER.sub("0", _QUOTED_NAME.sub("''", sentence))
        subject = check_name or next(iter(_QUOTED_NAME.findall(sentence)), "")
        warnings_by_pattern.setdefault(pattern, []).append(warning)
        subjects_by_pattern.setdefault(pattern, []).append(subject)
    return [LikeWarnings(alike, subjects_by_pattern[pattern]) for pattern, alike in warnings_by_pattern.items()]


def _leading_name(warning: str, check_names: set[str]) -> str:
    """The longest name of a check that stands before a colon at the start of the warning, or else an empty text."""
    openings = [warning[: colon.start()] for colon in re.finditer(": ", warning)]
    return max((opening for opening in openings if opening in check_names), key=len, default="")
