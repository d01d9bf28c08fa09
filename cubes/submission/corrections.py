"""Corrected, voided and withdrawn results, from the audit trail."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils.text import capfirst

from cubes.models import Cube, Pour, Sample
from cubes.models.lab import Amendment
from cubes.signers.lines import Line as Change
from cubes.submission.late_entries import adds_a_record
from cubes.submission.sampling import named
from cubes.submission.scope import Scope
from cubes.submission.section import Row, Section, counted, listed
from qcsite.core.changes import ChangeReader
from qcsite.core.figures import plain
from qcsite.core.models import AuditEntry, Record
from qcsite.core.words import say
from qcsite.core.workbooks import Column, Value

_COLUMNS = (
    Column("When", 17.5),
    Column("Record", 26),
    Column("What was done", 19),
    Column("From and to", 36),
    Column("Reason", 36),
    Column("By", 15),
    Column("Approved by", 15),
)
_INTRO = (
    "Every change to the records that this submission rests on. Nothing is overwritten or deleted: each change is kept "
    "with its reason, and with its approver where it had one."
)
# Of a sample or a pour, the fields that the workbook shows or that its verdicts depend on.
_BEARING = {
    *("number", "cast_on", "taken_at", "cube_size", "pour_id", "withdrawn"),
    *("mix_id", "started_at", "ended_at", "location", "element_type", "volume", "batches"),
}
_JUDGING = {"series_by", "sets", "start"}  # Of a project or a series.
_CLERICAL = {"entered_at", "entered_by_id", "due_on"}


class _Correction(NamedTuple):
    entry: AuditEntry
    record: Record


class Line(NamedTuple):
    entry: AuditEntry
    record: str
    change: str


@dataclass(frozen=True)
class Corrections:
    section: Section
    samples: set[int]  # The keys of those whose own cubes or details were changed.
    lines: list[Line] = field(default_factory=list)  # Those to the period's own cubes, samples and pours.


def corrections_in(scope: Scope, changes: Iterable[Change] = ()) -> Corrections:
    """`changes` is the signer's list, which adds those to cores, decisions, deliveries, mixes and the like."""
    found = [*_of_cubes(scope), *_of_samples_and_pours(scope), *_of_settings(scope)]
    found.sort(key=lambda one: one.entry.number)
    approved = scope.project.amendments.filter(state=Amendment.State.APPROVED).select_related("decided_by")
    approvers = {(amendment.decided_at, amendment.author_id): _approver(amendment) for amendment in approved}
    # A pour withdrawn, or a whole import, takes its samples and cubes with it: that is one line.
    acts: dict[tuple[datetime, str] | int, list[_Correction]] = defaultdict(list)
    for one in found:
        acts[(one.entry.at, one.entry.reason) if _withdraws(one.entry) else one.entry.number].append(one)
    rows, lines, reader = [], [], ChangeReader(one.entry for one in found)
    for together in acts.values():
        entry = together[0].entry
        record, action, change = _withdrawal(together) if _withdraws(entry) else _change(together[0], reader)
        lines.append(Line(entry, record, change))
        cells: list[Value] = [entry.at, record, action, change, entry.reason, entry.who]
        rows.append(Row(str(entry.number), record, [*cells, approvers.get((entry.at, entry.user_id))]))
    own = {one.entry.number for one in found}
    for other in changes:
        if not adds_a_record(other) and own.isdisjoint(entry.number for entry in other.entries):
            cells = [other.at, other.record, say(other.what), "\n".join(other.from_and_to), other.reason, other.who]
            rows.append(Row(str(other.entries[0].number), other.record, [*cells, other.approved_by or None]))
    rows.sort(key=lambda row: int(row.key))
    title, empty = "Corrections and voided results", "No record of the period has been corrected or voided."
    samples = {r.sample_id if isinstance(r, Cube) else r.pk for _entry, r in found if isinstance(r, Cube | Sample)}
    return Corrections(Section("corrections", "Corrections", title, _COLUMNS, rows, _INTRO, empty), samples, lines)


def _approver(amendment: Amendment) -> str:
    return f"{amendment.decided_by}" + ", its author, as the project's only QA manager" * amendment.own_approval


def _reasoned(scope: Scope, model: type[Cube | Sample | Pour]) -> QuerySet[AuditEntry]:
    entries = AuditEntry.objects.filter(chain=scope.project.pk, model=model._meta.label_lower)
    return entries.exclude(reason="").filter(before__isnull=False)


def _of_cubes(scope: Scope) -> list[_Correction]:
    cubes = Cube.objects.filter(
        scope.under_approval("sample__pour__"),
        sample__pour__mix__in=scope.mixes,
        sample__project=scope.project,
        sample__cast_on__range=(scope.first, scope.last),
        purpose=Cube.Purpose.COMPLIANCE,
    )
    entries = list(_reasoned(scope, Cube).filter(record_id__in=cubes.values("pk")))
    records = Cube.objects.select_related("sample").in_bulk({entry.record_id for entry in entries})
    return [_Correction(entry, records[entry.record_id]) for entry in entries if set(entry.after or ()) - _CLERICAL]


def _of_samples_and_pours(scope: Scope) -> list[_Correction]:
    """Those that a change moved out of the period or the series are listed too."""
    mixes = set(scope.mixes.values_list("pk", flat=True))
    found = []
    for model, related in ((Sample, "pour"), (Pour, "mix")):
        entries = [entry for entry in _reasoned(scope, model) if _BEARING & set(entry.after or ())]
        under = model.objects.filter(scope.under_approval("pour__" if model is Sample else ""))
        records: dict[int, Any] = under.select_related(related).in_bulk({entry.record_id for entry in entries})
        for entry in (entry for entry in entries if entry.record_id in records):
            record, before = records[entry.record_id], entry.before or {}
            days = {record.cast_on, date.fromisoformat(before.get("cast_on", record.cast_on.isoformat()))}
            of_mixes = {before.get("mix_id"), (record.pour if model is Sample else record).mix_id}
            if any(map(scope.covers, days)) and of_mixes & mixes:
                found.append(_Correction(entry, record))
    return found


def _of_settings(scope: Scope) -> list[_Correction]:
    """Pooling, the sets of 40 and a start under C2, changed since the period's first tested cube was made."""
    entered = Cube.objects.filter(sample__in=scope.samples, purpose=Cube.Purpose.COMPLIANCE, status=Cube.Status.TESTED)
    trail = AuditEntry.objects.filter(chain=scope.project.pk)
    first = trail.filter(model=Cube._meta.label_lower, record_id__in=entered.values("pk")).order_by("number").first()
    if first is None:
        return []
    records: dict[tuple[str, int], Record] = {
        (record._meta.label_lower, record.pk): record for record in (scope.project, *scope.series)
    }
    entries = trail.filter(model__in={model for model, _pk in records}, number__gt=first.number, before__isnull=False)
    return [
        _Correction(entry, records[entry.model, entry.record_id])
        for entry in entries
        if _JUDGING & set(entry.after or ()) and (entry.model, entry.record_id) in records
    ]


def _withdraws(entry: AuditEntry) -> bool:
    return bool(entry.after and entry.after.get("withdrawn"))


def _name(record: Record) -> str:
    if isinstance(record, Cube):
        return f"Cube {record}, of sample {record.sample}"
    if isinstance(record, Pour):
        return f"Pour {named(record)}"
    return f"{capfirst(record._meta.verbose_name)} {record}"


def _change(one: _Correction, reader: ChangeReader) -> tuple[str, str, str]:
    entry, record = copy(one.entry), one.record
    entry.before, entry.after = (
        {name: value for name, value in (side or {}).items() if name not in _CLERICAL}
        for side in (entry.before, entry.after)
    )
    lines = [f"{capfirst(label)}: {old} to {new}" for label, old, new in reader.changes(entry)]
    if isinstance(record, Cube) and record.status == entry.after.get("status") == Cube.Status.VOID and record.strength:
        lines.append(f"The voided strength was {plain(record.strength, 1)} MPa")
    return _name(record), entry.action, "\n".join(lines)


def _withdrawal(together: Sequence[_Correction]) -> tuple[str, str, str]:
    records = [one.record for one in together]
    widest = next(of_kind for kind in (Pour, Sample, Cube) if (of_kind := [r for r in records if isinstance(r, kind)]))
    crushed = [f"{r} ({plain(r.strength, 1)})" for r in records if isinstance(r, Cube) and r.strength]
    lost = f"{counted(len(crushed), 'cube result')} (MPa): {listed(crushed)}" if crushed else "It had no result"
    return listed(map(_name, widest), 4), "Withdrawn as entered in error", lost
