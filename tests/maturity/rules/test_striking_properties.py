"""What must hold for any log, on the answer that a permit is given by."""

import math
import random
from dataclasses import replace

import pytest

from maturity.rules.functions import ARRHENIUS, NURSE_SAUL, MaturityFunction
from maturity.rules.history import hours_between
from maturity.rules.routes import by_maturity
from tests.maturity.rules.logs import CAST, CURVE, at, situation

TRIALS = 200


@pytest.fixture
def chance():
    return random.Random(1074)


def concrete(chance, hours=120):
    """A heat of hydration on a daily swing, read at uneven times, with gaps but no faults."""
    base, heat, swing = chance.uniform(0, 32), chance.uniform(0, 40), chance.uniform(0, 6)
    log, minutes = [], 0
    while (age := minutes / 60) <= hours:
        log.append((age, round(base + heat * age / 24 * math.exp(1 - age / 24) + swing * math.sin(age / 3.82), 1)))
        minutes += chance.choices([15, 30, 60, 150, 240], [20, 70, 7, 2, 1])[0]
    return log


def anything(chance):
    log = [(age - 2, celsius) for age, celsius in concrete(chance, chance.choice([20, 30, 400]))]
    return [
        (age, chance.choice([85.0, -127, 999, chance.uniform(-40, 110)]) if chance.random() < 0.03 else celsius)
        for age, celsius in log
    ]


def element(chance, most=40):
    """Returns what gives the striking age of a log for one random element, infinite for never."""
    facts = {"required": chance.randint(2, most), "blended": chance.random() < 0.5}
    if chance.random() < 0.5:
        facts["function"] = MaturityFunction(NURSE_SAUL, datum=chance.uniform(-10, 5))
    else:
        facts["function"] = MaturityFunction(ARRHENIUS, q=chance.uniform(3000, 8000))
        parameters = {**CURVE.parameters, "a": 10 - 10 * math.log2(25)}
        facts["curve"] = replace(CURVE, parameters=parameters, lowest=25, highest=800)

    def strikes_at(log):
        since = by_maturity(situation(log, **facts), at(1000)).since
        return hours_between(CAST, since) if since else math.inf

    return strikes_at


def test_no_permit_before_24_hours_or_on_strength_gained_after_14_days(chance):
    ages = []
    for _ in range(TRIALS):
        log, strikes_at = anything(chance), element(chance, most=47)
        ages.append(strikes_at(log))
        assert strikes_at([reading for reading in log if reading[0] < 24]) == math.inf
        assert strikes_at([reading for reading in log if reading[0] <= 336]) == ages[-1]
    permitted = [age for age in ages if age < math.inf]
    assert 24 <= min(permitted) < 25
    assert 250 < max(permitted) <= 336


def test_a_colder_history_never_strikes_sooner(chance):
    """Colder by one amount throughout, or by a different amount at each reading, which makes faults of some."""
    delayed = 0
    for _ in range(TRIALS):
        log, strikes_at, chill = concrete(chance), element(chance), chance.choice([0.1, 3, 15, 40])
        warm = strikes_at(log)
        uniform = strikes_at([(age, celsius - chill) for age, celsius in log])
        assert uniform >= warm
        assert strikes_at([(age, celsius - chance.uniform(0, chill)) for age, celsius in log]) >= warm
        delayed += uniform > warm
    assert delayed > TRIALS / 4


def test_a_burst_of_false_hot_readings_never_strikes_sooner(chance):
    """Of any length, steady or wild, so long as it is hot enough to be told from concrete."""
    struck = 0
    for _ in range(3 * TRIALS):
        log, strikes_at = concrete(chance), element(chance)
        first = chance.randrange(1, len(log) // 3)
        (before_h, before), first_h = log[first - 1], log[first][0]
        least = max(35, before + 10 + 5 * (first_h - before_h)) + 0.1
        stuck = chance.choice([least, least + 20, 85.0, None])
        false = list(log)
        for index in range(first, min(len(log), first + chance.choice([1, 2, 5, 12, 40, 500]))):
            false[index] = (log[index][0], stuck or chance.uniform(least, 130))
        assert strikes_at(false) >= strikes_at(log)
        struck += strikes_at(false) < math.inf
    assert struck > TRIALS


def test_nor_does_a_burst_that_opens_the_log_and_ends_in_the_first_day(chance):
    for _ in range(TRIALS):
        log, strikes_at, end_h = concrete(chance), element(chance), chance.uniform(0, 19)
        hot = max(celsius for _, celsius in log) + chance.uniform(31, 40)
        assert strikes_at([(age, hot if age <= end_h else celsius) for age, celsius in log]) >= strikes_at(log)
