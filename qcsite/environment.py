"""Reads settings from the environment, and refuses those that make no sense."""

import os
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def names(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def number(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < 1:
        raise ImproperlyConfigured(f"{name} must be a whole number from 1 up, not {value}.")
    return int(value)


def choice(name: str, *choices: str) -> str:
    """The first choice is the default."""
    value = text(name, choices[0]).lower()
    if value not in choices:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(choices)}, not {value}.")
    return value


def address(name: str) -> tuple[str, str]:
    """A site's address with no closing slash, and its host. Both are empty when it is not set."""
    value = text(name).rstrip("/").lower()
    if not value:
        return "", ""
    try:
        parts = urlsplit(value)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not parts.path:
            return value, parts.hostname
    except ValueError:
        pass
    raise ImproperlyConfigured(f"{name} must be an address with no path, such as https://qc.example.com, not {value}.")
