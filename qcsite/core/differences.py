"""A change to a record, in words: "strength, from 37.5 to 47.5"."""

from collections.abc import Mapping
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import models
from django.utils.translation import gettext as _

from qcsite.core.figures import plain
from qcsite.core.words import day, moment

NOTHING = "–"


class Difference(NamedTuple):
    label: str
    before: str
    after: str


def differences(model: type[models.Model], before: Mapping[str, Any], after: Mapping[str, Any]) -> list[Difference]:
    """Values are keyed and spelt as in a snapshot. Keys that are not the model's fields are passed over."""
    found = (
        Difference(str(field.verbose_name), _shown(field, before.get(name)), _shown(field, after[name]))
        for field in model._meta.concrete_fields
        if (name := field.attname) in after
    )
    return [difference for difference in found if difference.before != difference.after]


def _shown(field: "models.Field[Any, Any]", stored: object) -> str:
    if stored in (None, ""):
        return NOTHING
    if isinstance(field, models.ForeignKey):
        return str(field.related_model._default_manager.filter(pk=stored).first() or stored)
    value = field.to_python(stored)
    match value:
        case bool():
            return _("yes") if value else _("no")
        case datetime():
            return moment(value)
        case date():
            return day(value)
        case time():
            return f"{value:%H:%M}"
        case Decimal():
            return plain(value)
    return str(dict(field.flatchoices).get(value, value))
