import shutil

import pytest
from hypothesis import settings

from boxgirder.core import AnalysisError
from boxgirder.solvers.opensees.solver import opensees_version

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _cache_of_shared_fixtures(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BOXGIRDER_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True)
def cache(tmp_path_factory, monkeypatch):
    """Each test starts with an empty cache of its own."""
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
