import pytest
from hypothesis import settings

from boxgirder.core import AnalysisError
from boxgirder.solvers._opensees import opensees_version

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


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
