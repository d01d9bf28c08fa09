"""An audit entry's stored values, as people read them."""

import json
from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from functools import cache, reduce
from itertools import groupby
from operator import itemgetter, or_
from typing import Any, NamedTuple

from django.apps import apps
from django.db import models
from django.db.models import Q
from django.utils import translation
from django.utils.translation import gettext_noop

from qcsite.core.models import AuditEntry
from qcsite.core.words import Phrase, phrase, say, verbatim

_AT_ONCE = 5000  # SQLite limits a query's parameters.
NOTHING = verbatim("–")


class Change(NamedTuple):
    field: str
    before: str
    after: str


class Stated(NamedTuple):
    """A change that can be stored, and read later in either language."""

    field: Phrase
    before: Phrase
    after: Phrase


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
        records = [(model, key) for model, keys in wanted.items() for key in sorted(keys)]
        for start in range(0, len(records), _AT_ONCE):
            by_model = groupby(records[start : start + _AT_ONCE], itemgetter(0))
            any_of = reduce(or_, (Q(model=model, record_id__in=[key for _, key in own]) for model, own in by_model))
            made = AuditEntry.objects.filter(any_of, before__isnull=True).order_by("pk")
            self._names |= {
                (model, key): label for model, key, label in made.values_list("model", "record_id", "label")
            }

    def changes(self, entry: AuditEntry) -> list[Change]:
        return [Change(*map(say, stated)) for stated in self.stated(entry).values()]

    def stated(self, entry: AuditEntry) -> dict[str, Stated]:
        """By name, in the order of the record's fields. Those left empty in a new or removed record are left out."""
        fields, before, after = _fields(entry.model), entry.before or {}, entry.after or {}
        whole = entry.before is None or entry.after is None
        found = {}
        for name in {**fields, **before, **after}:
            old, new = before.get(name), after.get(name)
            if old == new or name == "project_id" or (whole and (old or new) in (None, "", False)):
                continue
            field = fields.get(name)
            label = _label_of(field) if field else word(name)
            found[name] = Stated(label, self._shown(field, old), self._shown(field, new))
        return found

    def _shown(self, field: Any, value: Any) -> Phrase:
        if value is None or value == "":
            return NOTHING
        if isinstance(value, bool):
            return phrase(gettext_noop("yes") if value else gettext_noop("no"))
        if isinstance(field, models.ForeignKey):
            return verbatim(self._names.get((_target(field), value), f"#{value}"))
        if field and field.choices:
            return word(dict(field.flatchoices).get(value, value))
        try:
            say(spelt := _spelt(field, value))
        except (ValueError, TypeError, KeyError):
            return verbatim(str(value))  # Edited outside the app, which `verify` reports.
        return spelt


def record_kind(model: str) -> str:
    found = _model(model)
    return str(found._meta.verbose_name) if found else model


def word(label: object) -> Phrase:
    """One of the app's own labels, to be translated where it is read."""
    with translation.override(None):
        text = str(label)
    return verbatim(text) if "%" in text or not text else phrase(text)


@cache
def _label_of(field: Any) -> Phrase:
    return word(field.verbose_name)


def _spelt(field: Any, value: Any) -> Phrase:
    if isinstance(field, models.DateTimeField):
        return phrase("%(text)s", text=datetime.fromisoformat(value))
    if isinstance(field, models.DateField):
        return phrase("%(text)s", text=date.fromisoformat(value))
    if isinstance(field, models.JSONField | models.BinaryField):
        if value.startswith("sha256:"):
            return phrase(gettext_noop("long, kept by its hash %(hash)s…"), hash=value.removeprefix("sha256:")[:12])
        if isinstance(stored := json.loads(value), dict) and "message" in stored:
            return stored
        if stored == []:
            return NOTHING
        if isinstance(stored, list) and all(isinstance(each, dict) and "message" in each for each in stored):
            joined: Phrase = reduce(lambda first, second: phrase("%(a)s %(b)s", a=first, b=second), stored)
            return joined
    return verbatim(str(value))


@cache
def _model(label: str) -> type[models.Model] | None:
    try:
        return apps.get_model(label)
    except (LookupError, ValueError):
        return None


@cache
def _fields(label: str) -> dict[str, Any]:
    model = _model(label)
    return {field.attname: field for field in model._meta.concrete_fields} if model else {}


def _target(field: Any) -> str:
    return str(field.related_model._meta.label_lower)
