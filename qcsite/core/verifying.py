"""Finds what was changed behind the app's back. Each check yields a sentence for each thing that differs."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from heapq import merge
from itertools import groupby
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from qcsite.core.added_fields import first_values
from qcsite.core.models import AuditEntry, AuditHead, Project, Record, StoredFile
from qcsite.core.models.audit import ACCOUNTS_CHAIN
from qcsite.core.models.record import Snapshot
from qcsite.core.storage.snapshots import snapshot

# Other apps add theirs when they start.
checks: list[Callable[[], Iterable[str]]] = []

# What a value that was edited into nonsense raises as it is loaded or judged.
_UNREADABLE = (ValueError, TypeError, ArithmeticError, LookupError, AttributeError, ValidationError)


def problems() -> Iterator[str]:
    with snapshot():  # Or people at work would be taken for tampering.
        yield from _guarded(_chains(), AuditEntry._meta.db_table)
        for model in apps.get_models():
            if issubclass(model, Record) and not model._meta.proxy:
                yield from _guarded(_records(model), model._meta.db_table)
        yield from _guarded(_files(), StoredFile._meta.db_table)
        for check in checks:
            yield from _guarded(_run(check), check.__name__)


def chain_holds(chain: int, number: int, hash: str) -> bool:
    """Whether a head that was noted down earlier is still in its chain."""
    return AuditEntry.objects.filter(chain=chain, number=number, hash=hash).exists()


def chain_names() -> dict[int, str]:
    return {ACCOUNTS_CHAIN: _("Accounts"), **dict(Project.objects.values_list("pk", "code"))}


def _run(check: Callable[[], Iterable[str]]) -> Iterator[str]:
    yield from check()


def _guarded(found: Iterator[str], name: str) -> Iterator[str]:
    try:
        yield from found
    except _UNREADABLE as error:
        message = _("The check of %(name)s stopped at a stored value that makes no sense: %(error)r.")
        yield message % {"name": name, "error": error}


def _chains() -> Iterator[str]:
    names = chain_names()
    heads = {head.chain: head for head in AuditHead.objects.all()}
    for chain in sorted({*heads, *AuditEntry.objects.values_list("chain", flat=True).distinct()}):
        name, number, previous = names.get(chain, f"#{chain}"), 0, ""
        for entry in AuditEntry.objects.filter(chain=chain).order_by("number").iterator(2000):
            if entry.number != number + 1:
                yield _removed(name, number + 1, entry.number - 1)
            elif entry.hash != entry.digest(previous):
                message = _("%(chain)s: audit entry %(number)d (%(label)s) was altered, or the one before it was.")
                yield message % {"chain": name, "number": entry.number, "label": entry.label}
            number, previous = entry.number, entry.hash
        head = heads.get(chain, AuditHead())
        if head.number > number:
            yield _removed(name, number + 1, head.number)
        elif (head.number, head.hash) != (number, previous):
            message = _("%(chain)s: the audit trail ends at entry %(number)d, which is not its recorded end.")
            yield message % {"chain": name, "number": number}


def _removed(chain: str, first: int, last: int) -> str:
    if first == last:
        return _("%(chain)s: audit entry %(number)d was removed.") % {"chain": chain, "number": first}
    message = _("%(chain)s: audit entries %(first)d to %(last)d were removed.")
    return message % {"chain": chain, "first": first, "last": last}


def _records(model: type[Record]) -> Iterator[str]:
    """Walks the table and its trail side by side, so that memory does not grow with them."""
    entries = AuditEntry.objects.filter(model=model._meta.label_lower).order_by("record_id", "pk")
    trail = entries.values_list("record_id", "label", "before", "after").iterator(2000)
    stored = ((record.pk, record) for record in model._base_manager.order_by("pk").iterator(2000))
    rows: Iterable[tuple[Any, ...]] = merge(trail, stored, key=lambda row: row[0])
    for pk, its_rows in groupby(rows, key=lambda row: row[0]):
        record, label, expected = None, "", None
        for row in its_rows:
            if isinstance(row[1], Record):
                record = row[1]
            else:
                label, expected = row[1], _replayed(expected, *row[2:])
        yield from _compared(model, pk, label, record, expected)


def _replayed(state: Snapshot | None, before: Snapshot | None, after: Snapshot | None) -> Snapshot | None:
    if before is None or after is None:
        return after
    return None if state is None else state | after


def _compared(
    model: type[Record], pk: int, label: str, record: Record | None, expected: Snapshot | None
) -> Iterator[str]:
    if record is None and expected is None:
        return
    stored = record.snapshot() if record else {}
    if expected is not None:
        expected = first_values(model) | expected
    if stored == expected:
        return
    named = {"record": " ".join(filter(None, [str(model._meta.verbose_name), label, f"(#{pk})"]))}
    if record is None:
        yield _("The %(record)s is on the audit trail, but not in the store.") % named
    elif expected is None:
        yield _("The %(record)s is in the store, but the audit trail does not show it being made.") % named
    else:
        for field in model._meta.concrete_fields:
            if field.attname in stored.keys() & expected.keys() and stored[field.attname] != expected[field.attname]:
                values = {"field": field.verbose_name, "stored": stored[field.attname]}
                message = _("The %(record)s has %(field)s %(stored)r, but its audit trail says %(trail)r.")
                yield message % (named | values | {"trail": expected[field.attname]})


def _files() -> Iterator[str]:
    for stored in StoredFile.objects.order_by("pk").iterator():
        named = {"name": stored.name, "path": stored.path}
        try:
            with stored.path.open("rb") as file:
                found = hashlib.file_digest(file, "sha256").hexdigest()
        except OSError:
            yield _("The file %(name)s is missing or cannot be read (%(path)s).") % named
        else:
            if found != stored.sha256:
                yield _("The file %(name)s no longer has its recorded SHA-256 (%(path)s).") % named
