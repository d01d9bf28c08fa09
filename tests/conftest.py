import pytest
from django.core.cache import cache
from django.utils import translation
from hypothesis import HealthCheck, settings

from tests.site import Site

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def site(db):
    return Site()


@pytest.fixture(autouse=True)
def _fresh_process():
    yield
    cache.clear()
    translation.deactivate()
