"""The checks of whole members: a strut, and the limit on deflection."""

from ....core import Check, InputError, Step
from ....core.errors import suggest
from . import sources
from .buckling import E_STEEL, IMPERFECTIONS, column_reduction, column_stress
from .strengths import refuse_unless_positive

# The largest L / i that suits a main member: PS0157 section 7.2.4.
_SLENDEREST = 200.0
# EN 1990:2002+A1:2005, A2.4.4.2.3: a railway bridge may deflect by its span over this.
_RAILWAY_DIVISOR = 600.0


def strut_check(
    name: str,
    force: float,
    *,
    area: float,
    inertia: float,
    length: float,
    fy: float,
    curve: str = "c",
    effective_area: float | None = None,
    gamma_m1: float = 1.1,
    youngs_modulus: float = E_STEEL,
) -> Check:
    """Check a strut for flexural buckling: EN 1993-1-1:2005, 6.3.1.

    Args:
        name: The name of the check.
        force: The compression NEd in N, given as positive.
        area: The gross area in mm².
        inertia: The second moment of area in mm⁴.
        length: The buckling length in mm.
        fy: The yield strength in MPa.
        curve: The buckling curve: "a0", "a", "b", "c" or "d".
        effective_area: In mm², for a section of class 4. It is the gross area, if not given.
        gamma_m1: The partial factor γM1.
        youngs_modulus: In MPa.
    """
    refuse_unless_positive(
        area=area, inertia=inertia, length=length, fy=fy, effective_area=effective_area, gamma_m1=gamma_m1
    )
    if not force >= 0:
        raise InputError("is the size of the compression, and cannot be negative", "force")
    if curve not in IMPERFECTIONS:
        raise InputError(f"cannot be '{curve}'; {suggest(curve, IMPERFECTIONS)}", "curve")
    effective_area = effective_area or area
    if effective_area > area:
        raise InputError("cannot be more than the gross area", "effective_area")

    critical_force = area * float(column_stress(area, inertia, length, youngs_modulus))
    slenderness = (effective_area * fy / critical_force) ** 0.5
    reduction = float(column_reduction(slenderness, IMPERFECTIONS[curve]))
    resistance = reduction * effective_area * fy / gamma_m1
    utilisation = force / resistance
    steps = (
        Step("Compression NEd", force / 1e3, "kN"),
        Step("Area A", area, "mm²"),
        Step("Effective area Aeff", effective_area, "mm²"),
        Step("Second moment I", inertia, "mm⁴"),
        Step("Buckling length L", length, "mm"),
        Step("Yield strength fy", fy, "MPa"),
        Step("Critical force Ncr", critical_force / 1e3, "kN", f"π² × {youngs_modulus:g} × I / L²"),
        Step("Slenderness λ", slenderness, "", "√(Aeff fy / Ncr)"),
        Step("Reduction χ", reduction, "", f"buckling curve {curve}, α = {IMPERFECTIONS[curve]}"),
        Step("Resistance Nb,Rd", resistance / 1e3, "kN", f"χ Aeff fy / {gamma_m1:g}"),
        Step("Utilisation", utilisation, "", "NEd / Nb,Rd"),
    )
    notes = _notes_on_slenderness(length, radius_of_gyration=(inertia / area) ** 0.5)
    return Check(
        name=name,
        clause="EN 1993-1-1, 6.3.1",
        utilisation=utilisation,
        steps=steps,
        notes=notes,
        sources=(sources.STRUT_RESISTANCE, sources.BUCKLING_CURVES),
    )


def _notes_on_slenderness(length: float, radius_of_gyration: float) -> tuple[str, ...]:
    ratio = length / radius_of_gyration
    if ratio > _SLENDEREST:
        return (f"L / i is {ratio:.0f}, which is more than the limit of {_SLENDEREST:g} for a main member",)
    return ()


def deflection_check(name: str, deflection: float, *, span: float, divisor: float = _RAILWAY_DIVISOR) -> Check:
    """Check a deflection, up or down, against span / divisor: EN 1990:2002+A1:2005, A2.4.4.2.3.

    Args:
        name: The name of the check.
        deflection: In mm.
        span: In mm.
        divisor: The default is that of a railway bridge.
    """
    refuse_unless_positive(span=span, divisor=divisor)
    limit = span / divisor
    utilisation = abs(deflection) / limit
    steps = (
        Step("Deflection", abs(deflection), "mm"),
        Step("Limit", limit, "mm", f"span / {divisor:g} = {span:g} / {divisor:g}"),
        Step("Utilisation", utilisation, "", "deflection / limit"),
    )
    source = sources.DEFLECTION_LIMIT if divisor == _RAILWAY_DIVISOR else sources.GIVEN_DEFLECTION_LIMIT
    return Check(name, "EN 1990, A2.4.4.2.3", utilisation, steps, sources=(source,))
