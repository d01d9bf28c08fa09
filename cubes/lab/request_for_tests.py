"""The test request that travels with a dispatch."""

from django.utils.translation import gettext as _

from cubes.lab.dispatches import cubes_in
from cubes.models import Cube
from cubes.models.laboratories import Dispatch
from qcsite.core.documents import Column, Document, Signature, Value
from qcsite.core.words import weekday


def request_for_tests(dispatch: Dispatch) -> Document:
    project, laboratory, cubes = dispatch.project, dispatch.laboratory, cubes_in(dispatch)
    document = Document(project, _("Request for cube tests"), number=str(dispatch), landscape=True)
    facts: list[tuple[str, Value]] = [
        (_("Laboratory"), laboratory.name),
        (_("Date sent"), dispatch.sent_on),
        (_("Address and contact"), laboratory.contact),
        (_("Cubes"), len(cubes)),
        (_("BD reference"), project.bd_reference),
        (_("Contractor"), project.contractor),
        (_("Site address"), project.address),
        (_("Remarks"), dispatch.remarks),
    ]
    document.facts([(label, value) for label, value in facts if value != ""], across=2)
    document.paragraph(
        _("Please test these cubes for compressive strength, and give each mark on the report as it is here.")
    )
    columns = [
        *(Column(_("Mark"), 22), Column(_("Purpose"), 15), Column(_("Mix"), 11), Column(_("Grade"), 7)),
        *(Column(_("Size (mm)"), 7, 0), Column(_("Date cast"), 13), Column(_("Age (days)"), 7, 0)),
        *(Column(_("Test due"), 17), Column(_("Location"), 28), Column(_("Received"), 10)),
    ]
    document.table(columns, [_row(cube) for cube in cubes], empty=_("Every cube has been taken off this dispatch."))
    document.signatures(
        Signature(_("Sent by"), str(dispatch.sent_by or "")),
        Signature(_("Carried by")),
        Signature(_("Received for the laboratory by")),
    )
    return document


def _row(cube: Cube) -> list[Value]:
    sample, pour = cube.sample, cube.sample.pour
    purpose = _("Withdrawn") if cube.withdrawn else str(cube.get_purpose_display())
    made: list[Value] = [pour.mix.code, f"C{pour.mix.grade}", sample.cube_size, sample.cast_on]
    return [cube.mark, purpose, *made, cube.age, weekday(cube.due_on), str(pour), ""]
