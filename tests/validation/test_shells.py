import numpy as np
import pytest
import shell_cases as cases

WITHIN_TWO_PERCENT = [
    cases.scordelis_lo,
    cases.twisted_in_plane,
    cases.twisted_out_of_plane,
    cases.pinched_cylinder,
    cases.hemisphere,
    cases.raasch_hook,
    cases.nafems_le1,
    cases.plate_deflection,
    cases.plate_stress,
]


@pytest.mark.parametrize("case", WITHIN_TWO_PERCENT)
@pytest.mark.parametrize("triangles", [0, 1])
def test_published_value(case, triangles):
    assert case(32, triangles=triangles) == pytest.approx(1, abs=0.02)


def test_z_section_in_torsion():
    assert cases.nafems_le5(32) == pytest.approx(1, abs=0.04)


def navier(thickness):
    """The double series for the centre of a square plate 1000 wide, with Mindlin's shear term."""
    m, n = np.meshgrid(*[np.arange(1, 2000, 2.0)] * 2)
    terms = (-1) ** ((m + n) / 2 - 1) * 16 / (np.pi**6 * m * n * (m**2 + n**2) ** 2)
    shear = 1 + np.pi**2 * (m**2 + n**2) * (thickness / 1000) ** 2 / (5 * 0.7)
    return 12 * 0.91 * np.sum(terms * shear), 6 * np.pi**2 * np.sum(terms * (m**2 + 0.3 * n**2))


@pytest.mark.parametrize("triangles", [0, 1])
@pytest.mark.parametrize("thickness", [0.1, 100.0])
def test_plate_converges_at_second_order(triangles, thickness):
    counts = np.array([16, 32, 64])
    errors = abs(
        np.array([cases.square_plate(n, thickness, triangles=triangles) for n in counts]) / navier(thickness) - 1
    )
    orders = -np.polyfit(np.log(counts), np.log(errors), 1)[0]
    assert (orders > 1.75).all()
    assert (errors[-1] < 1e-3).all()


def test_membrane_converges_at_second_order():
    coarse, middle, fine = (cases.nafems_le1(n) for n in (8, 16, 32))
    assert np.log2((middle - coarse) / (fine - middle)) > 1.75


def test_distortion_costs_little():
    assert cases.scordelis_lo(32, jitter=0.25, triangles=0.1) == pytest.approx(1, abs=0.02)
    assert cases.plate_stress(32, jitter=0.25, triangles=0.1) == pytest.approx(1, abs=0.02)
