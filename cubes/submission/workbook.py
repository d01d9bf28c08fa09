"""Puts a submission's sheets together."""

from cubes.importing import workbook_layout as layout
from cubes.submission import check_sheet
from cubes.submission.charts import shaded
from cubes.submission.check_sheet import Written, write_check_sheet
from cubes.submission.contents import Contents, in_english
from cubes.submission.imprint import DRAFT, Imprint
from cubes.submission.policies import rules_section
from cubes.submission.queries import queries
from cubes.submission.section import Row, Section, listed
from cubes.submission.statement import letter_wording, outcome, statement
from cubes.submission.stretch import Stretch
from cubes.verdicts.charts import SeriesChart, draw_results, draw_spread
from qcsite.core.charts import draw_chart
from qcsite.core.words import say
from qcsite.core.workbooks import Book, Column, Look, Sheet, Styled

__all__ = ["DRAFT", "Imprint", "workbook"]

_SIGNATURE_LINE = "_" * 48


@in_english()
def workbook(contents: Contents, imprint: Imprint) -> bytes:
    scope, project, sections = contents.scope, contents.scope.project, contents.sections
    footer = " · ".join(filter(None, [imprint.name or "Draft", f"Cast {scope.period}", project.bd_reference]))
    book = Book(f"{project.code} · {layout.TITLE}", footer, "" if imprint.name else DRAFT)

    # The fixed sheets take their names first, so that a mix called "Rules" is the one that gives way.
    cover = book.sheet("Cover", (Column("", 30), Column("", 90)))
    opening = [_write_statement(book, contents, imprint), *_filled(book, _before_issue(contents, imprint))]
    opening += _filled(book, imprint.differences)
    closing = _filled(book, *sections.others, rules_section(contents))
    of_series, check = _write_series(book, contents) if contents.stretches else ([], [])
    book.sheets = [cover, *opening, *of_series, *closing, *check]
    _write_cover(cover, contents, imprint, [sheet.name for sheet in book.sheets[1:]])
    return book.content()


def _filled(book: Book, *sections: Section | None) -> list[Sheet]:
    return [section.write(book) for section in sections if section and section.rows]


def _write_series(book: Book, contents: Contents) -> tuple[list[Sheet], list[Sheet]]:
    """The summary and each series with its charts; and the sheet that checks them, if there is anything to check."""
    summary = contents.sections.summary.write(book)
    check = book.sheet("Check", [*check_sheet.COLUMNS, *[check_sheet.OWN] * bool(contents.scope.approval)])
    written: list[Written] = []
    sheets = [summary]
    for stretch in contents.stretches:
        sheet = contents.sections.results[stretch.series.pk].write(book) if stretch.samples else None
        written.append(Written(stretch, sheet))
        sheets += filter(None, [sheet, _write_charts(book, stretch)])
    write_check_sheet(check, written, summary)
    return sheets, [check] if sheets[1:] else []


def _write_cover(sheet: Sheet, contents: Contents, imprint: Imprint, names: list[str]) -> None:
    sheet.title(layout.TITLE)
    sheet.paragraph("The working copy of a submission to the Buildings Department")
    trail = [("Audit trail at issue", imprint.audit_head)] if imprint.name else []
    sheet.gap(10)
    for label, value in [("Issue", imprint.issue), *contents.particulars, *trail]:
        sheet.fact(label, value)
        sheet.gap(7)
    sheet.fact("Outcome", Styled(" ".join(outcome(contents)), Look.STRONG))
    sheet.gap(7)
    sheet.fact("Sheets", " · ".join(names))


def _before_issue(contents: Contents, imprint: Imprint) -> Section | None:
    if imprint.name:
        return None
    rows = []
    for query in queries(contents, imprint.revising):
        names = [label for label, _page in query.items] + [f"{query.more:,} more"] * bool(query.more)
        rows.append(Row(query.name, "", [say(query.heading), query.total, listed(names, len(names))]))
    columns = (Column("Query", 42), Column("How many", 10, 0), Column("Which", 100))
    intro = "This sheet is in a draft only."
    return Section("queries", "Before issue", "What an examiner would query", columns, rows, intro, "Nothing.")


def _write_statement(book: Book, contents: Contents, imprint: Imprint) -> Sheet:
    sheet = book.sheet("Statement", (Column("", 5), Column("", 20), Column("", 115)))
    sheet.title("Statement of the registered structural engineer")
    sheet.gap()
    for number, sentence in enumerate(statement(contents), 1):
        sheet.fact(f"{number}.", Styled(sentence, Look.STRONG) if number == 2 else sentence)
    for lead, wording in letter_wording(contents):
        sheet.gap()
        sheet.paragraph(lead, Look.QUIET)
        sheet.paragraph(wording)
    for label in ("Name", "Registration number", "Signature", "Date"):
        sheet.gap(20 if label == "Signature" else 10)
        sheet.fact(label, (label == "Name" and contents.scope.project.rse) or _SIGNATURE_LINE, indent=2)
    if imprint.confirmation:
        sheet.gap(14)
        sheet.paragraph(imprint.confirmation, Look.QUIET)
    return sheet


def _write_charts(book: Book, stretch: Stretch) -> Sheet | None:
    samples = [sample for sample in stretch.samples if sample.result is not None]
    if not samples:
        return None
    sheet = book.sheet(f"{str(stretch.series)[:25]} chart", [Column("", 155)])
    sheet.title(f"Chart of series {stretch.series}")
    sheet.paragraph(f"By date of casting. Days outside {stretch.scope.period} are shaded.")

    def picture(chart: SeriesChart, height: float) -> None:
        sheet.picture(draw_chart(shaded(chart, stretch), 11, height, "png"))

    has_sets = any(sample.sd40 is not None for sample in samples)
    picture(draw_results, 3.5 if has_sets else 5)
    if has_sets:
        picture(draw_spread, 2.5)
    return sheet
