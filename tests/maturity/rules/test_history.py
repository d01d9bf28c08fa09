import math

import pytest

from maturity.rules.caution import cautious
from maturity.rules.functions import ARRHENIUS, NURSE_SAUL, MaturityFunction
from maturity.rules.history import Cause, steady_maturity
from maturity.rules.problems import problems
from qcsite.core.refusal import Refusal
from qcsite.core.words import say
from tests.maturity.rules.logs import FUNCTION, history_of, steady


def test_equivalent_age_runs_at_real_time_at_the_reference_and_faster_above():
    function = MaturityFunction(ARRHENIUS)
    assert function.rate(20) == 1
    assert function.rate(30) == pytest.approx(math.exp(5000 * 10 / (293.15 * 303.15)))


@pytest.mark.parametrize(
    ("kind", "constants"),
    [(ARRHENIUS, {"q": 41_570}), (ARRHENIUS, {"reference": 293}), (NURSE_SAUL, {"datum": math.nan}), ("other", {})],
)
def test_constants_in_the_wrong_unit_are_refused(kind, constants):
    with pytest.raises(Refusal, match="must be"):
        MaturityFunction(kind, **constants)


@pytest.mark.parametrize(
    ("log", "maturity"),
    [
        pytest.param([(0, 20), (0.5, 30)], 12.5, id="mean of the ends"),
        pytest.param([(0, -4), (0.5, -2)], 0, id="below the datum"),
        pytest.param([(-0.5, 20), (0.5, 20), (1, 20)], 10, id="starts after casting"),
        pytest.param([(0, 66), (0.5, 78)], 34, id="each reading credited at 70 at most"),
        pytest.param([(0, 20), (31 / 60, 30)], 25 * 31 / 60, id="a minute's grace"),
        pytest.param([(0, 20), (32 / 60, 30)], 20 * 32 / 60, id="past the grace"),
        pytest.param([(47.5, 20), (48.5, 30)], 20, id="an hour is too long from before 48 h"),
        pytest.param([(48, 20), (49, 30)], 25, id="and enough from 48 h"),
        pytest.param([(0.1, 30), (3.1, 20)], 60, id="exactly 3 h"),
        pytest.param([(0, 30), (3.01, 20)], 0, id="over 3 h"),
        pytest.param([(335, 20), (336, 20), (337, 20)], 20, id="nothing after 336 h"),
    ],
)
def test_maturity(log, maturity):
    assert history_of(log).maturity == pytest.approx(maturity)


@pytest.mark.parametrize(
    ("log", "causes"),
    [
        ([(0, 100)], []),
        ([(0, -30)], []),
        ([(0, 100.1), (1, -30.1), (2, math.nan)], [Cause.RANGE] * 3),
        ([(0, 84), (0.5, 85.0), (1, 85.1)], [Cause.RESET]),
        ([(0, 20.1), (0.5, 32.6)], []),
        ([(0, 20.1), (0.5, 32.7)], [Cause.JUMP]),
        ([(0, 20), (0.5, 7.4)], [Cause.JUMP]),
        ([(0, 20), (0.5, 35), (1, 35)], [Cause.JUMP]),
    ],
)
def test_faults(log, causes):
    assert [fault.cause for fault in history_of(log).faults] == causes


def test_a_tank_is_credited_like_a_sensor():
    assert steady_maturity(27, 24, FUNCTION) == 648
    assert steady_maturity(80, 10, FUNCTION) == 700


def test_every_loss_is_reported():
    found = history_of([(1, 20), (1.5, 85), (2, 20), (5.01, 20)])
    assert [say(problem) for problem in problems(found)] == [
        "The first good reading is at 1.0 h. The time before it adds nothing.",
        "Fault left out at 1.5 h: 85.0 °C (exactly 85.0 °C, a sensor's reset value).",
        "Gaps taken at their lower end temperature: 1. The longest is 1.0 h, from 1.0 h.",
        "Gaps over 3 h, which add nothing: 1. The longest is 3.01 h, from 2.0 h.",
    ]


def test_a_sensor_stuck_hot_outlasts_the_fault_rule_but_earns_no_permit():
    found = history_of(steady(20, 4) + steady(60, 24, start=4.5))
    assert found.maturity == 4 * 20 + 14 * 60
    assert cautious(found).maturity == 4 * 20


@pytest.mark.parametrize(
    ("log", "maturity"),
    [
        pytest.param([*steady(20, 4), (4.5, 85), *steady(20, 10, start=5)], 9 * 20, id="one fault costs its interval"),
        pytest.param([(0, 20), (2, 20)], 40, id="a plain gap is bridged as usual"),
        pytest.param([(0, 15), *steady(30, 10, start=0.5)], 9 * 30, id="covered late"),
        pytest.param(steady(60, 10) + steady(20, 30, start=10.5), 14 * 20, id="a hot start is cancelled"),
        pytest.param([*steady(30, 4), (4.5, 0), *steady(30, 10, start=5)], 9 * 30, id="a cold blip cancels nothing"),
        pytest.param(
            steady(20, 30) + steady(0, 35, start=30.5) + steady(20, 47, start=35.5),
            (30 + 10) * 20,
            id="the way back from a false cold spell is not a hot fault",
        ),
    ],
)
def test_what_a_permit_relies_on(log, maturity):
    assert cautious(history_of(log)).maturity == pytest.approx(maturity)
