"""Filters and tags that every template has."""

from datetime import date, datetime
from functools import lru_cache
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from qcsite.core import figures, words

register = template.Library()

NONE = "–"


@register.filter
def day(value: date | None) -> str:
    return words.day(value) if value else NONE


@register.filter
def weekday(value: date | None) -> str:
    return words.weekday(value) if value else NONE


@register.filter
def moment(value: datetime | None) -> str:
    return words.moment(value) if value else NONE


@register.filter
def say(value: words.Phrase | None) -> str:
    return words.say(value) if value else ""


@register.filter
def figure(value: Any, limit: figures.Number | None = None) -> str:
    """One decimal place, or more where that would put it on the wrong side of `limit`."""
    return NONE if value in (None, "") else figures.figure(value, limit or None)


@register.filter
def plain(value: Any, places: int = 0) -> str:
    return NONE if value in (None, "") else figures.plain(value, places)


@register.simple_tag
def status(tone: str, word: object) -> SafeString:
    """A word with a colour. Tones: good, bad, warn, quiet, info."""
    return _status(tone, word if isinstance(word, SafeString) else str(word))


@lru_cache(maxsize=1024, typed=True)
def _status(tone: str, word: str) -> SafeString:
    return format_html('<span class="status status-{}">{}</span>', tone, word)


@register.simple_tag
def chart(url: str, description: object) -> SafeString:
    """A chart that loads apart from its page, drawn narrower for a phone."""
    narrow = f"{url}{'&' if '?' in url else '?'}narrow=1"
    return format_html(
        '<picture class="chart"><source media="screen and (max-width: 600px)" srcset="{}">'
        '<img src="{}" alt="{}"></picture>',
        narrow,
        url,
        description,
    )
