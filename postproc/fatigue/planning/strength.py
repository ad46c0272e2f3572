"""A detail's S-N curve: from its category, or under the Eurocode from its type and its dimensions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ....core import InputError, Step
from ...codes import DesignCode, FatigueCurve
from ...codes.eurocode.categories import SIZE_EFFECT_FROM, Dimensions, Entry, adjusted_category, eccentricity_factor
from ...codes.lookup import curve_of
from ..tables import Detail


class DetailStrength(NamedTuple):
    """A detail's curve, with the lines of working that lead to it."""

    curve: FatigueCurve
    steps: list[Step]


def strength_of(
    detail: Detail, code: DesignCode, entry: Entry | None, thicknesses: Sequence[float], *, warnings: list[str]
) -> DetailStrength:
    """The curve that the code gives a detail.

    Args:
        detail: Its table.
        code: Its design code.
        entry: The entry of its `type` in the Eurocode's catalogue, if it has one.
        thicknesses: Those of the plates that its probes are read on, in mm.
        warnings: Any doubt is added to these.
    """
    if detail.is_eurocode:
        return _by_the_eurocode(detail, code, entry, thicknesses, warnings=warnings)
    assert detail.category
    curve = curve_of(code, detail.category, detail.curve or "direct")
    if isinstance(detail.category, str):
        label = f"Strength of category {detail.category} at two million cycles"
    else:
        label = "Strength at two million cycles"
        if curve.kind == "direct":
            _warn_of_an_odd_category(detail.category, code, warnings)
    return DetailStrength(curve, [Step(label, curve.category, "MPa", code.edition)])


def _warn_of_an_odd_category(category: float, code: DesignCode, warnings: list[str]) -> None:
    if category not in code.categories:
        warnings.append(f"has the category {category:g}, which is not a category of {code.clauses.standard}")


def _by_the_eurocode(
    detail: Detail, code: DesignCode, entry: Entry | None, thicknesses: Sequence[float], *, warnings: list[str]
) -> DetailStrength:
    """The curve after any gain from grinding, and any loss from the size effect and from eccentricity."""
    if entry is None:
        # A category that is given stands for a plain detail, whose toe may be ground if it has a weld.
        entry = Entry(title="", rows=(), source="", curve=detail.curve or "direct", toe=detail.welded is not False)
    elif detail.curve not in (None, entry.curve):
        raise InputError(
            f"must be '{entry.curve}' for a detail of type {detail.type}. Leave it out, because the type gives the "
            "curve",
            "curve",
        )
    category = detail.category or _tabulated_category(detail, entry, thicknesses, warnings)
    if entry.curve == "direct":
        _warn_of_an_odd_category(category, code, warnings)
    steps = []
    if detail.type:
        steps.append(Step(f"Category of detail {detail.type}", category, "MPa", f"{entry.title} ({entry.source})"))

    has_size_effect = entry.size if detail.size_effect is None else detail.size_effect
    thickness = detail.thickness or max(thicknesses, default=None)
    thinnest = min(thicknesses, default=0)
    if has_size_effect and thickness and thinnest > max(thickness, SIZE_EFFECT_FROM):
        warnings.append(
            f"is read on {thinnest:g} mm of plate, so the size effect uses that thickness and not the given "
            f"{thickness:g} mm"
        )
        thickness = thinnest
    if detail.eccentricity is not None and not entry.eccentric:
        raise InputError(
            'applies only to a thickness step, type = "8.3/17". For any other detail, allow for the eccentricity with '
            "`scf`",
            "eccentricity",
        )
    adjusted = adjusted_category(
        category, entry, ground=detail.ground, size_effect=has_size_effect, thickness=thickness
    )
    category = adjusted.category
    steps += adjusted.steps
    if detail.eccentricity:
        factor_step = eccentricity_factor(detail.eccentricity, thickness, detail.other_thickness)
        steps.append(factor_step)
        category *= factor_step.value
    return DetailStrength(curve_of(code, category, entry.curve), steps)


def _tabulated_category(detail: Detail, entry: Entry, thicknesses: Sequence[float], warnings: list[str]) -> float:
    """The category that the catalogue gives for the detail's dimensions.

    Where it depends on the thickness of the plate that is read, it follows that plate, so it stays right in a sweep.
    A thickness that the study gives can only lower it.
    """
    dimensions = Dimensions(detail.length, detail.thickness, detail.angle, detail.other_thickness)
    if not (entry.own_thickness and thicknesses):
        return entry.category(dimensions)
    if detail.thickness is None:
        return min(entry.category(replace(dimensions, thickness=thickness)) for thickness in thicknesses)
    thinnest = min(thicknesses)
    as_given = entry.category(dimensions)
    of_the_plate = entry.category(replace(dimensions, thickness=thinnest))
    if of_the_plate < as_given:
        warnings.append(
            f"is read on {thinnest:g} mm of plate, so the category is for that thickness and not for the given "
            f"{detail.thickness:g} mm"
        )
    return min(as_given, of_the_plate)
