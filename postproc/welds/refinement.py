"""The second run, which checks the scan's worst places on a finer mesh, and what the scan takes over from it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...core import Check, CodeSource, InputError
from ...geometry import Structure
from ..stage.blocks import Chapter, Working
from ..stage.interface import Analysis, Rerun
from ..stage.places import CheckedPlace
from .code_sources import with_scan_category
from .places import Refined
from .refined_study import direct_detail_name, refined_study, shear_detail_name
from .scan import Scan
from .tables import ScanTable

# The advice at the end of a warning on how to mend a probe. It is of no use for a probe that the user did not write.
_ADVICE = re.compile(
    r"(?<=.)[;:] (?:give|move|set|check|unless)\b[^;]*$"  # as a last clause
    r"|\. (?:Add|Check|Give|Move|Set|Use|To|If there is a weld)\b.*$"  # as a sentence
)


@dataclass(frozen=True, eq=False)
class SecondRun:
    """What the second run adds to the scan's findings. If there was no such run, it has at most a warning.

    Attributes:
        places: What it gives at each refined place, with the scan's worst place first.
        checks: Those of its details.
        warnings: Why any attempt failed, and then the warnings of its probes and details.
        chapters: Those of its probes and details.
        checked_places: Where each of its checks was made.
        files: By a file's name, the function that writes it.
    """

    places: Sequence[Refined] = ()
    checks: Sequence[Check] = ()
    warnings: Sequence[str] = ()
    chapters: Sequence[Chapter] = ()
    checked_places: Sequence[CheckedPlace] = ()
    files: Mapping[str, Callable[[Path], None]] = field(default_factory=dict)


def refine_worst_places(scan: Scan, table: ScanTable, structure: Structure, analysis: Analysis) -> SecondRun:
    """Run the study again, with probes and details at as many of the scan's worst places as `table.refine` says.

    If that is refused, the places are tried again as plain points. If that is refused too, the scan still stands, and
    the result has only a warning.
    """
    if not table.refine:
        return SecondRun()

    sources_by_detail = {}

    def run_again(as_points: bool) -> Rerun:
        study = refined_study(scan, table, structure, as_points=as_points)
        sources_by_detail.update(study.sources_by_detail)
        return analysis.run_again(("design", "traffic"), study.changes)

    rerun = None
    warnings = []
    try:
        rerun = run_again(as_points=False)
    except InputError as error:
        warnings.append(
            f"the scan's worst places are refined with point probes, because hot-spot probes could not be used: {error}"
        )
    if rerun is None:
        try:
            rerun = run_again(as_points=True)
        except InputError as error:
            return SecondRun(warnings=[f"the scan's worst places could not be refined: {error}"])
    second_run = _taken_from(rerun, place_count=min(table.refine, len(scan.worst_points)), earlier_warnings=warnings)
    return _with_scan_categories(second_run, sources_by_detail)


def _with_scan_categories(run: SecondRun, sources_by_detail: Mapping[str, Sequence[CodeSource]]) -> SecondRun:
    """Give each check the true source of its category. Chapters and places must hold those very checks."""
    check_by_name = {check.name: with_scan_category(check, sources_by_detail) for check in run.checks}
    chapters = []
    for chapter in run.chapters:
        blocks = [
            replace(block, check=check_by_name[block.check.name]) if isinstance(block, Working) else block
            for block in chapter.blocks
        ]
        chapters.append(replace(chapter, blocks=tuple(blocks)))
    checked_places = [replace(place, check=check_by_name[place.working().name]) for place in run.checked_places]
    return replace(run, checks=list(check_by_name.values()), chapters=chapters, checked_places=checked_places)


def _taken_from(rerun: Rerun, place_count: int, earlier_warnings: Sequence[str]) -> SecondRun:
    """Only the findings of the probes and the details are taken. The first run has given all the others."""
    checks: list[Check] = []
    warnings = list(earlier_warnings)
    chapters: list[Chapter] = []
    checked_places: list[CheckedPlace] = []
    files = {}
    for findings in rerun.findings:
        if "probes" in findings.results or "details" in findings.results:
            checks += findings.checks
            warnings += [_ADVICE.sub("", warning) for warning in findings.warnings]
            chapters += findings.chapters
            checked_places += findings.places
            files |= {f"weld-{name}": write for name, write in findings.files.items()}
    places = [_refined_place(rerun, rank) for rank in range(1, place_count + 1)]
    return SecondRun(
        places=places, checks=checks, warnings=warnings, chapters=chapters, checked_places=checked_places, files=files
    )


def _refined_place(rerun: Rerun, rank: int) -> Refined:
    """A place has a detail for its direct stress, and may have one for shear. The larger utilisation governs."""
    details = rerun["details"]
    names = [name for name in (direct_detail_name(rank), shear_detail_name(rank)) if name in details]
    governing_name = max(names, key=lambda name: details[name]["utilisation"])
    probe = rerun["probes"][governing_name]
    return Refined(details[governing_name], probe_kind=probe["kind"], range_by_model=probe["effective_range"])
