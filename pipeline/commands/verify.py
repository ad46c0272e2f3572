"""`verify`: the validation cases of verification.toml, run on this machine."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

from ...core import BoxgirderError, InputError, Table
from ...core.errors import one_line, suggest
from ...core.progress import Progress, silent
from ...solvers.opensees.solver import opensees_version
from ..results.output import write_csv
from ..results.result import Result
from ..runner.runner import run
from ..study.study import Study
from ..writing.destination import Destination
from ..writing.ownership import earlier_validation, seal_validation

ReferenceKind: TypeAlias = Literal["closed form", "published", "other program", "comparison"]
_HEADING_BY_KIND: dict[ReferenceKind, str] = {
    "closed form": "Closed forms",
    "published": "Published values, of problems that are fully given",
    "other program": "Values of other programs, on the same model",
    "comparison": "Comparisons only: printed values of structures whose dimensions are partly assumed",
}


class _Case(Table):
    """One `[[case]]` of verification.toml.

    Attributes:
        name: What `only` calls it.
        kind: The kind of its reference values.
        source: Where those come from.
        within: The deviation that is allowed, as a share of the reference.
        study: The name of a bundled study, or a study's tables.
        changes: Values to set in that study, by dotted key.
        without: Keys to remove from that study.
        rows: For each quantity: its name, its key in the results, a factor on that value, and the reference.
    """

    name: str
    kind: ReferenceKind
    source: str
    within: float
    study: str | dict[str, Any]
    changes: dict[str, Any] = {}
    without: tuple[str, ...] = ()
    rows: tuple[tuple[str, str, float, float], ...]


class _Attempt(NamedTuple):
    """The result of a case's study, or else why there is none."""

    result: Result | None
    fault: str = ""
    skipped: bool = False


@dataclass(frozen=True)
class Verified:
    """One computed value beside its reference.

    Attributes:
        case: The name of the validation case.
        quantity: What is compared, in words.
        kind: The kind of reference.
        source: Where the reference comes from.
        reference: The value that is expected.
        within: The deviation that is allowed, as a share of the reference.
        ours: The value that was computed, or None if there is none.
        fault: Why there is no value.
        skipped: The case needs OpenSees, and this machine lacks it.
    """

    case: str
    quantity: str
    kind: ReferenceKind
    source: str
    reference: float
    within: float
    ours: float | None
    fault: str = ""
    skipped: bool = False

    @property
    def deviation(self) -> float | None:
        """Our value over the reference, less one. None if there is no value."""
        return None if self.ours is None else self.ours / self.reference - 1

    @property
    def passed(self) -> bool:
        """Whether the deviation is within what is allowed. A case that was skipped counts as passed."""
        if self.skipped:
            return True
        return self.deviation is not None and abs(self.deviation) <= self.within


def verify(
    out: str | PathLike[str] | None = None, *, only: Sequence[str] = (), progress: Progress | None = None
) -> list[Verified]:
    """Run the validation cases with no cache, and compare each value with its reference.

    Args:
        out: The folder to write validation.md and validation.csv to. Nothing is written without it.
        only: The names of the cases to run. The default is all of them.
        progress: It is called with the step in hand, and None.

    Returns:
        A record for each value, with `kind`, `quantity`, `reference`, `ours`, `deviation` and `passed`.

    Example:
        ```python
        for row in verify(only=["hole"]):
            print(row.quantity, row.reference, row.ours, row.passed)
        ```
    """
    progress = progress or silent
    cases = _chosen_cases(only)
    destination = None
    if out is not None:
        destination = Destination(Path(out), earlier_validation)
        destination.refuse_conflicts(["validation.md", "validation.csv"])
    comparisons = []
    for case in cases:
        progress(f"Verifying {case.name}", None)
        comparisons += _verify_case(case)
    if destination is not None:
        _write(comparisons, destination)
    return comparisons


def as_markdown(comparisons: Sequence[Verified]) -> str:
    """The comparisons as Markdown, with a heading and a table for each kind of reference."""
    lines = []
    for kind, heading in _HEADING_BY_KIND.items():
        of_this_kind = [comparison for comparison in comparisons if comparison.kind == kind]
        if of_this_kind:
            lines += [f"## {heading}", "", *_markdown_table(of_this_kind), ""]
    return "\n".join(lines)


def _chosen_cases(names: Sequence[str]) -> list[_Case]:
    """No names stand for all cases."""
    text = Path(__file__).with_name("verification.toml").read_text(encoding="utf-8")
    case_by_name = {table["name"]: _Case.model_validate(table) for table in tomllib.loads(text)["case"]}
    for name in names:
        if name not in case_by_name:
            raise InputError(f"no case is named '{name}'; {suggest(name, case_by_name)}", "only")
    return [case_by_name[name] for name in names or case_by_name]


def _verify_case(case: _Case) -> list[Verified]:
    attempt = _attempt(_study_of(case))
    comparisons = []
    for quantity, key, factor, reference in case.rows:
        value = None if attempt.result is None else attempt.result[key]
        comparison = Verified(
            case=case.name,
            quantity=quantity,
            kind=case.kind,
            source=case.source,
            reference=reference,
            within=case.within,
            ours=value * factor if value else value,
            fault=attempt.fault,
            skipped=attempt.skipped,
        )
        comparisons.append(comparison)
    return comparisons


def _study_of(case: _Case) -> Study:
    study = Study.load(case.study) if isinstance(case.study, str) else Study(case.study)
    removals = dict.fromkeys(case.without, None)
    return study.changed(removals | case.changes)


def _attempt(study: Study) -> _Attempt:
    """Run a study. A collapse analysis is skipped where OpenSees is missing."""
    if "collapse" in study.stages:
        try:
            opensees_version()
        except BoxgirderError as error:
            return _Attempt(None, fault=one_line(error), skipped=True)
    try:
        return _Attempt(run(study, cache=False))
    except BoxgirderError as error:
        return _Attempt(None, fault=one_line(error))


def _write(comparisons: Sequence[Verified], destination: Destination) -> None:
    columns = {
        "kind": [comparison.kind for comparison in comparisons],
        "case": [comparison.case for comparison in comparisons],
        "quantity": [comparison.quantity for comparison in comparisons],
        "source": [comparison.source for comparison in comparisons],
        "reference": [comparison.reference for comparison in comparisons],
        "ours": [comparison.ours for comparison in comparisons],
        "deviation": [comparison.deviation for comparison in comparisons],
        "within": [comparison.within for comparison in comparisons],
        "passed": [comparison.passed for comparison in comparisons],
        "fault": [comparison.fault for comparison in comparisons],
    }
    page = f"# Validation of boxgirder {version('boxgirder')}\n\n{as_markdown(comparisons)}"
    with destination.staged() as folder:
        write_csv(folder / "validation.csv", columns)
        (folder / "validation.md").write_text(page, encoding="utf-8")
        seal_validation(folder)


def _markdown_table(comparisons: Sequence[Verified]) -> list[str]:
    """The lines of one table. A case and its source are named only in the case's first row."""
    lines = [
        "| Case and source | Quantity | Reference | Ours | Deviation, % | Allowed, % |",
        "|---|---|---|---|---|---|",
    ]
    previous_case = ""
    for comparison in comparisons:
        case_cell = "" if comparison.case == previous_case else f"`{comparison.case}`: {comparison.source}"
        cells = [case_cell, *_markdown_cells(comparison)]
        lines.append(f"| {' | '.join(cells)} |")
        previous_case = comparison.case
    return lines


def _markdown_cells(comparison: Verified) -> list[str]:
    """The quantity, the reference, our value, its deviation, and the deviation that is allowed."""
    if comparison.deviation is None:
        ours = "none"
        deviation = comparison.fault
    else:
        ours = f"{comparison.ours:.4g}"
        percent = round(100 * comparison.deviation, 1)
        deviation = f"{percent:+.1f}" if percent else "0.0"
    allowed = f"{100 * comparison.within:g}"
    if not comparison.passed:
        allowed += ", NOT MET"
    return [comparison.quantity, f"{comparison.reference:g}", ours, deviation, allowed]
