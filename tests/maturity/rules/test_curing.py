import math
from datetime import datetime, timedelta

import pytest

from maturity.rules.curing import from_log, in_tank
from maturity.rules.functions import MaturityFunction
from maturity.rules.history import history
from qcsite.core.refusal import Refusal

CAST = datetime(2025, 3, 1, 14)
SAUL = MaturityFunction("nurse-saul", datum=-10)


def logged(*spans):
    readings = [
        (CAST + timedelta(hours=half / 2), 20) for start, end in spans for half in range(2 * start, 2 * end + 1)
    ]
    return history(readings, CAST, SAUL, until_h=math.inf)


def test_a_tank():
    assert in_tank(27, 72, SAUL) == 37 * 72
    assert in_tank(20, 72, MaturityFunction("arrhenius")) == pytest.approx(72)
    with pytest.raises(Refusal, match="0 to 70"):
        in_tank(81, 72, SAUL)


def test_a_log_counts_beyond_the_fourteen_days_of_the_site_method():
    assert from_log(logged((0, 700)), 672, SAUL) == 30 * 672


def test_short_unlogged_ends_are_counted():
    assert from_log(logged((3, 21)), 24, SAUL) == 30 * 24


def test_a_hole_after_the_cube_was_crushed_does_not_matter():
    assert from_log(logged((0, 30), (40, 80)), 24, SAUL) == 30 * 24


@pytest.mark.parametrize(
    ("spans", "hole"),
    [
        ([(4, 80)], "0.0 h to 4.0 h"),
        ([(0, 30), (34, 80)], "30.0 h to 34.0 h"),
        ([(0, 68)], "68.0 h to 72.0 h"),
        ([], "0.0 h to 72.0 h"),
    ],
)
def test_a_log_with_a_hole_is_refused(spans, hole):
    with pytest.raises(Refusal, match=hole):
        from_log(logged(*spans), 72, SAUL)
