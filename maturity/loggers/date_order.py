"""Settles whether 06/01/25 has its day, its month or its year first."""

import re
from collections.abc import Callable, Iterator
from datetime import date
from itertools import pairwise

from qcsite.core import clock, words
from qcsite.core.reading.dates import DATE_ORDERS, DateOrder, days_by_order
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

_Candidates = dict[DateOrder, list[date]]

# Swapping day and month moves a date by 27 days or more.
_NEAR_DAYS = 10
_STALE_DAYS = 5 * 365
_DATE_IN_WORDS = re.compile(
    r"(?<![\d.])\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}(?![\d.])|\d{4} ?年 ?\d+ ?月 ?\d+ ?日"
    r"|\d{1,2}[- ][a-z]{3,9}[- ,]+\d{2,4}(?![\d:])|(?<![a-z])[a-z]{3,9} \d{1,2},? (?:[\d:]{8} \S+ )?\d{4}"
)
_PATTERNS: dict[DateOrder, str] = {
    "dmy": r"\bdd?\W?mm?\W?yy|日/月/年",
    "mdy": r"\bmm?\W?dd?\W?yy|月/日/年",
    "ymd": r"yy\W?mm?\W?dd?\b|年/月/日",
}


def dates_in(note: str) -> Iterator[tuple[dict[DateOrder, date], str]]:
    """Each date in a line of text, under each order, with the text from there on."""
    for match in _DATE_IN_WORDS.finditer(note):
        if days := days_by_order(re.sub(r"[\d:]{8} \S+ ", "", match[0])):
            yield days, note[match.start() :]


def settle(
    spelled: list[str], notes: list[str], asked: DateOrder | None, cast: date | None, notice: Callable[[str], None]
) -> DateOrder:
    """`spelled` has each date of the file once, in the file's order."""
    readings = [days_by_order(day) for day in spelled]
    candidates = {o: [days[o] for days in readings] for o in DATE_ORDERS if all(o in days for days in readings)}
    if asked in candidates:
        return asked
    if asked or not candidates:
        orders = (asked,) if asked else DATE_ORDERS
        misfits = {next(day for day in spelled if order not in days_by_order(day)): None for order in orders}
        raise Refusal(
            _("The dates do not all fit one order of day, month and year: see “%(dates)s”.")
            % {"dates": "”, “".join(list(misfits)[:2])},
            "date_order",
        )
    tests: list[tuple[Callable[[_Candidates], list[DateOrder]], str]] = [
        (_steady, _("The date order was settled from the steady interval: “%(text)s” is %(day)s.")),
        (lambda c: _noted(c, notes), _("The date order was settled from the file's heading: “%(text)s” is %(day)s.")),
        (
            lambda c: _near(c, [cast] if cast else []),
            _("The date order was settled from the casting time: “%(text)s” is %(day)s."),
        ),
        (_without_unlikely_year, _("The year was taken to come last: “%(text)s” is %(day)s.")),
    ]
    reason = ""
    for test, message in tests:
        if _agree(candidates):
            break
        candidates = {order: candidates[order] for order in test(candidates)} or candidates
        reason = message
    order, days = next(iter(candidates.items()))
    if not _agree(candidates):
        differing = next(i for i in range(len(spelled)) if len({days[i] for days in candidates.values()}) > 1)
        options = dict.fromkeys(words.day(days[differing]) for days in candidates.values())
        raise Refusal(
            _("The date “%(text)s” is ambiguous: it could be %(days)s. Give the date order.")
            % {"text": spelled[differing], "days": " / ".join(options)},
            "date_order",
        )
    if reason:
        notice(reason % {"text": spelled[0], "day": words.day(days[0])})
    return order


def _agree(candidates: _Candidates) -> bool:
    return len({tuple(days) for days in candidates.values()}) == 1


def _steady(candidates: _Candidates) -> list[DateOrder]:
    """In the right order one day follows another; in a wrong one they leap by months."""
    leaps = {o: sum(abs((b - a).days) > _NEAR_DAYS for a, b in pairwise(days)) for o, days in candidates.items()}
    return [order for order in candidates if leaps[order] == min(leaps.values())]


def _noted(candidates: _Candidates, notes: list[str]) -> list[DateOrder]:
    found = [days for note in notes for days, _rest in dates_in(note)]
    certain = [next(iter(days.values())) for days in found if len(set(days.values())) == 1]
    if near := _near(candidates, certain, within=1):
        return near
    if declared := [order for order in candidates if any(re.search(_PATTERNS[order], note) for note in notes)]:
        return declared
    return [order for order in candidates if all(order in days for days in found)]


def _near(candidates: _Candidates, known: list[date], within: int = _NEAR_DAYS) -> list[DateOrder]:
    return [
        order
        for order, days in candidates.items()
        if any(abs((end - day).days) <= within for day in known for end in (days[0], days[-1]))
    ]


def _without_unlikely_year(candidates: _Candidates) -> list[DateOrder]:
    """13/03/25 is not read as 2013, nor 31/03/25 as 2031."""
    others: list[DateOrder] = [order for order in candidates if order != "ymd"]
    if "ymd" not in candidates or not others:
        return []
    year_first, year_last = candidates["ymd"][0], candidates[others[0]][0]
    return others if year_first > clock.today() or (year_last - year_first).days > _STALE_DAYS else []
