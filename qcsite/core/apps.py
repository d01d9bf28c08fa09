from functools import lru_cache

from django.apps import AppConfig
from django.utils.translation import get_language, gettext

from qcsite.core import words


class CoreConfig(AppConfig):
    name = "qcsite.core"

    def ready(self) -> None:
        words.use_translator(lambda message: _translated(get_language(), message))


@lru_cache(maxsize=8192, typed=True)
def _translated(_language: str | None, message: str) -> str:
    """Django looks through every catalogue for an English message, and a list says the same few on every row."""
    return gettext(message)
