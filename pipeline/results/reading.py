"""The outputs of a run as typed objects. They read the same whether the run is fresh or was stored in a folder."""

import html
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core import Check, CodeSource, InputError, NotChecked, Step
from ...core.arrays import Floats
from ...core.check import verdict_in_words
from ...core.keys import look_up
from .arrays import CaseStresses, NoArrays, ProbeInfluence, RunArrays
from .by_name import ByName, MissingResultError
from .columns import Columns
from .notebook import SHOWN_ROWS, html_of_not_checked, html_of_warnings, html_table
from .plots import Plot
from .result_mesh import ResultMesh

if TYPE_CHECKING:
    import pyvista

# The `format` of results.json and of sweep.json.
RESULTS_FORMAT = 1
_NOT_LISTED = NotChecked(
    "unknown", "The release that stored these results did not list what it left unchecked. Run the study again."
)


@dataclass(frozen=True)
class ProbeResult:
    """The stresses at one probe.

    Attributes:
        at: Its point (x, y, z), in mm.
        singular: The stress there has no limit as the mesh is refined, so the values below must not be used.
        stress: In MPa, by static case.
        range: The stress range in MPa, by load model.

    Example:
        ```python
        probe = result.probes["flange"]
        print(probe.singular, probe.stress["dead"], probe.range["FLM3"])
        ```
    """

    at: tuple[float, float, float]
    singular: bool
    stress: Mapping[str, float]
    range: Mapping[str, float]


@dataclass(frozen=True)
class ScfResult:
    """One stress concentration factor.

    Attributes:
        kind: The kind of SCF, as in results.json.
        static: The factor by static case, or None where it has no value.
        range: The factor by load model, or None where it has no value.

    Example:
        ```python
        print(result.scfs["net"].static["pull"])
        ```
    """

    kind: str
    static: Mapping[str, float | None]
    range: Mapping[str, float | None]


class Outputs(ABC):
    """All that a run gave. A fresh `Result` and a folder from `open_results` read the same.

    Lengths are in mm, forces in N and stresses in MPa. `outputs[key]` reads one dotted key of results.json. Asking for
    an array that the results do not have raises a `MissingResultError`, which says why.

    Example:
        ```python
        outputs = open_results("girder-results")
        print(outputs["probes.bottom plate.stress.ULS"])
        uz = outputs.displacements["weight"][:, 2]
        top_stress = outputs.stresses["ULS"].top.xx
        ```
    """

    @property
    @abstractmethod
    def data(self) -> dict[str, Any]:
        """A copy of what results.json holds."""

    @property
    @abstractmethod
    def tables(self) -> Mapping[str, Columns]:
        """The columns of each CSV file, by the file's name without its ending."""

    @property
    @abstractmethod
    def plots(self) -> tuple[Plot, ...]:
        """The report's pictures."""

    @property
    def checks(self) -> tuple[Check, ...]:
        """Every check that was made, with its working."""
        return tuple(_check_from(entry) for entry in self.data["checks"])

    @property
    def not_checked(self) -> tuple[NotChecked, ...]:
        """What the design codes ask for and this run did not do."""
        return not_checked_in(self.data)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The sentences that stand at the head of the report."""
        return tuple(self.data["warnings"])

    @property
    def passed(self) -> bool:
        """Whether every check that was made is met. `not_checked` lists those that were not made."""
        return all(check.passed for check in self.checks)

    @property
    def probes(self) -> dict[str, ProbeResult]:
        """The stresses at each probe, by its name."""
        entries = self.data.get("probes", {})
        return {
            name: ProbeResult(tuple(entry["at"]), entry["singular"], entry["stress"], entry["range"])
            for name, entry in entries.items()
        }

    @property
    def scfs(self) -> dict[str, ScfResult]:
        """Each stress concentration factor, by its name."""
        entries = self.data.get("scf", {})
        return {name: ScfResult(entry["kind"], entry["static"], entry["range"]) for name, entry in entries.items()}

    @cached_property
    def mesh(self) -> ResultMesh:
        """The nodes (nodes, 3) in mm, the shell elements with their plates and thicknesses, and the beam elements."""
        return self._arrays.mesh()

    @cached_property
    def displacements(self) -> Mapping[str, Floats]:
        """The displacements of every node (nodes, 6), by static case.

        The columns are ux, uy and uz in mm, and then rx, ry and rz in radians, all in global axes. The cases include
        the combinations, and the cases that live loads and envelopes add.
        """
        return ByName("load case", self._cases, self._arrays.displacements)

    @cached_property
    def stresses(self) -> Mapping[str, CaseStresses]:
        """The stresses in every shell element in MPa, by static case: `stresses["dead"].top.xx` is (elements,)."""
        return ByName("load case", self._cases, self._arrays.stresses)

    @cached_property
    def reactions(self) -> Mapping[str, Mapping[str, Floats]]:
        """The reaction (6,) of each support, bearing and held end, by its name and then by static case.

        It is Fx, Fy and Fz in N, and then Mx, My and Mz in N mm. It acts on the structure, in global axes.
        """
        results = self.data
        if "reactions" not in results and self._cases:
            raise MissingResultError(
                "the release that stored these results did not keep the reaction of each support; run the study "
                "again. The key `cases.CASE.reaction` has their sum"
            )
        by_support = results.get("reactions", {})

        def of_support(name: str) -> Mapping[str, Floats]:
            by_case = by_support[name]
            return ByName("load case", by_case, lambda case: np.array(by_case[case], float))

        return ByName("support", by_support, of_support)

    @cached_property
    def influence(self) -> Mapping[str, ProbeInfluence]:
        """The influence surface of each probe, by its name: `influence["flange"].at(x, y)` is in MPa per kN.

        The study needs no `[traffic]` and no load. If a fresh run has not needed the surfaces, they are solved when
        you first ask for one.
        """
        return ByName("probe", self.data.get("probes", {}), cache(self._arrays.influence))

    def to_pyvista(self) -> "pyvista.UnstructuredGrid":
        """The mesh with the fields of model.vtu, as a pyvista grid of its own.

        Its points are `mesh.nodes`. Its cells are `mesh.elements` and then `mesh.beams`.

        Example:
            ```python
            grid = result.to_pyvista()
            grid.warp_by_vector("displacement.weight", factor=200).plot(scalars="stress.weight.mid.xx")
            ```
        """
        return self._arrays.to_pyvista()

    @property
    def _arrays(self) -> RunArrays:
        return NoArrays()

    @cached_property
    def _cases(self) -> list[str]:
        return list(self.data.get("cases", {}))

    def __getitem__(self, key: str) -> Any:
        try:
            return look_up(self.data, key)
        except InputError as error:
            raise KeyError(str(error)) from None

    def __repr__(self) -> str:
        class_name = type(self).__name__.strip("_")
        return f"<{class_name} of {self['title']!r}: {len(self.checks)} checks, {len(self.warnings)} warnings>"

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        parts = [
            f"<b>{html.escape(self['title'])}</b>",
            f"<p>{verdict_in_words(self.checks, self.not_checked)}</p>",
            html_of_not_checked(self.not_checked),
            self._html_of_checks(),
            self._html_of_probes(),
            html_of_warnings(self.warnings),
        ]
        return "".join(parts)

    def _html_of_checks(self) -> str:
        largest_first = sorted(self.checks, key=lambda check: -check.utilisation)
        rows = [(check.name, check.utilisation, "met" if check.passed else "NOT MET") for check in largest_first]
        return html_table(("Check", "Utilisation", ""), rows[:SHOWN_ROWS])

    def _html_of_probes(self) -> str:
        rows = []
        for name, probe in self.probes.items():
            for kind, value_by_load in (("stress", probe.stress), ("range", probe.range)):
                for load, value in value_by_load.items():
                    rows.append((name, f"{load}, {kind}", "singular" if probe.singular else value))
        return html_table(("Probe", "Under", "MPa"), rows[:SHOWN_ROWS])


def not_checked_in(results: Mapping[str, Any]) -> tuple[NotChecked, ...]:
    """What a run did not check, from the contents of its results.json.

    Results from a release without that list must not seem complete. If they have checks, one entry says so.
    """
    if "not_checked" in results:
        return tuple(NotChecked(entry["name"], entry["reason"]) for entry in results["not_checked"])
    return (_NOT_LISTED,) if results.get("checks") else ()


def _check_from(entry: Mapping[str, Any]) -> Check:
    """From one of the `checks` of results.json."""
    return Check(
        name=entry["name"],
        clause=entry["clause"],
        utilisation=entry["utilisation"],
        steps=tuple(Step(**step) for step in entry["steps"]),
        notes=tuple(entry["notes"]),
        sources=tuple(CodeSource(**source) for source in entry.get("sources", ())),
    )
