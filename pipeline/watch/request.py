"""What the watcher and its drawing process tell each other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Request:
    """The arguments of the command. `changes` has the value of each `--set`, by its dotted key."""

    study_file: Path
    changes: Mapping[str, Any]
    plugins: Sequence[Path]
    out: Path | None
    cache: bool


@dataclass(frozen=True, kw_only=True)
class Update:
    """One step in the drawing of a saved study.

    Attributes:
        status: What has been done, or what is wrong, for the page and the console.
        is_error: The study could not be read, built or meshed.
        scene: The model as the 3D view takes it. None keeps the model that is shown.
        warnings: Doubts about the study.
        files: The files that the study reads.
    """

    status: str
    is_error: bool = False
    scene: Mapping[str, Any] | None = None
    warnings: Sequence[str] = ()
    files: Sequence[Path] = ()
