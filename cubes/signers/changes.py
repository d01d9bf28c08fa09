"""The list of changes for some pours: one line for each thing that a person did."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, timedelta

from django.db.models import QuerySet
from django.utils.translation import gettext_noop

from cubes.models import Pour
from cubes.models.imports import RegisterImport
from cubes.models.lab import Amendment
from cubes.models.samples import VERDICT_CHOICES
from cubes.signers.bases import basis_of
from cubes.signers.lines import Changes, Line
from cubes.signers.trail import Picked, picked_for
from qcsite.core.changes import NOTHING, ChangeReader, Stated, word
from qcsite.core.clock import day_of
from qcsite.core.models import AuditEntry, Project
from qcsite.core.models.audit import Source
from qcsite.core.words import Phrase, phrase, verbatim

_COUNTED = {
    "cubes.pour": gettext_noop("Pours"),
    "cubes.sample": gettext_noop("Samples"),
    "cubes.cube": gettext_noop("Cubes"),
}
# Of a late record, what says which concrete it is.
_OF_A_LATE_ONE = ("cast_on", "ended_at", "taken_at", "mix_id", "ticket", "volume")
_MOST_NAMED = 6
_AT_ONCE = 5000  # SQLite limits a query's parameters.


def changes_to(
    project: Project,
    pours: QuerySet[Pour] | Iterable[Pour | int],
    fill_ins: bool = False,
    new_too: Collection[str] = (),
) -> Changes:
    """Give withdrawn pours too. With `fill_ins`, what only filled in an empty detail comes as well, so marked.

    `new_too` names models whose new records are wanted, though they are ordinarily no change.
    """
    given = pours.values_list("pk", flat=True) if isinstance(pours, QuerySet) else pours
    keys = sorted({pour.pk if isinstance(pour, Pour) else pour for pour in given})
    found = [
        each
        for start in range(0, len(keys), _AT_ONCE)
        for each in picked_for(project, Pour.objects.filter(pk__in=keys[start : start + _AT_ONCE]), fill_ins, new_too)
    ]
    # An entry can be picked more than once, and is a neighbour's only if it is nothing more.
    by_number = {each.entry.number: each for each in sorted(found, key=lambda each: not each.nearby)}
    picked = [by_number[number] for number in sorted(by_number)]
    if not picked:
        return Changes()
    imported, alone = _by_import(project, picked)
    runs = _runs(alone)
    reader = ChangeReader(run[0].entry for run in runs)
    described = _described([run[0].entry for run in runs])
    lines = [_line(run, reader, described.get(run[0].entry.number, {})) for run in runs]
    lines += [_import_line(entry, run) for entry, run in imported.items()]
    return Changes(_with_approvers(project, sorted(lines, key=lambda line: line.entries[0].number)))


def _by_import(project: Project, picked: list[Picked]) -> tuple[dict[AuditEntry, list[Picked]], list[Picked]]:
    """An import, or its withdrawal, ends with an entry of its own, which stands for all that it made or took away."""
    entries = AuditEntry.objects.filter(
        model=RegisterImport._meta.label_lower, record_id__in=project.imports.values("pk"), before__has_key="status"
    )
    ends = list(entries.order_by("number"))
    imported, alone = defaultdict(list), []
    for each in picked:
        entry, place = each.entry, bisect_left(ends, each.entry.number, key=lambda end: end.number)
        end = ends[place] if place < len(ends) else None
        made = each.late and entry.source == Source.IMPORT
        if end and end.at == entry.at and (made or (end.reason and end.reason == entry.reason)):
            imported[end].append(each)
        else:
            alone.append(each)
    return imported, alone


def _runs(picked: list[Picked]) -> list[list[Picked]]:
    runs: list[list[Picked]] = []
    for each in picked:
        if runs and _follows(each, runs[-1][0]):
            runs[-1].append(each)
        else:
            runs.append([each])
    return runs


def _follows(each: Picked, first: Picked) -> bool:
    """Whether it was made, moved or withdrawn with its pour or its sample, in the same action."""
    entry, lead, ranks = each.entry, first.entry, list(_COUNTED)
    if entry.model not in ranks or lead.model not in ranks[: ranks.index(entry.model)]:
        return False
    if (entry.at, entry.who, each.pour) != (lead.at, lead.who, first.pour):
        return False
    if each.late:
        return first.late
    implied = {"cast_on", "withdrawn"}.intersection(first.names)
    return not first.late and entry.reason == lead.reason and bool(each.names) and implied.issuperset(each.names)


def _described(entries: list[AuditEntry]) -> dict[int, Mapping[str, Stated]]:
    found: dict[int, Mapping[str, Stated]] = {}
    for model in {entry.model for entry in entries}:
        if describe := basis_of(model).describe:
            found |= describe([entry for entry in entries if entry.model == model])
    return found


def _line(run: list[Picked], reader: ChangeReader, described: Mapping[str, Stated]) -> Line:
    first, entry = run[0], run[0].entry
    stated = {name: value for name, value in reader.stated(entry).items() if _worth_showing(first, name)}
    if "verdict" in stated and entry.model == "cubes.sample":
        before, after = (word(dict(VERDICT_CHOICES)[(side or {})["verdict"]]) for side in (entry.before, entry.after))
        stated["verdict"] = Stated(phrase(gettext_noop("verdict")), before, after)
    return Line(
        key=_key(run),
        at=entry.at,
        who=entry.who,
        what=_what(first),
        subject=entry.label,
        pour=first.pour.name if first.pour and entry.model != "cubes.pour" else "",
        values=[*(stated | dict(described)).values(), *_named(run[1:])],
        reason=entry.reason,
        nearby=first.nearby,
        entries=[each.entry for each in run],
        fills_in=first.fills_in,
    )


def _key(run: list[Picked]) -> str:
    return f"{run[0].entry.number}+{len(run)}"


def _what(first: Picked) -> Phrase:
    action = word(first.entry.action)
    if not (first.late and first.pour):
        return action
    after = first.entry.at - first.pour.cast
    if after.days < 2:
        message = gettext_noop("%(action)s, %(hours)d hours after casting")
        return phrase(message, action=action, hours=after // timedelta(hours=1))
    days = (day_of(first.entry.at) - first.pour.day).days
    return phrase(gettext_noop("%(action)s, %(days)d days after casting"), action=action, days=days)


def _worth_showing(each: Picked, name: str) -> bool:
    """Not what the line says already: who, when, why and which pour."""
    entry = each.entry
    if each.late:
        return name in _OF_A_LATE_ONE
    new = (entry.after or {}).get(name)
    if name not in each.names or name.endswith("_by_id") or (entry.before is None and name == "pour_id"):
        return False
    return (entry.before or {}).get(name) not in (None, "") or not _repeats(entry, new)


def _repeats(entry: AuditEntry, value: object) -> bool:
    return value in (entry.reason, entry.at.astimezone(UTC).isoformat())


def _named(run: Sequence[Picked]) -> list[Stated]:
    names = [each.entry.label for each in run if each.entry.model == "cubes.sample"]
    names = names if len(names) <= _MOST_NAMED else [*names[:_MOST_NAMED], "…"]
    return [Stated(phrase(gettext_noop("with samples")), NOTHING, verbatim(", ".join(names)))] if names else []


def _import_line(end: AuditEntry, run: list[Picked]) -> Line:
    counts = Counter(each.entry.model for each in run)
    values = [Stated(phrase(name), NOTHING, verbatim(str(counts[m]))) for m, name in _COUNTED.items() if counts[m]]
    return Line(
        key=_key(run),
        at=end.at,
        who=end.who,
        what=word(end.action),
        subject=end.label,
        values=values,
        reason=end.reason,
        nearby=all(each.nearby for each in run),
        entries=[each.entry for each in run],
    )


def _with_approvers(project: Project, lines: list[Line]) -> list[Line]:
    """A change that waited is made, under its author's name, at the moment of its approval."""
    approved = project.amendments.filter(state=Amendment.State.APPROVED).select_related("decided_by")
    by = {(one.decided_at, one.author_id, one.reason.strip()): one for one in approved.defer("removes", "values")}

    def with_approver(line: Line) -> Line:
        # A swap puts the cubes' marks before its reason.
        for reason in (line.reason.strip(), line.reason.partition(": ")[2].strip()):
            if one := by.get((line.at, line.entries[0].user_id, reason)):
                return replace(line, approved_by=str(one.decided_by), own_approval=one.own_approval)
        return line

    return [*map(with_approver, lines)]
