"""The errors that reach a user, each with its exit status."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class BoxgirderError(Exception):
    """Base of every error that is reported as one line, without a traceback."""

    exit_status = 1


class AnalysisError(BoxgirderError):
    """The input was well formed, but the analysis could not be done."""


class InputError(BoxgirderError, ValueError):
    """Bad input. `key` is its dotted path in the study, `source` the study's file."""

    exit_status = 2

    def __init__(self, message: str, key: str = "", source: str = "") -> None:
        super().__init__(message, key, source)
        self.message, self.key, self.source = message, key, source

    def __str__(self) -> str:
        return ": ".join(part for part in (self.source, self.key, self.message) if part)


@contextmanager
def within(key: str = "", source: str = "") -> Iterator[None]:
    """Put `key` in front of the key of any InputError raised inside, and name its source."""
    try:
        yield
    except InputError as error:
        # An error in another file has its own place there.
        path = ".".join(part for part in (key * (not error.source), error.key) if part)
        raise InputError(error.message, path, error.source or source) from error


def one_line(error: BaseException) -> str:
    known = isinstance(error, BoxgirderError)
    return " ".join((str(error) if known else f"unexpected {type(error).__name__}: {error}").splitlines())


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of an error message: the nearest known word, or else the choice."""
    words = list(dict.fromkeys(known))
    lowered = {candidate.lower(): candidate for candidate in words}
    if nearest := get_close_matches(word.lower(), lowered, n=1):
        return f"did you mean '{lowered[nearest[0]]}'?"
    if not words:
        return "there are none"
    return "choose from " + ", ".join(words[:16]) + (", ..." if len(words) > 16 else "")
