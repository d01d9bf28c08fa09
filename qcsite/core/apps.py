from django.apps import AppConfig
from django.utils.translation import gettext

from qcsite.core import words


class CoreConfig(AppConfig):
    name = "qcsite.core"

    def ready(self) -> None:
        words.use_translator(gettext)
