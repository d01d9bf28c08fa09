"""How every write is made: under the project's lock, by someone with the role, and on the audit trail."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db import connection, transaction
from django.utils.translation import gettext as _

from qcsite.core import clock
from qcsite.core.access import require
from qcsite.core.added_fields import is_as_seen
from qcsite.core.figures import plain
from qcsite.core.models import AuditEntry, AuditHead, Project, Record, Role, User
from qcsite.core.models.audit import ACCOUNTS_CHAIN, Source
from qcsite.core.models.record import Snapshot
from qcsite.core.refusal import Refusal
from qcsite.core.rows import insert_records, update_rows
from qcsite.core.words import moment

R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class Agent:
    """A writer that is not a person. Whoever makes one has checked its right to write."""

    name: str
    source: Source


COMMAND_LINE = Agent("command line", Source.COMMAND)
THE_APP = Agent("qcsite", Source.APP)

Actor = User | Agent


@dataclass(frozen=True)
class Trail:
    """Writes records, each with its audit entry. An `action` is a short past-tense line marked with gettext_noop."""

    chain: int
    by: Actor
    source: Source
    at: datetime

    @property
    def user(self) -> User | None:
        return self.by if isinstance(self.by, User) else None

    def create(self, record: R, action: str, reason: str = "") -> R:
        record.save(force_insert=True)
        self.created(record, action, reason)
        return record

    def created(self, record: Record, action: str, reason: str = "") -> None:
        """For a record that had to be saved before its trail could open."""
        self._append([(record, None, record.snapshot())], action, reason)

    def create_many(self, records: Sequence[R], action: str, reason: str = "") -> None:
        if records:
            type(records[0])._default_manager.bulk_create(records, batch_size=2000)
            self._append(((record, None, record.snapshot()) for record in records), action, reason)

    def update(self, record: Record, action: str, reason: str = "", /, **values: Any) -> bool:
        """Sets `values` on the stored record, which `record` is first reloaded from. False if nothing changed."""
        record.refresh_from_db()
        before = record.snapshot()
        for name, value in values.items():
            setattr(record, name, value)
        record.save(update_fields=list(values))
        after = {name: value for name, value in record.snapshot().items() if value != before[name]}
        if after:
            self._append([(record, {name: before[name] for name in after}, after)], action, reason)
        return bool(after)

    def update_many(self, changes: Sequence[tuple[Record, Mapping[str, Any]]], action: str, reason: str = "") -> None:
        """As `update`, for records of one model that were read under this lock. Each sets the same fields."""
        if not changes:
            return
        model = type(changes[0][0])
        fields = [field for field in model._meta.concrete_fields if {field.name, field.attname} & {*changes[0][1]}]
        writes, rows = [], []
        for record, values in changes:
            before = record.snapshot()
            for name, value in values.items():
                setattr(record, name, value)
            after = {name: value for name, value in record.snapshot().items() if value != before[name]}
            if after:
                writes.append((record, {name: before[name] for name in after}, after))
                rows.append([*(f.get_db_prep_save(getattr(record, f.attname), connection) for f in fields), record.pk])
        update_rows(model, [field.column or field.attname for field in fields], rows)
        self._append(writes, action, reason)

    def remove(self, record: Record, action: str, reason: str = "") -> None:
        """For drafts and memberships. A result is never removed."""
        self._append([(record, record.snapshot(), None)], action, reason)
        record.delete()

    def note(self, record: Record, action: str, reason: str = "") -> None:
        """Something done to a record that changed none of its audited fields."""
        self._append([(record, {}, {})], action, reason)

    def changed(self, writes: Iterable[tuple[Record, Snapshot, Snapshot]], action: str) -> None:
        """For values that are stored already, since a migration or a judgement wrote them."""
        self._append(writes, action, "")

    def reload(self, record: Record, seen: str | None = None) -> None:
        """Reads the record as it stands under the lock, and refuses a form that showed an older `fingerprint`."""
        record.refresh_from_db()
        if seen and not is_as_seen(record, seen):
            raise Refusal(_changed_meanwhile(record))

    def _append(
        self, writes: Iterable[tuple[Record, Snapshot | None, Snapshot | None]], action: str, reason: str
    ) -> None:
        head = AuditHead.objects.get(chain=self.chain)
        who, user_id = (
            (self.by.name or self.by.username, self.by.pk) if isinstance(self.by, User) else (self.by.name, None)
        )
        entries = []
        for record, before, after in writes:
            head.number += 1
            entry = AuditEntry(
                chain=self.chain,
                number=head.number,
                at=self.at,
                user_id=user_id,
                who=who[:200],
                source=self.source.value,
                action=action,
                model=record._meta.label_lower,
                record_id=record.pk,
                label=str(record)[:200],
                before=before,
                after=after,
                reason=reason,
            )
            head.hash = entry.hash = entry.digest(head.hash)
            entries.append(entry)
        insert_records(entries)
        update_rows(AuditHead, ["number", "hash"], [(head.number, head.hash, self.chain)])


@dataclass(frozen=True)
class Act(Trail):
    project: Project


@contextmanager
def acting(by: Actor, project: Project, role: Role, source: Source | None = None) -> Iterator[Act]:
    """One transaction on a project. Actions may nest; a refusal undoes all that its block wrote."""
    with transaction.atomic():
        _lock(project.pk)
        if isinstance(by, User):
            require(by, project, role)
        project.refresh_from_db()  # Its settings govern the judgement, and may have changed while we waited.
        yield Act(project.pk, by, source or _source(by), clock.now(), project)


@contextmanager
def administering(by: Actor, project: Project | None = None) -> Iterator[Trail]:
    """One transaction by an administrator, on accounts or on a project's people."""
    if isinstance(by, User) and not (by.is_administrator and by.is_active):
        raise PermissionDenied(_("Only an administrator can do this."))
    with on_trail(by, project) as trail:
        yield trail


@contextmanager
def on_trail(by: Actor, project: Project | None = None) -> Iterator[Trail]:
    """As `administering`, for a person's changes to their own account."""
    chain = project.pk if project else ACCOUNTS_CHAIN
    with transaction.atomic():
        _lock(chain)
        yield Trail(chain, by, _source(by), clock.now())


def needs_reason(reason: str, field: str = "reason") -> str:
    if not reason.strip():
        raise Refusal(_("Give a reason."), field)
    return reason.strip()


def history(record: Record) -> list[AuditEntry]:
    return list(AuditEntry.objects.filter(model=record._meta.label_lower, record_id=record.pk).order_by("number"))


def _lock(chain: int) -> None:
    AuditHead.objects.select_for_update().get_or_create(chain=chain)


def _source(by: Actor) -> Source:
    return by.source if isinstance(by, Agent) else Source.PAGE


def _changed_meanwhile(record: Record) -> str:
    last = next(entry for entry in reversed(history(record)) if entry.after)
    names = {field.attname: field for field in record._meta.concrete_fields}
    shown = (f"{names[name].verbose_name}: {_shown(record, names[name].name)}" for name in last.after or ())
    values = {"who": last.who, "when": moment(last.at), "values": "; ".join(shown)}
    return _("%(who)s changed this at %(when)s, after you opened it (%(values)s). Check it, then save again.") % values


def _shown(record: Record, name: str) -> str:
    display = getattr(record, f"get_{name}_display", None)
    value = display() if display else getattr(record, name)
    if isinstance(value, datetime):
        return moment(value)
    return "–" if value in (None, "") else plain(value) if isinstance(value, Decimal) else str(value)
