"""The note's standard form: a sheet for each day, hammer and set of people who sign."""

from collections import defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext as _

from maturity.models.rebound import ReboundTest
from maturity.rebound.coverage import Storey
from maturity.rebound.results import Result
from qcsite.core.documents import Column, Document, Look, Signature, Styled, Value
from qcsite.core.figures import figure, plain
from qcsite.core.models import AuditEntry, Project
from qcsite.core.words import say


def standard_form(project: Project, storey: Storey) -> Document:
    title = _("Record of rebound hammer tests")
    document = Document(project, title, str(storey), _("PNAP APP-167, BS EN 12504-2:2021"), landscape=True)
    sheets = defaultdict(list)
    for result in storey.results:
        test = result.test
        signers = test.tester, test.tester_is, test.recorded_by_id, test.witness
        sheets[test.tested_on, test.hammer_id, signers].append(result)
    changes = _changes([result.test for result in storey.results])
    for number, results in enumerate(sheets.values(), 1):
        if number > 1:
            document.page_break()
            document.heading(title)
        _sheet(document, results, _("%(number)d of %(count)d") % {"number": number, "count": len(sheets)}, changes)
    return document


def _sheet(document: Document, results: Sequence[Result], number: str, changes: dict[int, list[str]]) -> None:
    test, anvil = results[0].test, results[0].anvil
    low, high = (anvil[0].low, anvil[0].high) if anvil else (test.hammer.anvil_low, test.hammer.anvil_high)
    document.facts(
        [
            (_("BD reference"), document.project.bd_reference),
            (_("Date of test"), test.tested_on),
            (_("Page number"), number),
            (_("Hammer number"), test.hammer.serial_number),
            (_("Anvil R1"), plain(anvil[0].reading) if anvil else _("Not recorded")),
            (_("Anvil R2"), plain(anvil[-1].reading) if len(anvil) > 1 else _("Not recorded")),
            (_("Anvil range"), f"{low} – {high}" if low else ""),
        ],
        across=3,
    )
    columns = [
        Column(_("Floor"), 11),
        Column(_("Member mark"), 9),
        Column(_("Size as measured (mm)"), 10),
        Column(_("Size as approved (mm)"), 10),
        Column(_("Date cast"), 10),
        Column(_("Readings as taken"), 24),
        Column(_("Median"), 7, places=1),
        Column(_("Equivalent strength (MPa)"), 9, places=1),
        Column(_("Required strength (MPa)"), 9, places=1),
        Column(_("Remarks"), 26),
    ]
    document.table(columns, [_row(result, changes[result.test.pk]) for result in results])
    note = _("The required strength is the note's alert level. A result is no verdict, and releases no formwork.")
    document.paragraph(note, small=True)
    document.signatures(
        Signature(_("Tested by (%(who)s)") % {"who": test.get_tester_is_display()}, test.tester),
        Signature(_("Recorded by"), str(test.recorded_by or "")),
        Signature(_("Witnessed by (the RSE's T3)"), test.witness or _("Not witnessed")),
    )


def _row(result: Result, changes: list[str]) -> list[Value]:
    test, strength = result.test, result.test.strength
    remarks = [_("Void.")] if test.void else [_("Under the alert level.")] if result.alert else []
    if result.faults and not test.void:
        remarks += [_("Does not count."), *map(say, result.faults)]
    if strength is not None and strength == test.typed_strength:
        remarks.append(_("Strength typed."))
    shown = None if strength is None else figure(strength, result.level)
    return [
        str(test.pour.floor or test.pour),
        test.member,
        test.size_measured,
        test.size_approved,
        test.cast_on,
        ", ".join(test.readings.split()),
        plain(test.set.median, 1),
        Styled(shown, Look.BAD) if result.alert else shown,
        plain(result.level, 1),
        " ".join([*remarks, *changes, test.remarks]).strip(),
    ]


def _changes(tests: Sequence[ReboundTest]) -> dict[int, list[str]]:
    """The form says "as taken", so it gives whatever has been changed since."""
    found: dict[int, list[str]] = defaultdict(list)
    entries = AuditEntry.objects.filter(model=ReboundTest._meta.label_lower, record_id__in=[test.pk for test in tests])
    for entry in entries.filter(before__isnull=False).order_by("number"):
        found[entry.record_id].append(_("Changed by %(who)s: %(reason)s") % {"who": entry.who, "reason": entry.reason})
        if earlier := (entry.before or {}).get("readings"):
            found[entry.record_id].append(_("(The readings were %(readings)s.)") % {"readings": earlier})
    return found
