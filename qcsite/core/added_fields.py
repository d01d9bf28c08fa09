"""Fields that a later version added. A record made before then has no trail for them, and no fingerprint of them."""

from functools import cache
from typing import Any, NamedTuple

from django.db.migrations import AddField
from django.db.migrations.loader import MigrationLoader
from django.db.models import NOT_PROVIDED
from django.utils.translation import gettext_noop

from qcsite.core.models import AuditEntry, Record
from qcsite.core.models.record import Snapshot, fingerprint_of, spelt

FILLED_IN = gettext_noop("Filled in a new field in an upgrade")


class Added(NamedTuple):
    name: str  # As a snapshot has it.
    migration: tuple[str, str]
    first_value: Any  # What the migration gave every record. NOT_PROVIDED if that was the time, or by chance.


@cache
def added_to(model: type[Record]) -> list[Added]:
    """Its audited fields that came after the model itself, oldest first."""
    meta, graph = model._meta, _loader().graph
    audited = {f.name: f.attname for f in meta.concrete_fields if f.name not in model.unaudited}
    own = [key for leaf in graph.leaf_nodes(meta.app_label) for key in graph.forwards_plan(leaf)]
    return [
        Added(audited[step.name], key, _first_value(step.field))
        for key in own
        if key[0] == meta.app_label
        for step in graph.nodes[key].operations
        if isinstance(step, AddField) and step.model_name_lower == meta.model_name and step.name in audited
    ]


@cache
def first_values(model: type[Record]) -> Snapshot:
    """What each added field holds until the trail says otherwise."""
    known = (added for added in added_to(model) if added.first_value is not NOT_PROVIDED)
    return {added.name: spelt(model, added.name, added.first_value) for added in known}


def is_as_seen(record: Record, fingerprint: str) -> bool:
    """Whether nobody has changed the record since it had this fingerprint, under this version or an older one."""
    snapshot = record.snapshot()
    if fingerprint_of(snapshot) == fingerprint:
        return True
    entries = AuditEntry.objects.filter(model=record._meta.label_lower, record_id=record.pk, before__isnull=False)
    changed = {
        name for after in entries.exclude(action=FILLED_IN).values_list("after", flat=True) for name in after or ()
    }
    for added in reversed(added_to(type(record))):
        if added.name in changed:
            return False
        snapshot.pop(added.name, None)
        if fingerprint_of(snapshot) == fingerprint:
            return True
    return False


@cache
def _loader() -> MigrationLoader:
    return MigrationLoader(None)


def _first_value(field: Any) -> Any:
    if field.has_db_default():
        return NOT_PROVIDED if hasattr(field.db_default, "resolve_expression") else field.db_default
    if callable(field.default) and field.default not in (dict, list):
        return NOT_PROVIDED
    if field.is_relation:
        return field.default if field.has_default() else None
    return field.to_python(field.get_default())
