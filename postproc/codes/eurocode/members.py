"""Struts, and the limit on deflection."""

from ....core import Check, InputError, Step
from ....core.errors import suggest
from .buckling import E_STEEL, IMPERFECTIONS, column_reduction, column_stress
from .strengths import refuse_unless_positive

# PS0157 section 7.2.4, for a main member.
SLENDEREST = 200.0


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
    """Flexural buckling under a compression `force`, given as positive. `length` is the buckling length."""
    refuse_unless_positive(
        area=area, inertia=inertia, length=length, fy=fy, effective_area=effective_area, gamma_m1=gamma_m1
    )
    if not force >= 0:
        raise InputError("is the size of the compression, and cannot be negative", "force")
    if curve not in IMPERFECTIONS:
        raise InputError(f"cannot be '{curve}'; {suggest(curve, IMPERFECTIONS)}", "curve")
    if (carrying := effective_area or area) > area:
        raise InputError("cannot be more than the area", "effective_area")
    critical = area * float(column_stress(area, inertia, length, youngs_modulus))
    slenderness, ratio = (carrying * fy / critical) ** 0.5, length / (inertia / area) ** 0.5
    chi = float(column_reduction(slenderness, IMPERFECTIONS[curve]))
    resistance = chi * carrying * fy / gamma_m1
    steps = (
        Step("Compression NEd", force / 1e3, "kN"),
        Step("Area A", area, "mm²"),
        Step("Effective area Aeff", carrying, "mm²"),
        Step("Second moment I", inertia, "mm⁴"),
        Step("Buckling length L", length, "mm"),
        Step("Yield strength fy", fy, "MPa"),
        Step("Critical force Ncr", critical / 1e3, "kN", f"π² × {youngs_modulus:g} × I / L²"),
        Step("Slenderness λ", slenderness, "", "√(Aeff fy / Ncr)"),
        Step("Reduction χ", chi, "", f"curve {curve}, α = {IMPERFECTIONS[curve]}"),
        Step("Resistance Nb,Rd", resistance / 1e3, "kN", f"χ Aeff fy / {gamma_m1:g}"),
        Step("Utilisation", force / resistance, "", "NEd / Nb,Rd"),
    )
    notes = (f"L / i is {ratio:.0f}, beyond the {SLENDEREST:g} that suits a main member",) * (ratio > SLENDEREST)
    return Check(name, "EN 1993-1-1, 6.3.1", force / resistance, steps, notes)


def deflection_check(name: str, deflection: float, *, span: float, divisor: float = 600.0) -> Check:
    """Against span / divisor, up or down. The default is that of a railway bridge."""
    refuse_unless_positive(span=span, divisor=divisor)
    limit = span / divisor
    steps = (
        Step("Deflection", abs(deflection), "mm"),
        Step("Limit", limit, "mm", f"{span:g} / {divisor:g}"),
        Step("Utilisation", abs(deflection) / limit, "", "deflection / limit"),
    )
    return Check(name, "EN 1990, A2.4.4.2.3", abs(deflection) / limit, steps)
