"""What a transverse stiffener puts into results.json."""

from .second_order import CheckedTee, LoadedTee


def results_entry(tee: LoadedTee, checked: CheckedTee) -> dict[str, float | None]:
    """The entry of results.json. A tee with no equilibrium has no deflection, load, moment or stress."""
    bending = checked.bending
    return {
        "inertia": checked.inertia,
        "force": tee.plate_force.value,
        "critical_stress": tee.critical_stress.value,
        "limit": checked.flange_limit,
        "deflection": bending.deflection if bending else None,
        "load": bending.load if bending else None,
        "moment": bending.moment if bending else None,
        "stress": bending.flange_stress if bending else None,
        "utilisation": max(check.utilisation for check in checked.checks),
    }
