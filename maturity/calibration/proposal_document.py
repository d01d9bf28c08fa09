"""The method proposal as a document, under the seven headings of clause 11.7.5.4. Its page shows the same blocks."""

from django.utils import translation

from cubes.models import Mix
from maturity.calibration.proposal import calibration_of, missing, proposal_of, thermometers
from maturity.models.calibrations import Calibration
from maturity.rules.striking import FACTOR_STEP_H, correction_factor
from qcsite.core import clock
from qcsite.core.documents import Column, Document, Look, Signature, Styled, Value, beside
from qcsite.core.figures import figure, plain
from qcsite.core.models import Role
from qcsite.core.words import day

_FORMULAS = {"arrhenius": "te = Σ exp(−Q (1/Ta − 1/Ts)) Δt, in hours, with temperatures in kelvin."}
_NURSE_SAUL = "M = Σ max(0, Ta − T0) Δt, in °C·h."


@translation.override("en")
def proposal_document(mix: Mix, chart: bytes = b"") -> Document:
    """In English, like every submission. `chart` is the picture of the calibration's fits."""
    project, text, calibration = mix.project, proposal_of(mix), calibration_of(mix)
    lacking = missing(text, calibration, clock.now())
    document = Document(
        project,
        "Proposal to use the maturity method",
        f"Method proposal {calibration.label if calibration else mix.code}",
        "To assess early concrete strength under clause 11.7.5.4 of the Code of Practice for Structural Use of "
        "Concrete 2013, as amended by PNAP APP-142",
        mark="INCOMPLETE" if lacking else "",
        stamp_corner=True,
    )
    document.items(f"({letter}) {what}" for letter, what in lacking)
    document.facts(
        [
            ("Project", project.name),
            ("BD reference", project.bd_reference),
            ("Site", project.address),
            ("Contractor", project.contractor),
            ("Mix", f"{mix.code}, C{mix.grade}, revision {mix.revision}"),
            ("Binder", mix.get_binder_display()),
            ("Largest aggregate", f"{mix.largest_aggregate} mm"),
            ("Materials and proportions", mix.proportions or "Not recorded"),
            ("Supplier and plant", ", ".join(filter(None, [str(mix.supplier or ""), mix.plant]))),
            ("Records as of", clock.today()),
        ]
    )

    def section(heading: str, wording: str) -> None:
        document.heading(heading)
        document.paragraph(wording)

    section("(a) The maturity function and its constants", text.function)
    if calibration:
        _constants(document, calibration)
    section("(b) Apparatus and its calibration", text.apparatus)
    _apparatus(document)
    section("(c) Developing the strength-maturity curve", text.curve)
    if calibration:
        _curve(document, calibration)
        document.picture(chart, "The cubes and the three curves against maturity")
    section("(d) Estimating in-situ strength", text.estimation)
    early, later = (
        correction_factor(age, mix.binder != Mix.Binder.PORTLAND) for age in (FACTOR_STEP_H, FACTOR_STEP_H + 1)
    )
    document.paragraph(
        f"For this mix the factor of Table 11.2 is {early} up to and including {plain(FACTOR_STEP_H)} hours after "
        f"casting, and {later} after that."
    )
    section("(e) Validation", text.validation)
    if calibration:
        _validations(document, calibration)
    section("(f) Re-calibration and re-validation", text.revalidation)
    due = f" The next is due by {day(calibration.revalidation_due)}." if calibration and calibration.is_approved else ""
    document.paragraph(f"The curve is re-validated at least every {project.revalidation_days} days.{due}")
    section("(g) Quality assurance and supervision", text.supervision)
    staff = project.memberships.filter(user__is_active=True, role__in=Role.TECHNICIAN.and_above())
    people = [(one.get_role_display(), str(one.user)) for one in staff.select_related("user").order_by("role", "pk")]
    document.facts([("RSE", project.rse), ("Laboratory", project.laboratory), *people])
    document.signatures(
        Signature("Prepared by, for the contractor", more=["Post"]),
        Signature("Registered structural engineer", project.rse, more=["Registration no."]),
    )
    return document


def _constants(document: Document, calibration: Calibration) -> None:
    document.paragraph(calibration.maturity_function.describe(), Look.STRONG)
    document.paragraph(f"{_FORMULAS.get(calibration.function, _NURSE_SAUL)}\n{calibration.source_of_constants}")
    document.paragraph(calibration.justification and f"Justification: {calibration.justification}")
    if calibration.derivation:
        columns = [
            *(Column("Curing temperature (°C)", 12, 1), Column("Rate k (per hour)", 12, 6)),
            *(Column("Su (MPa)", 10, 1), Column("Offset (h)", 10, 1), Column("R²", 10, 4)),
        ]
        curves = calibration.derivation.curves
        document.table(columns, ([at, *(one.parameters[p] for p in ("k", "su", "m0")), one.r2] for at, one in curves))


def _apparatus(document: Document) -> None:
    headings = ("Serial number", "Make and model", "Certificate", "Calibrated", "Due")
    rows: list[list[Value]] = []
    for item in thermometers(document.project):
        due = item.calibration_due
        shown: Value = due or Styled("Not calibrated", Look.BAD)
        if due and due < clock.today():
            shown = Styled(f"{day(due)}: overdue", Look.BAD)
        rows.append([item.serial_number, item.name, item.certificate, item.calibrated_on, shown])
    document.table([Column(heading) for heading in headings], rows)


def _curve(document: Document, calibration: Calibration) -> None:
    curve, approved_at = calibration.curve, calibration.approved_at
    standing = f"approved by {calibration.approved_by} on {day(approved_at)}" if approved_at else "a draft"
    crushed = f" Last cube crushed on {day(calibration.tested_on)}." if calibration.tested_on else ""
    report = f" Report {calibration.report_number}." if calibration.report_number else ""
    document.paragraph(f"Calibration {calibration.label}, {standing}. {calibration.curing}.{crushed}{report}")
    document.paragraph(f"{curve.form.label}: {curve.formula} (R² {figure(curve.r2, places=4)})", Look.STRONG)
    columns = [
        *(Column("Age (days)", 8, 2), Column(f"Maturity ({calibration.maturity_function.unit})", 12, 1)),
        *(Column("Cubes (MPa)", 16, 1), Column("Mean (MPa)", 10, 1), Column("Curve (MPa)", 10, 1)),
        *(Column("Curve − mean (MPa)", 14, 1), Column("Error (%)", 8, 1)),
    ]
    rows: list[list[Value]] = []
    for days, strengths, found in calibration.ages:
        excess = figure(found.excess, 1)
        figures = [
            figure(found.maturity),
            ", ".join(map(figure, strengths)),
            figure(found.mean),
            figure(found.estimate),
        ]
        judged = Styled(f"Too high: {excess}", Look.BAD) if found.overestimated else excess
        rows.append([days, *figures, judged, beside(found.percent, 10)])
    document.table(columns, rows)


def _validations(document: Document, calibration: Calibration) -> None:
    columns = [
        *(Column("Cube"), Column("Crushed"), Column(f"Maturity ({calibration.maturity_function.unit})", 10, 1)),
        *(Column("Strength (MPa)", 10, 1), Column("Estimate (MPa)", 10, 1), Column("Difference (%)", 10, 1)),
        Column("Outcome", 25),
    ]
    rows: list[list[Value]] = []
    for cube in calibration.validations.filter(void_reason=""):
        outcome = cube.get_outcome_display() + (f". Review: {cube.review}" if cube.review else "")
        figures: list[Value] = [cube.maturity, cube.strength, figure(cube.estimate), cube.difference]
        rows.append([cube.mark, day(cube.crushed_at), *figures, outcome])
    document.table(columns, rows)
