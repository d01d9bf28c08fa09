from datetime import datetime, time, timedelta

import pytest

from qcsite.core import clock
from tests.site import FIRST_DAY


@pytest.fixture
def day_28():
    """Holds the clock at 15:00 on the day that the first pour's compliance cubes are due."""
    day = FIRST_DAY + timedelta(days=28)
    with clock.held_at(datetime.combine(day, time(15), clock.HONG_KONG)):
        yield day
