"""A column is a temperature only on evidence, and a time only if it can be true."""

from datetime import datetime, timedelta

import pytest

from maturity.loggers.reader import read_log
from qcsite.core.refusal import Refusal
from tests.core.reading.books import xlsx

TIMES = [datetime(2025, 3, 14, 22) + timedelta(minutes=30 * n) for n in range(8)]
CORE = [26.5, 27.0, 28.4, 30.1, 33.0, 35.2, 38.9, 41.5]
SURFACE = [25.0, 25.2, 25.9, 26.3, 27.5, 28.1, 29.0, 30.4]
OTHER = [12.5, 14.1, 13.2, 15.8, 11.9, 16.4, 12.2, 13.7]


def log(headings, *columns):
    rows = [",".join(map(str, row)) for row in zip(TIMES, *columns, strict=True)]
    return "\n".join([headings, *rows]).encode()


def read(content, **hints):
    return [channel.celsius for channel in read_log(content, **hints).channels]


@pytest.mark.parametrize(
    "heading",
    [
        *("降温速率(℃/d)", "温升(℃)", "溫度變化", "温度梯度 (℃/m)", "累計溫度", "Cooling (°C/day)", "Heating (°C/h)"),
        *("Slope (degC per hr)", "Temp change", "Temp drop (°C)", "dT (°C)", "Degree-hours", "Temp. range °C"),
        *("Temperaturdifferenz (°C)", "Sollwert °C", "Écart (°C)", "Temp (K/h)", "Sum (°C·d)", "Temp index"),
        *("Core-Surface °C", "Rise °C", "Temp sensor no."),
        *("Water level", "Slab deflection", "Air quality", "Sensor gain", "Noise", "Vento", "Trübung"),
    ],
)
def test_other_quantities_beside_a_temperature(heading):
    values = range(1, 9) if heading == "Temp index" else OTHER
    assert read(log(f"Time,Core temperature,{heading}", CORE, values)) == [CORE]


def test_a_difference_under_any_name():
    gap = [round(a - b, 1) for a, b in zip(CORE, SURFACE, strict=True)]
    assert read(log("Time,Ydin (°C),Pinta (°C),Ero (°C)", CORE, SURFACE, gap)) == [CORE, SURFACE]


@pytest.mark.parametrize("headings", ["", "Aika,Ydin,Muu", "Time,T1,Muu"])
@pytest.mark.parametrize(
    "values",
    [
        [32] * 8,
        [20.5] * 8,
        [0, 0, 1, 0, 1, 0, 0, 2],
        [1, 2, 3, 4, 9, 10, 11, 12],
        [18, 20, 22, 24, 26, 28, 30, 32],
        [3.61, 3.61, 3.6, 3.6, 3.59, 3.6, 3.58, 3.58],
        [17, 140, 33, 96, 4, 128, 40, 7],
    ],
    ids=["code", "setting", "flag", "counter with a gap", "counter in twos", "battery", "checksum"],
)
def test_nameless_columns_that_do_not_behave_like_temperatures(headings, values):
    assert read(log(headings, CORE, values), unit="C") == [CORE]


@pytest.mark.parametrize(
    "content",
    [
        b"Logger 3,Time,RH (%)\n5,2025-03-14 22:00,61\n6,2025-03-14 22:01,62\n19,2025-03-14 22:14,63",
        log("Time,Turbidity (NTU)", OTHER),
        log("Time,Mode", [32] * 8),
        log("Time,Wind", OTHER),
    ],
)
def test_a_given_unit_makes_no_temperature(content):
    with pytest.raises(Refusal, match="No temperature column"):
        read_log(content, unit="C")


@pytest.mark.parametrize(
    "headings",
    [
        "Time,Slab east 2,Air temp",
        "Time,TC-A-1,Ambient (°C)",
        "Time,Pile cap core (P3),Top of wall",
        "Time,中心上部,表面温度",
        "Time,Core,Lift pit",
        "Time,Ydin,Pinta",
        "Time,P1,Ambient temp",
        "Time,Drop panel temp (°C),Slope wall (°C)",
    ],
)
def test_probes_are_still_read(headings):
    assert read(log(headings, CORE, SURFACE)) == [CORE, SURFACE]


def test_a_probe_that_reads_whole_degrees_is_no_counter():
    assert read(log("Time,T1", range(25, 33))) == [list(range(25, 33))]


@pytest.mark.parametrize(
    ("kept", "other"),
    [("Temp", "Wind"), ("温度", "风速"), ("Temperatur", "Helligkeit"), ("Core °C", "Soil"), ("Slab A", "Noise")],
)
def test_a_long_table_of_several_quantities(kept, other):
    rows = [f"{t},{kept},{c}\n{t},{other},{x}" for t, c, x in zip(TIMES, CORE, OTHER, strict=True)]
    found = read_log("\n".join(["time,name,value", *rows]).encode())
    assert [channel.celsius for channel in found.channels] == [CORE]
    assert any(other in notice for notice in found.notices)


def test_no_column_is_said_to_be_both_read_and_left_out():
    notices = read_log(log("Time,Ydin,Muu", CORE, [value + 60 for value in OTHER])).notices
    assert [notice for notice in notices if "Muu" in notice] == [
        "These were not read, as nothing says that they are temperatures: “Muu”."
    ]


@pytest.mark.parametrize(
    ("times", "doubt"),
    [
        (["08/31/18 22:00", "08/31/18 23:00", "2009-01-18 0:00"], "2009-01-18 may stand for 2018-09-01"),
        (["2025-06-03 22:00", "2025-06-03 23:00", "2025-07-03 0:00"], "2025-07-03 may stand for 2025-03-07"),
        (["2014-03-25 22:00", "2014-03-25 23:00", "2015-03-25 0:00"], "2015-03-25 may stand for 2025-03-15"),
        (["31/03/2025 22:00", "31/03/2025 23:00", "2025-01-04 0:00"], "2025-01-04 may stand for 2025-04-01"),
    ],
)
@pytest.mark.parametrize("ordered", [False, True])
def test_dates_that_excel_rearranged_are_not_sorted(times, doubt, ordered):
    order = ("mdy" if times[0].startswith("08") else "dmy") if ordered else None
    with pytest.raises(Refusal, match=doubt):
        read_log("\n".join(["Time,Temp °C", *(f"{t},25.5" for t in times)]).encode(), date_order=order)


def test_a_true_gap_of_a_month_is_no_rearrangement():
    assert read(b"Time,Temp\n2025-06-03 14:00,25\n2025-06-03 14:30,26\n2025-07-03 09:00,27") == [[25, 26, 27]]


@pytest.mark.parametrize("running", [0, 3])
def test_a_clock_that_stands_still(running):
    rows = [f"{TIMES[min(n, running)]},{value}" for n, value in enumerate(CORE)]
    with pytest.raises(Refusal, match="clock stands still"):
        read_log("\n".join(["Time,Temp", *rows]).encode())


def test_a_clock_shown_only_to_the_minute_is_not_stuck():
    rows = [f"2025-03-14 22:{(n + 5) // 6:02},{25 + n / 10}" for n in range(8)]
    assert read("\n".join(["Time,Temp", *rows]).encode()) == [[25, 25.1, 25.7]]


@pytest.mark.parametrize(
    ("setting", "heading"),
    [("CH{n},TEMP,K,100.0,0.0", "Time"), ("{n},K,Off,100,0", "Logged"), ("CH{n},2024-01-05,0.1,ok", "Time")],
)
def test_settings_that_are_longer_than_the_log(setting, heading):
    settings = "".join(f"{setting.format(n=n)}\n" for n in range(1, 11)).encode()
    settings = b"CH,Signal name,Range,Span\n" * setting.startswith("CH{n},TEMP") + settings
    assert read(settings + log(f"{heading},T1 (°C),T2 (°C)", CORE, SURFACE)) == [CORE, SURFACE]


def test_titles_that_come_again_raise_no_notice():
    def part(program, rows):
        return f"Logger,{program},7,2,9\nTime,Core (°C)\n" + "".join(f"{TIMES[n]},{CORE[n]}\n" for n in rows)

    found = read_log((part(101, range(4)) + part(102, range(4, 8))).encode())
    assert (found.channels[0].celsius, found.notices) == (CORE, [])


def test_formulas_with_no_saved_value():
    rows = [["Time", "Temp °C"], *([t, c] for t, c in zip(TIMES, CORE, strict=True))]
    rows[3][1] = "=27+1"
    assert "row 4, column B. A formula" in read_log(xlsx(rows)).notices[-1]
    with pytest.raises(Refusal, match="A formula"):
        read_log(xlsx([rows[0], *([t, "=27+1"] for t in TIMES)]))
