"""What a stage shows on the console at the end of a run."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from .blocks import Grid, Text


@dataclass(frozen=True)
class Summary:
    """Lines and tables for the console. `--verbose` prints them all.

    Attributes:
        blocks: Makes them from the contents of results.json. It is called when every stage has run, so it also sees
            what later stages have added. Tables that follow each other with the same headings are printed as one.
        rank: Summaries are printed in rising order of this. The built-in ones lie between 0 and 90.
        is_main_result: It is printed without `--verbose` too, as far as the screen has room.
    """

    blocks: Callable[[Mapping[str, Any]], Iterable[Text | Grid]]
    rank: int = 100
    is_main_result: bool = False
