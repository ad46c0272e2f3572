import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boxgirder.core import InputError
from boxgirder.postproc.fatigue import SNCurve, damage_check, unlimited_life_check


@pytest.mark.parametrize(
    ("category", "limit", "cut_off"), [(36, 26.5, 14.6), (71, 52.3, 28.7), (80, 58.9, 32.4), (112, 82.5, 45.3)]
)
def test_limits_are_those_of_ps0080(category, limit, cut_off):
    curve = SNCurve(category)
    assert (curve.fatigue_limit, curve.cut_off) == pytest.approx((limit, cut_off), abs=0.05)


def test_curve_passes_through_its_defining_points():
    curve = SNCurve(80)
    ranges = [160, 80, curve.fatigue_limit, curve.fatigue_limit / 1.5, curve.cut_off * (1 + 1e-12), curve.cut_off, 0]
    assert curve.endurance(ranges) == pytest.approx([2.5e5, 2e6, 5e6, 5e6 * 1.5**5, 1e8, np.inf, np.inf])


def test_unlimited_life_of_ps0080_section_9_1_2_4():
    check = unlimited_life_check("A", 1.4 * 1.056 + 1.0 + 27.4, SNCurve(71), gamma_mf=1.15)
    assert check.utilisation == pytest.approx(0.656, abs=1.5e-3)
    assert check.passed
    assert not unlimited_life_check("A", 46, SNCurve(71), gamma_mf=1.15).passed


@pytest.mark.parametrize(("category", "printed"), [(56, 5.35e-3), (80, 8.98e-4)])
def test_temperature_damage_of_ps0080_section_3_1(category, printed):
    check = damage_check("T", 25, 73000, SNCurve(category), gamma_mf=1.35)
    assert check.utilisation == pytest.approx(printed, rel=5e-3)


def test_working_adds_up_to_the_damage():
    check = damage_check("D", np.linspace(10, 90, 30), 1e5, SNCurve(71), gamma_mf=1.15, limit=0.95)
    parts = [step.value for step in check.steps if step.label.startswith("Damage of")]
    assert sum(parts) / 0.95 == pytest.approx(check.utilisation)


def test_a_range_beside_the_cut_off_is_pointed_out():
    assert "damage jumps" in damage_check("D", 39.1, 4e8, SNCurve(112), gamma_mf=1.15).notes[0]
    assert not damage_check("D", 30, 4e8, SNCurve(112), gamma_mf=1.15).notes


@given(st.floats(0, 500), st.floats(0, 100))
def test_damage_never_falls_as_stress_rises(stress, more):
    assert SNCurve(71).damage(stress + more, 1e6) >= SNCurve(71).damage(stress, 1e6)


@pytest.mark.parametrize("bad", [-1, np.nan, np.inf])
def test_bad_numbers_are_refused(bad):
    for call in (
        lambda: SNCurve(bad),
        lambda: SNCurve(71).damage(bad, 1),
        lambda: SNCurve(71).damage(50, bad),
        lambda: unlimited_life_check("", bad, SNCurve(71), gamma_mf=1),
        lambda: damage_check("", 50, 1, SNCurve(71), gamma_mf=bad),
    ):
        with pytest.raises(InputError):
            call()
