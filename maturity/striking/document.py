"""A permit to strike, as a PDF."""

from decimal import Decimal

from django.utils.translation import gettext as _

from cubes.signers.printed import print_changes
from maturity.models.elements import Permit
from maturity.striking import chart
from maturity.striking.frozen import Frozen
from qcsite.core.charts import draw_chart
from qcsite.core.documents import Column, Document, Look, Signature, Value, beside

_CHART_INCHES = (9.5, 4.8)


def permit_document(permit: Permit) -> Document:
    frozen, evidence, element = Frozen(permit), permit.evidence, permit.element
    mark = "" if permit.is_valid else _("NOT VALID")
    document = Document(permit.project, permit.title, number=str(permit), subtitle=evidence["pour"], mark=mark)
    document.paragraph(frozen.why_not_valid, Look.BAD)
    facts: list[tuple[str, Value]] = [
        (_("Element"), evidence["element"]),
        (_("Type"), frozen.stage),
        (_("Mix"), f"{evidence['mix']['code']} (C{evidence['mix']['grade']})"),
        (_("End of placing"), frozen.cast),
        (_("Route"), permit.route_name),
        (_("Rules met since"), frozen.since),
        (_("Valid from"), permit.approved_at),
        (_("Struck at"), element.struck_at or _("Not recorded yet")),
    ]
    document.facts(facts, across=2)
    if element.struck_without_permit:
        document.paragraph(_("Struck without a permit"), Look.BAD)
    for leave in frozen.leaves:
        document.paragraph(leave, Look.WARN)
    document.heading(_("Grounds"))
    document.items([*frozen.grounds, *frozen.cautions, frozen.curing])
    if frozen.has_estimates:
        _sensors(document, frozen)
    if frozen.has_chart:
        plot = chart.plot_of_permit(permit)
        picture = draw_chart(lambda figure: chart.draw(figure, plot), *_CHART_INCHES)
        document.picture(picture, _("Temperature, maturity and strength as they stood at approval"))
    if permit.deflection:
        document.paragraph(
            _(
                "The engineer confirms that deflection will be acceptable, and that the concrete will be cured and "
                "protected (10.3.8.2)."
            )
        )
    if permit.remarks:
        document.paragraph(_("Remarks: %(remarks)s") % {"remarks": permit.remarks})
    print_changes(document, frozen.changes)
    document.signatures(
        Signature(_("Requested by"), evidence["requested_by"], permit.requested_at, _("Requested in qcsite")),
        Signature(_("Approved by"), evidence["approved_by"], permit.approved_at, _("Approved in qcsite")),
    )
    return document


def _sensors(document: Document, frozen: Frozen) -> None:
    assert frozen.function
    columns = [
        Column(_("Sensor"), 18),
        Column(_("Apparatus"), 16),
        Column(_("There at (h)"), 10, 1),
        Column(_("Last read at (h)"), 11, 1),
        Column(f"{_('Maturity')} ({frozen.function.unit})", 12, 1),
        Column(_("Estimated (MPa)"), 12, 1),
        Column(_("Factor"), 9, 1),
        Column(_("Corrected (MPa)"), 12, 1),
    ]
    rows: list[list[Value]] = []
    for sensor in frozen.sensors:
        last = sensor["last"] or {}
        estimated, factor, corrected = (_number(last.get(name)) for name in ("estimated", "factor", "corrected"))
        read = [sensor["arrival_h"], last.get("age_h"), last.get("maturity"), beside(estimated), factor]
        rows.append(
            [sensor["name"], sensor["apparatus"], *read, beside(corrected, _number(frozen.evidence["required"]))]
        )
    document.table(columns, rows)


def _number(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)
