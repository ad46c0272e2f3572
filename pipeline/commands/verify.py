"""`verify`: the validation cases of verification.toml, run on this machine."""

import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias

from ...core import BoxgirderError, InputError, Table
from ...core.errors import one_line, suggest
from ...core.progress import Progress, silent
from ...solvers.opensees.solver import opensees_version
from ..results.output import write_csv
from ..runner.runner import run
from ..study.study import Study
from ..writing.destination import Destination
from ..writing.ownership import earlier_validation, seal_validation

ReferenceKind: TypeAlias = Literal["closed form", "published", "other program", "comparison"]
_KINDS: dict[ReferenceKind, str] = {
    "closed form": "Closed forms",
    "published": "Published values, of problems that are fully given",
    "other program": "Values of other programs, on the same model",
    "comparison": "Mere comparisons: printed values of structures that are partly assumed here",
}


class _Case(Table):
    name: str
    kind: ReferenceKind
    source: str
    within: float
    study: str | dict[str, Any]
    changes: dict[str, Any] = {}
    without: tuple[str, ...] = ()
    rows: tuple[tuple[str, str, float, float], ...]  # a quantity, its result key, a factor on that, and the reference


@dataclass(frozen=True)
class Verified:
    case: str
    quantity: str
    kind: ReferenceKind
    source: str
    reference: float
    within: float  # the deviation that is allowed
    ours: float | None
    fault: str = ""  # why there is no value
    skipped: bool = False

    @property
    def deviation(self) -> float | None:
        return None if self.ours is None else self.ours / self.reference - 1

    @property
    def passed(self) -> bool:
        return self.skipped or (self.deviation is not None and abs(self.deviation) <= self.within)


def verify(
    out: str | PathLike[str] | None = None, *, only: Sequence[str] = (), progress: Progress | None = None
) -> list[Verified]:
    """Run the validation cases, or `only` some, with no cache. With `out`, write validation.md and .csv there."""
    listed = tomllib.loads(Path(__file__).with_name("verification.toml").read_text(encoding="utf-8"))["case"]
    cases, found = {own["name"]: _Case.model_validate(own) for own in listed}, []
    for name in only:
        if name not in cases:
            raise InputError(f"no case is named '{name}'; {suggest(name, cases)}", "only")
    destination = None if out is None else Destination(Path(out), earlier_validation)
    if destination:
        destination.refuse_conflicts(["validation.md", "validation.csv"])
    for name in only or cases:
        (progress or silent)(f"Verifying {name}", None)
        found += _rows(cases[name])
    if destination:
        with destination.staged() as folder:
            keys = ("kind", "case", "quantity", "source", "reference", "ours", "deviation", "within", "passed", "fault")
            write_csv(folder / "validation.csv", {key: [getattr(own, key) for own in found] for key in keys})
            head = f"# Validation of boxgirder {version('boxgirder')}\n\n"
            (folder / "validation.md").write_text(head + as_markdown(found), encoding="utf-8")
            seal_validation(folder)
    return found


def _rows(case: _Case) -> Iterator[Verified]:
    study = Study.load(case.study) if isinstance(case.study, str) else Study(case.study)
    study, result, fault, skipped = study.changed(dict.fromkeys(case.without) | case.changes), None, "", False
    try:
        if "collapse" in study.stages:
            skipped = True  # if there is no OpenSees
            opensees_version()
            skipped = False
        result = run(study, cache=False)
    except BoxgirderError as error:
        fault = one_line(error)
    for quantity, key, factor, reference in case.rows:
        value = result[key] if result else None
        yield Verified(
            case.name,
            quantity,
            case.kind,
            case.source,
            reference,
            case.within,
            value and value * factor,
            fault,
            skipped,
        )


def as_markdown(found: Sequence[Verified]) -> str:
    lines = []
    for kind, title in _KINDS.items():
        rows, last = [own for own in found if own.kind == kind], ""
        lines += [
            f"## {title}",
            "",
            "| Case and source | Quantity | Reference | Ours | Deviation, % | Allowed, % |",
            "|---|---|---|---|---|---|",
        ] * bool(rows)
        for own in rows:
            ours = (
                f"{own.ours:.4g} | {round(100 * (own.deviation or 0), 1) + 0:+.1f}"
                if own.ours is not None
                else f"none | {own.fault}"
            )
            head, last = f"`{own.case}`: {own.source}" * (own.case != last), own.case
            lines.append(
                f"| {head} | {own.quantity} | {own.reference:g} | {ours} | "
                f"{100 * own.within:g}{', NOT MET' * (not own.passed)} |"
            )
        lines += [""] * bool(rows)
    return "\n".join(lines)
