"""All the checks of one detail. Each is made at the spot where it is worst."""

from collections.abc import Sequence
from dataclasses import replace

from ....core import Check, Step
from ...codes.sources import with_sources
from ..damage import damage_of, severity
from ..records import PlannedDetail
from ..spots import Spot
from .code_sources import strength_sources
from .damage_sum import check_damage_sum, check_spectrum_alone, count_traffic
from .lambda_method import check_by_lambda
from .range_limit import with_range_limit
from .records import ALONE, LambdaMethod, TrafficDamage, UnlimitedLife, Verdict
from .solved_model import SolvedModel
from .unlimited_life import check_unlimited_life


def verdict_of(planned: PlannedDetail, model: SolvedModel) -> Verdict:
    """Make every check that was planned for a detail, except the one that needs another detail's shear."""
    spots = model.spots_of(planned)
    unlimited_life = None
    if planned.checks_unlimited_life:
        unlimited_life = max((check_unlimited_life(spot) for spot in spots), key=_rounded_utilisation)
    lambda_method = None
    if planned.table.equivalent:
        lambda_method = max((check_by_lambda(spot) for spot in spots), key=_rounded_utilisation)
    traffic = None
    if planned.sums_traffic_damage:
        traffic = max((count_traffic(spot) for spot in spots), key=lambda candidate: severity(candidate.events))

    spectra = [model.event_of_spectrum(planned, spectrum) for spectrum in planned.spectra]
    names_alone = {spectrum.table.name for spectrum in planned.spectra if spectrum.table.alone}
    summed_spectra = [spectrum for spectrum in spectra if spectrum.label not in names_alone]
    spectra_alone = [spectrum for spectrum in spectra if spectrum.label in names_alone]
    damage_sum = None
    if traffic or summed_spectra:
        damage_sum = check_damage_sum(planned, traffic, summed_spectra)

    checks = [outcome.check for outcome in (unlimited_life, damage_sum, lambda_method) if outcome]
    checks += [check_spectrum_alone(planned, spectrum) for spectrum in spectra_alone]
    events_by_term = dict(traffic.events_by_term) if traffic else {}
    events_by_term |= {f"spectrum {spectrum.label}": [spectrum] for spectrum in summed_spectra}
    events_by_term |= {spectrum.label + ALONE: [spectrum] for spectrum in spectra_alone}
    verdict = Verdict(
        planned=planned,
        spot=_spot_for_the_report(spots, traffic or lambda_method or unlimited_life),
        checks=[_with_strength_steps(check, planned) for check in checks],
        events_by_term=events_by_term,
        damage_by_spectrum={spectrum.label: damage_of([spectrum]) for spectrum in spectra},
        unlimited_life=unlimited_life,
        damage_sum=damage_sum,
        lambda_method=lambda_method,
    )
    return with_range_limit(verdict) if planned.has_range_limit else verdict


def _rounded_utilisation(outcome: UnlimitedLife | LambdaMethod) -> float:
    """It is rounded, so that of two equal spots the first is taken."""
    return round(outcome.check.utilisation, 9)


def _spot_for_the_report(
    spots: Sequence[Spot], leading_outcome: TrafficDamage | LambdaMethod | UnlimitedLife | None
) -> Spot | None:
    if leading_outcome:
        return leading_outcome.spot
    return spots[0] if spots else None


def _with_strength_steps(check: Check, planned: PlannedDetail) -> Check:
    """Start a check's working with the lines that lead to the category, and with any relief for compression.

    Its sources start with those of the strength too.
    """
    steps = list(planned.strength_steps)
    if planned.compression < 1:
        permanent = planned.table.permanent
        reason = f"for a detail with no weld, EN 1993-1-9, 7.2.1; the permanent stress is {permanent:g} MPa"
        steps.append(Step("Share of compression that counts", planned.compression, "", reason))
    with_steps = replace(check, steps=(*steps, *check.steps), sources=())
    return with_sources(with_steps, [*strength_sources(planned), *check.sources])
