import csv

import numpy as np
import pytest
import rainflow
from studies import small_deck

from boxgirder.pipeline import run, validate


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    out = tmp_path_factory.mktemp("deck")
    details = [{"name": "splice", "probe": "A", "category": 36, "gamma_mf": 1.15}]
    return run(small_deck(detail=details, **{"traffic.life": 50, "traffic.damage_limit": 0.8}), out, report=False), out


def columns(path):
    with path.open(encoding="utf-8-sig") as file:
        headings, *rows = csv.reader(file)
    return dict(zip(headings, np.array(rows, dtype=float).T, strict=True))


def test_a_history_peaks_at_the_stress_of_the_lorry_solved_standing_there(done):
    peak = done[0]["probes.A.governing.FLM3"]
    heading, y = 1 if peak["direction"] == "+x" else -1, peak["offset"]
    xs = [peak["max_at"] - heading * behind for behind in (0, 1200, 7200, 8400)]
    wheels = [
        {"case": "lorry", "box": [[x - 212, y - 212, 0], [x + 212, y + 212, 0]], "pressure": 60e3 / 424**2}
        for x in xs
        if 0 < x < 6000
    ]
    assert run(small_deck(load=wheels, traffic=None))["probes.A.stress.lorry"] == pytest.approx(peak["max"], rel=5e-3)


def test_an_ordinate_is_the_stress_under_a_point_load_there(tmp_path):
    point = [3400, 300, 0]
    result = run(
        small_deck(load=[{"case": "kN", "box": [point, point], "force": [0, 0, -1000]}]), tmp_path, report=False
    )
    table = columns(tmp_path / "influence-A.csv")
    (row,) = np.flatnonzero((table["x [mm]"] == 3400) & (table["y [mm]"] == 300))
    assert table["side 0 [MPa/kN]"][row] == pytest.approx(result["probes.A.stress.kN"], rel=1e-8)


def test_ranges_are_the_worst_of_the_written_histories(done):
    result, out = done
    for model, count in (("FLM2", 5 * 2 * 2), ("FLM3", 2 * 2)):
        _, *histories = columns(out / f"history-A-{model}.csv").values()
        assert len(histories) == count
        assert np.ptp(histories, axis=1).max() == pytest.approx(result[f"probes.A.range.{model}"], abs=1e-5)


def test_checks_redone_from_the_written_histories(done):
    result, out = done
    limit = 36 * 0.4 ** (1 / 3)

    def damage(history):
        peak = history.argmax()
        cycles = [
            (1.15 * size, count) for size, count in rainflow.count_cycles(np.r_[history[peak:], history[: peak + 1]])
        ]
        return sum(
            1e8 * count / 5e6 * (size / limit) ** (3 if size > limit else 5)
            for size, count in cycles
            if size > 0.5493 * limit
        )

    _, *histories = columns(out / "history-A-FLM3.csv").values()
    expected = max(map(damage, histories))
    assert expected > 1
    assert result["details.splice.damage.total"] == pytest.approx(expected, rel=1e-5)
    lorries = {name: history for name, history in columns(out / "history-A-FLM2.csv").items() if "FLM2" in name}
    lines = {name.split(" ", 1)[1] for name in lorries}
    envelope = max(np.ptp([history for name, history in lorries.items() if name.endswith(line)]) for line in lines)
    assert envelope > result["probes.A.range.FLM2"]
    assert result["details.splice.unlimited_life.utilisation"] == pytest.approx(1.15 * envelope / limit, rel=1e-5)
    assert result["checks.1.utilisation"] == pytest.approx(expected / 0.8, rel=1e-5)
    assert not result.passed


def test_both_sides_is_the_sum_of_two_wheel_lines(tmp_path):
    wide = {"model.troughs.count": 5, "traffic.road": ["FLM3"], "traffic.direction": "+x"}
    run(small_deck(**wide, **{"traffic.offsets": [-900, 1100]}), tmp_path / "one", report=False)
    run(
        small_deck(**wide, **{"traffic.offsets": [100], "traffic.wheels": "both_sides"}),
        tmp_path / "both",
        report=False,
    )
    _, left, right = columns(tmp_path / "one" / "history-A-FLM3.csv").values()
    _, both = columns(tmp_path / "both" / "history-A-FLM3.csv").values()
    np.testing.assert_allclose(both, left + right, atol=1e-5)


def test_an_overhanging_wheel_is_pointed_out():
    (warning,) = validate(small_deck(**{"traffic.offsets": [0, 800]}))
    assert "at offsets 800 mm, the wheel patches overhang" in warning


def test_the_envelope_is_that_of_the_written_histories_in_one_lane(done):
    result, out = done
    _, *histories = columns(out / "history-A-FLM2.csv").values()
    by_lane = np.reshape(histories, (5, 4, -1))
    assert result["details.splice.unlimited_life.envelope"] == pytest.approx(
        np.ptp(by_lane, axis=(0, 2)).max(), abs=1e-5
    )
