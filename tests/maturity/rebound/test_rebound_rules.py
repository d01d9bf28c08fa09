from datetime import date
from decimal import Decimal

import pytest

from maturity.rebound.marks import mark_named_in, marks_in
from maturity.rebound.results import days_for
from maturity.rules import rebound as rules
from qcsite.core.refusal import Refusal

TABLE = rules.checked_table([(40, 50), (25, 20), (30, 26)])


@pytest.mark.parametrize("kind", ["on_transfer", "transfer_beam"])
@pytest.mark.parametrize(("members", "needed"), [(0, 0), (1, 1), (2, 1), (3, 2), (20, 10), (21, 11)])
def test_half_rounded_up(kind, members, needed):
    assert rules.needed_of(kind, members) == needed


@pytest.mark.parametrize("kind", ["under_floor", "beam"])
@pytest.mark.parametrize(("members", "needed"), [(0, 0), (1, 1), (10, 1), (11, 2), (30, 3), (31, 4), (70, 7)])
def test_a_tenth_rounded_up(kind, members, needed):
    assert rules.needed_of(kind, members) == rules.witnesses_needed(members) == needed


@pytest.mark.parametrize(
    ("readings", "median", "stands"),
    [
        ([40] * 8, 40, False),
        ([40] * 9, 40, True),
        ([40] * 8 + [51], 40, True),  # 1 of 9.
        ([40] * 7 + [51, 29], 40, False),  # 2 of 9 is 22%.
        ([40] * 8 + [51, 29], 40, True),  # 2 of 10 is exactly 20%.
        ([40] * 7 + [51, 29, 29], 40, False),
        ([40] * 5 + [50, 50, 30, 30], 40, True),  # Exactly 25% off is not over.
        ([40] * 5 + [41] * 5, 40.5, True),
    ],
)
def test_the_set_rule(readings, median, stands):
    found = rules.set_of([Decimal(reading) for reading in readings])
    assert (found.median, found.stands) == (median, stands)


@pytest.mark.parametrize(
    ("number", "mpa"), [("24.5", None), ("25", 20), ("27.5", 23), ("30", 26), ("35", 38), ("40", 50), ("40.5", None)]
)
def test_the_table_is_never_extrapolated(number, mpa):
    assert rules.converted(TABLE, Decimal(number)) == mpa


def test_below_the_table_is_an_alert_only_if_the_table_reaches_the_level():
    assert rules.is_alert(Decimal(20), None, TABLE, Decimal(24))
    assert not rules.is_alert(Decimal(19), None, TABLE, Decimal(24))
    assert not rules.is_alert(Decimal(60), None, TABLE, Decimal(41))


@pytest.mark.parametrize("rows", [[(30, 26)], [(30, 26), (35, 26)], [(30, 26), (30, 28)], [(5, 2), (30, 26)]])
def test_a_bad_table(rows):
    with pytest.raises(Refusal):
        rules.checked_table(rows)


@pytest.mark.parametrize(
    ("cast", "first", "last"),
    [
        (date(2025, 3, 3), date(2025, 3, 10), date(2025, 3, 13)),
        (date(2025, 3, 5), date(2025, 3, 12), date(2025, 3, 15)),  # Sites work on Saturdays.
        (date(2025, 3, 6), date(2025, 3, 13), date(2025, 3, 17)),  # The 10th day is a Sunday.
        (date(2025, 1, 19), date(2025, 1, 26), date(2025, 2, 1)),  # Lunar New Year, 29 to 31 January.
        (date(2025, 4, 8), date(2025, 4, 15), date(2025, 4, 22)),  # Easter, 18 to 21 April.
    ],
)
def test_the_days(cast, first, last):
    assert days_for(cast) == (first, last)


@pytest.mark.parametrize(
    ("typed", "marks"),
    [
        ("c1-c3, W1", "C1 C2 C3 W1"),
        ("C1 C2  W1", "C1 C2 W1"),
        ("TB08 to TB10", "TB08 TB09 TB10"),
        ("Ｃ１，Ｃ２、Ｃ３", "C1 C2 C3"),
        ("C1-2\r\nC1-3\r\n", "C1-2 C1-3"),
        ("5C1-5C3", "5C1 5C2 5C3"),
        ("C1-C2 W1-W2", "C1 C2 W1 W2"),
    ],
)
def test_marks(typed, marks):
    assert marks_in(typed) == marks.split()


@pytest.mark.parametrize("typed", ["C1-C3, C2", "C1-C99999", "x" * 31])
def test_bad_marks(typed):
    with pytest.raises(Refusal):
        marks_in(typed)


def test_a_sensors_name_gives_its_member():
    assert mark_named_in("c3, mid-height", ["C3", "C30"]) == "C3"
    assert mark_named_in("C30", ["C3"]) is None
