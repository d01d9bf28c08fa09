"""Samples taken against samples needed (Table 10.1), with each pour's own verdict."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.utils import translation

from cubes.lab.sampling import Report, Sampled, report
from cubes.models import Pour
from cubes.models.deliveries import Delivery
from cubes.pours.grades import Grades
from cubes.rules.pours import PourVerdict
from cubes.submission.results import VERDICTS
from cubes.submission.scope import Scope
from cubes.submission.section import Row, Section, counted, listed
from cubes.verdicts.groups import Standing, standings
from qcsite.core.models import Project
from qcsite.core.words import day, say
from qcsite.core.workbooks import Book, Column, Look, Styled, Value

_COLUMNS = (
    Column("Date cast", 12),
    Column("Location", 36),
    Column("Mix", 10),
    Column("Element", 27),
    Column("Volume (m³)", 9, 1),
    Column("Batches", 9, 0),
    Column("One sample per (m³ or batches)", 13, 0),
    Column("Samples needed", 10, 0),
    Column("Samples taken", 10, 0),
    Column("Sampling", 16),
    Column("Pour's verdict", 13.5),
)
_INTRO = (
    "A sample stands for so many cubic metres or batches, whichever is the smaller volume. A pour's verdict takes in "
    "any failed group that it lies within, even where it has no sample of its own."
)


def sampling_in(scope: Scope) -> Report:
    keys = dict(scope.pours.values_list("pk", "cast_on"))
    whole = report(scope.project, min([scope.first, *keys.values()]), scope.last)
    return Report(
        [sampled for sampled in whole.pours if sampled.pour.pk in keys],
        [unsampled for unsampled in whole.unsampled_days if unsampled.pours[0].pk in keys],
        whole.gaps,
        [sample for sample in whole.wrong_size if sample.pour_id in keys],
    )


def named(pour: Pour) -> str:
    return f"{pour} ({day(pour.cast_on)})"


def sampling_section(
    sampling: Report,
    verdicts: Mapping[int, Standing],
    uncertified: Sequence[Pour],
    grades: Mapping[int, Grades] | None = None,
) -> Section:
    bare = {pour.pk for unsampled in sampling.unsampled_days for pour in unsampled.pours}
    rows = [
        Row(str(one.pour.pk), named(one.pour), _cells(one, one.pour.pk in bare, verdicts[one.pour.pk]))
        for one in sampling.pours
    ]
    columns, notes = list(_COLUMNS), []
    if grades and any(one.specified or one.causes for one in grades.values()):
        columns.append(Column("Grade specified", 16))
        rows = [row._replace(cells=[*row.cells, _specified(grades[int(row.key)])]) for row in rows]
    if sampling.gaps:
        gaps = listed(f"{gap.missing} between {gap.after} and {gap.before}" for gap in sampling.gaps)
        notes.append(f"Cube serial numbers are missing: {gaps}.")
    if wrong := sampling.wrong_size:
        notes.append(f"The cube size does not suit the aggregate in {counted(len(wrong), 'sample')}: {listed(wrong)}.")
    if uncertified:
        pours = f"{counted(len(uncertified), 'pour')}: {listed(map(named, uncertified))}"
        notes.append(f"No supplier's certificate valid on the day (clause 11.7.1) is on record for {pours}.")
    empty = "No pour is recorded in the period."
    return Section("sampling", "Sampling", "Sampling against Table 10.1", columns, rows, _INTRO, empty, notes=notes)


def _specified(grades: Grades) -> Value:
    if grades.causes:
        return Styled(" ".join(["WRONG GRADE.", *map(say, grades.wrong)]), Look.BAD)
    return f"C{grades.specified}" if grades.specified else "Not recorded"


def deliveries_section(loads: Sequence[Delivery], pours: Mapping[int, Pour]) -> Section:
    columns = (Column("Pour", 36), Column("Ticket", 16), Column("Outside the limits", 55), Column("Why placed", 45))
    rows = [
        Row(str(one.pk), one.ticket, [named(pour), one.ticket, " ".join(map(say, one.faults)), one.reason])
        for one in loads
        if (pour := pours.get(one.pour_id))
    ]
    return Section("deliveries", "Deliveries", "Deliveries placed outside a limit", columns, rows)


def sampling_workbook(project: Project, first: date, last: date) -> bytes:
    """The same sheet by itself, for the sampling report's page."""
    found = report(project, first, last)
    book = Book(f"{project.code} · Sampling")
    with translation.override("en"):
        sampling_section(found, standings([sampled.pour for sampled in found.pours]), []).write(book)
    return book.content()


def _cells(sampled: Sampled, day_unsampled: bool, standing: Standing) -> list[Value]:
    pour = sampled.pour
    faults = [f"SHORT by {sampled.short_by}"] * bool(sampled.short_by) + ["None that day"] * day_unsampled
    outcome: Value = Styled("Not checked", Look.QUIET) if sampled.needed is None else "Enough"
    return [
        pour.cast_on,
        pour.location or pour.reference,
        pour.mix.code,
        pour.get_element_type_display() or "Not stated",
        pour.volume,
        pour.batches,
        None if sampled.needed is None else sampled.rate,
        sampled.needed,
        sampled.taken,
        Styled("\n".join(faults), Look.BAD) if faults else outcome,
        "No sample" if standing.verdict == PourVerdict.UNSAMPLED else VERDICTS[standing.verdict],
    ]
