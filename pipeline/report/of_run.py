"""The report of one run, put together from what its stages have found."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...postproc.stage import Chapter, Findings
from ...solvers import System
from ..study.study import Study
from .page import Page
from .scene import scene_of


def page_of_run(
    *,
    study: Study,
    system: System,
    findings: Sequence[Findings],
    chapters: Sequence[Chapter],
    results: Mapping[str, Any],
) -> Page:
    """All that the report of a run shows. `results` is what results.json holds."""
    point_fields = [field for stage in findings for field in stage.point_fields.items()]
    cell_fields = [field for stage in findings for field in stage.cell_fields.items()]
    field_styles = {name: style for stage in findings for name, style in stage.field_styles.items()}
    not_checked = dict.fromkeys(omission for stage in findings for omission in stage.not_checked)
    return Page(
        title=results["title"],
        version=results["version"],
        input_hash=results["input_hash"],
        versions=results["versions"],
        solver=results.get("solver"),
        study=study,
        chapters=chapters,
        checks=[check for stage in findings for check in stage.checks],
        not_checked=list(not_checked),
        warnings=results["warnings"],
        scene=scene_of(system, point_fields, cell_fields, field_styles),
    )
