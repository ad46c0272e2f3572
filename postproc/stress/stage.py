"""Stress fields of the static cases, for the VTU file and the report."""

from ..stage.interface import Analysis, Findings
from .chapter import stress_chapter
from .results import cell_fields, face_fields, field_style, peak_entries


class StressFields:
    """The stresses in every element, for the cases that the study shows."""

    after = ("members",)

    def run(self, analysis: Analysis) -> Findings:
        """Recover the stresses. A model with no shells, or a study that shows no case, gets no findings."""
        if not analysis.cases:
            return Findings()
        analysis.progress("Recovering stresses", None)
        if not analysis.shown_cases or not analysis.mesh.element_count:
            return Findings()

        fields = face_fields(analysis)
        stresses_by_name = cell_fields(fields)
        return Findings(
            results={"cases": peak_entries(fields)},
            cell_fields=stresses_by_name,
            field_styles={name: field_style(name) for name in stresses_by_name},
            chapters=[stress_chapter(analysis.mesh, fields)],
        )
