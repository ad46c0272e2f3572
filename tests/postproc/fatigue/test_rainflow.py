from collections import Counter

import numpy as np
import pytest
import rainflow as oracle
from hypothesis import given
from hypothesis import strategies as st

from boxgirder.core import InputError
from boxgirder.postproc.fatigue import rainflow
from boxgirder.postproc.fatigue.counting import cycle_ends_in_pieces, cycles_by_row, merge_alike

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
histories = st.lists(st.integers(-6, 6), min_size=3, max_size=200)


def spectrum(cycles):
    count_by_range = Counter()
    for size, count in zip(cycles.ranges.tolist(), cycles.counts.tolist(), strict=True):
        count_by_range[size] += count
    return dict(count_by_range)


def oracle_spectrum(history):
    return {size: count for size, count in oracle.count_cycles(history) if size}


def test_astm_e1049_example():
    assert spectrum(rainflow(ASTM, "half")) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
    assert spectrum(rainflow(ASTM)) == {3: 1, 4: 1, 7: 1, 9: 1}


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_the_rainflow_package(seed):
    rng = np.random.default_rng(seed)
    history = rng.normal(size=3000) + (seed % 2) * rng.normal(size=3000).cumsum()
    assert spectrum(rainflow(history, "half")) == oracle_spectrum(history)
    peak = history.argmax()
    assert spectrum(rainflow(history)) == oracle_spectrum(np.r_[history[peak:], history[: peak + 1]])
    means = sorted(mean for _, mean, *_ in oracle.extract_cycles(history))
    assert set(rainflow(history, "half").means) == set(means)


@given(histories)
def test_agrees_where_values_tie(history):
    assert spectrum(rainflow(history, "half")) == oracle_spectrum(history)


@given(histories)
def test_closed_count_is_what_one_more_repeat_adds(history):
    twice, thrice = (Counter(oracle_spectrum(history * n)) for n in (2, 3))
    assert spectrum(rainflow(history)) == dict(thrice - twice)


def test_nested_swings():
    ringing = np.r_[np.arange(500, 0, -1), np.arange(1, 502)] * (-1) ** np.arange(1001)
    assert spectrum(rainflow(ringing, "half")) == oracle_spectrum(ringing)


@pytest.mark.parametrize(
    ("history", "expected"),
    [
        ([0, 10, -10, 0], {20: 1}),
        ([0, 100, 50, 50.5, 0], {100: 1, 0.5: 1}),
        ([1, 2, 3], {2: 1}),
        ([4, 4, 4], {}),
        ([1], {}),
        ([], {}),
    ],
)
def test_small_histories(history, expected):
    assert spectrum(rainflow(history)) == expected


def test_a_gap_in_the_history_is_refused():
    with pytest.raises(InputError, match="value 1 is not finite"):
        rainflow([0, np.nan, 1])


@pytest.mark.parametrize("levels", [3, 1000])
def test_many_histories_at_once_count_as_each_does_alone(levels):
    histories = np.random.default_rng(0).integers(0, levels, (200, 30)).astype(float)
    histories[0] = 1.0
    rows, ranges = cycles_by_row(histories)
    for row, history in enumerate(histories):
        assert sorted(ranges[(rows == row) & (ranges > 0)], reverse=True) == rainflow(history).ranges.tolist()


@given(histories, st.lists(st.integers(0, 200), max_size=8))
def test_a_history_in_pieces_has_the_same_cycles(history, cuts):
    pieces = np.split(np.array(history, dtype=float), sorted(cuts))
    ends = np.concatenate(list(cycle_ends_in_pieces(pieces)))
    peak = np.argmax(history)
    assert Counter(np.ptp(ends, axis=1).tolist()) == oracle_spectrum(history[peak:] + history[: peak + 1])


def test_merged_cycles_are_as_many_and_do_barely_more_damage():
    rng = np.random.default_rng(0)
    valleys, ranges, counts = rng.normal(0, 30, 50_000), rng.uniform(50, 51, 50_000), rng.uniform(0, 9, 50_000)
    ends, merged = merge_alike(np.column_stack([valleys, valleys + ranges]), counts)
    assert len(ends) < 2000
    assert merged.sum() == pytest.approx(counts.sum())
    assert 1 <= merged @ np.ptp(ends, axis=1) ** 5 / (counts @ ranges**5) < 1 + 5e-5
