import pytest
from django.db import transaction

from tests.whole_site import WholeSite


@pytest.fixture(scope="module")
def _kept_for_the_module(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        yield
        transaction.set_rollback(True)


@pytest.fixture(scope="module")
def north(_kept_for_the_module):
    """Built once. Each test's own writes are still undone, by `db`."""
    site = WholeSite("north")
    site.administrator  # noqa: B018
    return site


@pytest.fixture(scope="module")
def south(_kept_for_the_module):
    return WholeSite("south")
