import gc

import pytest
from django.core.cache import caches
from django.utils import translation
from hypothesis import HealthCheck, settings

from tests.site import Site

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

gc.set_threshold(50_000)  # With SciPy and matplotlib loaded, the default spends much of the run collecting.


def pytest_addoption(parser):
    parser.addoption("--database-only", action="store_true", help="only what a change of database can alter")


def pytest_collection_modifyitems(config, items):
    def uses_database(item):
        return item.get_closest_marker("django_db") or "django_db_setup" in item.fixturenames

    def is_slow_repeat(item):
        return "browser" in item.fixturenames or item.get_closest_marker("one_database")

    if config.getoption("--database-only"):
        items[:] = [item for item in items if uses_database(item) and not is_slow_repeat(item)]


@pytest.fixture
def site(db):
    return Site()


@pytest.fixture(autouse=True)
def _fresh_process():
    yield
    for cache in caches.all():
        cache.clear()
    translation.deactivate()
