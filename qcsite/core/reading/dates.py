"""Dates and times, however they are spelled."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache
from itertools import permutations
from typing import Literal, NamedTuple

from qcsite.core.reading.cells import Unreadable, fold, text
from qcsite.core.reading.sheets import Cell
from qcsite.core.words import gettext as _

DateOrder = Literal["dmy", "mdy", "ymd"]
DATE_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")

# A logger whose clock was never set starts at 1970.
_FIRST_YEAR, _LAST_YEAR = 1970, 2099
_EXCEL_EPOCH = datetime(1899, 12, 30)
_DAY = 86_400
_TWO_YEARS = timedelta(days=730)
_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:length]: month for month, name in enumerate(_MONTH_NAMES.split(), 1) for length in (3, 4, 9)}
_MORNING = r"上午|午前|凌晨|早上|오전|a\.? ?m\b\.?"
_AFTERNOON = r"下午|午後|中午|晚上|오후|p\.? ?m\b\.?"
_HALF = f"{_MORNING}|{_AFTERNOON}"
_OFFSET = r"(?P<sign>[-+]) ?(?P<hours>\d{1,2})(?::?(?P<minutes>\d\d))?(?::00)?"
_CLOCK = re.compile(
    rf"(?:(?P<before>{_HALF}) ?)?(?<![\d:])(?P<hour>\d{{1,2}})"
    rf"(?:(?: ?[:時时點点] ?|h)(?P<minute>\d{{1,2}})(?:(?:[:分']|m|min) ?(?P<second>\d{{1,2}})(?:[.,:]\d+)?[秒s]?|分)?"
    rf"|[時时點点]|(?= ?[ap]\.?m\b))(?![\d:]) ?(?P<after>{_HALF})?"
    rf" ?(?P<zone>\(?(?:(?:utc|gmt)? ?{_OFFSET}|z|utc|gmt|hkt|[a-z]{{1,2}}[sd]t|[cew]et)\)?(?!\w))?"
)
_NAMED_ZONES = {"z": 0, "utc": 0, "gmt": 0, "hkt": 8}
_PACKED = re.compile(r"^((?:19|20)\d{6})[t_ -]?(\d\d)(\d\d)(\d\d)?(?!\d)")
_DOTTED_CLOCK = re.compile(r"(^|^\S+[-/.]\S+[ t_])(\d{1,2})[.-](\d\d)(?:[.-](\d\d))?(?= ?(?:[ap]m)?$)")
_WEEKDAY = re.compile(
    r"\(?\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b\.?\)?"
    r"|\(?(?:星期|[週周]|禮拜)[一二三四五六日天]\)?|\([一二三四五六日月火水木金土]\)"
)
_NUMERIC_DAY = re.compile(r"(\d{1,4}) ?[-/. ] ?(\d{1,2}) ?[-/. ] ?(\d{4}|\d{1,2})")
_YEAR_FIRST = re.compile(r"(\d{4}|\d\d) ?年 ?(\d{1,2}) ?月 ?(\d{1,2}) ?[日號号]?|((?:19|20)\d\d)(\d\d)(\d\d)")
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
_FIVE_DIGITS = re.compile(r"[0-9]{5}")
_USUAL_SERIALS = range(36_526, 50_041)  # 2000 to 2036.
_PACKED_YEARS = range(2015, 2050)
_FRACTION = re.compile(r"0(?:[.,]\d+)?")


class Clock(NamedTuple):
    seconds: int
    zone: timezone | None = None


def read_date(cell: Cell, order: DateOrder = "dmy") -> date:
    found = days_by_order(split_moment(cell)[0]).get(order)
    if found is None:
        raise not_a_date(cell)
    return found


def read_moment(cell: Cell, order: DateOrder = "dmy") -> datetime:
    """Aware only where the cell states its offset. Fractions of a second are dropped."""
    spelled, clock = split_moment(cell)
    found = days_by_order(spelled).get(order)
    if found is None:
        raise not_a_date(cell)
    seconds, zone = clock or Clock(0)
    return datetime(found.year, found.month, found.day, tzinfo=zone) + timedelta(0, seconds)


def read_time(cell: Cell) -> time:
    return (datetime.min + read_time_of_day(cell)[0]).time()


@lru_cache(maxsize=4096)
def read_time_of_day(cell: Cell) -> tuple[timedelta, timezone | None]:
    """The time since midnight, which for 24:00 is a whole day, and the offset that the cell states."""
    folded = fold(cell)
    if _FRACTION.fullmatch(folded) and (isinstance(cell, float) or len(folded) != len("0.30")):
        return timedelta(seconds=round(float(folded.replace(",", ".")) * _DAY)), None
    if packed := re.fullmatch(r"(\d{1,2})(\d\d)(?: ?hrs?)?|(\d\d)(\d\d)(\d\d)", folded):
        folded = ":".join(filter(None, packed.groups()))
    elif isinstance(cell, float) and 1 <= cell < 24:
        folded = f"{cell:.2f}"
    spelled, clock = split_moment(folded)
    if clock is None or (spelled and not days_by_order(spelled)):
        raise Unreadable(_("“%(value)s” is not a time of day. Write it like 14:30.") % {"value": text(cell)[:60]})
    return timedelta(seconds=clock.seconds), clock.zone


def has_time(cell: Cell) -> bool:
    return split_moment(cell)[1] is not None


def is_date(cell: Cell) -> bool:
    """Whether the cell is a date in any order."""
    return bool(days_by_order(split_moment(cell)[0]))


def possible_orders(cells: Iterable[Cell]) -> list[DateOrder]:
    """The orders that make a date of every cell that can be one."""
    readings = [days for days in _distinct_days(cells) if days]
    return [order for order in DATE_ORDERS if all(order in days for days in readings)]


def order_matters(cells: Iterable[Cell]) -> bool:
    return any(days.get("dmy") != days.get("mdy") for days in _distinct_days(cells))


def rearrangements(day: date) -> list[date | None]:
    """What else its three numbers could have meant, always in the same order. None where that is no date."""
    found: list[date | None] = []
    for year, month, number in list(permutations((day.year % 100, day.month, day.day)))[1:]:
        try:
            found.append(date(2000 + year, month, number))
        except ValueError:
            found.append(None)
    return found


def _year_moved(turned: list[date], left: list[date]) -> str | None:
    """A Chinese Excel turns 13/01/25 into 25 January 2013, and so spreads one month's work over decades."""
    span = max(*turned, *left) - min(*turned, *left) if turned and len({*turned, *left}) > 2 else timedelta(0)
    # A few dates are enough to rule a rearrangement out, and a long register has thousands.
    few = zip(*map(rearrangements, turned[:: len(turned) // 50 + 1]), strict=True)
    if span <= _TWO_YEARS or not any(map(all, few)):
        return None
    for days in zip(*map(rearrangements, turned), strict=True):
        meant = list(filter(None, days))
        if len(meant) == len(turned) and 10 * (max(*meant, *left) - min(*meant, *left)) < span:
            shown, other = next(pair for pair in zip(turned, meant, strict=True) if pair[0] != pair[1])
            return _(
                "Excel seems to have rearranged some dates: %(shown)s may stand for %(meant)s. "
                "Use the original export, or correct the dates. If they are right, give the date order."
            ) % {"shown": shown.isoformat(), "meant": other.isoformat()}
    return None


def swapped_by_excel(cells: Iterable[Cell]) -> str | None:
    """Why the dates are in doubt, if so. An American Excel turns 6/1 into 1 June, and leaves 14/1 as text."""
    spelled = {split_moment(cell)[0] for cell in cells}
    turned = sorted(days["dmy"] for day in spelled if _ISO_DAY.fullmatch(day) and (days := days_by_order(day)))
    texts = [days_by_order(day) for day in spelled if _NUMERIC_DAY.fullmatch(day) and not day[:4].isdigit()]
    left = [day for days in texts if (day := days.get("dmy") or days.get("mdy"))]
    if doubt := _year_moved(turned, left):
        return doubt
    if not turned or not left or any(day.day > 12 for day in turned) or any(day.day <= 12 for day in left):
        return None
    meant = [date(day.year, day.day, day.month) for day in turned]
    closer = max(*meant, *left) - min(*meant, *left) < max(*turned, *left) - min(*turned, *left)
    if meant == turned or not (closer or min(len(turned), len(left)) >= 10):
        return None
    shown, other = next(pair for pair in zip(turned, meant, strict=True) if pair[0] != pair[1])
    return _(
        "Excel seems to have swapped day and month in some dates: %(shown)s may stand for %(meant)s. "
        "Use the original export, or correct the dates. If they are right, give the date order."
    ) % {"shown": shown.isoformat(), "meant": other.isoformat()}


def packed_not_serial(cells: Iterable[Cell]) -> str | None:
    """Why bare numbers are in doubt, if so. Excel drops the 0 of 060125, which leaves the serial of a day in 2064."""
    numbers = sorted({shown for cell in cells if _FIVE_DIGITS.fullmatch(shown := fold(cell).lstrip("'"))})
    years = {}
    for number in numbers:
        days = days_by_order(f"{number[0]}/{number[1:3]}/{number[3:]}")
        if (day := days.get("dmy") or days.get("mdy")) and day.year in _PACKED_YEARS:
            years[number] = day.year
    doubtful = [number for number in years if int(number) not in _USUAL_SERIALS]
    # The serials of different days seldom end alike, as the dates of one year do.
    if len(years) == len(numbers) and len(set(years.values())) <= (2 if len(years) > 2 else 1):
        doubtful = numbers
    if not doubtful:
        return None
    return _(
        "“%(value)s” may be a date with no separators, or Excel's number for %(day)s. "
        "Write the dates like 06 Jan 2025 or 2025-01-06."
    ) % {"value": doubtful[0], "day": split_moment(doubtful[0])[0]}


def stated_offset(words: str) -> timedelta | None:
    """The offset in a heading or a note, such as "Date Time, GMT+08:00"."""
    match = re.search(rf"(?<![a-z])(?:(?:utc|gmt) ?{_OFFSET}|(?P<zone>utc|gmt|hkt)(?![a-z]))", fold(words))
    zone = _zone(match) if match else None
    return zone.utcoffset(None) if zone else None


def _distinct_days(cells: Iterable[Cell]) -> list[dict[DateOrder, date]]:
    return [days_by_order(spelled) for spelled in {split_moment(cell)[0] for cell in cells}]


@lru_cache(maxsize=16_384)
def split_moment(cell: Cell) -> tuple[str, Clock | None]:
    """Splits a cell into its date, still as text, and its time."""
    if isinstance(cell, str) and _ISO_DAY.fullmatch(cell) and cell.isascii():  # By far the commonest.
        return cell, None
    folded = fold(cell).lstrip("'")
    if len(folded) > 60:
        return "", None
    if _SERIAL.fullmatch(folded):
        moment = _EXCEL_EPOCH + timedelta(seconds=round(float(folded.replace(",", ".")) * _DAY))
        return moment.date().isoformat(), None if folded.isdigit() else _clock(f"{moment:%H:%M:%S}")
    if ":" not in folded:
        folded = _PACKED.sub(lambda m: f"{m[1]} {m[2]}:{m[3]}:{m[4] or 0}", folded)
        folded = _DOTTED_CLOCK.sub(lambda m: f"{m[1]}{m[2]}:{m[3]}:{m[4] or 0}" if m[1] or not m[4] else m[0], folded)
    match = _CLOCK.search(folded)
    if not match:
        return folded, None
    clock = _clock(match[0])
    return (f"{folded[: match.start()]} {folded[match.end() :]}".strip(), clock) if clock else ("", None)


@lru_cache(maxsize=16_384)
def _clock(spelled: str) -> Clock | None:
    match = _CLOCK.search(spelled)
    if not match:
        return None
    hour, minute, second = (int(match[part] or 0) for part in ("hour", "minute", "second"))
    if half := match["before"] or match["after"]:
        morning = re.fullmatch(_MORNING, half)
        if hour > (12 if morning else 23):
            return None
        hour = hour % 12 + (0 if morning else 12)
    seconds = (hour * 60 + minute) * 60 + second
    zone = _zone(match)
    if minute > 59 or second > 59 or seconds > _DAY or (match["sign"] and not zone):
        return None
    return Clock(seconds, zone)


def _zone(match: re.Match[str]) -> timezone | None:
    """Names such as CST are left unsettled: they mean different offsets in different countries."""
    if match["sign"]:
        offset = timedelta(hours=int(match["hours"]), minutes=int(match["minutes"] or 0))
        return timezone(-offset if match["sign"] == "-" else offset) if offset <= timedelta(hours=14) else None
    hours = _NAMED_ZONES.get((match["zone"] or "").strip("()"))
    return None if hours is None else timezone(timedelta(hours=hours))


@lru_cache(maxsize=16_384)
def days_by_order(spelled: str) -> dict[DateOrder, date]:
    """The day that this text is under each order that makes it one."""
    if _ISO_DAY.fullmatch(spelled):
        with suppress(ValueError):
            iso = date.fromisoformat(spelled)
            return {"dmy": iso, "mdy": iso, "ymd": iso} if _FIRST_YEAR <= iso.year <= _LAST_YEAR else {}
    spelled = re.sub(r"(?<=\d)t\s*$", "", _WEEKDAY.sub(" ", spelled)).strip(" ,.-_@")
    candidates: dict[DateOrder, tuple[str, ...]] = {}
    if match := _YEAR_FIRST.fullmatch(spelled):
        candidates = dict.fromkeys(DATE_ORDERS, tuple(filter(None, match.groups())))
    elif match := _NUMERIC_DAY.fullmatch(spelled):
        a, b, c = match.groups()
        candidates = {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}
        if len(a) == 4:
            candidates = dict.fromkeys(DATE_ORDERS, (a, b, c))
    elif named := _with_month_name(spelled):
        candidates = dict.fromkeys(DATE_ORDERS, named)
    days = {}
    for order, (year, month, day) in candidates.items():
        full = int(year) + (0 if len(year) != 2 else 1900 if int(year) >= _FIRST_YEAR % 100 else 2000)
        if _FIRST_YEAR <= full <= _LAST_YEAR:
            with suppress(ValueError, OverflowError):
                days[order] = date(full, int(month), int(day))
    return days


def _with_month_name(spelled: str) -> tuple[str, str, str] | None:
    spelled = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|\bof\b|\bat\b", " ", spelled)
    # Chinese Excel writes 06-Jan-2025 as 06-1月-2025.
    spelled = re.sub(r"(?<=-)(1[0-2]|0?[1-9])月(?=-)", lambda m: _MONTH_NAMES.split()[int(m[1]) - 1], spelled)
    words, numbers = re.findall(r"[^\W\d_]+", spelled), re.findall(r"\d+", spelled)
    if len(words) != 1 or words[0] not in _MONTHS or len(numbers) != 2:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return year, str(_MONTHS[words[0]]), day


def not_a_date(cell: Cell) -> Unreadable:
    spelled = split_moment(cell)[0]
    # 31/2/25 is a slip far more often than it is 25 February 2031.
    if _NUMERIC_DAY.fullmatch(spelled) and set(days_by_order(spelled)) <= {"ymd"}:
        message = _("“%(value)s” is not a day of the calendar.")
    elif is_date(cell):
        message = _("“%(value)s” does not have its day, month and year in the same order as the other dates.")
    else:
        message = _("“%(value)s” is not a date. Write it like 06 Jan 2025 or 2025-01-06.")
    return Unreadable(message % {"value": text(cell)[:60]})
