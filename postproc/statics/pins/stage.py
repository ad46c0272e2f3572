"""What is reported of the pins that loads act through."""

from typing import Any

from ...stage.interface import Analysis, Findings
from .chapter import chapter


class Pins:
    """The pressure under each pin that a load acts through."""

    after = ("reactions",)

    def run(self, analysis: Analysis) -> Findings:
        """results.json lists the pins by load case."""
        loads = analysis.model.placed.loads
        pins_by_case: dict[str, list[Any]] = {}
        for placed in loads:
            if pin := placed.pin:
                entry = {"at": pin.centre, "force": pin.force, "contact": placed.load.contact, "pressure": pin.pressure}
                pins_by_case.setdefault(placed.load.case, []).append(entry)
        if not (analysis.cases and pins_by_case):
            return Findings()
        return Findings({"pins": pins_by_case}, chapters=[chapter(loads)])
