import os

import numpy as np
import pytest
from studies import cantilever, small_deck

from boxgirder.pipeline import Study, run
from boxgirder.pipeline.cache import store
from boxgirder.pipeline.runner import meshes as _meshes
from boxgirder.solvers.sparse.solver import SparseSolver

DETAIL = [{"name": "A", "category": 71}]


def counts(result):
    return [result[f"cache.{kind}.computed"] for kind in ("meshes", "solutions")]


def forbid_work(monkeypatch):
    def refuse(*_):
        raise AssertionError("this was to come from the cache")

    monkeypatch.setattr(_meshes, "mesh_plates", refuse)
    monkeypatch.setattr(SparseSolver, "factorise", refuse)


def test_other_traffic_and_categories_need_no_mesh_and_no_solve(monkeypatch):
    other = small_deck(detail=DETAIL).changed(
        {"traffic.offsets": [75], "traffic.road": "FLM3", "detail.0.category": 36}
    )
    fresh = run(other, cache=False)
    run(small_deck(detail=DETAIL))
    forbid_work(monkeypatch)
    again = run(other)
    assert again["probes.A.range"] == pytest.approx(fresh["probes.A.range"], rel=1e-9)
    assert again["details.A.damage.total"] == pytest.approx(fresh["details.A.damage.total"], rel=1e-8)
    assert (again["solver"], again["timings.mesh"], again["timings.factorise"]) == (fresh["solver"], 0, 0)


@pytest.mark.parametrize(
    ("changes", "computed"),
    [
        ({}, [0, 0]),
        ({"title": "other", "probe.0.face": "bottom"}, [0, 0]),
        ({"load.0.force.2": -200}, [0, 1]),
        ({"support.0.fix": ["ux", "uy", "uz", "ry"]}, [0, 1]),
        ({"solver.backend": "splu"}, [0, 1]),
        ({"mesh.halvings": 1}, [0, 1]),
        ({"model.plate.0.thickness": 10.001}, [1, 1]),
        ({"model.plate.0.material.poisson_ratio": 0.3}, [1, 1]),
        ({"probe.0.at.0": 400}, [1, 1]),
    ],
)
def test_a_change_recomputes_what_depends_on_it(changes, computed):
    run(cantilever())
    result = run(cantilever(**changes))
    assert counts(result) == computed
    assert result["probes.middle.stress"] == pytest.approx(
        run(cantilever(**changes), cache=False)["probes.middle.stress"]
    )


def test_other_code_finds_nothing(monkeypatch):
    run(cantilever())
    monkeypatch.setattr(store, "code_version", lambda: "another")
    assert counts(run(cantilever())) == [1, 1]


def test_an_edited_plugin_solver_finds_nothing(tmp_path):
    text = "from boxgirder.solvers.sparse.solver import SparseSolver\nclass Mine(SparseSolver): pass\n"
    text += "PLUGINS = {'solvers': {'mine': Mine}}\n"
    solve_counts = []
    for source in (text, text, text + "# edited\n"):
        (tmp_path / "mine.py").write_text(source)
        solve_counts.append(
            counts(run(Study(cantilever().data | {"solver": "mine"}, plugins=[tmp_path / "mine.py"])))[1]
        )
    assert solve_counts == [1, 0, 1]


def swap(path):
    other = next(file for file in path.parents[1].rglob("*.npz") if file.parent != path.parent)
    path.write_bytes(other.read_bytes())


def forge(path):
    with np.load(path) as entry:
        arrays = {name: 2 * values if values.dtype.kind == "f" else values for name, values in entry.items()}
    np.savez(path, **arrays)


def flip(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 3] ^= 0x10
    path.write_bytes(data)


@pytest.mark.parametrize(
    "damage",
    [
        flip,
        swap,
        forge,
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.read_bytes()[:500]),
        lambda path: np.savez(path, nodes=np.array([{}])),
    ],
)
def test_a_damaged_entry_is_made_again(damage, cache):
    first = run(cantilever())
    for kind, computed in (("meshes", [1, 0]), ("solutions", [0, 1])):
        damage(next((cache / kind).iterdir()))
        again = run(cantilever())
        assert counts(again) == computed
        assert again["probes.middle.stress"] == pytest.approx(first["probes.middle.stress"], rel=1e-9)
    assert counts(run(cantilever())) == [0, 0]


def test_entries_hold_plain_arrays_and_a_write_cut_short_leaves_none(cache, monkeypatch):
    def fail(file, **_):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(np, "savez", fail)
        assert "No space left" in run(cantilever()).warnings[0]
    assert not [path for path in cache.rglob("*") if path.is_file()]
    run(cantilever())
    for path in [path for path in cache.rglob("*") if path.is_file()] or [None]:
        with np.load(path, allow_pickle=False) as entry:
            assert all(values.dtype.kind in "fiU" for values in entry.values())


def test_no_cache_neither_reads_nor_writes(cache):
    run(cantilever(), cache=False)
    assert not list(cache.iterdir())
    run(cantilever())
    assert counts(run(cantilever(), cache=False)) == [1, 1]


def test_the_least_recently_used_go_first_and_other_files_stay(tmp_path, monkeypatch):
    monkeypatch.setenv("BOXGIRDER_CACHE_GB", "2e-5")
    kept, keys = store.Store(tmp_path), [f"{digit}" * 64 for digit in range(3)]
    for age, key in enumerate(keys[:2]):
        kept.put("meshes", key, {"nodes": np.zeros(1000)})
        os.utime(tmp_path / "meshes" / f"{key}.npz", (age, age))
    (tmp_path / "meshes" / "mine.npz").write_bytes(bytes(50000))
    assert kept.get("meshes", keys[0])
    kept.put("meshes", keys[2], {"nodes": np.zeros(1000)})
    assert sorted(path.name[0] for path in (tmp_path / "meshes").iterdir()) == ["0", "2", "m"]


def test_eviction_spares_a_users_arrays_that_are_named_by_a_hash(tmp_path, monkeypatch):
    monkeypatch.setenv("BOXGIRDER_CACHE_GB", "1e-5")
    (tmp_path / "meshes").mkdir()
    mine = tmp_path / "meshes" / f"{'a' * 64}.npz"
    np.savez(mine, nodes=np.zeros(5000))
    os.utime(mine, (0, 0))
    store.Store(tmp_path).put("meshes", "0" * 64, {"nodes": np.zeros(1000)})
    assert sorted(path.name[0] for path in mine.parent.iterdir()) == ["0", "a"]
