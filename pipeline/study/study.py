"""A study: the validated contents of one study file."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from copy import deepcopy
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

from ...core import InputError, Table
from ...core.errors import suggest, within
from ...core.keys import assign
from ...core.limits import Limits, limited_by
from ...core.nesting import parse_toml, refuse_unbounded
from ...core.plugins import using_plugins
from ...core.sheets.sheet import refuse_large_table
from ...core.table import NamedOnce, refuse_unknown
from ...core.text import read_text
from ...core.validation import read_table
from ...geometry import Model, Structure, Support
from ...geometry.beams import Beam
from ...geometry.meshing.sizing import MeshSettings
from ...postproc.stage.interface import Stage
from ...solvers import Solver
from ...solvers.analyses.submodel import SubModelTable
from ...solvers.constraints.links import End, Link
from ...solvers.loads.tables import Combination, Load
from ...solvers.problem.conditions import Conditions
from .grid import SweepTable
from .library import bundled_texts
from .registry import Registry

STUDY_FORMAT = 1
# The type of each top-level key, but for the model, the solver and the stages, which are plug-ins.
OWN_TABLES: Mapping[str, Any] = {
    "title": str,
    "assumptions": tuple[str, ...],
    "limits": Limits,
    "mesh": MeshSettings,
    "submodel": SubModelTable | None,
    "support": tuple[Support, ...],
    "beam": Annotated[tuple[Beam, ...], NamedOnce],
    "link": Annotated[tuple[Link, ...], NamedOnce],
    "end": Annotated[tuple[End, ...], NamedOnce],
    "load": tuple[Load, ...],
    "combination": Annotated[tuple[Combination, ...], NamedOnce],
    "fields": tuple[str, ...] | None,
    "sweep": SweepTable,
}
_WITHOUT_A_MODEL = ("format", "title", "assumptions", "solver", "sweep", "limits")
_DEFAULT_SOLVER = "sparse"
STAGE_GROUPS = ("postprocessors", "checks")


@dataclass(frozen=True)
class Origin:
    name: str
    source: str  # as the user gave it, for messages
    folder: Path  # that its file names count from
    registry: Registry
    warnings: tuple[str, ...]


class _NoModel(Table):
    def build(self) -> Structure:
        return Structure(())


def _table_files(table: Any) -> Iterator[Path]:
    """The CSV files and workbooks that a stage's table names: those beside which a `sheet` can be chosen."""
    if isinstance(table, Table):
        for _, value in table:
            if isinstance(value, Path) and "sheet" in type(table).model_fields:
                yield value
            yield from _table_files(value)
    elif isinstance(table, tuple):
        for entry in table:
            yield from _table_files(entry)


class Study:
    """`Study(data)` takes the tables of a study file as a dict; `Study.load` reads a file or a bundled study."""

    def __init__(
        self, data: Mapping[str, Any], *, name: str = "study", plugins: Sequence[str | PathLike[str]] = ()
    ) -> None:
        self._read(data, Origin(name, name, Path.cwd(), Registry(plugins), ()))

    @classmethod
    def load(
        cls,
        source: str | PathLike[str],
        changes: Mapping[str, Any] | None = None,
        *,
        plugins: Sequence[str | PathLike[str]] = (),
    ) -> "Study":
        """Read a TOML file or a bundled study, with `changes` by dotted key. `plugins` are Python files to load."""
        path, bundled = Path(source), bundled_texts()
        if str(source) in bundled and not path.is_file():
            text, warnings = bundled[str(source)], []
        elif path.exists():
            text, warnings = read_text(path)
        else:
            raise InputError(f"no such file or bundled study; {suggest(path.name, bundled)}", source=str(source))
        try:
            with within(source=str(source)):
                data = parse_toml(text)
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"is not valid TOML: {error}", source=str(source)) from error
        origin = Origin(path.stem, str(source), path.absolute().parent, Registry(plugins), tuple(warnings))
        return cls.at(data, origin, changes)

    @classmethod
    def at(cls, data: Mapping[str, Any], origin: Origin, changes: Mapping[str, Any] | None = None) -> "Study":
        return cls.__new__(cls)._read(data, origin, changes)

    def changed(self, changes: Mapping[str, Any]) -> "Study":
        """A copy with values set by dotted key, as `--set` does. None removes a key."""
        return self.at(self.given, self.origin, changes)

    @property
    def name(self) -> str:
        return self.origin.name

    @property
    def data(self) -> dict[str, Any]:
        """A copy of the tables as they were given, with any changes."""
        return deepcopy(self.given)

    def __repr__(self) -> str:
        return f"<Study {self.origin.name!r}>"

    def with_solver(self, kind: str | None) -> "Study":
        """The keys of `[solver]` belong to its kind, so they go when the kind changes."""
        table = self.given.get("solver", {})
        current = table if isinstance(table, str) else table.get("kind", _DEFAULT_SOLVER)
        return self if kind in (None, current) else self.changed({"solver": {"kind": kind}})

    def reduced_to(self, kept: Sequence[str], changes: Mapping[str, Any]) -> "Study":
        """A copy with no stages and no loads but those whose top-level keys are `kept`, and with `changes`."""
        removed = [key for key in (*self.stages, "load", "combination", "fields") if key not in kept]
        removed += self.conditions.keys_of_end_loads()
        return self.changed(dict.fromkeys(removed) | dict(changes))

    def _read(self, given: Mapping[str, Any], origin: "Origin", changes: Mapping[str, Any] | None = None) -> "Study":
        self.origin, registry = origin, origin.registry
        self.tables: dict[str, Any] = {}  # as they were read
        with within(source=origin.source), using_plugins(registry), ExitStack() as stack:
            refuse_unbounded(given)
            refuse_unbounded(changes)
            data = self.given = deepcopy(dict(given))
            for key, value in (changes or {}).items():
                assign(data, key, deepcopy(value))
            if (version := data.get("format", STUDY_FORMAT)) != STUDY_FORMAT or isinstance(version, bool):
                raise InputError(f"this release reads format {STUDY_FORMAT}, not {version!r}", "format")
            stage_names = registry.names(*STAGE_GROUPS)
            self.known_keys = ["format", "model", "solver", *OWN_TABLES, *stage_names]
            refuse_unknown(data, self.known_keys)
            self.limits: Limits = self._table("limits", {})
            stack.enter_context(limited_by(self.limits))
            self.title: str = self._table("title", origin.name)
            self.assumptions: tuple[str, ...] = self._table("assumptions", ())
            self.model: Model = self._plugin("model", data["model"]) if "model" in data else _NoModel()
            self.solver: Solver = self._plugin("solver", data.get("solver", {}), default=_DEFAULT_SOLVER)
            self.mesh: MeshSettings = self._table("mesh", {})
            self.conditions = Conditions(
                supports=self._table("support", ()),
                loads=self._table("load", ()),
                beams=self._table("beam", ()),
                links=self._table("link", ()),
                ends=self._table("end", ()),
                combinations=self._table("combination", ()),
                submodel=self._table("submodel", None),
            )
            self.shown_cases: tuple[str, ...] | None = self._table("fields", None)
            self.sweep: SweepTable = self._table("sweep", {})
            self.stages: dict[str, tuple[Stage, Any]] = {}
            for key in (key for key in stage_names if key in data):
                with within(key):
                    stage = registry.get(key, *STAGE_GROUPS)()
                self.stages[key] = stage, read_table(stage.table, data[key], key, origin.folder, registry)
                self.tables[key] = self.stages[key][1]
                for path in _table_files(self.tables[key]):
                    refuse_large_table(path, self.limits.table_size)
            free = {key for key, (stage, _) in self.stages.items() if not getattr(stage, "needs_model", True)}
            needing = [key for key in data if key not in {*_WITHOUT_A_MODEL, *free}]
            if "model" not in data and (needing or not free & set(registry.names("checks"))):
                raise InputError("is required" + f" for [{', '.join(needing[:1])}]" * bool(needing), "model")
        return self

    @property
    def has_model(self) -> bool:
        return "model" in self.given

    def refuse_without_model(self) -> None:
        if not self.has_model:
            raise InputError("is required: this study has only checks, and nothing to mesh", "model")

    def _table(self, key: str, default: Any) -> Any:
        self.tables[key] = read_table(OWN_TABLES[key], self.given.get(key, default), key)
        return self.tables[key]

    def _plugin(self, key: str, table: Any, default: str | None = None) -> Any:
        """The model or solver that a table's `kind` names, made from the table's other keys."""
        if not isinstance(table, dict | str):
            raise InputError("must be a table of keys and values", key)
        rest = {"kind": table} if isinstance(table, str) else dict(table)
        kind = rest.pop("kind", default)
        with within(f"{key}.kind"):
            if kind is None:
                raise InputError(f"is required; choose from {', '.join(self.origin.registry.names(f'{key}s'))}")
            plugin = self.origin.registry.get(kind, f"{key}s")
        self.tables[key] = read_table(plugin, rest, key, self.origin.folder)
        return self.tables[key]
