"""Picks from the audit trail the entries that a signer must see."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from django.db.models import Min, Q, QuerySet

from cubes.models import Cube, Pour, Sample
from cubes.models.lab import Amendment
from cubes.signers.bases import ALL, Basis, basis_of, paths_to_pour, records_of
from cubes.signers.neighbours import neighbours_of
from qcsite.core.added_fields import FILLED_IN
from qcsite.core.clock import HONG_KONG
from qcsite.core.models import AuditEntry, Project, Role, User

LATE_AFTER = timedelta(days=1)  # Policy.
# Of a neighbouring pour, only what can place a batch in a group or take it out.
_PLACES_A_POUR = {"cast_on", "mix_id", "started_at", "ended_at", "withdrawn"}
_EMPTY = (None, "")


class Placed(NamedTuple):
    """The pour that a record hangs from."""

    pour_id: int
    name: str
    day: date
    cast: datetime  # The end of placing, or failing that the end of its day.


@dataclass
class Picked:
    entry: AuditEntry
    names: Collection[str]  # The fields worth showing.
    pour: Placed | None = None
    late: bool = False
    fills_in: bool = False  # It only filled in what was empty.
    nearby: bool = False


class _Wanted(NamedTuple):
    when: Q  # For records that many pours share.
    approved_at: Collection[datetime | None]
    fill_ins: bool
    new_too: Collection[str]


def picked_for(
    project: Project, pours: QuerySet[Pour], fill_ins: bool = False, new_too: Collection[str] = ()
) -> list[Picked]:
    in_their_time = _in_their_time(pours)
    if in_their_time is None:
        return []
    # What needed a second person's approval is a change, though it only filled something in.
    approved = set(project.amendments.filter(state=Amendment.State.APPROVED).values_list("decided_at", flat=True))
    wanted = _Wanted(in_their_time, approved, fill_ins, new_too)
    found = [each for records in records_of(pours) for each in _of_model(records, wanted)]
    found += _taken_away(pours)
    found += _of_neighbours(neighbours_of(project, pours), wanted._replace(fill_ins=False))
    approvers = project.memberships.filter(role=Role.QA).values("user")
    resets = _entries(User.objects.filter(pk__in=approvers)).filter(in_their_time)
    found += [Picked(entry, entry.after or ()) for entry in resets if entry.chain == project.pk]
    return found


def _entries(records: QuerySet[Any]) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.filter(model=records.model._meta.label_lower, record_id__in=records.values("pk"))


def _in_their_time(pours: QuerySet[Pour]) -> Q | None:
    """Since the first of them was logged, or cast if that was earlier."""
    logged = _entries(pours).aggregate(first=Min("number"))["first"]
    if logged is None:
        return None
    first = pours.order_by("cast_on", "ended_at").values_list("cast_on", "ended_at")[0]
    return Q(number__gt=logged) | Q(at__gt=_cast(*first))


def _cast(day: date, ended_at: datetime | None) -> datetime:
    return ended_at or datetime.combine(day + timedelta(days=1), time.min, HONG_KONG)


def _of_model(records: QuerySet[Any], wanted: _Wanted) -> list[Picked]:
    label = records.model._meta.label_lower
    basis = replace(basis_of(label), new=ALL) if label in wanted.new_too else basis_of(label)
    listed = Q(before__isnull=False)
    for made in (basis.new, basis.late):
        if made is not None:
            listed |= Q(record_id__in=records.filter(made).values("pk"))
    entries = _entries(records).filter(listed).exclude(action__in=[FILLED_IN, *basis.routine])
    for action, harmless in basis.routine_if.items():
        entries = entries.exclude(action=action, record_id__in=records.filter(harmless).values("pk"))
    found = list(_changes(basis, (entries.filter(wanted.when) if basis.shared else entries).order_by("number")))
    for each in found:
        each.fills_in = each.fills_in and not (each.entry.reason and each.entry.at in wanted.approved_at)
    found = [each for each in found if wanted.fill_ins or not each.fills_in]
    if found and (path := paths_to_pour().get(records.model)) is not None:
        pours = _pours_of(records, path)
        for each in found:
            each.pour = pours[each.entry.record_id]
            each.late = each.entry.before is None and each.entry.at > each.pour.cast + LATE_AFTER
    if basis.new is None:
        return [each for each in found if each.entry.before is not None or each.late]
    for each in found:
        each.late = each.late and basis.late is not None
    return found


def _changes(basis: Basis, entries: QuerySet[AuditEntry]) -> Iterator[Picked]:
    once_held: set[tuple[int, str]] = set()
    for entry in entries:
        before, after = entry.before or {}, entry.after or {}
        names = [name for name in {**before, **after} if name not in basis.harmless]
        if entry.before is None or not (before or after):
            yield Picked(entry, names)
        elif basis.follows and basis.follows(entry):
            yield Picked(entry, names, fills_in=True)
        elif names:
            # What was cleared and then given again is a correction in two steps.
            fills_in = all(
                (entry.record_id, name) not in once_held and _fills_in(basis, name, before.get(name), after.get(name))
                for name in names
            )
            once_held.update((entry.record_id, name) for name in names if before.get(name) not in _EMPTY)
            yield Picked(entry, names, fills_in=fills_in)


def _fills_in(basis: Basis, name: str, old: object, new: object) -> bool:
    return basis.steps.get(name) == (old, new) or (name in basis.details and old in _EMPTY)


def _pours_of(records: QuerySet[Any], path: str) -> dict[int, Placed]:
    names = (f"{path}__{name}".removeprefix("__") for name in ("pk", "location", "reference", "cast_on", "ended_at"))
    return {
        key: Placed(pour_id, location or reference or day.isoformat(), day, _cast(day, ended_at))
        for key, pour_id, location, reference, day, ended_at in records.values_list("pk", *names)
    }


def _taken_away(pours: QuerySet[Pour]) -> list[Picked]:
    """Records that were deleted, or moved to another pour, which no longer lead to these."""
    labels = [model._meta.label_lower for model, path in paths_to_pour().items() if path == "pour"]
    entries = AuditEntry.objects.filter(model__in=labels, before__has_key="pour_id")
    keys = set(pours.values_list("pk", flat=True)) if entries else set()
    return [Picked(entry, entry.before) for entry in entries if entry.before and entry.before["pour_id"] in keys]


def _of_neighbours(pours: QuerySet[Pour], wanted: _Wanted) -> list[Picked]:
    if not pours.exists():
        return []
    samples = Sample.objects.filter(pour__in=pours.values("pk"))
    cubes = Cube.objects.filter(sample__pour__in=pours.values("pk"), purpose=Cube.Purpose.COMPLIANCE)
    found = [each for each in _of_model(pours, wanted) if _PLACES_A_POUR.intersection(each.names)]
    found += [*_of_model(samples, wanted), *_of_model(cubes, wanted)]
    for each in found:
        each.nearby = True
    return found
