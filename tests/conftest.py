import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from boxgirder.core import AnalysisError
from boxgirder.solvers.opensees.solver import opensees_version

SUBJECTS = Path(__file__).with_name("postproc")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def shared_cache(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cache")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BOXGIRDER_CACHE", str(folder))
        yield folder


@pytest.fixture(autouse=True)
def cache(request, shared_cache, tmp_path_factory, monkeypatch):
    """The tests of the subjects share their meshes and solutions. Any other starts with an empty cache of its own."""
    if request.path.is_relative_to(SUBJECTS):
        yield shared_cache
        return
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("BOXGIRDER_CACHE", str(folder))
    yield folder
    shutil.rmtree(folder, ignore_errors=True)


@pytest.fixture(scope="session")
def opensees():
    """Skips only where the package is absent: one that is installed must load."""
    from importlib.util import find_spec

    try:
        opensees_version()
    except AnalysisError:
        if find_spec("openseespy"):
            raise
        pytest.skip("OpenSeesPy is not installed")
