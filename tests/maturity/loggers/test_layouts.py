"""One history, 25.5 °C at 14:00 and 26.5 °C at 14:30 on 13 March 2025, in the shapes that loggers give it."""

from datetime import date, datetime, time

import pytest

from maturity.loggers.reader import read_log
from tests.core.reading.books import xls, xlsx

A, B = "2025-03-13 14:00", "2025-03-13 14:30"
TIMES = [datetime(2025, 3, 13, 14), datetime(2025, 3, 13, 14, 30)]
HISTORY = list(zip(TIMES, (25.5, 26.5), strict=True))
COOLER = list(zip(TIMES, (20.0, 21.0), strict=True))

ONE_CHANNEL = {
    "plain": f"Time,Temp\n{A},25.5\n{B},26.5",
    "temperature first": f"Temp (°C),Time\n25.5,{A}\n26.5,{B}",
    "newest first": f"Time,Temp\n{B},26.5\n{A},25.5",
    "no heading": f"{A},25.5\n{B},26.5",
    "no heading under a title": f"Slab 3\nInterval,30\n\n1,{A},25.5\n2,{B},26.5",
    "unknown language": f"Aika;Lämpötila\n{A};25,5\n{B};26,5",
    "German": "Nr.;Datum;Uhrzeit;[°C] K1;[%rF] K2\n1;13.03.2025;14:00:00;25,5;40\n2;13.03.2025;14:30:00;26,5;41",
    "alarm levels and dew point": (
        "Logger,Time,Celsius(°C),High Alarm,Low Alarm (°C),Humidity(%rh),Dew Point(°C),Setpoint °C,Serial Number\n"
        f"1,{A},25.5,60,5,44,12.5,27,0123456\n2,{B},26.5,60,5,43,12.6,27"
    ),
    "maturity beside it": (
        f"Date Time,Age (h),Temperature (°C),Maturity (°C-hrs),°C·h,Strength (MPa),ΔT (°C)\n{A},0,25.5,0,0,0,1\n"
        f"{B},0.5,26.5,13,13,0.1,2"
    ),
    "°F in the heading": f"Time,temp_f\n{A},77.9\n{B},79.7",
    "°F with a mangled sign": f"Time,T1 (Â°F)\n{A},77.9\n{B},79.7",
    "°F on a row of its own": f"Time,T1,Supply\n,deg F,V\n{A},77.9,12\n{B},79.7,12",
    "°F in the cells": f"Time,Core\n{A},77.9 °F\n{B},79.7F",
    "°F in the preamble": f"Unit:,F\nHigh alarm: 60 °C\nTime,Temp\n{A},77.9\n{B},79.7",
    "unit changed on the way": f"Time,Unit,Value\n{A},C,25.5\n{B},F,79.7",
    "a unit after each value": (
        "Place\tDate\tTime\tValue\tUnit\tValue\tUnit\n1\t2025/03/13\t14:00:00\t44.0\t%RH\t77.9\tDEGREE F\n"
        "2\t2025/03/13\t14:30:00\t43.0\t%RH\t79.7\tDEGREE F"
    ),
    "of is not °F": f"Note: top of slab\nTime,Top of slab\n{A},25.5\n{B},26.5",
    "unknown units beside it": f"Time,ch1,ch2,ch3\n,W/cm2h,°C,furlongs\n{A},1,25.5,2\n{B},1,26.5,2",
    "a place in the heading": f"Time,Temperature at depth 2\n{A},25.5\n{B},26.5",
    "a flag that is not a unit": f"Time,Temp,Quality\n{A},25.5,F\n{B},26.5,F",
    "a unit that a note only uses": f"Weather: 70 °F\nTime,Temp\n{A},25.5\n{B},26.5",
    "humidity under a wide heading": f"Time,Slab (°C),,\n,T1,RH %,EC (mS/cm at 25°C)\n{A},25.5,40,2\n{B},26.5,41,2",
    "an event before the time": f"Event,Time,Temp\nStart,{A},25.5\n,{B},26.5\n,2025-03-13 15:00,NAN",
    "comfort figures": f"Time,Temp (℃),DPT(℃),Heat Stress Index (℃)\n{A},25.5,17,27\n{B},26.5,17,28",
    "kelvin": f"Time,T (K)\n{A},298.65\n{B},299.65",
    "a type K thermocouple": f"Time,T1 (K)\n{A},25.5\n{B},26.5",
    "Chinese": "序号,记录时间,温度(℃),湿度(%RH)\n1,2025/3/13 下午 02:00:00,25.5,60\n2,2025/3/13 下午 02:30:00,26.5,61",
    "Japanese": "日付,時刻,温度,電圧\n2025年3月13日,14時00分,２５．５,3\n2025年3月13日,14時30分,26.5,3",
    "events": f"Time,Temp,Event\n{A},,Start\n{A},25.5,\nTime sync,OK\n2025-03-13 14:10,NAN,Door\n{B},26.5,\nEnd,",
    "a summary above and below": (
        f"Start time,{A},Interval,30\nMax,26.5,{B}\n\nTime,Temp\n{A},25.5\n{B},26.5\n\nAverage,26.0\nCount,2"
    ),
    "a heading on each page": f"Time,Temp\n{A},25.5\nPage 2\nTime,Temp\n{B},26.5",
    "AM and PM apart": "Date,Time,AM/PM,Temp\n13/3/2025,2:00,PM,25.5\n13/3/2025,2:30,PM,26.5",
    "a date on the first row only": "Date,Time,Temp\n13/3/2025,14:00,25.5\n,14:30,26.5",
    "packed digits": "Date,Time,Temp\n20250313,1400,25.5\n20250313,1430,26.5",
    "serial dates": "Time,Temp\n45729.583333333,25.5\n45729.604166667,26.5",
    "epoch seconds": "timestamp,temp_c\n1741874400,25.5\n1741876200,26.5",
    "epoch milliseconds with no heading": "1741874400000,25.5\n1741876200000,26.5",
    "elapsed seconds": f"Start time: {A}:00\nTime (s),Temp\n0,25.5\n1800,26.5",
    "elapsed clock": f"Started,{A}\n,Channel 1 Ave. (C)\n00:00:00,25.5\n00:30:00,26.5",
    "times under a date": "Date: 13/03/2025\nTime,Temp\n14:00,25.5\n14:30,26.5",
    "commas for both": f"Date/Time,Unit,Value\n{A},C,25,5\n{B},C,26,5",
    "a later upload time": f"Uploaded,Measured,Temp,Time of max\n{B},{A},25.5,{A}\n{B},{B},26.5,{A}",
    "other quantities in a long table": (
        f"time,parameter,value\n{A},temperature,25.5\n{A},humidity,40\n{B},temperature,26.5\n{B},humidity,41"
    ),
    "other units in a long table": f"time,id,value,unit\n{A},a,25.5,°C\n{A},b,40,%\n{B},a,26.5,°C\n{B},b,41,%",
}

TWO_CHANNELS = {
    "the same name twice": (f"Time,Temp,Temp\n{A},25.5,20\n{B},26.5,21", ["Temp", "Temp"]),
    "letters as labels": (f"Time,Probe_E,Probe_F\n{A},25.5,20\n{B},26.5,21", ["Probe_E", "Probe_F"]),
    "places as names": (f"Time,East,Level 3 (west)\n{A},25.5,20\n{B},26.5,21", ["East", "Level 3 (west)"]),
    "numbers as names": (f"Time,1,2\n{A},25.5,20\n{B},26.5,21", ["1", "2"]),
    "a unit each": (f"Time,In (°C),Out (°F)\n{A},25.5,68\n{B},26.5,69.8", ["In (°C)", "Out (°F)"]),
    "a heading over both": (
        f"Time,Temperature °F,,Humidity,\n,Top,Core,Top,Core\n{A},77.9,68,40,40\n{B},79.7,69.8,40,40",
        ["Temperature °F Top", "Temperature °F Core"],
    ),
    "signed, with a units row": (
        "Model,X\nCH,Signal name,Input,Range\nCH1,CH 1,TEMP,TC_K\nData\nNo.,Date&Time,ms,CH1,CH2,CH3,Alarm1\n"
        f"NO.,Time,ms,degC,degC,V,A1234\n1,{A},0,+ 25.5,+ 20.0,+ 1.5,LLLL\n2,{B},0,+ 26.5,+ 21.0,+ 1.5,LLLL",
        ["CH1", "CH2"],
    ),
    "labelled rows": (
        "Ch,,CH01,CH02,CH03\nRange,,K,K,2V\nUnit,,°F,°F,V\nDate,Time\n"
        "2025/03/13,14:00:00,7.79E+01,6.8E+01,1\n2025/03/13,14:30:00,7.97E+01,6.98E+01,1",
        ["CH01", "CH02"],
    ),
    "a summary under the heading": (f"Time,T1,T2\nMax,26.5,21\n{A},25.5,20\n{B},26.5,21", ["T1", "T2"]),
    "long, by serial": (f"Time,Device,Value\n{A},SN1,25.5\n{A},SN2,20\n{B},SN1,26.5\n{B},SN2,21", ["SN1", "SN2"]),
    "long": (f"Time,Sensor,Temp\n{A},Top,25.5\n{A},Core,20\n{B},Top,26.5\n{B},Core,21", ["Top", "Core"]),
    "long, by number": (f"Time,Sensor,Temp\n{A},1,25.5\n{B},1,26.5\n{A},2,20\n{B},2,21", ["1", "2"]),
    "long, with no heading": (f"{A},x,25.5\n{A},y,20\n{B},x,26.5\n{B},y,21", ["x", "y"]),
    "side by side": (f"Time,T1,,Time,T2\n{A},25.5,,{B},21\n{B},26.5,,{A},20", ["T1", "T2"]),
}


@pytest.mark.parametrize("shape", ONE_CHANNEL)
def test_one_channel(shape):
    assert [channel.readings for channel in read_log(ONE_CHANNEL[shape].encode()).channels] == [HISTORY]


@pytest.mark.parametrize("shape", TWO_CHANNELS)
def test_two_channels(shape):
    content, names = TWO_CHANNELS[shape]
    channels = read_log(content.encode()).channels
    assert [(channel.name, channel.readings) for channel in channels] == [(names[0], HISTORY), (names[1], COOLER)]


@pytest.mark.parametrize("make", [xlsx, xls])
def test_workbooks(make):
    assert read_log(make([["Log"], [], ["Time", "Temp"], *HISTORY])).channels[0].readings == HISTORY


def test_a_workbook_with_date_and_time_apart():
    rows = [["Date", "Time", "Temp"], [date(2025, 3, 13), time(14), 25.5], [date(2025, 3, 13), time(14, 30), 26.5]]
    assert read_log(xlsx(rows)).channels[0].readings == HISTORY


def test_a_sheet_for_each_sensor():
    def add_sheets(sheet):
        sheet.title = "Top"
        sheet.parent.create_sheet("About", 0).append(["Serial number", 12])
        core = sheet.parent.create_sheet("Core")
        for row in [["Time", "Temp"], *COOLER]:
            core.append(row)

    data = xlsx([["Time", "Temp"], *HISTORY], add_sheets)
    assert [(c.name, c.readings) for c in read_log(data).channels] == [("Top Temp", HISTORY), ("Core Temp", COOLER)]
    assert [c.readings for c in read_log(data, sheet="core").channels] == [COOLER]
