"""A study: the validated contents of one study file."""

import tomllib
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from ...core import InputError, suggest, within
from ...core.keys import assign
from ...core.limits import Limits, limited_by
from ...core.nesting import parse_toml
from ...core.plugins import using_plugins
from ...core.public_table import plain
from ...core.table import refuse_unknown
from ...core.text import read_text
from ...geometry import Model
from ...geometry.meshing.sizing import MeshSettings
from ...solvers import Solver
from ...solvers.problem.conditions import Conditions
from .grid import SweepTable
from .library import bundled_texts
from .registry import Registry
from .tables import DEFAULT_SOLVER, STAGE_GROUPS, STUDY_FORMAT, TYPE_BY_KEY, StageWithTable, TableReader

_KEYS_THAT_NEED_NO_MODEL = ("format", "title", "assumptions", "solver", "sweep", "limits")


@dataclass(frozen=True)
class Origin:
    """Where a study comes from. A changed copy of the study has the same origin.

    Attributes:
        name: The study file's name without its suffix, or the name that a study from a dict was given.
        source: The file or the name as the user gave it, for messages.
        folder: The folder that the study's file names count from.
        registry: The plug-ins that the study may name.
        warnings: Doubts about how the study file was read.
    """

    name: str
    source: str
    folder: Path
    registry: Registry
    warnings: tuple[str, ...]


class Study:
    """The validated contents of a study file. Bad input raises an InputError that names its key.

    `Study(data)` takes the tables of a study file as a dict. `Study.load` reads a file or a bundled study.

    Args:
        data: The tables of a study file. A bare number is in mm, N, MPa or degrees. The tables may also hold NumPy's
            numbers and arrays, paths, and the objects of `boxgirder.models`. File names count from the working folder.
        name: The study's name in messages, and its title if it has none.
        plugins: Python files that offer plug-ins. They are run.

    Example:
        ```python
        corners = np.array([[0, 0, 0], [900, 0, 0], [900, 90, 0], [0, 90, 0]])
        model = Plates(plate=[FlatPlate(name="strip", corners=corners, thickness=10)])
        study = Study({"model": model, "mesh": {"size": "3 cm"}})
        ```

    Attributes:
        origin: Where the study comes from.
        given: The tables as the user gave them, with any changes. `data` is a copy that may be edited.
        known_keys: Every top-level key that a study with these plug-ins may have.
        limits: The `[limits]`.
        title: The report's title.
        assumptions: The user's sentences for the report.
        model: The `[model]`. If the study has none, it builds no plates.
        solver: The `[solver]`.
        mesh: The `[mesh]`.
        conditions: The supports, loads, beams, links, ends, combinations and sub-model.
        shown_cases: The cases that `fields` names, or None if the study does not have that key.
        sweep: The `[sweep]`.
        stages: The post-processors and checks, each with its table, by top-level key.
        tables: All validated values by top-level key, the defaults too.
    """

    origin: Origin
    given: dict[str, Any]
    known_keys: list[str]
    limits: Limits
    title: str
    assumptions: tuple[str, ...]
    model: Model
    solver: Solver
    mesh: MeshSettings
    conditions: Conditions
    shown_cases: tuple[str, ...] | None
    sweep: SweepTable
    stages: dict[str, StageWithTable]
    tables: dict[str, Any]

    def __init__(
        self, data: Mapping[str, Any], *, name: str = "study", plugins: Sequence[str | PathLike[str]] = ()
    ) -> None:
        origin = Origin(name=name, source=name, folder=Path.cwd(), registry=Registry(plugins), warnings=())
        self._read(data, origin, changes=None)

    def _read(self, data: Mapping[str, Any], origin: Origin, changes: Mapping[str, Any] | None) -> None:
        """Validate the tables and set every attribute. No other method sets one."""
        registry = origin.registry
        with within(source=origin.source), using_plugins(registry):
            self.origin = origin
            self.given = _changed_copy(data, changes)
            self.known_keys = ["format", "model", "solver", *TYPE_BY_KEY, *registry.names(*STAGE_GROUPS)]
            _refuse_other_format(self.given)
            refuse_unknown(self.given, self.known_keys)

            reader = TableReader(self.given, origin.folder, registry)
            self.limits = reader.read("limits", default={})
            with limited_by(self.limits):
                self.title = reader.read("title", default=origin.name)
                self.assumptions = reader.read("assumptions", default=())
                self.model = reader.read_model()
                self.solver = reader.read_solver()
                self.mesh = reader.read("mesh", default={})
                self.conditions = reader.read_conditions()
                self.shown_cases = reader.read("fields", default=None)
                self.sweep = reader.read("sweep", default={})
                self.stages = reader.read_stages(self.limits)
            self.tables = reader.validated

            if not self.has_model:
                self._refuse_if_a_model_is_needed()

    @classmethod
    def load(
        cls,
        source: str | PathLike[str],
        changes: Mapping[str, Any] | None = None,
        *,
        plugins: Sequence[str | PathLike[str]] = (),
    ) -> "Study":
        """Read a TOML file or a bundled study.

        Args:
            source: The file's path, or the name of a bundled study. A file of that name wins.
            changes: Values to set, by dotted key, such as `{"mesh.size": 250}`. None removes a key.
            plugins: Python files that offer plug-ins. They are run.

        Example:
            ```python
            study = Study.load("box-girder", {"mesh.size": 400})
            ```
        """
        text, warnings = _text_of(source)
        try:
            with within(source=str(source)):
                data = parse_toml(text)
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"is not valid TOML: {error}", source=str(source)) from error
        path = Path(source)
        origin = Origin(
            name=path.stem,
            source=str(source),
            folder=path.absolute().parent,
            registry=Registry(plugins),
            warnings=tuple(warnings),
        )
        return cls.with_origin(data, origin, changes)

    @classmethod
    def with_origin(cls, data: Mapping[str, Any], origin: Origin, changes: Mapping[str, Any] | None = None) -> "Study":
        """A study from tables whose origin is known, with `changes` by dotted key."""
        # `__init__` is passed by, because it would make an origin of its own.
        study = cls.__new__(cls)
        study._read(data, origin, changes)
        return study

    def __repr__(self) -> str:
        return f"<Study {self.origin.name!r}>"

    @property
    def name(self) -> str:
        """The study file's name without its suffix, or the name that was given with the dict."""
        return self.origin.name

    @property
    def data(self) -> dict[str, Any]:
        """A copy of the tables as they were given, with any changes."""
        return deepcopy(self.given)

    @property
    def has_model(self) -> bool:
        """Whether the study has a `[model]`. One without has only checks on numbers."""
        return "model" in self.given

    def changed(self, changes: Mapping[str, Any]) -> "Study":
        """A copy of the study with some values set, as the option `--set` does.

        Args:
            changes: The values by dotted key. An entry of a list goes by its name, or by its position from 0. None
                removes a key.

        Example:
            ```python
            thicker = study.changed({"model.section.plate.deck.thickness": 16, "load.1.pressure": "4 kPa"})
            ```
        """
        return self.with_origin(self.given, self.origin, changes)

    def with_solver(self, kind: str | None) -> "Study":
        """The study with another kind of solver, or the study itself if `kind` is None or is its own.

        The other keys of `[solver]` belong to its kind, so they are dropped when the kind changes.
        """
        table = self.given.get("solver", {})
        current_kind = table if isinstance(table, str) else table.get("kind", DEFAULT_SOLVER)
        if kind is None or kind == current_kind:
            return self
        return self.changed({"solver": {"kind": kind}})

    def reduced_to(self, kept: Sequence[str], changes: Mapping[str, Any]) -> "Study":
        """A copy without stages and loads, except for those whose top-level keys are `kept`, and with `changes`."""
        removable_keys = [*self.stages, "load", "combination", "fields"]
        removed_keys = [key for key in removable_keys if key not in kept]
        removed_keys += self.conditions.keys_of_end_loads()
        removals = dict.fromkeys(removed_keys, None)
        return self.changed(removals | dict(changes))

    def refuse_without_model(self) -> None:
        """Raise an InputError if the study has no model. This is for a command that needs a mesh."""
        if not self.has_model:
            raise InputError(
                "is required, because this command needs a mesh; the study has only checks on given numbers", "model"
            )

    def _refuse_if_a_model_is_needed(self) -> None:
        """A study may do without a model only if none of its keys needs one, and it has at least one check."""
        stages_on_numbers = {key for key, entry in self.stages.items() if not _needs_model(entry)}
        for key in self.given:
            if key not in _KEYS_THAT_NEED_NO_MODEL and key not in stages_on_numbers:
                raise InputError(f"is required for [{key}]", "model")
        checks_on_numbers = stages_on_numbers & set(self.origin.registry.names("checks"))
        if not checks_on_numbers:
            raise InputError("is required", "model")


def _text_of(source: str | PathLike[str]) -> tuple[str, list[str]]:
    """The text of a study file or of a bundled study, and any warning about its encoding."""
    path = Path(source)
    bundled = bundled_texts()
    if str(source) in bundled and not path.is_file():
        return bundled[str(source)], []
    if not path.exists():
        raise InputError(f"no such file or bundled study; {suggest(path.name, bundled)}", source=str(source))
    return read_text(path)


def _changed_copy(data: Mapping[str, Any], changes: Mapping[str, Any] | None) -> dict[str, Any]:
    tables = plain(dict(data))
    if changes:
        for key, value in plain(changes).items():
            assign(tables, key, value)
    return tables


def _refuse_other_format(given: Mapping[str, Any]) -> None:
    study_format = given.get("format", STUDY_FORMAT)
    # To Python, True equals 1.
    if study_format != STUDY_FORMAT or isinstance(study_format, bool):
        raise InputError(f"this release reads format {STUDY_FORMAT}, not {study_format!r}", "format")


def _needs_model(entry: StageWithTable) -> bool:
    """A stage needs a model unless it has the optional attribute `needs_model = False`."""
    return getattr(entry.stage, "needs_model", True)
