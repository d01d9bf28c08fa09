import random
from datetime import date, timedelta
from decimal import Decimal

import pytest

from cubes.rules.limits import Criterion, Specification
from cubes.rules.prediction import LikelyGroup, Pair, Place, headroom, likely_failed_groups, predictor, record_of_error
from cubes.rules.series import Entry, Verdict, judge
from cubes.rules.strength import in_mpa, scaled

DAY = date(2025, 1, 6)


def daily(ratios):
    return [Pair(DAY + timedelta(days=n), 40, 40 * ratio) for n, ratio in enumerate(ratios)]


def test_twenty_pairs_are_needed_and_the_latest_forty_are_used():
    assert predictor(daily([1.4] * 19)) is None
    assert predictor(daily([1.3, 1.5, *[1.4] * 18]))(30) == pytest.approx((42, 39, 45))
    assert predictor(daily([9, 1.2, 1.3, 1.5, 1.6, *[1.4] * 36]))(30) == pytest.approx((42, 39, 45))


@pytest.mark.parametrize("known", [20, 39, 40])
def test_the_interval_holds_about_nine_in_ten(known):
    chance, held = random.Random(known), 0
    for _ in range(3000):
        *ratios, actual = (chance.lognormvariate(0.3, 0.08) for _ in range(known + 1))
        _, low, high = predictor(daily(ratios))(1)
        held += low <= actual <= high
    assert 0.885 < held / 3000 < 0.92


def test_the_record_uses_only_what_was_known_on_the_7th_day():
    # The 41st sample is the first with 20 results due 21 days before its own. Then the mix gains less.
    assert record_of_error(daily([1.5] * 40)) is None
    assert record_of_error(daily([1.5] * 41 + [1.25] * 3)) == (4, 7.5, 7.5, 10, 1)


def test_overlapping_low_groups_give_one_warning_and_an_unknown_result_gives_none():
    def places(*values):
        return [Place(value, n >= 3, 47) for n, value in enumerate(values)]

    assert likely_failed_groups(places(50, 49, 48, 38, 47, 60)) == [LikelyGroup(1, 4, 45.5, 47)]
    assert likely_failed_groups(places(50, 50, 50, 38)) == []
    assert likely_failed_groups(places(40, 40, None, 38)) == []


@pytest.mark.parametrize(
    ("results", "criterion", "least"),
    [
        ([], "C1", "38"),
        (["45"], "C1", "49"),
        (["48", "47.05"], "C1", "45.95"),
        (["70", "48", "46.5", "47"], "C1", "46.5"),
        (["48", "46.5", "47"], "C2", "38.5"),
        (["60", "60", "60"], "C1", "38"),
    ],
)
def test_headroom_passes_and_a_hair_less_fails(results, criterion, least):
    specification = Specification(40, start=Criterion(criterion))
    latest = [scaled(Decimal(result)) for result in results]
    room = headroom(specification, Criterion(criterion), latest)
    assert in_mpa(room.least) == Decimal(least)
    for result, fails in ((room.least, False), (room.least - 1, True)):
        entries = [Entry(f"S{n}", DAY, stated=value) for n, value in enumerate([*latest, result])]
        assert (judge(specification, entries).samples[-1].verdict == Verdict.FAIL) == fails
