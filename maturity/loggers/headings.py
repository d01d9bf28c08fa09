"""What the words of a heading, a unit or a note say. Every function takes folded text."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import Literal

Unit = Literal["C", "F", "K"]


def _words(latin: str, others: str = "(?!)") -> re.Pattern[str]:
    """Digits and underscores end a word, as in RH_1. Chinese and Japanese have no word ends."""
    return re.compile(rf"(?<![a-z])(?:{latin})(?![a-z])|{others}")


_TIME_WORDS = r"date|time|datetime|timestamp|stamp|datum|zeit|uhrzeit|fecha|hora|heure|epoch|unix|unixtime"
_TIME_CHARACTERS = "日期|時間|时间|日時|時刻|时刻|日付|年月日"
TIME = _words(_TIME_WORDS, _TIME_CHARACTERS)
ONLY_TIME = re.compile(rf"(?:(?:{_TIME_WORDS}|{_TIME_CHARACTERS}|and|local|utc|gmt)[\W\d_]*)+(?:[(\[].*)?")
ELAPSED = _words(
    r"elapsed|age|duration|runtime|uptime|millis|since|relative", "經過|经过|経過|齡期|龄期|材齢|历时|歷時"
)
# The time of something other than the reading.
OTHER_TIME = _words(r"max\w*|min(?:imum)?|tmx|tmn|peak|receiv\w+|upload\w*|export\w*|cast\w*|pour\w*|start\w*|cal\w*")
TEMPERATURE = _words(r"[a-z]*temp(?:[cf]|s|erat\w*|érat\w*)?|tmp|therm\w+", "[溫温]")
# Names that loggers and people give to a temperature channel.
PROBE = _words(
    r"t|tc|ch|chan|channel|probe|sensor|rtd|ntc|pt|value|reading|core|cent(?:re|er)|surface|top|mid(?:dle)?|bottom"
    r"|edge|corner|ambient|air|concrete|slab|beam|column|wall|tank|water",
    "通道|探[頭头]|[測测][點点]|測定値|[數数]值|中心|表面|[環环]境|チャンネル",
)
# What else a probe's name may say: where it lies, and which one it is.
_PLACE = _words(
    r"[a-z]|[a-z]{2}(?=\W*\d)|north|south|east|west|[ns][ew]|left|right|upper|lower|inner|outer|inside|outside|in|out"
    r"|int(?:ernal)?|ext(?:ernal)?|indoor|outdoor|side|face|soffit|cover|base|pile|cap|raft|deck|cube|pour|zone|bay|grid"
    r"|(?:level|floor|lvl)(?=\W*\d)|point|of|at|the|no|near|avg|ave|average|mean|max|min|smp|col|deg|mm|floor",
    "[上下左右東东南西北內内外中頂顶底部層层側侧面板柱牆墙梁樑號号点點度]|混凝土|承[台臺]|大[氣气]",
)
NUMBERED_PROBE = re.compile(r"(?:t|tc|ch|chan|channel|probe|sensor|通道)\W*\d+")
AMBIENT = _words(r"amb|ambient|air|airtc|outdoor|outside|room", "[環环]境|[氣气気][溫温]|室[溫温外]")
# In degrees, but not the temperature of anything at that moment.
NOT_MEASURED = _words(
    r"dew\w*|dpt?|taupunkt|wet ?bulb|wbgt|heat ?(?:stress )?index|humidex|feels like|wind ?chill"
    r"|alarms?|alm|alert|limit|allowable|permissible|threshold|set ?p(?:oin)?t"
    r"|sv|target|offset|delta\w*|diff\w*|gradient|temp\w* rise|rate|std\w*|deviation|cjc|(?:cold|ref\w*) ?junction"
    r"|(?:change|drop|rise|gain|slope|trend|range|spread|sum)(?= ?(?:$|[(\[|,_°]|deg|in |of ))"
    r"|(?:core|cent(?:re|er)|max) ?- ?(?:surface|min|ambient|air)|varia\w+"
    r"|cumul\w*|integral|correction|accuracy|uncertainty|tolerance"
    r"|\w*diff?[eé]ren\w+|\w*(?:soll|grenz)wert|\w*reife\w*|\w*[aä]nderung|[eé]cart|vitesse|taux|ros[eé]e|roc[ií]o"
    r"|tasa|velocidad|dt(?= ?[/(\[])|degree.?(?:hours?|days?)|deg.?(?:hrs?|days?)"
    r"|(?:(?:°|deg ?)[cf]|(?<=[(\[])[cfk]) ?(?:/|per) ?(?:\d+ ?)?(?:h|hr|hour|d|day|min|s|sec|[cm]?m)"
    r"|set temp\w*|^set$|^sp$|mkt|maturity|ttf|equivalent|forecast|predicted|t\d ?- ?t\d",
    r"露[點点]|[濕湿]球|[報报]警|警[報报]|[上下]限|[設设]定|[溫温]度?差|成熟度|積算|δ|∆"
    r"|速[率度]|梯度|[變变変]化|[溫温][升降]|[升降][溫温][量值幅]|[累][計计積积]|偏差|差值|勾配"
    r"|°[cf] ?[/·] ?(?:小?[時时]|[天日分米])"
    r"|(?:°|deg ?)[cf] ?(?:/ ?\d* ?(?:h|hrs?|d|days?|min|s|[cm]?m)|[-·.*×x] ?d)(?![a-z])"
    r"|(?:°|deg ?)[cf] ?(?:[-·.*×x/] ?)?(?:h|hrs?|hours?|days?|min)(?![a-z])",
)
OTHER_QUANTITY = _words(
    r"[a-z]*humi\w*|hum|rh|\w*feuchte|moist\w*|batt?\w*|vbat\w*|volt\w*|vcc|vdd|vin|press\w*|baro\w*|lux|intensity|illum\w+"
    r"|rain\w*|strain|stress|strength|resist\w+|signal|rssi|snr|count\w*|pulses?|status|state|flags?|error|raw|adc",
    "[濕湿]|[電电][壓压圧池量流]|[壓压圧]力|[氣气気][壓压圧]|[強强]度|照度|[狀状][態态]",
)
# Quantities that a weather station or a meter logs beside its temperatures.
_METERED = r"current|power|light|wind|gust|speed|flow|load|weight|co2|ph|noise|solar|radiation|uv|tilt|settlement"
METERED = _words(_METERED, "[風风][速向]|噪[音聲声]|雨量|[應应][變变力]|位移|沉降")
# Something else, unless the heading also says temperature, as in "Temperature at depth 2".
LIKELY_OTHER = _words(
    rf"{_METERED}|hr|depth|index|idx|record|rec|seq\w*|row|scan|sweep|serial|sn|id"
    r"|events?|code|lat|latitude|lon|longitude|interval|year|month|day|hour|minute|second",
    r"序[號号]|[編编][號号]|番号|^(?:#|no\.?|nr\.?|n)$",
)
_OTHER_UNITS = (
    r"%.*|r\.?h\.?|pct|[mµμk]?v|volts?|ma|[khm]?pa|m?bar|psi|mmhg|lx|lux|ppm|dbm?|[kmc]?m|[km]?w|\w+/c?[ms].*|k?hz|k?ohms?"
    r"|k?ω|kn|kg|g/.*|[µμu]ε|ms"
)
OTHER_UNIT = re.compile(rf"%|(?:^|[(\[_,|] ?)(?:{_OTHER_UNITS}) ?(?:$|[)\]|_(])")
HIGHEST = _words(r"max|maximum|peak|highest", "最[高大]")
STATISTIC = _words(r"max|maximum|min|minimum|avg|average|mean|smp|tot", "最[高大低小]|平均")
SENSOR_NAME = _words(
    r"sensor\w*|channel|ch|probe|device\w*|logger|node|name|tag|label|location|position|point|serial|id|address"
    r"|parameter|variable|measurement|metric",
    "通道|探[頭头]|[測测][點点]|[傳传]感器|感[測應]器|位置|名[稱称]|[設设][備备]|センサ",
)
IDENTIFIER = _words(r"id|no|number|serial|address|channel|ch", "#|[號号]|通道")
# The first cell of a row that labels the columns, as chart recorders write them.
ROW_LABEL = re.compile(r"(?:ch|channels?|tag|comment|name|sensor|units?|[單单単]位|通道)(?: ?(?:no|name|id))?\W*")
ZONE = re.compile(r"(?:time ?zone|time ?base|utc offset|\btz\b|[時时][區区]|タイムゾーン)[^\w+-]*(.*)")
HALF_DAY = re.compile(r"[ap]\.?m\.?|[上下]午|午[前後]")

# A degree sign may come through a wrong code page as almost anything.
_DEGREES = re.compile(
    r"(?:[°*^?\ufffd¡ø∞]|(?<![a-z])deg(?:rees?|\.)?[ _]?|(?<![a-z])grad ) ?([cf])(?![a-z])"
    r"|(?:^|[(\[_,/|] ?|temp |temperature |\d ?)o([cf])(?=$|[)\]|])"
    r"|(c)(?:elsius|elcius|entigrade)|(f)ahrenheit|(k)elvin"
)
_LETTER = re.compile(r"(?:^|[(\[_,/|] ?|temp(?:erature)?\.? ?\d* ?(?:in )?|\d )([cfk])(?=$| ?[)\]|(]|_[a-z]{3})")
# 12/F and G/F are floors.
_FLOOR = re.compile(r"(?<![a-z\d])(?:[bp]?\d+|[ul]?g|[mpr])/f(?![a-z])")
_UNIT_ALONE = re.compile(
    r"[(\[]?(?:\W?|o(?!k)|deg(?:rees?|\.)? ?)(?:[cfk]|celsius|fahrenheit|kelvin)[)\]]?|[攝摄華华]氏度?"
)
_UNITS: dict[str, Unit] = {"c": "C", "f": "F", "k": "K"}
_PARTS = {
    "year": "year|yr|yyyy|yy|年份?",
    "month": "month|mon|mo|月份?",
    "day": "day|dd|日",
    "hour": "hour|hr|hh|小?[時时]",
    "minute": "minutes?|min|分[鐘钟]?",
    "second": "seconds?|sec|ss|秒",
}
_SPANS = {
    "milliseconds": _words(r"ms|msec|millis\w*", "毫秒"),
    "seconds": _words(r"s|secs?|seconds?", "秒"),
    "minutes": _words(r"mins?|minutes?", "分"),
    "hours": _words(r"h|hrs?|hours?", "小[時时]"),
    "days": _words(r"d|days?", "天"),
}


@lru_cache(maxsize=1024)
def unit_in(words: str, neighbours: Collection[str] = ()) -> Unit | None:
    """The temperature unit named. A lone C or F is only a label where a neighbour has A, B, D or E in its place."""
    if named := degrees_in(words):
        return named[-1]
    words = _FLOOR.sub("floor", words)
    for match in reversed(list(_LETTER.finditer(words))):
        before, after = words[: match.start(1)], words[match.end(1) :]
        if not any(before + letter + after in neighbours for letter in "abde"):
            return _UNITS[match[1]]
    return None


def degrees_in(words: str) -> list[Unit]:
    """The units that are spelled out beyond doubt."""
    words = re.sub(r"(?:@| at) ?\d+ ?°[cf]", "", words)  # As in "Conductivity at 25 °C".
    words = re.sub("[華华]氏", "°f ", re.sub("[攝摄摂]氏", "°c ", words))
    return [_UNITS["".join(letters)] for letters in _DEGREES.findall(words)]


def is_unit(words: str) -> bool:
    return bool(_UNIT_ALONE.fullmatch(words))


def names_a_probe(words: str) -> bool:
    """All of it does: "Slab east 2", but not "Slab deflection" or "Water level"."""
    return bool(PROBE.search(words)) and is_label(words)


def is_label(words: str) -> bool:
    """It says where or which, as P1 and "North" do, and so names no other quantity."""
    return bool(words) and not re.search(r"[^\W\d_]", _PLACE.sub("", PROBE.sub("", words)))


def has_strange_unit(words: str) -> bool:
    """Brackets after a name hold a unit, unless they hold a place: (NTU), but not (top)."""
    found = re.search(r"\S ?[(\[]([^\d()\[\] ]{1,5})[)\]]$", words)
    return bool(found and not is_label(found[1]))


def part_named(words: str) -> str | None:
    """The part of a date or a time that has a column to itself."""
    return next((name for name, pattern in _PARTS.items() if re.fullmatch(pattern, words)), None)


def span_in(words: str) -> str | None:
    """The unit of an elapsed time."""
    return next((name for name, pattern in _SPANS.items() if pattern.search(words)), None)


def is_other_quantity(words: str) -> bool:
    """A heading's rows are parted by bars, and the lowest that says anything decides."""
    if NOT_MEASURED.search(words):
        return True
    for part in reversed(words.split("|")):
        if degrees_in(part):
            return False
        if OTHER_UNIT.search(part) or OTHER_QUANTITY.search(part):
            return True
    return False
