"""The errors that reach a user, each with its exit status."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

# A message lists at most this many choices, so that it stays readable.
_MOST_CHOICES = 16


class BoxgirderError(Exception):
    """The base of every error that is reported as one line, without a traceback."""

    exit_status = 1


class AnalysisError(BoxgirderError):
    """The input was well formed, but the analysis could not be done."""


class InputError(BoxgirderError, ValueError):
    """Bad input. It is printed as "source: key: message", without the parts that are empty.

    Attributes:
        message: What is wrong, and what to do about it.
        key: The dotted path to the bad value in the study, such as "mesh.size".
        source: The file that holds the bad value.
    """

    exit_status = 2

    def __init__(self, message: str, key: str = "", source: str = "") -> None:
        super().__init__(message, key, source)
        self.message = message
        self.key = key
        self.source = source

    def __str__(self) -> str:
        return ": ".join(part for part in (self.source, self.key, self.message) if part)


@contextmanager
def within(key: str = "", source: str = "") -> Iterator[None]:
    """Say where in the study the code inside a `with` block works, so that its errors name the whole path.

    This raises an InputError that reads "web.thickness: is too small":

        with within("web"):
            raise InputError("is too small", "thickness")

    Args:
        key: It is put in front of the key of any InputError that is raised inside. Blocks may be nested.
        source: The file that is being read. An error that already names a file keeps that file and its own key.
    """
    try:
        yield
    except InputError as error:
        # An error in another file has its own place there.
        keys = [error.key] if error.source else [key, error.key]
        whole_key = ".".join(part for part in keys if part)
        raise InputError(error.message, whole_key, error.source or source) from error


def one_line(error: BaseException) -> str:
    """Any error as one line of text. An error that is not one of ours is marked as unexpected."""
    text = str(error)
    if not isinstance(error, BoxgirderError):
        text = f"unexpected {type(error).__name__}: {text}"
    return " ".join(text.splitlines())


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of an error message about an unknown name: the nearest known name, or else a list to choose from.

    For example, `f"no plate is named 'wbe'; {suggest('wbe', ['web', 'deck'])}"` ends in "did you mean 'web'?".

    Args:
        word: The name that the user has written.
        known: The names that are allowed. Letter case is ignored in the search for the nearest.
    """
    choices = list(dict.fromkeys(known))
    if not choices:
        return "there are none"
    choice_by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower(), choice_by_lower_case, n=1)
    if nearest:
        return f"did you mean '{choice_by_lower_case[nearest[0]]}'?"
    listed = ", ".join(choices[:_MOST_CHOICES])
    if len(choices) > _MOST_CHOICES:
        listed += ", ..."
    return f"choose from {listed}"
