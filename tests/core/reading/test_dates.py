from datetime import date, datetime, time, timedelta

import pytest

from qcsite.core.reading.cells import Unreadable
from qcsite.core.reading.dates import order_matters, possible_orders, read_date, read_moment, read_time, stated_offset


@pytest.mark.parametrize(
    "cell",
    [
        *(date(2025, 1, 6), datetime(2025, 1, 6, 9), 45663.0, "45663", 20250106.0, "2025-01-06", "2025/1/6"),
        *("06/01/25", "6.1.2025", "6. 1. 2025", "06-Jan-2025", "6 JAN 25", "06Jan2025", "Jan 6, 2025", "06-1月-25"),
        *("Monday, 6th January 2025", "2025年1月6日", "２０２５年１月６日 (星期一)", "2025-01-06T23:00:00+08:00"),
    ],
)
def test_every_spelling_of_a_day(cell):
    assert read_date(cell) == date(2025, 1, 6)


@pytest.mark.parametrize("cell", ["", "31/02/2025", "6 Jan", "06/01", "45", 58.2, "06/01/205", "S1-2-25", time(9)])
def test_what_is_no_date(cell):
    with pytest.raises(Unreadable, match=r"not a date|not a day"):
        read_date(cell)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2025-03-01 14:30", "2025-03-01T14:30:00"),
        ("1/3/25 2:30:05 PM", "2025-03-01T14:30:05"),
        ("1/3/25 12:05 a.m.", "2025-03-01T00:05:00"),
        ("1/3/25 12:05\u202fPM", "2025-03-01T12:05:00"),
        ("1 Mar 2025 2 pm", "2025-03-01T14:00:00"),
        ("2025/3/1 下午 02:30:00", "2025-03-01T14:30:00"),
        ("2025/3/1 上午12:30", "2025-03-01T00:30:00"),
        ("03/01/2025 02:30:00 下午", "2025-01-03T14:30:00"),
        ("2025年3月1日 14時30分05秒", "2025-03-01T14:30:05"),
        ("2025-03-01 14:30'05", "2025-03-01T14:30:05"),
        ("01.03.2025 14.30.05", "2025-03-01T14:30:05"),
        ("14:30:05 01/03/2025", "2025-03-01T14:30:05"),
        ("20250301143005", "2025-03-01T14:30:05"),
        ("2025-02-28 24:00", "2025-03-01T00:00:00"),
        ("2025-03-01T06:30:00.250Z", "2025-03-01T06:30:00+00:00"),
        ("2025-03-01 14:30:00 -0330", "2025-03-01T14:30:00-03:30"),
        ("Sat Mar 01 14:30:00 CST 2025", "2025-03-01T14:30:00"),
        (45717.604166666, "2025-03-01T14:30:00"),
    ],
)
def test_moments(cell, expected):
    assert read_moment(cell).isoformat() == expected


@pytest.mark.parametrize("cell", ["2025-03-01 25:00", "2025-03-01 14:61", "2025-03-01 14:00 AM", "2025-03-01 14:3x"])
def test_a_bad_time_spoils_its_moment(cell):
    with pytest.raises(Unreadable):
        read_moment(cell)


@pytest.mark.parametrize("cell", ["14:30", "2:30pm", "下午2:30", "1430", "14.30", 14.3, 0.6041666667, time(14, 30)])
def test_times(cell):
    assert read_time(cell) == time(14, 30)


def test_orders():
    assert possible_orders(["06/01/2025", "13/01/2025", "junk"]) == ["dmy"]
    assert possible_orders(["06/01/25"]) == ["dmy", "mdy", "ymd"]
    assert possible_orders(["13/01/2025", "01/13/2025"]) == []
    assert order_matters(["06/01/25"])
    assert not order_matters(["2025-01-06", "01/01/25", "6 Jan 25"])
    assert read_date("06/01/25", "mdy") == date(2025, 6, 1)
    assert read_date("25/01/06", "ymd") == date(2025, 1, 6)


def test_offsets_in_words():
    assert stated_offset("Date Time - GMT +05:30") == timedelta(hours=5.5)
    assert stated_offset("time_utc") == timedelta(0)
    assert stated_offset("Outcome") is None
