"""Translation for code that must not import Django, and for text that is stored before it is read."""

from collections.abc import Callable, Mapping
from datetime import date, datetime
from typing import Any

from qcsite.core.clock import HONG_KONG

Phrase = dict[str, Any]

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_VERBATIM = "%(text)s"
_translate: Callable[[str], str] = str


def use_translator(translate: Callable[[str], str]) -> None:
    global _translate
    _translate = translate


def gettext(message: str) -> str:
    return _translate(message)


def gettext_noop(message: str) -> str:
    """Marks a message for the catalogue, to be translated where it is shown."""
    return message


_WEEKDAYS = (
    gettext_noop("Mon %(day)s"),
    gettext_noop("Tue %(day)s"),
    gettext_noop("Wed %(day)s"),
    gettext_noop("Thu %(day)s"),
    gettext_noop("Fri %(day)s"),
    gettext_noop("Sat %(day)s"),
    gettext_noop("Sun %(day)s"),
)


def day(value: date) -> str:
    """06 Jan 2025. A moment gives its Hong Kong day."""
    if isinstance(value, datetime) and value.tzinfo:
        value = value.astimezone(HONG_KONG)
    parts = {"day": value.day, "month": value.month, "name": _MONTHS[value.month - 1], "year": value.year}
    # Translators: a date. %(month)d is the month's number.
    return gettext("%(day)02d %(name)s %(year)d") % parts


def weekday(value: date) -> str:
    """Mon 06 Jan 2025."""
    if isinstance(value, datetime) and value.tzinfo:
        value = value.astimezone(HONG_KONG)
    return gettext(_WEEKDAYS[value.weekday()]) % {"day": day(value)}


def moment(value: datetime) -> str:
    """06 Jan 2025 14:30, in Hong Kong time unless the value is a bare clock time."""
    if value.tzinfo:
        value = value.astimezone(HONG_KONG)
    return f"{day(value)} {value:%H:%M}"


def phrase(message: str, **values: object) -> Phrase:
    """A sentence fit for a JSON field, which `say` later puts in its reader's language.

    Mark `message` with `gettext_noop`. A value may be a date, a moment or another phrase.
    """
    return {"message": message, "values": {name: _stored(value) for name, value in values.items()}}


def verbatim(text: str) -> Phrase:
    """A person's own words, where a phrase is expected."""
    return phrase(_VERBATIM, text=text)


def say(stored: Mapping[str, Any]) -> str:
    if "day" in stored:
        return day(date.fromisoformat(stored["day"]))
    if "moment" in stored:
        return moment(datetime.fromisoformat(stored["moment"]))
    values = {name: say(value) if isinstance(value, dict) else value for name, value in stored["values"].items()}
    return (_VERBATIM if stored["message"] == _VERBATIM else gettext(stored["message"])) % values


def same_facts(stored: object, now: object) -> bool:
    """Whether stored data says what this does, whatever its wording, and whatever keys a later version added."""
    if isinstance(stored, dict) and isinstance(now, dict):
        shared = (stored.keys() & now.keys()) - ({"message"} if "values" in now else set())
        return all(same_facts(stored[key], now[key]) for key in shared)
    if isinstance(stored, list | tuple) and isinstance(now, list | tuple):
        return len(stored) == len(now) and all(map(same_facts, stored, now))
    return stored == now


def _stored(value: object) -> object:
    if isinstance(value, datetime):
        return {"moment": value.isoformat()}
    if isinstance(value, date):
        return {"day": value.isoformat()}
    return value if isinstance(value, int | float | dict) else str(value)
