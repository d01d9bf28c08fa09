import random

import pytest

from cubes.rules.trends import Shift, chances_of_failing, cusum, sd_from_ranges, shifts


def test_the_cusum_sums_departures_from_the_mean():
    assert cusum([52, 51, 48, 49]) == [2, 3, 1, 0]


def test_a_fall_and_a_recovery_are_both_found():
    assert shifts([59, 61] * 10 + [49, 51] * 10 + [57, 59] * 10) == [Shift(20, 60, 50), Shift(40, 50, 58)]


@pytest.mark.parametrize("results", [[50] * 30, [48, 52] * 30, [60] * 7 + [40] * 7])
def test_no_shift_without_one_or_without_enough_results(results):
    assert shifts(results) == []


def test_steady_production_rarely_raises_an_alarm():
    chance = random.Random(5)
    assert sum(bool(shifts([chance.gauss(55, 4) for _ in range(100)])) for _ in range(300)) <= 12


def test_ranges_give_back_the_sd_that_made_them():
    chance = random.Random(6)
    ranges = [abs(chance.gauss(0, 2) - chance.gauss(0, 2)) for _ in range(20_000)]
    assert sd_from_ranges(ranges) == pytest.approx(2, rel=0.02)


def test_the_chances_follow_the_normal_table():
    latest = [46, 54] * 8 + [50]  # A mean of 50 and an SD of 4. The last three make 150.
    assert chances_of_failing(latest, 48) == pytest.approx((0.02275, 0.15866), abs=1e-5)  # Φ(−2) and Φ(−1).
    assert chances_of_failing(latest[:14], 48) is None
    assert chances_of_failing([50] * 40, 48) is None
