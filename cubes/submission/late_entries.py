"""The signer's list of changes for a submission, and the part of it that is records made late."""

from datetime import date

from django.db.models import Q

from cubes.signers.changes import changes_to
from cubes.signers.lines import Changes, Line
from cubes.signers.neighbours import moved_from
from cubes.submission.scope import Scope
from cubes.submission.section import Row, Section
from qcsite.core.clock import day_of
from qcsite.core.models.audit import Source
from qcsite.core.words import say
from qcsite.core.workbooks import Column

_COLUMNS = (
    *(Column("When", 22), Column("Record", 36), Column("What was done", 42), Column("Details", 56)),
    *(Column("Reason", 28), Column("By", 15)),
)
_INTRO = (
    "Each pour, sample or site-cured cube first recorded over a day after its casting, and any other record that was "
    "added later and bears on these. An import is one line."
)


def changes_in(scope: Scope) -> Changes:
    """With those to pours that were withdrawn, or moved out of the period or the series."""
    project, mixes = scope.project, list(scope.mixes.values_list("pk", flat=True))
    own = Q(cast_on__range=(scope.first, scope.last), mix__in=mixes)
    others = Q(pk__in=scope.overnight | moved_from(project, scope.first, scope.last, mixes))
    return changes_to(project, project.pours.filter(own | others, scope.under_approval()))


def adds_a_record(line: Line) -> bool:
    return line.entries[0].before is None


def late_entries_section(changes: Changes) -> Section:
    rows = [
        Row(one.key, one.record, [one.at, one.record, say(one.what), "; ".join(one.from_and_to), one.reason, one.by])
        for one in filter(adds_a_record, changes)
    ]
    return Section("late", "Late entries", "Late entries", _COLUMNS, rows, _INTRO)


def late_samples(changes: Changes) -> tuple[list[tuple[str, int]], int]:
    """Those typed in late, each with its days after casting, the latest first; and how many were imported late."""
    typed, imported = [], 0
    for entry in (entry for line in changes for entry in line.entries):
        if entry.model == "cubes.sample" and entry.before is None and entry.after:
            if entry.source == Source.IMPORT:
                imported += 1
            else:
                typed.append((entry.label, (day_of(entry.at) - date.fromisoformat(entry.after["cast_on"])).days))
    return sorted(typed, key=lambda one: -one[1]), imported
