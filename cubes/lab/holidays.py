"""Hong Kong's general holidays. Sites work on Saturdays."""

from datetime import date, timedelta
from functools import cache

from django.utils.translation import get_language

_SUNDAY = 6


def holiday_on(day: date) -> str:
    """Its name in the reader's language, or nothing."""
    return _holidays(day.year, "zh_HK" if (get_language() or "").startswith("zh") else "en_HK").get(day, "")


def is_working_day(day: date) -> bool:
    return day.weekday() != _SUNDAY and day not in _holidays(day.year, "en_HK")


def next_working_day(day: date) -> date:
    """That day, if it is one."""
    while not is_working_day(day):
        day += timedelta(days=1)
    return day


@cache
def _holidays(year: int, language: str) -> dict[date, str]:
    import holidays  # Slow to load, and few pages need it.

    # "Public" are the statutory holidays, and "optional" the rest of the general ones.
    return dict(holidays.country_holidays("HK", years=year, categories=("public", "optional"), language=language))
