"""The base of everything that the audit trail follows."""

import hashlib
import json
from collections.abc import Callable
from datetime import UTC
from functools import cache
from typing import Any, ClassVar

from django.db import models
from django.utils.encoding import force_str

from qcsite.core.figures import plain, rounded

Snapshot = dict[str, str | int | bool | None]

_LONGEST_JSON = 400


class Record(models.Model):
    # Worked out from other records, or private: left out of the trail.
    unaudited: ClassVar[tuple[str, ...]] = ()

    class Meta:
        abstract = True

    def snapshot(self) -> Snapshot:
        """The audited fields, spelt the same before saving and after loading, on any database."""
        values = self.__dict__
        return {name: None if values[name] is None else spell(values[name]) for name, spell in _spellings(type(self))}

    def _get_FIELD_display(self, field: "models.Field[Any, Any]") -> Any:
        """Django's own translates every choice to look one up, which is felt on a list."""
        value = getattr(self, field.attname)
        return force_str(_labels(field).get(value, value), strings_only=True)

    @property
    def fingerprint(self) -> str:
        """Changes whenever the record does, so that a stale form can be told."""
        return fingerprint_of(self.snapshot())


def fingerprint_of(snapshot: Snapshot) -> str:
    return hashlib.sha256(canonical(snapshot).encode()).hexdigest()[:16]


def spelt(model: type[Record], name: str, value: object) -> Any:
    """One field's value, as a snapshot has it."""
    return None if value is None else dict(_spellings(model))[name](value)


def canonical(value: object) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), ensure_ascii=False)


@cache
def _labels(field: "models.Field[Any, Any]") -> dict[Any, Any]:
    return dict(field.flatchoices)


@cache
def _spellings(model: type[Record]) -> list[tuple[str, Callable[[Any], Any]]]:
    fields = (f for f in model._meta.concrete_fields if not f.primary_key and f.name not in model.unaudited)
    return [(field.attname, _spelling(field)) for field in fields]


def _spelling(field: "models.Field[Any, Any]") -> Callable[[Any], Any]:
    if isinstance(field, models.DateTimeField):
        return lambda value: value.astimezone(UTC).isoformat()
    if isinstance(field, models.DecimalField):
        return lambda value: plain(rounded(value, field.decimal_places))
    if isinstance(field, models.FloatField):
        return lambda value: repr(float(value))
    if isinstance(field, models.BooleanField):
        return bool
    if isinstance(field, models.IntegerField | models.ForeignKey):
        return int
    if isinstance(field, models.JSONField):
        return _json
    if isinstance(field, models.BinaryField):
        return lambda value: _digest(bytes(value))
    return str


def _json(value: object) -> str:
    text = canonical(json.loads(json.dumps(value), parse_float=_number))
    return text if len(text) <= _LONGEST_JSON else _digest(text.encode())


def _number(text: str) -> float:
    """PostgreSQL gives -0.0 and 1e22 back in other spellings."""
    number = float(text)
    return int(number) if number.is_integer() else number


def _digest(content: bytes) -> str:
    return f"sha256:{hashlib.sha256(content).hexdigest()}"
