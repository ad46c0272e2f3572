"""Where each plate and each panel lies, for the report's first page and its 3D view."""

from collections.abc import Sequence

from ....core import Check
from ...stage.places import CheckedPlace
from .records import Outcome


def checked_places(outcome: Outcome, worst_checks: Sequence[Check]) -> list[CheckedPlace]:
    """A place for each row. The first rows have the `worst_checks`, and the others write their working when asked."""
    places = []
    for index, row in enumerate(outcome.rows):
        check = worst_checks[index] if index < len(worst_checks) else row.make_check
        places.append(
            CheckedPlace(
                check=check,
                point=row.point,
                elements=row.elements,
                field="utilisation",
                case=row.case,
                is_screening=row.is_too_coarse,
            )
        )
    return places
