from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest

from cubes.rules.deliveries import Limits, Load, Placed, arrival, faults, followed, moment_after, moment_before, placed
from qcsite.core.clock import HONG_KONG
from qcsite.core.words import say

LIMITS = Limits(150, 25, minutes=120)


def at(hour, minute=0, day=6):
    return datetime(2025, 1, day, hour, minute, tzinfo=HONG_KONG)


def load(**details):
    return Load(**{"volume": Decimal(7), "arrived": at(9)} | details)


@pytest.mark.parametrize(
    ("details", "limits", "said"),
    [
        ({"slump": 125}, LIMITS, None),
        ({"slump": 175}, LIMITS, None),
        ({"slump": 124}, LIMITS, "124 mm is outside 125 to 175"),
        ({"slump": 176}, LIMITS, "176 mm is outside"),
        ({"slump": 0}, LIMITS, "0 mm is outside"),
        ({"slump": 300}, Limits(), None),
        ({"slump": 650}, Limits(), "more than any slump"),
        ({"slump": 650}, Limits(650, 50), None),
        ({"temperature": Decimal(30)}, Limits(), None),
        ({"temperature": Decimal("30.1")}, Limits(), "30.1 °C is over 30"),
        ({"temperature": Decimal(32)}, Limits(warmest=32), None),
        ({"batched": at(8), "ended": at(10)}, LIMITS, None),
        ({"batched": at(8), "ended": at(10, 1)}, LIMITS, "121 minutes"),
        ({"batched": at(6, 59)}, LIMITS, "121 minutes"),
        ({"batched": at(1)}, Limits(), None),
        ({"water": Decimal(0)}, LIMITS, None),
        ({"water": Decimal(20)}, Limits(), "20 litres"),
    ],
)
def test_each_limit_at_its_edge(details, limits, said):
    assert [said in say(fault) for fault in faults(load(**details), limits)] == ([True] if said else [])


def test_placing_ends_with_the_last_discharge_and_not_while_one_goes_on():
    first, second = load(began=at(9, 5), ended=at(9, 50)), load(arrived=at(9, 10), began=at(9, 20))
    assert placed([first, second]) == (14, 2, at(9, 5), None)
    assert placed([first, second._replace(ended=at(9, 40))]).ended_at == at(9, 50)


def test_a_few_trucks_neither_shrink_a_stated_pour_nor_age_it():
    stated = Placed(Decimal(400), 58, at(8), at(18))
    assert followed(stated, Placed(), Placed(Decimal(7), 1, at(9), at(10))) == stated
    assert followed(stated, Placed(), Placed(Decimal(406), 59, at(7), at(19))) == (406, 59, at(7), at(19))


@pytest.mark.parametrize(
    ("clock", "placing", "now", "expected"),
    [
        (time(0, 10), [at(8), at(23, 50)], at(0, 11, 7), at(0, 10, 7)),
        (time(7), [at(7, 30), at(20)], at(10, 0, 7), at(7)),
        (time(0, 10), [], at(0, 30, 7), at(0, 10, 7)),
        (time(9), [], at(10, 0, 7), at(9)),
        (time(0, 10), [at(23)], at(23, 30), at(0, 10)),
    ],
)
def test_the_day_of_an_arrival(clock, placing, now, expected):
    assert arrival(date(2025, 1, 6), clock, placing, now) == expected


def test_other_times_go_by_the_arrival_across_midnight():
    assert moment_before(at(0, 10, 7), time(23, 40)) == at(23, 40)
    assert moment_after(at(23, 50), time(0, 5)) == at(23, 50) + timedelta(minutes=15)
    assert moment_after(at(9), time(8, 55)) is moment_before(at(9), time(9, 5)) is None
