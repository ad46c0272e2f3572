"""Groups the warnings that say the same thing about different places."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...core.words import some_names

# An apostrophe within a word, as in "the plate's edge", opens no name.
_QUOTED_NAME = re.compile(r"(?<!\w)'(.*?)'(?!\w)")
_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)*(?:e[-+]?\d+)?")
_NAME_OR_POINT = re.compile(rf"{_QUOTED_NAME.pattern}|\[.*?\]")
# A number that is no part of a word, with its unit if it has one.
_QUANTITY = re.compile(r"(?<![\w.-])(-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?)( ?%| (?:mm|m|MPa|kN|kNm|MN|N)\b)?")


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
        """The first warning, with the count of the others and the names that they are about.

        The first may be the mildest, so the range of each number that differs among them is given too.
        """
        first, *others = self.warnings
        if not others:
            return first
        counted = "1 more warning" if len(others) == 1 else f"{len(others)} more warnings"
        other_subjects = [subject for subject in self.subjects if subject and subject != self.subjects[0]]
        about = f", for {some_names(other_subjects)}" if other_subjects else ""
        return f"{first} (and {counted} like this{about}{self._ranges_in_words()})"

    def _ranges_in_words(self) -> str:
        numbers_by_warning = [
            _QUANTITY.findall(_NAME_OR_POINT.sub("", warning.removeprefix(f"{subject}: ")))
            for warning, subject in zip(self.warnings, self.subjects, strict=True)
        ]
        ranges = []
        for quantities in zip(*numbers_by_warning, strict=False):
            numbers = sorted({number for number, _ in quantities}, key=lambda number: float(number.replace(",", "")))
            if len(numbers) > 1:
                _, unit = quantities[0]
                ranges.append(f"from {numbers[0]} to {numbers[-1]}{unit}")
        return f"; in all of them, {' and '.join(ranges)}" if ranges else ""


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
