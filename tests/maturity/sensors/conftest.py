from datetime import datetime

import pytest

from maturity.actions.sensors import add_sensor
from qcsite.core.clock import HONG_KONG

CAST = datetime(2025, 3, 13, 14, tzinfo=HONG_KONG)


@pytest.fixture
def pour(site):
    return site.pour(on=CAST.date(), started_at=CAST.replace(hour=12), ended_at=CAST)


@pytest.fixture
def sensor(site, pour):
    return add_sensor(site.engineer, pour, "Core")
