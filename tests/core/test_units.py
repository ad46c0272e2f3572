from itertools import product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from boxgirder.core import units
from boxgirder.core.unit_names import PINT_NAME_BY_SPELLING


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
        (units.Length, 1e299, "too large"),
        (units.Length, True, "must be a length"),
    ],
)
def test_doubtful_quantities_are_refused(kind, given, message):
    with pytest.raises(ValueError, match=message):
        TypeAdapter(kind).validate_python(given)


# Each one's size in mm or N, from its definition.
LENGTHS = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8}
POUND = 0.45359237 * 9.80665
FORCES = {"N": 1, "daN": 10, "kN": 1e3, "MN": 1e6, "kgf": 9.80665, "tonf": 9806.65, "tf": 9806.65}
FORCES |= {"lbf": POUND, "lb": POUND, "kip": 1000 * POUND, "kips": 1000 * POUND}
seeded = settings(derandomize=True, max_examples=300, deadline=None)
numbers = st.floats(1e-6, 1e6) | st.floats(-1e6, -1e-6)


def read(kind, text):
    return TypeAdapter(kind).validate_python(text)


@st.composite
def forces_and_lengths(draw):
    """Their spellings, as they are or in capitals, and their sizes."""
    force, length = draw(st.sampled_from(list(FORCES))), draw(st.sampled_from(list(LENGTHS)))
    assume(force != "tonf" or length not in ("in", "ft"))
    spelt_force = draw(st.sampled_from([force, force.upper(), force[0].upper() + force[1:]]))
    return spelt_force, draw(st.sampled_from([length, length.upper()])), FORCES[force], LENGTHS[length]


@seeded
@given(numbers, forces_and_lengths(), st.sampled_from(["", " ", "-", ".", "*", " * ", "·", "⋅"]))
def test_a_moment_is_its_force_times_its_length_however_they_are_joined(number, drawn, joint):
    force, length, newtons, millimetres = drawn
    moment = read(units.Moment, f"{number!r} {force}{joint}{length}")
    assert moment == pytest.approx(number * newtons * millimetres, rel=1e-10)


@seeded
@given(numbers, forces_and_lengths(), st.sampled_from(["/{}2", "/{}^2", " / {}**2", "/{}²", " {}-2", "·{}⁻²"]))
def test_a_stress_is_its_force_over_its_area_however_the_power_is_written(number, drawn, form):
    force, length, newtons, millimetres = drawn
    text = f"{number!r}\u00a0{force}{form.format(length)}"
    assert read(units.Stress, text) == pytest.approx(number * newtons / millimetres**2, rel=1e-10)
    for other in (units.Force, units.Moment, units.LineForce, units.Number):
        with pytest.raises(ValueError, match="wrong unit"):
            read(other, text)


@pytest.mark.parametrize(("kind", "usual"), [(units.Stress, "MPa"), (units.Force, "MN"), (units.Moment, "MNm")])
def test_no_change_of_letter_case_gives_another_value(kind, usual):
    for letters in product(*zip(usual.lower(), usual.upper(), strict=True)):
        try:
            assert read(kind, "7 " + "".join(letters)) == read(kind, f"7 {usual}")
        except ValueError as error:
            assert f"did you mean '{usual}'" in str(error)


@pytest.mark.parametrize(
    ("kind", "stem", "usual"),
    [(units.Length, "m", "k d c m µ u"), (units.Force, "N", "da k M G"), (units.Stress, "Pa", "h k M G")],
)
def test_a_prefix_that_no_engineer_means_is_refused_with_a_suggestion(kind, stem, usual):
    for prefix in {*"YZEPTGMkhdcmµunpfazy", "da"} - set(usual.split()):
        with pytest.raises(ValueError, match="did you mean"):
            read(kind, f"1 {prefix}{stem}")


@pytest.mark.parametrize(
    ("spellings", "kelvins"),
    [
        ("K,kelvin,Kelvin,°K,degK,C,°C,° C,ºC,℃,degC,deg C,celsius,Celsius,degree_Celsius,degrees Celsius", 1),
        ("degreeC,delta_degC,centigrade", 1),
        ("F,°F,℉,degF,deg F,fahrenheit,Fahrenheit,degree_Fahrenheit,degreeF,delta_degF,degR,rankine", 5 / 9),
    ],
)
def test_a_temperature_is_a_change_however_it_is_spelt(spellings, kelvins):
    for spelling in spellings.split(","):
        assert read(units.TemperatureChange, f"-18 {spelling}") == pytest.approx(-18 * kelvins)
        for form in ("12e-6 /{}", "12e-6 1/{}", "12e-6 {}^-1", "12 µm/m/{}", "12 um/(m*{})", "12 ppm/{}"):
            assert read(units.Expansion, form.format(spelling)) == pytest.approx(12e-6 / kelvins)


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        (units.Stress, "2 Mpa", 2),
        (units.Stress, "2 MPA", 2),
        (units.Stress, "2 KPa", 2e-3),
        (units.Stress, "2 megapascals", 2),
        (units.Stress, "1 ksi", 1000 * POUND / 25.4**2),
        (units.Stress, "1 ksf", 1000 * POUND / 304.8**2),
        (units.Moment, "1 ft-kips", 1000 * POUND * 304.8),
        (units.Moment, "1 kilonewton metre", 1e6),
        (units.Force, "1 kn", 1000),
        (units.Force, "1 short_ton_force", 2000 * POUND),
        (units.Force, "1 long_ton_force", 2240 * POUND),
        (units.WindSpeed, "3600 kn", 1852),
        (units.Speed, "100 mph", 160.9344),
        (units.Density, "7.85 Mg/m3", 7850),
        (units.Density, "1 lb/ft3", 0.45359237 / 0.3048**3),
        (units.RotationalStiffness, "1 kNm/mrad", 1e9),
        (units.Number, "400 µε", 4e-4),
        (units.Number, "2 ‰", 2e-3),
    ],
)
def test_other_spellings(kind, text, expected):
    assert read(kind, text) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        (units.Stress, "1 millipascal", "did you mean 'MPa'"),
        (units.Stress, "1 N/Mm2", "did you mean 'mm'"),
        (units.Stress, "1 %", "wrong unit"),
        (units.Stress, "1 kg/cm2", "kgf and tf"),
        (units.Stress, "1 tonf/in2", "short or long"),
        (units.Stress, "1 kN/m m", "two ways"),
        (units.Force, "1 ton", "short or long"),
        (units.Density, "7.85 ton/m3", "short or long"),
        (units.Density, "7.85 mg/m3", "did you mean 'Mg'"),
        (units.Length, "8 mil", "thousandth of an inch"),
        (units.Length, "10² mm", "unknown unit"),
        (units.Length, "5 ft 6 in", "unknown unit"),
        (units.Length, "1 pc", "unknown unit"),
        (units.Angle, "30 grad", "deg or gon"),
        (units.Angle, "1 rad2", "wrong unit"),
        (units.Number, "2 B", "wrong unit"),
        (units.Number, "2 M", "wrong unit"),
        (units.TemperatureChange, "20 mK", "did you mean K"),
    ],
)
def test_what_pint_alone_would_misread_is_refused(kind, text, message):
    with pytest.raises(ValueError, match=message):
        read(kind, text)


def test_every_listed_unit_is_one_of_pints():
    for spelling in PINT_NAME_BY_SPELLING:
        assert units.unit_factor(f"{spelling}*m/{spelling}", "mm", "a length") == pytest.approx(1000)
