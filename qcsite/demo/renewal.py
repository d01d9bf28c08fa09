"""Keeps the demo dated back from today."""

import secrets
import shutil
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.core.cache import cache
from django.db import transaction

from qcsite.core import clock
from qcsite.core.models import AuditEntry
from qcsite.core.models.audit import Source
from qcsite.core.refusal import Refusal
from qcsite.core.storage.schema import Schema
from qcsite.core.storage.tables import empty_tables
from qcsite.demo.build import build_demo

_STILL_IN_USE = timedelta(hours=2)


def password() -> str:
    """The same for every demo account, and from one start to the next."""
    path = _note("password")
    if not path.exists():
        path.write_text(f"demo-{secrets.token_hex(3)}")
    return path.read_text()


def is_stale() -> bool:
    """Yesterday's demo is kept only while somebody is trying it."""
    built_on = _note("built_on")
    if not built_on.exists() or not AuditEntry.objects.exists():
        return True
    in_use = AuditEntry.objects.filter(source=Source.PAGE, at__range=(clock.now() - _STILL_IN_USE, clock.now()))
    return built_on.read_text() != str(clock.today()) and not in_use.exists()


def renew_if_stale() -> None:
    if not settings.DEMO:
        raise Refusal("These are not the demo's records, so they cannot be replaced by it.")
    if is_stale():
        today = clock.today()
        _note("built_on").unlink(missing_ok=True)
        with transaction.atomic():
            empty_tables(Schema().models)
            shutil.rmtree(settings.DATA_DIR / "files", ignore_errors=True)
            build_demo(password())
        cache.clear()
        _note("built_on").write_text(str(today))


def _note(name: str) -> Path:
    return Path(settings.DATA_DIR, f"demo_{name}")
