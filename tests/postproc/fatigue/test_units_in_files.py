"""Strains, prefixes and temperatures give their right value or a refusal, and a long history its right damage."""

from pathlib import Path

import numpy as np
import pytest
import rainflow as oracle
from studies import cantilever, command

from boxgirder.core import InputError
from boxgirder.core.sheets import cells as _cells
from boxgirder.pipeline import Study, run
from boxgirder.pipeline.study.grid import runs_of
from boxgirder.postproc.fatigue.sources import spectra

STEEL = {"youngs_modulus": "210 GPa"}
# 400 microstrain is 84 MPa, a hundred times a day for a hundred years, on category 71.
GAUGE_DAMAGE = 100 * 365 * 100 / 2e6 * (1.35 * 84 / 71) ** 3


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(text):
    Path("t.csv").write_text(text, encoding="utf-8")


def result_of(spectrum, **detail):
    spectrum = {"name": "s", "file": "t.csv"} | spectrum
    return run(Study({"detail": [{"name": "d", "category": 71, "gamma_mf": 1.35, "spectrum": [spectrum]} | detail]}))


def damage(spectrum, **detail):
    return result_of(spectrum, **detail).data["details"]["d"]["damage"]["total"]


def gauge(heading, peak, **keys):
    save(f"time [s],{heading}\n" + "".join(f"{n / 10},{peak * part}\n" for n, part in enumerate([0, 0.25, 1, 0.25, 0])))
    return damage({"history": heading.partition(" [")[0], "cycles": 100, "per": "day"} | keys)


@pytest.mark.parametrize(
    ("unit", "peak"),
    [
        *[(unit, 4e-4) for unit in ("-", "\u2013", "1", "", " ", "m/m", "mm/mm", "in/in", "ε", "strain")],
        *[(unit, 400) for unit in ("µm/m", "μm/m", "um/m", "µε", "ue", "microstrain", "ppm", "1e-6", "10^-6", "10⁻⁶")],
        ("%", 0.04),
        ("‰", 0.4),
        ("mm/m", 0.4),
    ],
)
def test_a_pure_number_is_no_stress_until_it_is_stated_to_be_a_strain(unit, peak):
    with pytest.raises(InputError, match=r"column 'SG1': .* is a pure number.* add youngs_modulus"):
        gauge(f"SG1 [{unit}]", peak)
    assert gauge(f"SG1 [{unit}]", peak, **STEEL) == pytest.approx(GAUGE_DAMAGE)
    assert round(GAUGE_DAMAGE, 2) == 7.44


@pytest.mark.parametrize(
    ("heading", "peak", "keys", "said"),
    [
        ("strain [-]", 4e-4, {}, "is a pure number"),
        ("strain", 400, {}, "is headed as a strain"),
        ("Microstrain2", 400, {}, "is headed as a strain"),
        ("eps_x", 400, {}, "is headed as a strain"),
        ("SG1", 4e-4, {}, "its largest range is only 0.0004"),
        ("strain", 400, STEEL, r"s\.unit: is required"),
        ("strain [-]", 400, STEEL, "row 4, column 'strain': is a strain of 4e.04 %"),
        ("strain [MPa]", 84, STEEL, "youngs_modulus: is for strains"),
        ("strain [mV/V]", 0.2, STEEL, "youngs_modulus: is for strains"),
        ("strain [-]", 4e-4, {"youngs_modulus": 210}, "youngs_modulus: must lie between 1 and 1000 GPa"),
        ("strain [-]", 4e-4, STEEL | {"unit": "µm/m"}, "unit: is 'µm/m', but the heading"),
    ],
)
def test_a_doubtful_strain_is_refused(heading, peak, keys, said):
    with pytest.raises(InputError, match=said):
        gauge(heading, peak, **keys)


def test_the_unit_may_be_in_the_study():
    assert gauge("strain", 400, unit="µm/m", **STEEL) == pytest.approx(GAUGE_DAMAGE)
    assert gauge("strain", 84, unit="MPa") == pytest.approx(GAUGE_DAMAGE)
    assert gauge("strain [-]", 4e-4, youngs_modulus="105 GPa", scf=2) == pytest.approx(GAUGE_DAMAGE)


def test_a_history_that_is_constant_or_tiny_draws_a_warning():
    for text, said in (("s\n5\n5\n5\n", "finds no cycle"), ("s\n0\n0.4\n0\n", "its largest range is only 0.4")):
        save(text)
        assert any(said in warning for warning in result_of({"history": "s", "cycles": 1}).warnings)


@pytest.mark.parametrize(
    ("source", "heading", "peak"), [({"kind": "histories"}, "FLM3 [µm/m]", 400), ({"kind": "line"}, "e [µε/kN]", 1)]
)
def test_strains_under_traffic_give_what_their_stresses_do(source, heading, peak):
    def total(heading, peak, keys):
        save(f"x [m],{heading}\n0,0\n20,{peak}\n40,0\n")
        detail = {"name": "d", "category": 71, "source": source | {"file": "t.csv"} | keys}
        result = run(Study({"traffic": {"road": ["FLM3"], "lorries_per_year": 1e5}, "detail": [detail]}))
        return result.data["details"]["d"]["damage"]["total"]

    as_stress = total(heading.replace("µm/m", "MPa").replace("µε", "MPa"), 0.21 * peak, {})
    assert total(heading, peak, STEEL) == pytest.approx(as_stress)
    assert as_stress > 1
    with pytest.raises(InputError, match="wrong unit"):
        total(heading, peak, {})


def test_a_millipascal_is_refused_with_the_unit_that_was_meant(capsys):
    save("range [mPa],cycles\n120,2500000\n")
    with pytest.raises(InputError, match=r"t\.csv: column 'range': .*did you mean 'MPa'"):
        damage({})
    save("range [MPa],cycles\n120,2500000\n")
    assert damage({}, category=80) == pytest.approx(2.5 / 2 * (1.35 * 120 / 80) ** 3)
    save("mesh.size [Mm]\n20\n")
    for words in (
        ["run", "--set", "mesh.size=20 Mm"],
        ["sweep", "--vary", "mesh.size=20 Mm"],
        ["sweep", "--rows", "t.csv"],
    ):
        status, _, error = command(capsys, words[0], "plates", *words[1:])
        assert (status, "did you mean 'mm'" in error) == (2, True), error


def test_a_strip_grows_by_its_warming_in_any_scale():
    loads = [{"case": text, "temperature": text} for text in ("20 degC", "20 celsius", "36 fahrenheit")]
    result = run(cantilever(load=loads))
    for load in loads:
        assert result.data["cases"][load["case"]]["max_displacement"] == pytest.approx(12e-6 * 20 * 1000, rel=0.01)


def test_a_headings_unit_goes_to_every_number_of_a_sweeps_rows():
    save("model.depth [m];load.0.force [kN];mesh.size [-]\n.5;[0, 0, -60];010\n2;[0, '1 N', 5];8\n")
    assert runs_of({}, "t.csv", ["model", "load", "mesh"], 9)[0] == [
        {"model.depth": ".5 m", "load.0.force": ["0 kN", "0 kN", "-60 kN"], "mesh.size": "010"},
        {"model.depth": "2 m", "load.0.force": ["0 kN", "1 N", "5 kN"], "mesh.size": 8},
    ]


@pytest.fixture
def long_history(monkeypatch):
    """The ranges and means that another program counts in it. It is long against the bounds, which are lowered."""
    monkeypatch.setattr(spectra, "MOST_CYCLES", 500)
    monkeypatch.setattr(_cells, "_BLOCK_CHARACTERS", 5000)
    history = np.random.default_rng(0).normal(0, 30, 30_000)
    save("stress\n" + "\n".join(map(repr, history.tolist())))
    peak = history.argmax()
    return np.array([cycle[:3] for cycle in oracle.extract_cycles(np.r_[history[peak:], history[: peak + 1]])]).T


def test_a_long_history_does_the_damage_of_all_its_cycles(long_history):
    ranges, _, counts = long_history
    factored, knee = 1.35 * ranges, 71 * 0.4 ** (1 / 3)
    each = np.where(factored > knee, (factored / knee) ** 3, (factored / knee) ** 5) / 5e6
    by_hand = (counts * each)[factored > knee * 0.05 ** (1 / 5)].sum()
    assert 1 - 1e-12 <= damage({"history": "stress", "cycles": 1}) / by_hand < 1 + 5e-5


def test_merging_keeps_the_relief_for_compression(long_history):
    def cubes(ends, counts):
        stresses = ends - 20
        return counts @ np.ptp(np.where(stresses < 0, 0.6 * stresses, stresses), axis=1) ** 3

    ranges, means, counts = long_history
    bands = spectra.Spectrum(name="s", file="t.csv", history="stress", cycles=1).plan(
        100, 1.0, [], compression=0.6, permanent=-20
    )
    exact = cubes(np.column_stack([means - ranges / 2, means + ranges / 2]), counts)
    assert 1 - 1e-12 <= cubes(bands.ends, bands.cycles) / exact < 1 + 3e-5
    assert np.ptp(bands.ends, axis=1).max() == pytest.approx(ranges.max())
