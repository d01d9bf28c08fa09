"""Ordinary logs that would be easy to read wrongly."""

from datetime import date, datetime, timedelta

import pytest

from maturity.loggers.reader import read_log
from qcsite.core.refusal import Refusal
from tests.core.reading.books import xlsx

TIMES = [datetime(2025, 3, 13, 23, 30) + timedelta(minutes=15 * n) for n in range(6)]
HISTORY = [(moment, 25.5 + n) for n, moment in enumerate(TIMES)]


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Date Time T1 (°C) RH (%)", "{t:%Y-%m-%d %H:%M:%S} {c} 40"),
        ("No.  Date        Time    Humidity   Core temp", "7    {t:%d/%m/%Y  %H:%M}   40         {c}"),
        ("", "{t:%d.%m.%Y %H:%M} {c}"),
        ("Year,Month,Day,Hour,Min,Temp", "{t.year},{t.month},{t.day},{t.hour},{t.minute},{c}"),
        ("日,月,年,時間,溫度", "{t.day},{t.month},{t:%y},{t:%H:%M},{c}"),
        ("Date,Hour,Minute,AM/PM,Temp", "{t:%Y-%m-%d,%I,%M,%p},{c}"),
        ("Date,Time,sec,CH1", "{t:%Y-%m-%d,%H:%M},0.000,{c}"),
        ("Time,Slab 12/F", "{t:%Y-%m-%d %H:%M},{c}"),
        ("Time,Temp °C,Status,Max allowable °C", "{t:%Y-%m-%d %H:%M},{c},OK,70"),
        ("Time,Wall G/F", "{t:%Y-%m-%d %H:%M},{c}"),
    ],
)
def test_forms(heading, row):
    content = "\n".join([heading, *(row.format(t=t, c=c) for t, c in HISTORY)])
    assert [channel.readings for channel in read_log(content.encode()).channels] == [HISTORY]


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("Time", [2330, 2345, 0, 15, 30, 45]),
        ("Time", [23.3, 23.45, 0, 0.15, 0.3, 0.45]),
        ("Time", [23.5, 23.75, 0, 0.25, 0.5, 0.75]),
        ("Time (hrs)", ["2330", "2345", "0000", "0015", "0030", "0045"]),
    ],
)
def test_times_typed_as_numbers_run_through_midnight(heading, times):
    rows = [[t.date(), typed, c] for (t, c), typed in zip(HISTORY, times, strict=True)]
    assert read_log(xlsx([["Date", heading, "Temp"], *rows])).channels[0].readings == HISTORY


def test_a_spaced_row_that_lacks_a_cell_is_reported_and_not_shifted():
    log = read_log(b"Time T1 T2\n2025-03-13 14:00 25 40\n2025-03-13 14:30    41\n2025-03-13 15:00 26 42")
    assert [channel.celsius for channel in log.channels] == [[25, 26], [40, 42]]
    assert [problem.row for problem in log.problems] == [3]


def test_a_row_count_under_the_loggers_name_is_no_channel():
    rows = (f"{t},{c},{n}\n" for n, (t, c) in enumerate(HISTORY, 1))
    assert len(read_log("".join(["Time,Celsius,Slab 3\n", *rows]).encode()).channels) == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Time,Temp\n11:30,25\n12:00,26\n12:30,27\n01:00,28", "no AM or PM"),
        ("Day,Hour,T1\n" + "".join(f"{n // 24},{n % 24},{20 + n / 2}\n" for n in range(48)), "for many times"),
    ],
    ids=["12-hour clock", "days and hours apart"],
)
def test_times_that_would_add_hours_are_refused(content, cause):
    with pytest.raises(Refusal, match=cause):
        read_log(content.encode(), cast=TIMES[0])


def test_one_sensor_under_another_is_not_sorted_into_one():
    def block(late, celsius):
        return "Time,Temp\n" + "".join(f"2025-03-13 {hour}:{late:02},{celsius}\n" for hour in range(10, 20))

    with pytest.raises(Refusal, match="starts again at 13 Mar 2025 10:07"):
        read_log((block(0, 40) + block(7, 32.5)).encode())
    assert len(read_log((block(0, 40) + block(7, 40.5)).encode()).channels[0].times) == 20


def test_dates_that_excel_turned_round_are_queried():
    rows = [[date(2025, 12, 3), "23:30", 25], ["13/03/2025", "00:00", 26], ["13/03/2025", "00:30", 27]]
    with pytest.raises(Refusal, match="2025-12-03 may stand for 2025-03-12"):
        read_log(xlsx([["Date", "Time", "Temp"], *rows]))


def with_a_note(head, note, before=(25, 26, 27), after=(82, 84, 86)):
    rows = [f"{moment},{value}" for moment, value in zip(TIMES, (*before, *after), strict=True)]
    return "\n".join([head, *rows[:3], note, *rows[3:]]).encode()


@pytest.mark.parametrize(
    ("head", "note", "row"),
    [
        ("Time,Temp °C", "Units changed to °F", 5),
        ("Time,Temp", "Unit: F", 5),
        ("Time,Temp °C", "Unit,F", 5),
        ("Logged,T1 °C", "Logged,T1 °F", 5),
        ("Time,Temp\n,°C", "Time,Temp\n,°F", 7),
        ("Time,Temp °C,Event", "2025-03-14 00:05:00,,Switched to Fahrenheit", 5),
        ("Time,Temp °C", "2025-03-14 00:05:00,單位改為華氏", 5),
    ],
)
def test_a_switch_of_unit_is_refused_by_row(head, note, row):
    with pytest.raises(Refusal, match=f"unit seems to change at row {row}"):
        read_log(with_a_note(head, note))


def test_fahrenheit_above_a_note_of_celsius_is_not_taken_as_celsius():
    with pytest.raises(Refusal, match="unit seems to change"):
        read_log(with_a_note("Time,Temp", "Unit: °C", (77, 79, 81), (28, 29, 30)))


@pytest.mark.parametrize("note", ["Time,Temp °C", "Unit: °C", "High alarm set to 160 °F", "Moved to 3/F"])
def test_other_notes_change_nothing(note):
    (channel,) = read_log(with_a_note("Time,Temp °C", note, after=(28, 29, 30))).channels
    assert channel.celsius == [25, 26, 27, 28, 29, 30]


def test_a_date_with_no_separators_is_not_a_serial():
    with pytest.raises(Refusal, match=r"60125.*no separators"):
        read_log(b"Date,Time,Temp C\n60125,14:00,25.5\n60125,14:15,26.5\n60125,14:30,27.1\n")
