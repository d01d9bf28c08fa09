import json
from datetime import datetime, timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from maturity.loggers import reader
from maturity.loggers.reader import read_log
from qcsite.core.refusal import Refusal


def read(*lines, **hints):
    return read_log("\n".join(lines).encode(), **hints)


def first_day(log):
    return log.channels[0].times[0].date().isoformat()


def hourly(hours, day="2025-10-26"):
    return [f"{day} {hour:02}:{minute},{value}" for hour, value in hours for minute in ("00", "30")]


ONE_DAY = ("Time,Temp", "03/04/2025 14:00,25", "03/04/2025 15:00,26")


class TestDateOrder:
    @pytest.mark.parametrize(
        ("before", "after", "day"),
        [
            ("03/04/25", "04/04/25", "2025-04-03"),
            ("03/04/25", "03/05/25", "2025-03-04"),
            ("25/03/04", "25/03/05", "2025-03-04"),
        ],
    )
    def test_from_the_steady_interval(self, before, after, day):
        log = read("Time,Temp", f"{before} 23:00,25", f"{after} 00:00,26")
        assert first_day(log) == day
        assert "steady interval" in log.notices[-1]

    @pytest.mark.parametrize(
        "note", ["Start: Tue Mar 04 14:00:00 CST 2025", "Date format: MM/DD/YYYY", "Exported 03/25/2025"]
    )
    def test_from_the_preamble(self, note):
        assert first_day(read(note, *ONE_DAY)) == "2025-03-04"

    def test_from_the_casting_time(self):
        assert first_day(read(*ONE_DAY, cast=datetime(2025, 3, 4, 12))) == "2025-03-04"
        assert first_day(read(*ONE_DAY, cast=datetime(2025, 4, 2, 12))) == "2025-04-03"

    def test_is_otherwise_asked_for(self):
        with pytest.raises(Refusal, match="03 Apr 2025 / 04 Mar 2025") as refusal:
            read(*ONE_DAY, cast=datetime(2025, 9, 1))
        assert refusal.value.field == "date_order"
        assert first_day(read(*ONE_DAY, date_order="mdy")) == "2025-03-04"

    def test_a_stale_year_is_not_offered(self):
        assert first_day(read("Time,Temp", "13/03/25 14:00,25")) == "2025-03-13"

    def test_mixed_orders_are_refused(self):
        with pytest.raises(Refusal, match=r"03/13/2025.*13/03/2025"):
            read("Time,Temp", "13/03/2025 14:00,25", "03/13/2025 15:00,26")


class TestClock:
    @pytest.mark.parametrize(
        ("lines", "hours"),
        [
            (['"Date Time, GMT-07:00",Temp', "2025-03-01 14:00,25"], -7),
            (["Time zone: +08:00", "Time,Temp", "2025-03-01 14:00,25"], 8),
            (["Time,Temp", "2025-03-01T14:00:00Z,25"], 0),
            (["Time,Time zone,Temp", "2025-03-01 14:00,+09:00,25"], 9),
            (["Time,Temp", "1740837600,25"], 0),
            (["Exported at 09:00 UTC", "Time,Temp", "2025-03-01 14:00,25"], None),
        ],
    )
    def test_a_stated_offset_is_reported_and_not_applied(self, lines, hours):
        log = read(*lines)
        assert log.utc_offset == (None if hours is None else timedelta(hours=hours))
        assert log.channels[0].times == [datetime(2025, 3, 1, 14)]

    def test_changing_offsets_go_on_one_clock(self):
        log = read("Time,Temp", "2025-10-26T02:30+02:00,25", "2025-10-26T02:00+01:00,26")
        assert [moment.hour for moment in log.channels[0].times] == [2, 3]

    def test_a_repeated_hour_is_reported_and_the_colder_kept(self):
        log = read("Time,T °C", *hourly([(1, 20), (2, 22), (2, 21), (3, 23)]))
        assert log.channels[0].celsius == [20, 20, 21, 21, 23, 23]
        assert "repeated hour" in log.notices[0]

    def test_a_skipped_hour_is_reported(self):
        assert "skip an hour" in read("Time,T °C", *hourly([(0, 9), (1, 9), (3, 9)], "2025-03-30")).notices[0]

    def test_two_sensors_one_under_the_other_are_not_mixed(self):
        with pytest.raises(Refusal, match="several sensors"):
            read("Time,Temp", *hourly([(1, 20), (2, 20)]), "Time,Temp", *hourly([(1, 30), (2, 30)]))

    def test_overlapping_downloads_are_joined(self):
        log = read("Time,Temp", *hourly([(1, 20), (2, 21), (3, 22), (1, 20), (2, 21), (3, 22), (4, 23)]))
        assert len(log.channels[0].times) == 8

    def test_times_run_over_midnight(self):
        log = read("Time,Temp", "23:30,25", "00:00,26", start=datetime(2025, 3, 1, 23, 30))
        assert log.channels[0].times[1] == datetime(2025, 3, 2)

    def test_elapsed_time_needs_a_start(self):
        lines = ("Elapsed (h),Temp", "0,25", "36.5,26")
        with pytest.raises(Refusal, match="logging started"):
            read(*lines)
        log = read(*lines, cast=datetime(2025, 3, 1))
        assert log.channels[0].times[1] == datetime(2025, 3, 2, 12, 30)
        assert "casting time" in " ".join(log.notices)


class TestUnit:
    WARM = ("Time,Temp", "2025-03-01 14:00,77", "2025-03-01 15:00,86")

    def test_readings_that_could_be_fahrenheit_are_asked_about(self):
        with pytest.raises(Refusal, match="°C or °F"):
            read(*self.WARM)
        assert read(*self.WARM, unit="F").channels[0].celsius == [25, 30]
        assert read(*self.WARM, unit="C").channels[0].celsius == [77, 86]

    def test_the_files_own_unit_wins(self):
        assert read("Time,T (°C)", "2025-03-01 14:00,50", unit="F").channels[0].celsius == [50]

    def test_a_reset_value_survives_conversion(self):
        assert read("Time,T (°F)", "2025-03-01 14:00,185").channels[0].celsius == [85]


def test_bad_cells_are_left_out_and_placed():
    log = read("Time,T °C", *hourly([(1, 20)]), "2025-10-26 02:00,OPEN", "2025-10-26 0x:30,20", *hourly([(3, -127)]))
    assert log.channels[0].celsius == [20, 20, -127, -127]
    assert [(p.row, p.column, p.value) for p in log.problems] == [(4, 1, "OPEN"), (5, 0, "2025-10-26 0x:30")]


def test_a_channel_with_no_readings_is_still_a_channel():
    log = read("Time,T1 °C,T2 °C", "2025-03-01 14:00,25,NAN", "2025-03-01 15:00,26,")
    assert [len(channel.times) for channel in log.channels] == [2, 0]


def test_a_second_table_is_not_read_into_the_first():
    log = read("Time,Core °C", *hourly([(1, 20), (2, 20)]), "Time,Alarm level", *hourly([(3, 60)]))
    assert log.channels[0].celsius == [20] * 4
    assert "row 6" in log.notices[0]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["Time,Pressure (kPa),RH", "2025-03-01 14:00,101.2,40"], "No temperature column"),
        (["Temp,RH", "25,40", "26,41"], "No column of dates"),
        (["Date,Temp", "2025-03-01,25", "2025-03-01,26"], "no times of day"),
        (["Time,Temp,RH", "2025-03-01,14:00,25.5,40"], "do not line up"),
        (["Time,T1,T2", "2025-03-01 14:00,25,5,26,5"], "more cells than headings"),
        (["Dear Sir"], "No temperature readings"),
    ],
)
def test_refusals(lines, words):
    with pytest.raises(Refusal, match=words):
        read(*lines)


def test_readings_are_limited(monkeypatch):
    monkeypatch.setattr(reader, "MOST_READINGS", 4)
    assert len(read("Time,Temp", *hourly([(1, 20), (2, 20)])).channels[0].times) == 4
    with pytest.raises(Refusal, match="more than 2,000,000 readings"):
        read("Time,Temp", *hourly([(1, 20), (2, 20), (3, 20)]))


def test_choosing_a_channel():
    log = read("Time,TC-2,TC-1,TC-12", "2025-03-01 14:00,21,22,23")
    assert [log.channel(wanted).name for wanted in ("tc-1", "1", "12")] == ["TC-1", "TC-2", "TC-12"]
    with pytest.raises(Refusal, match="More than one"):
        log.channel("TC")
    with pytest.raises(Refusal, match="1 TC-2; 2 TC-1"):
        log.channel("core")


class TestCommand:
    @pytest.fixture
    def run(self, tmp_path):
        def run(content, *flags):
            (tmp_path / "log").write_text(content, "utf-8")
            out = StringIO()
            call_command("read_logger", str(tmp_path / "log"), *flags, stdout=out, stderr=StringIO())
            return out.getvalue()

        return run

    def test_json(self, run):
        reading = ["2025-03-01T14:00:00", 25]
        assert json.loads(
            run("Time (UTC+8),Core,Air\n2025-03-01 14:00,77,70", "--unit=F", "--channel=1", "--json")
        ) == {
            "channels": [{"name": "Core", "count": 1, "first": reading, "last": reading, "readings": [reading]}],
            "utc_offset": "+08:00",
        }

    def test_columns_can_be_picked(self, run):
        table = run("0,77\n60000,86", "--column=A=milliseconds", "--column=B=fahrenheit", "--start=2025-03-01 14:00")
        assert "2025-03-01 14:01:00  30.0" in table

    def test_a_question_names_its_flag(self, run):
        with pytest.raises(CommandError, match="--date-order"):
            run("\n".join(ONE_DAY))


def test_whole_degrees_are_not_taken_for_sensors_names():
    log = read("Time,Sensor A,Probe,Air", *hourly([(1, "25,30,20"), (2, "25,30,20"), (3, "26,31,20")]))
    assert [(channel.name, len(channel.times)) for channel in log.channels] == [
        ("Sensor A", 6),
        ("Probe", 6),
        ("Air", 6),
    ]


def test_sensors_that_report_in_turn_are_kept_apart():
    rows = (f"2025-03-01 14:0{minute},{('top,20', 'core,30')[minute % 2]}" for minute in range(6))
    assert [channel.celsius for channel in read("Time,Where,Temp", *rows).channels] == [[20] * 3, [30] * 3]


def test_fractions_of_a_day():
    log = read("Date,Time,Temp", "2025-03-01,0.229166667,25", "2025-03-01,0.25,26")
    assert [moment.isoformat()[11:16] for moment in log.channels[0].times] == ["05:30", "06:00"]


def test_a_column_that_may_be_a_sensor_is_not_dropped_in_silence():
    assert "“Depth 2”" in read("Time,Top,Depth 2", "2025-03-01 14:00,25,20").notices[0]
