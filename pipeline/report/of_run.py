"""The report of one run, put together from what its stages have found."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...postproc.stage import Chapter, Findings
from ...solvers import System
from ..study.study import Study
from .overview import overview_picture, places_by_rank
from .page import Page
from .scene import Cells, Shown, scene_of


def page_of_run(
    *,
    study: Study,
    system: System,
    findings: Sequence[Findings],
    chapters: Sequence[Chapter],
    results: Mapping[str, Any],
) -> Page:
    """All that the report of a run shows. `results` is what results.json holds."""
    checks = [check for stage in findings for check in stage.checks]
    places = [place for stage in findings for place in stage.places]
    shown = Shown(
        by_point={name: values for stage in findings for name, values in stage.point_fields.items()},
        by_cell={name: values for stage in findings for name, values in stage.cell_fields.items()},
        styles={name: style for stage in findings for name, style in stage.field_styles.items()},
        places=places,
        place_by_rank=places_by_rank(checks, places),
    )
    overview = overview_picture(
        system, shown.place_by_rank, has_checks=bool(checks), cell_fields=shown.by_cell, styles=shown.styles
    )
    not_checked = dict.fromkeys(omission for stage in findings for omission in stage.not_checked)
    return Page(
        title=results["title"],
        version=results["version"],
        input_hash=results["input_hash"],
        versions=results["versions"],
        solver=results.get("solver"),
        study=study,
        chapters=chapters,
        checks=checks,
        not_checked=list(not_checked),
        warnings=results["warnings"],
        scene=scene_of(Cells.of(system), shown),
        overview=overview,
    )
