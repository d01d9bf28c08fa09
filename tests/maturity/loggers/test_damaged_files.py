"""Whatever is done to a file, the readers give a result or a refusal, and a sound file gives its own readings."""

import random
from datetime import datetime, timedelta
from math import isfinite

import pytest

from maturity.loggers.reader import read_log
from qcsite.core.refusal import Refusal
from tests.core.reading.books import rewritten, xls, xlsx
from tests.maturity.loggers.test_layouts import HISTORY, ONE_CHANNEL, TWO_CHANNELS

TEXTS = [*ONE_CHANNEL.values(), *(content for content, _names in TWO_CHANNELS.values())]
SCRAPS = [
    *'",;\t|\n\r\0:/-.e°²٣',
    "99999999999",
    "1e308",
    "NAN",
    "24:00",
    "+14:00",
    "Time,T\n",
    "下午",
    "0",
    "9999-12-31",
]


def damage(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice((1, 1, 2, 5))):
        start = chance.randrange(len(data) + 1)
        end = start + chance.choice((0, 1, 1, 8, 40))
        data[start:end] = chance.choice(
            (b"", chance.randbytes(len(data[start:end])), chance.choice(SCRAPS).encode(), data[start:end] * 3)
        )
    return bytes(data[: chance.randrange(len(data) + 1)] if chance.random() < 0.1 else data)


def outcome(data):
    try:
        log = read_log(data, cast=datetime(2025, 3, 13))
    except Refusal as refusal:
        return "refused" if refusal.message.endswith(".") else refusal.message
    for channel in log.channels:
        assert channel.times == sorted(set(channel.times))
        assert len(channel.celsius) == len(channel.times)
        assert all(map(isfinite, channel.celsius))
    return "read"


def test_damaged_text():
    chance = random.Random(3)
    encodings = ("utf-8", "utf-8", "utf-16", "gb18030")
    files = (damage(chance.choice(TEXTS).encode(chance.choice(encodings)), chance) for _ in range(2000))
    assert set(map(outcome, files)) == {"read", "refused"}


@pytest.mark.parametrize("make", [xlsx, xls])
def test_damaged_workbooks(make):
    chance = random.Random(3)
    sound = make([["Time", "Temp"], *HISTORY])
    files = [sound, sound[:700], *(damage(sound, chance) for _ in range(12))]
    if make is xlsx:
        files += [rewritten(sound, lambda xml: damage(xml, chance)) for _ in range(12)]
    assert set(map(outcome, files)) == {"read", "refused"}


def test_any_mix_of_ordinary_forms_gives_the_readings_that_were_written():
    chance = random.Random(3)
    for _ in range(150):
        start = datetime(2025, 1, 1) + timedelta(minutes=chance.randrange(500_000))
        times = [start + timedelta(hours=3 * step) for step in range(12)]
        values = [chance.randrange(-50, 800) / 10 for _ in times]
        delimiter = chance.choice(",;\t|")
        day = chance.choice(("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%y", "%d-%b-%Y", "%y/%m/%d"))
        clock = chance.choice(("%H:%M", "%H:%M:%S", "%I:%M:%S %p"))
        gap, point = chance.choice((" ", delimiter)), "." if delimiter == "," else chance.choice(".,")
        rows = [
            f"{moment:{day}}{gap}{moment:{clock}}{delimiter}55{delimiter}{str(value).replace('.', point)}"
            for moment, value in zip(times, values, strict=True)
        ]
        lines = [*chance.choice(([], ['Note: "open', ""])), delimiter.join((f"Date{gap}Time", "RH %", "T1 (°C)"))]
        lines += rows[:: chance.choice((1, -1))]
        data = (
            chance.choice(("\n", "\r\n", "\r")).join(lines).encode(chance.choice(("utf-8", "utf-16", "cp1252", "gbk")))
        )
        assert [(c.times, c.celsius) for c in read_log(data).channels] == [(times, values)], data
