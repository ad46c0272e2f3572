import pytest
from pydantic import TypeAdapter

from boxgirder.core import _units as units


@pytest.mark.parametrize(
    ("kind", "given", "expected"),
    [
        (units.Length, 12, 12),
        (units.Length, "3.75 m", 3750),
        (units.Length, "0.51m", 510),
        (units.Length, "-2 in", -50.8),
        (units.Length, "17", 17),
        (units.Force, "120 kN", 120e3),
        (units.Force, "1.5e-1 MN", 150e3),
        (units.Moment, "2 kNm", 2e6),
        (units.Moment, "2 kN m", 2e6),
        (units.Moment, "2 Nm", 2e3),
        (units.Moment, "2 MN*m", 2e9),
        (units.Stress, "210 GPa", 210e3),
        (units.Stress, "5 N/mm2", 5),
        (units.Stress, "5 N/mm²", 5),
        (units.Stress, "937.5 kN/m^2", 0.9375),
        (units.Density, "7.85 t/m3", 7850),
        (units.Angle, "1 rad", 57.29577951),
        (units.Angle, "15°", 15),
        (units.Number, "2 %", 0.02),
        (units.Stiffness, "1 kN/m", 1),
        (units.RotationalStiffness, "1 kNm/rad", 1e6),
        (units.Years, "100 years", 100),
    ],
)
def test_quantities_come_in_base_units(kind, given, expected):
    assert TypeAdapter(kind).validate_python(given) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("kind", "given", "message"),
    [
        (units.Length, "120 kN", "wrong unit"),
        (units.Force, "12 t", "wrong unit"),
        (units.Number, "12 deg", "wrong unit"),
        (units.Angle, "2 %", "wrong unit"),
        (units.Length, "3,75 m", "decimals with a point"),
        (units.Length, "3 750 mm", "no thousands separator"),
        (units.Length, "3 blorps", "unknown unit"),
        (units.Length, "m", "cannot read"),
        (units.Length, "9**9**9 m", "cannot read"),
        (units.Length, "1e999 m", "finite"),
        (units.Length, float("nan"), "finite"),
        (units.Length, 10**400, "finite"),
        (units.Length, True, "must be a length"),
    ],
)
def test_doubtful_quantities_are_refused(kind, given, message):
    with pytest.raises(ValueError, match=message):
        TypeAdapter(kind).validate_python(given)
