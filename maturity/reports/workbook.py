"""A project's calibrations, validations and striking records. In English, like every submission."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import Prefetch
from django.utils import translation

from maturity.models.calibrations import Calibration, Derivation, Validation
from maturity.models.elements import Element, Permit
from maturity.rules.curves import OVERESTIMATE_MPA, OVERESTIMATE_SHARE, VALIDATION_BAND
from maturity.rules.history import EARLIEST_H, hours_between
from qcsite.core.clock import day_of
from qcsite.core.figures import plain
from qcsite.core.models import Project
from qcsite.core.words import moment, say
from qcsite.core.workbooks import Book, Column, Look, Styled, Value, beside

Row = dict[Column, Value]

_LOOKS = {"bad": Look.BAD, "warn": Look.WARN, "quiet": Look.QUIET}


def maturity_workbook(project: Project, now: datetime) -> bytes:
    with translation.override("en"):
        book = Book(f"{project.code}: maturity method", footer=f"Records as of {moment(now)}")
        related = project.calibrations.select_related("mix", "log", "approved_by")
        calibrations = list(related.order_by("mix__code", "mix_id", "version"))
        validations = project.validations.select_related("calibration", "log", "reviewed_by")
        for name, rows in (
            ("Calibrations", [_calibration(calibration) for calibration in calibrations]),
            ("Calibration cubes", [row for calibration in calibrations for row in _cubes(calibration)]),
            ("Constants", list(_constants(project))),
            ("Validations", [_validation(cube) for cube in validations.order_by("crushed_at", "pk")]),
            ("Striking", list(_strikings(project))),
        ):
            sheet = book.sheet(name, list(rows[0]) if rows else [Column("", 100)])
            sheet.title(f"{name}: {project.name}")
            sheet.paragraph(f"BD reference: {project.bd_reference or 'not stated'}. Clauses 10.3.8.2 and 11.7.5.4.")
            if rows:
                sheet.table(list(row.values()) for row in rows)
            else:
                sheet.paragraph("None on record.")
        return book.content()


def _status(tone: str, word: str) -> Styled:
    return Styled(str(word), _LOOKS.get(tone, Look.PLAIN))


def _calibration(calibration: Calibration) -> Row:
    curve, function = calibration.curve, calibration.maturity_function
    return {
        Column("Calibration"): calibration.label,
        Column("Status"): _status(*calibration.standing),
        Column("Function", 16): function.describe(),
        Column("Source of the constants", 20): f"{calibration.source_of_constants}. {calibration.justification}",
        Column("Curing", 10): calibration.curing,
        Column("Curve", 24): f"{curve.form.label}: {curve.formula}",
        Column("R²", 8, 4): curve.r2,
        Column("RMS error (MPa)", 8, 2): curve.rmse,
        Column("Last cube crushed"): calibration.tested_on,
        Column("Report", 9): calibration.report_number,
        Column("Approved by"): str(calibration.approved_by or ""),
        Column("Approved"): calibration.approved_at and day_of(calibration.approved_at),
        Column("Re-validation due", 13): calibration.due_while_in_use,
        Column("Reason for withdrawal"): calibration.withdrawal,
    }


def _cubes(calibration: Calibration) -> Iterator[Row]:
    for days, strengths, residual in calibration.ages:
        yield {
            Column("Calibration", 16): calibration.label,
            Column("Age (days)", 10, 2): days,
            Column("Maturity", 12, 1): residual.maturity,
            Column("Unit", 8): calibration.maturity_function.unit,
            Column("Cubes (MPa)", 24): ", ".join(plain(strength, 1) for strength in strengths),
            Column("Mean (MPa)", 10, 1): beside(residual.mean),
            Column("Curve (MPa)", 10, 1): residual.estimate,
            Column("Curve − mean (MPa)", 12, 1): beside(residual.excess, OVERESTIMATE_MPA),
            Column("Error (%)", 10, 1): beside(residual.percent, 100 * OVERESTIMATE_SHARE),
            Column("Check", 16): Styled("Overestimates", Look.BAD) if residual.overestimated else "Acceptable",
        }


def _constants(project: Project) -> Iterator[Row]:
    for derivation in Derivation.objects.filter(project=project).select_related("mix").order_by("pk"):
        for temperature, curve in derivation.curves:
            specimens = (specimen for specimen in derivation.specimens if specimen[0] == temperature)
            yield {
                Column("Mix", 14): derivation.mix.code,
                Column("Entered at", 17): derivation.created_at,
                Column("Cured at (°C)", 10, 1): temperature,
                Column("Specimens (h: MPa)", 50): "; ".join(f"{plain(h)}: {plain(mpa, 1)}" for _t, h, mpa in specimens),
                Column("Rate k (per hour)", 12, 6): curve.parameters["k"],
                Column("Datum T0 (°C)", 10, 1): derivation.datum,
                Column("Q (K)", 10, 0): derivation.q,
            }


def _validation(cube: Validation) -> Row:
    band = 100 * VALIDATION_BAND
    return {
        Column("Calibration"): cube.calibration.label,
        Column("Cube", 16): cube.mark,
        Column("Crushed at", 17): cube.crushed_at,
        Column("Curing", 18): cube.curing,
        Column("Maturity", 10, 1): cube.maturity,
        Column("Unit", 6): cube.calibration.maturity_function.unit,
        Column("Strength (MPa)", 10, 1): cube.strength,
        Column("Estimate (MPa)", 10, 1): cube.estimate,
        Column("Difference (%)", 11, 1): beside(cube.percent, -band, band),
        Column("Outcome", 16): _status(*cube.standing),
        Column("Review", 26): f"{cube.review} ({cube.reviewed_by})" if cube.review else "",
        Column("Reason for voiding", 18): cube.void_reason,
    }


def _strikings(project: Project) -> Iterator[Row]:
    """A row for each permit ever approved, and for each element that has none."""
    issued = Permit.objects.exclude(number=None).select_related("calibration", "requested_by", "approved_by")
    elements = project.elements.live().select_related("case").order_by("pour__cast_on", "pk")
    for element in elements.prefetch_related(Prefetch("permits", issued.order_by("number"))):
        permits: list[Permit | None] = list(element.permits.all())
        for permit in permits or [None]:
            yield _striking(element, permit)


def _striking(element: Element, permit: Permit | None) -> Row:
    pour, struck_at = element.pour, element.struck_at
    age_h = hours_between(pour.ended_at, struck_at) if pour.ended_at and struck_at else None
    return {
        Column("Pour", 18): str(pour),
        Column("Mix", 8): pour.mix.code,
        Column("Cast", 17): pour.ended_at or pour.cast_on,
        Column("Element", 13): element.name,
        Column("Required (MPa)", 9, 1): element.required,
        Column("Permit", 10): str(permit) if permit else "None",
        Column("Route", 10): str(permit.get_route_display()) if permit else "",
        Column("Calibration", 11): str(permit.calibration or "") if permit else "",
        Column("Strength relied on (MPa)", 9, 1): beside(permit.strength, element.required) if permit else None,
        Column("Requested by", 11): str(permit.requested_by) if permit else "",
        Column("Approved by", 11): str(permit.approved_by) if permit else "",
        Column("Approved at", 17): permit.approved_at if permit else None,
        Column("Struck at", 17): struck_at,
        Column("Age struck (h)", 8, 1): beside(age_h, EARLIEST_H),
        Column("Remarks", 20): _remarks(element, permit),
    }


def _remarks(element: Element, permit: Permit | None) -> Value:
    remarks = [f"Struck without a permit: case {element.case}."] if element.struck_without_permit else []
    if permit and permit.flagged_at:
        remarks += ["Flagged:", *map(say, permit.flag), permit.flag_review]
    if permit and permit.ended_at:
        remarks.append(f"Withdrawn: {permit.ended_reason}")
    return Styled(" ".join(remarks).strip(), Look.BAD) if remarks else ""
