"""An audit entry's stored values, as people read them."""

import json
from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from typing import Any, NamedTuple

from django.apps import apps
from django.db import models
from django.utils.translation import gettext as _

from qcsite.core import words
from qcsite.core.models import AuditEntry

_AT_ONCE = 5000  # SQLite limits a query's parameters.


class Change(NamedTuple):
    field: str
    before: str
    after: str


class ChangeReader:
    """Reads some entries, looking up together the names of all the records that they point to."""

    def __init__(self, entries: Iterable[AuditEntry]) -> None:
        wanted: dict[str, set[int]] = defaultdict(set)
        for entry in entries:
            for name, field in _fields(entry.model).items():
                if isinstance(field, models.ForeignKey):
                    keys = ((side or {}).get(name) for side in (entry.before, entry.after))
                    wanted[_target(field)].update(key for key in keys if key)
        self._names: dict[tuple[str, int], str] = {}
        for model, found in wanted.items():
            ordered = sorted(found)
            for start in range(0, len(ordered), _AT_ONCE):
                made = AuditEntry.objects.filter(model=model, record_id__in=ordered[start : start + _AT_ONCE])
                rows = made.filter(before__isnull=True).order_by("pk").values_list("record_id", "label")
                self._names |= {(model, key): label for key, label in rows}

    def changes(self, entry: AuditEntry) -> list[Change]:
        """In the order of the record's fields. Those left empty in a new or removed record are left out."""
        fields, before, after = _fields(entry.model), entry.before or {}, entry.after or {}
        whole = entry.before is None or entry.after is None
        found = []
        for name in {**fields, **before, **after}:
            old, new = before.get(name), after.get(name)
            if old == new or name == "project_id" or (whole and (old or new) in (None, "", False)):
                continue
            field = fields.get(name)
            found.append(
                Change(str(field.verbose_name) if field else name, *(self._shown(field, v) for v in (old, new)))
            )
        return found

    def _shown(self, field: Any, value: Any) -> str:
        if value is None or value == "":
            return "–"
        if isinstance(value, bool):
            return _("yes") if value else _("no")
        if isinstance(field, models.ForeignKey):
            return self._names.get((_target(field), value), f"#{value}")
        if field and field.choices:
            return str(dict(field.flatchoices).get(value, value))
        try:
            return _spelt(field, value)
        except (ValueError, TypeError, KeyError):
            return str(value)  # Edited outside the app, which `verify` reports.


def record_kind(model: str) -> str:
    found = _model(model)
    return str(found._meta.verbose_name) if found else model


def _spelt(field: Any, value: Any) -> str:
    if isinstance(field, models.DateTimeField):
        return words.moment(datetime.fromisoformat(value))
    if isinstance(field, models.DateField):
        return words.day(date.fromisoformat(value))
    if isinstance(field, models.JSONField | models.BinaryField):
        if value.startswith("sha256:"):
            return _("long, kept by its hash %(hash)s…") % {"hash": value.removeprefix("sha256:")[:12]}
        if isinstance(stored := json.loads(value), dict) and "message" in stored:
            return words.say(stored)
    return str(value)


def _model(label: str) -> type[models.Model] | None:
    try:
        return apps.get_model(label)
    except (LookupError, ValueError):
        return None


def _fields(label: str) -> dict[str, Any]:
    model = _model(label)
    return {field.attname: field for field in model._meta.concrete_fields} if model else {}


def _target(field: Any) -> str:
    return str(field.related_model._meta.label_lower)
