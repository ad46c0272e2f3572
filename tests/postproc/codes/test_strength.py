import numpy as np
import pytest
import rainflow as other
from hypothesis import given
from hypothesis import strategies as st

from boxgirder.core import InputError
from boxgirder.postproc.codes.eurocode.categories import catalogue
from boxgirder.postproc.codes.eurocode.sn_curves import CURVE_FORMS
from boxgirder.postproc.fatigue import SNCurve, detail_curve, rainflow, unlimited_life_check


@pytest.mark.parametrize(
    ("kind", "ranges", "cycles"),
    [
        ("direct", [160, 80, 50, 32], [2.5e5, 2e6, 5e6 * (58.9445 / 50) ** 5, np.inf]),
        ("shear", [160, 80, 40, 36.5], [62500, 2e6, 6.4e7, np.inf]),
        ("stay", [160, 80, 40, 0], [1.25e5, 2e6, 1.28e8, np.inf]),
        ("stud", [160, 80, 8, 0], [2e6 / 256, 2e6, 2e14, np.inf]),
    ],
)
def test_each_curve_has_its_slopes(kind, ranges, cycles):
    assert SNCurve(80, kind).endurance(ranges) == pytest.approx(cycles, rel=1e-5)


def test_shear_has_its_cut_off_as_its_limit_and_a_stay_has_none():
    """PS0080 section 12 prints 36.56."""
    assert 1 / unlimited_life_check("d", 1, SNCurve(80, "shear"), gamma_mf=1).utilisation == pytest.approx(
        36.56, abs=0.04
    )
    with pytest.raises(InputError, match="no fatigue limit"):
        unlimited_life_check("d", 1, SNCurve(160, "stay"), gamma_mf=1)


bands = st.lists(st.tuples(*[st.floats(0, 300)] * 2, *[st.floats(0, 1e9)] * 2), min_size=1, max_size=6)


@given(st.sampled_from(list(CURVE_FORMS)), st.floats(30, 200), bands)
def test_damage_never_falls_as_stress_or_cycles_rise(kind, category, rows):
    curve, (ranges, higher, cycles, more) = SNCurve(category, kind), np.transpose(rows)
    least = curve.damage(ranges, cycles) * (1 - 1e-12)
    assert curve.damage(ranges + higher, cycles) >= least
    assert curve.damage(ranges, cycles + more) >= least


@given(st.lists(st.integers(-50, 50), min_size=2, max_size=40), st.integers(-1000, 1000), st.integers(0, 2**32 - 1))
def test_counting_is_unchanged_by_an_offset_a_sign_change_or_repeated_points(values, offset, seed):
    history, ranges = np.array(values, float), rainflow(values).ranges.tolist()
    repeated = history.repeat(np.random.default_rng(seed).integers(1, 4, len(history)))
    assert [rainflow(variant).ranges.tolist() for variant in (history + offset, -history, repeated)] == [ranges] * 3
    turned = np.roll(history, -history.argmax())
    theirs = [(size, count) for size, count in other.count_cycles(np.r_[turned, turned[0], turned[0]]) if size]
    assert sum(size**3 * count for size, count in theirs) == sum(size**3 for size in ranges) or len(set(values)) < 3


@pytest.mark.parametrize(
    ("detail", "dimensions", "category"),
    [
        ("8.4/8", {"length": 50}, 80),
        ("8.4/8", {"length": 51}, 71),
        ("8.4/8", {"length": 40, "ground": True}, 100),
        ("8.8/1", {"thickness": 12}, 80),
        ("8.8/1", {"thickness": 15}, 71),
        ("8.6/2", {"angle": 60}, 63),
        ("8.5/1", {"length": 90}, 63),
        *(
            ("8.5/1", {"length": length, "thickness": thickness}, category)
            for length, thickness, category in [
                (400, 20, 56),
                (150, 60, 50),
                (400, 25, 50),
                (250, 60, 45),
                (400, 40, 45),
                (400, 60, 40),
            ]
        ),
        ("8.3/11", {"thickness": 20}, 80),
        ("8.3/11", {"thickness": 50}, 80 * 0.5**0.2),
        ("B.1/5", {"ground": True}, 112),
    ],
)
def test_the_catalogue_picks_the_category_from_the_dimensions(detail, dimensions, category):
    assert detail_curve(detail, **dimensions).category == pytest.approx(category)


@pytest.mark.parametrize(
    ("detail", "dimensions", "said"),
    [
        ("8.4/9", {}, "type: the catalogue has no '8.4/9'"),
        ("8.4/8", {}, "length: is required"),
        ("8.4/8", {"length": 81}, "length: must be at most 80"),
        ("8.3/11", {}, "thickness: is required for the size effect"),
        ("8.8/7", {"ground": True}, "ground: helps only a weld that cracks from its toe"),
    ],
)
def test_what_the_catalogue_does_not_cover_is_refused(detail, dimensions, said):
    with pytest.raises(InputError, match=said):
        detail_curve(detail, **dimensions)


def test_the_manual_lists_the_whole_catalogue(request):
    page = (request.config.rootpath / "docs" / "reference/fatigue.md").read_text(encoding="utf-8")
    assert [name for name in catalogue() if f"`{name}`" not in page] == []
