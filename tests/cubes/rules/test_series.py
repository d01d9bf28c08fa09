from datetime import date, time, timedelta
from decimal import Decimal

import pytest

from cubes.rules.limits import Criterion, Specification
from cubes.rules.production import Resumed, SetOverLimit, grounds, production, stopping_set
from cubes.rules.series import Entry, in_order, judge
from cubes.rules.strength import checked, from_load, scaled
from qcsite.core.refusal import Refusal

DAY = date(2025, 1, 21)
C40 = Specification(40)


def units(value):
    return scaled(Decimal(str(value)))


def daily(*results, first=DAY):
    pairs = (result if isinstance(result, tuple) else (result, result) for result in results)
    days = (first + timedelta(days=n) for n in range(len(results)))
    return [Entry(f"S{day:%j}", day, None, tuple(map(units, pair))) for day, pair in zip(days, pairs, strict=True)]


def verdicts(specification, *results):
    return [sample.verdict for sample in judge(specification, daily(*results)).samples]


def forty(mean, sd):
    """Deviations of 4, 1, 1, 1 and 1/2 SD, and their mirror, square and sum to 38.5; two of 1/2 make it 39."""
    deviations = [Decimal(d) for d in ("4", "1", "1", "1", "0.5", "0.5")]
    spread = [mean + sign * d * Decimal(sd) for d in deviations for sign in (1, -1)]
    return [*spread, *[mean] * 28]


@pytest.mark.parametrize(
    ("grade", "size", "start", "mean", "each"),
    [
        (20, 100, "C1", 27, 18),
        (20, 100, "C2", 25, 18),
        (20, 150, "C1", 25, 17),
        (20, 150, "C2", 23, 17),
        (15, 100, "C2", 18, 13),
        (15, 150, "C1", 17, 13),
    ],
)
def test_table_10_2_on_and_just_under_each_limit(grade, size, start, mean, each):
    specification = Specification(grade, size, Criterion(start))
    assert verdicts(specification, mean, mean, mean, mean) == ["pass"] * 4
    assert verdicts(specification, mean, mean, mean, (mean, mean - Decimal("0.000001"))) == ["fail"] * 4
    assert verdicts(specification, 60, each) == ["pass", "pass"]
    assert verdicts(specification, 60, (each, each - Decimal("0.1"))) == ["pass", "fail"]


@pytest.mark.parametrize(
    ("pair", "reasons", "verdict"),
    [
        ((64.5, 55.5), (), "pass"),
        ((64.6, 55.4), ("pair_15",), "pass"),
        ((66, 54), ("pair_15",), "pass"),
        ((66.1, 53.9), ("pair_20",), "disregarded"),
        ((40, 20), ("pair_20",), "disregarded"),
    ],
)
def test_pair_difference(pair, reasons, verdict):
    sample = judge(C40, daily(60, 60, pair)).samples[2]
    assert (sample.reasons, sample.verdict) == (reasons, verdict)


def test_a_lone_cube_is_no_result_but_a_weak_one_is_flagged():
    weak, sound = judge(C40, daily((37.9,), (38,))).samples
    assert (weak.result, weak.verdict, weak.weak_lone_cube, sound.weak_lone_cube) == (None, "pending", True, False)


def test_a_stated_result_counts():
    assert judge(C40, [Entry("S1", DAY, stated=units(37))]).samples[0].verdict == "fail"


def test_a_failed_mean_takes_in_what_lies_between_and_nothing_else():
    assert verdicts(C40, 70, (), 46, (), 46, (60, 30), 46, 46, (), 70) == [
        "pass",
        "pending",
        *["fail"] * 6,
        "pending",
        "pass",
    ]


def test_series_order():
    entries = [
        Entry("S2", DAY),
        Entry("s10", DAY),
        Entry("S9", DAY, time(0, 0)),
        Entry("S1", DAY, time(14, 0)),
        Entry("S0", DAY + timedelta(days=1)),
    ]
    assert in_order(entries[::-1]) == entries


@pytest.mark.parametrize(
    ("start", "sd", "changes"),
    [("C1", "5.499", ["C2"]), ("C1", "5.5", []), ("C2", "5.5", []), ("C2", "5.501", ["C1"]), ("C2", "5.499", [])],
)
def test_a_set_made_on_1_march_changes_the_criterion_on_5_april(start, sd, changes):
    judgement = judge(Specification(40, start=Criterion(start)), daily(*forty(70, sd)))
    assert judgement.samples[-1].entry.cast == date(2025, 3, 1)
    assert [(change.on, change.to) for change in judgement.changes] == [(date(2025, 4, 5), to) for to in changes]


def test_a_group_that_spans_a_change_is_flagged_only_if_the_change_decides_it():
    def last_group(result):
        return judge(C40, daily(*[50] * 40) + daily(*[result] * 4, first=date(2025, 4, 2))).samples[-1].group

    assert (last_group(46).failed, last_group(46).sensitive) == (False, True)
    assert not last_group(47).sensitive
    assert (last_group(44).failed, last_group(44).sensitive) == (True, False)


@pytest.mark.parametrize(
    ("grade", "size", "mean", "sd", "state"),
    [
        (60, 100, 100, "8.5", "normal"),
        (60, 100, 70, "8.501", "stopped"),
        (60, 150, 70, "8", "normal"),
        (60, 150, 70, "8.001", "stopped"),
        (65, 100, 100, "14", "normal"),
        (65, 100, 100, "14.001", "stopped"),
        (15, 100, 70, "12", "normal"),
    ],
)
def test_stop_limits(grade, size, mean, sd, state):
    assert production(judge(Specification(grade, size), daily(*forty(mean, sd)))) == state


def test_grounds_for_resuming_at_their_limits():
    def offered(*results):
        return grounds(C40, [units(result) for result in results])

    assert offered(*[45] * 39, 325).strong_enough  # A mean of exactly 52.
    assert not offered(*[45] * 39, 324.9).strong_enough
    assert not offered(44.9, *[60] * 39).strong_enough
    assert not offered(*forty(70, "8.5")).steady_again
    assert offered(*forty(70, "8.499")).steady_again
    assert offered(*[60] * 39) is None


def test_a_new_stop_after_a_permanent_resumption():
    lingering, anew, later = SetOverLimit("c", "n", False), SetOverLimit("d", "o", True), SetOverLimit("n", "z", False)
    at_the_time = SetOverLimit("b", "m", True)
    assert stopping_set([at_the_time, lingering], None) == at_the_time
    assert stopping_set([at_the_time, lingering], Resumed("m", True)) is None
    assert stopping_set([at_the_time, lingering, anew], Resumed("m", True)) == anew
    assert stopping_set([at_the_time, lingering, later], Resumed("m", True)) == later
    assert stopping_set([at_the_time], Resumed("m", False)) == at_the_time


@pytest.mark.parametrize(
    ("load", "size", "strength"), [("452.5", 100, "45.3"), ("452.4", 100, "45.2"), ("958", 150, "42.6")]
)
def test_strength_from_load_rounds_half_up(load, size, strength):
    assert from_load(Decimal(load), size) == Decimal(strength)


@pytest.mark.parametrize("strength", ["0.49", "200.01", "NaN", "Infinity", "-40"])
def test_an_impossible_strength_is_refused_by_value(strength):
    with pytest.raises(Refusal, match=strength):
        checked(Decimal(strength))
