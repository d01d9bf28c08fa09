"""What an import of certificates adds to that of a register: the reports, each cube's page, and amendments."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from django.utils.translation import gettext_noop

from cubes.amendments.kinds import Values
from cubes.importing.certificates.findings import ReadRow
from cubes.importing.fields import Field
from cubes.importing.plan import Plan
from cubes.importing.records import details_of
from cubes.importing.register import FileCube
from cubes.importing.values import read_figure
from cubes.lab.certified import agrees, report_key
from cubes.models import Cube
from cubes.models.certificates import CertificateLine
from cubes.models.imports import RegisterImport
from cubes.models.lab import Amendment
from cubes.models.submissions import LabCertificate
from cubes.rules.sides import written
from qcsite.core.acting import Act, needs_reason
from qcsite.core.reading.cells import Unreadable


def corrected_to(plan: Plan, stated: FileCube, reason: str = "") -> tuple[str, Values]:
    """The reason and the values that correct a result to its certificate's. An amended report is its own reason."""
    assert plan.certificates
    report = plan.certificates.rows[stated.row].report
    reason = reason.strip() or (f"Amended report {report.number}".strip() if report.amended else "")
    values = {"strength": stated.strength, "load": stated.load, "sides": written(stated.sides), **details_of(stated)}
    given = {"tested_on": stated.tested, "report_number": stated.report[:100]}
    return needs_reason(reason), values | {name: value for name, value in given.items() if value}


def as_first_reported(plan: Plan) -> dict[int, FileCube]:
    """Where a report comes with its amendment, puts its own figure back in the plan, and returns the amended by row.

    The amendment is then a correction like any other, so that no failure goes unrecorded or on one person's word.
    """
    amended: dict[int, FileCube] = {}
    if not (certificates := plan.certificates):
        return amended

    def first(found: FileCube) -> FileCube:
        row = original = certificates.rows[found.row]
        for _earlier in certificates.pages:  # No longer a chain than that, even if two reports name each other.
            original = original.replaces or original
        try:
            strength = read_figure(original.cell(Field.STRENGTH)).value if original is not row else None
        except Unreadable:
            return found
        if not (strength and found.strength) or strength == found.strength:
            return found
        amended[found.row] = found
        return found._replace(strength=strength, load=None, report=original.report.number)

    plan.fills = [one if one.is_pair_mean else one._replace(found=first(one.found)) for one in plan.fills]
    plan.extras = [(sample, first(found)) for sample, found in plan.extras]
    for sample in plan.new:
        sample.cubes = list(map(first, sample.cubes))
    return amended


def certify(act: Act, draft: RegisterImport, plan: Plan, entered: Sequence[tuple[Cube, FileCube]]) -> dict[str, Any]:
    """Attaches each report by its number, and links each cube to its page. Returns the keys of what it made."""
    if not (certificates := plan.certificates):
        return {}
    files = {file.sha256: file for file in draft.files}
    held = act.project.lab_certificates.filter(withdrawn=False, file__sha256__in=files).select_related("file")
    attached = {(report_key(one.report_number), one.file.sha256): one for one in held}
    new: list[LabCertificate] = []

    def certificate_of(row: ReadRow) -> LabCertificate:
        file = files[row.page.document.sha256]
        number = (row.cell(Field.REPORT) or row.report.number or PurePath(file.name).stem)[:100]
        if (key := (report_key(number), file.sha256)) not in attached:
            attached[key] = LabCertificate(project=act.project, report_number=number, file=file)
            new.append(attached[key])
        return attached[key]

    for row in (row for page in certificates.pages for row in page.rows if not row.left_out):
        certificate_of(row)
    act.create_many(new, gettext_noop("Attached a certificate"))
    linked = [(cube, found, certificates.rows[found.row]) for cube, found in (*entered, *plan.to_link) if found.row]
    lines = [_line(cube, found, row, certificate_of(row)) for cube, found, row in linked]
    act.create_many(lines, gettext_noop("Linked a cube to its certificate"))
    _add_details(act, plan.to_link)
    return {kind: [made[0].pk, made[-1].pk] for kind, made in (("certificates", new), ("lines", lines)) if made}


def _line(cube: Cube, found: FileCube, row: ReadRow, certificate: LabCertificate) -> CertificateLine:
    assert found.strength
    reading = CertificateLine.Reading
    return CertificateLine(
        project_id=cube.project_id,
        cube=cube,
        certificate=certificate,
        page=row.page.number,
        strength=found.strength,
        tested_on=found.tested,
        reading=reading.CONFIRMED if row.confirmed else reading.SCAN if row.page.scanned else reading.TEXT,
        amended=row.report.amended,
        laboratory=(found.laboratory or row.report.laboratory)[:200],
        accreditation=row.report.accreditation,
    )


def _add_details(act: Act, compared: Sequence[tuple[Cube, FileCube]]) -> None:
    """A typed result that agrees gains what it lacked. Not while a change to it waits, which that would make stale."""
    waiting = act.project.amendments.filter(state=Amendment.State.WAITING, subject_model=Cube._meta.label_lower)
    asked = set(waiting.values_list("subject_id", flat=True))
    names = ("report_number", "mass", "sides", "fracture", "remarks")
    changes = []
    for cube, found in compared:
        if (
            cube.pk not in asked
            and found.strength
            and agrees(cube.strength, cube.tested_on, found.strength, found.tested)
        ):
            given = details_of(found) | {"report_number": found.report[:100]}
            changes.append(
                (cube, {name: getattr(cube, name) or given.get(name, getattr(cube, name)) for name in names})
            )
    act.update_many(changes, gettext_noop("Added to a result"))


def uncertify(act: Act, record: RegisterImport, reason: str) -> None:
    """With its import. A report stays if a later import has linked cubes to it."""
    gone = {"withdrawn": True}
    lines = CertificateLine.objects.filter(project=act.project, pk__range=record.keys("lines"), withdrawn=False)
    act.update_many([(line, gone) for line in lines], gettext_noop("Unlinked a cube from its certificate"), reason)
    reports = act.project.lab_certificates.filter(pk__range=record.keys("certificates"), withdrawn=False)
    unused = reports.exclude(lines__withdrawn=False)
    act.update_many([(report, gone) for report in unused], gettext_noop("Withdrew a certificate"), reason)
