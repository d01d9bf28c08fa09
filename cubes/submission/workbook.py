"""Puts a submission's sheets together."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import TYPE_CHECKING

from cubes.importing import workbook_layout as layout
from cubes.submission import check_sheet
from cubes.submission.check_sheet import Written, write_check_sheet
from cubes.submission.contents import Contents, in_english
from cubes.submission.policies import rules_section
from cubes.submission.queries import queries
from cubes.submission.section import Row, Section, listed
from cubes.submission.statement import conclusion, statement
from cubes.submission.stretch import Stretch
from cubes.verdicts.charts import SeriesChart, draw_results, draw_spread
from qcsite.core.charts import draw_chart
from qcsite.core.words import moment, say
from qcsite.core.workbooks import Book, Column, Look, Sheet, Styled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DRAFT = "DRAFT: not issued, and not for submission"

_MATPLOTLIB_EPOCH = date(1970, 1, 1)
_SIGNATURE_LINE = "_" * 48


@dataclass(frozen=True)
class Imprint:
    """Which issue a workbook is. A draft has no name."""

    at: datetime
    name: str = ""
    by: str = ""
    audit_head: str = ""
    differences: Section | None = None
    revising: int = 0  # For a draft: the number of the submission that it would revise.


@in_english()
def workbook(contents: Contents, imprint: Imprint) -> bytes:
    scope, project, sections = contents.scope, contents.scope.project, contents.sections
    footer = " · ".join(filter(None, [imprint.name or "Draft", f"Cast {scope.period}", project.bd_reference]))
    book = Book(f"{project.code} · {layout.TITLE}", footer, "" if imprint.name else DRAFT)

    # The fixed sheets take their names first, so that a mix called "Rules" is the one that gives way.
    cover = book.sheet("Cover", (Column("", 30), Column("", 90)))
    opening = [section.write(book) for section in (_before_issue(contents, imprint), imprint.differences) if section]
    summary = sections.summary.write(book)
    closing = [section.write(book) for section in (*sections.others, rules_section(contents))]
    closing.append(_write_statement(book, contents))
    check = book.sheet("Check", check_sheet.COLUMNS)
    written: list[Written] = []
    of_series: list[Sheet] = []
    for stretch in contents.stretches:
        sheet = sections.results[stretch.series.pk].write(book) if stretch.samples else None
        written.append(Written(stretch, sheet))
        of_series += filter(None, [sheet, _write_charts(book, stretch)])
    write_check_sheet(check, written, summary)
    book.sheets = [cover, *opening, summary, *of_series, *closing, check]
    _write_cover(cover, contents, imprint, [sheet.name for sheet in book.sheets[1:]])
    return book.content()


def _write_cover(sheet: Sheet, contents: Contents, imprint: Imprint, names: list[str]) -> None:
    sheet.title(layout.TITLE)
    sheet.paragraph("For submission to the Buildings Department")
    if imprint.name:
        issue = [("Issue", f"{imprint.name}, issued {moment(imprint.at)} by {imprint.by}")]
        trail = [("Audit trail at issue", imprint.audit_head)]
    else:
        issue, trail = [("Issue", f"Draft of {moment(imprint.at)}, with no number")], []
    sheet.gap(10)
    for label, value in [*issue, *contents.particulars, *trail]:
        sheet.fact(label, value)
        sheet.gap(7)
    sheet.fact("Outcome", Styled(f"{conclusion(contents)} See the sheet “Statement”.", Look.STRONG))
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


def _write_statement(book: Book, contents: Contents) -> Sheet:
    sheet = book.sheet("Statement", (Column("", 5), Column("", 20), Column("", 115)))
    sheet.title("Statement of the registered structural engineer")
    sheet.gap()
    for number, sentence in enumerate(statement(contents), 1):
        sheet.fact(f"{number}.", Styled(sentence, Look.STRONG) if number == 2 else sentence)
    for label in ("Name", "Registration number", "Signature", "Date"):
        sheet.gap(20 if label == "Signature" else 10)
        sheet.fact(label, (label == "Name" and contents.scope.project.rse) or _SIGNATURE_LINE, indent=2)
    return sheet


def _write_charts(book: Book, stretch: Stretch) -> Sheet | None:
    samples = [sample for sample in stretch.samples if sample.result is not None]
    if not samples:
        return None
    sheet = book.sheet(f"{str(stretch.series)[:25]} chart", [Column("", 155)])
    sheet.title(f"Chart of series {stretch.series}")
    sheet.paragraph(f"By date of casting. Days outside {stretch.scope.period} are shaded.")

    def picture(chart: SeriesChart, height: float) -> None:
        def draw(figure: "Figure") -> None:
            chart(figure, stretch.series, samples)
            axes, scope = figure.axes[0], stretch.scope
            left, right = axes.get_xlim()
            first, last = ((day - _MATPLOTLIB_EPOCH).days for day in (scope.first, scope.last))
            for span in ((left, first - 0.5), (last + 0.5, right)):
                if span[0] < span[1]:
                    axes.axvspan(*span, color="#ececec", zorder=0)

        sheet.picture(draw_chart(draw, 11, height, "png"))

    has_sets = any(sample.sd40 is not None for sample in samples)
    picture(draw_results, 3.5 if has_sets else 5)
    if has_sets:
        picture(draw_spread, 2.5)
    return sheet
