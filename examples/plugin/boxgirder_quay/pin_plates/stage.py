"""`[[pin_plate]]`: plates that a pin bears on, under given forces."""

from typing import Annotated

from boxgirder.core import NamedOnce
from boxgirder.postproc.stage import Analysis, Findings, Plan, Setup
from boxgirder.postproc.uls import basis_of

from .checks import CheckedPinPlate, check_pin_plate
from .not_checked import OF_PIN_PLATES
from .tables import PinPlate


class PinPlates:
    """Checks a plate that a pin bears on, by EN 1993-1-8."""

    table = Annotated[tuple[PinPlate, ...], NamedOnce]
    after = ("design",)
    needs_model = False

    def plan(self, table: tuple[PinPlate, ...], setup: Setup) -> Plan:
        """The forces are given, so the checks are made here already."""
        basis = basis_of(setup)
        return Plan({plate.name: check_pin_plate(plate, basis) for plate in table}, meshless=bool(table))

    def run(self, data: dict[str, CheckedPinPlate], analysis: Analysis) -> Findings:
        """The report prints the working of each check."""
        return Findings(
            results={"pin_plates": {name: _entry(plate) for name, plate in data.items()}},
            checks=tuple(check for plate in data.values() for check in plate.checks),
            not_checked=OF_PIN_PLATES if data else (),
        )


def _entry(plate: CheckedPinPlate) -> dict[str, float]:
    return {
        "least_end": plate.least_end,
        "least_side": plate.least_side,
        "bearing_resistance": plate.bearing_resistance,
        "utilisation": max(check.utilisation for check in plate.checks),
    }
