"""A submission as the PDF that goes to the Department. Its cells are the workbook's, so the two cannot disagree."""

from collections.abc import Sequence
from itertools import zip_longest

from cubes.importing import workbook_layout as layout
from cubes.rules.limits import Criterion
from cubes.submission.charts import shaded
from cubes.submission.contents import Contents, in_english
from cubes.submission.imprint import DRAFT, Imprint
from cubes.submission.policies import rules_section
from cubes.submission.section import Row, Section
from cubes.submission.statement import letter_wording, outcome, statement
from cubes.submission.stretch import Stretch
from cubes.verdicts.charts import draw_results
from qcsite.core.charts import draw_chart
from qcsite.core.documents import Column, Document, Look, Signature, Styled, Value

_OF_A_RESULT = {
    layout.SAMPLE: Column("Sample", 9),
    layout.CAST: Column("Date cast", 9),
    layout.MIX: Column("Mix", 5),
    layout.LOCATION: Column("Location", 30),
    layout.MARKS: Column("Cube marks", 12),
    layout.REPORT: Column("Report no.", 9),
    layout.TESTED: Column("Date tested", 9),
    layout.AGE: Column("Age (d)", 3, 0),
    layout.CUBE_A: Column("Cube A", 4, 1),
    layout.CUBE_B: Column("Cube B", 4, 1),
    layout.RESULT: Column("Result", 4, 2),
    layout.MEAN: Column("Mean of 4", 4, 2),
    layout.MEAN_LIMIT: Column("Its limit", 3, 0),
    layout.SD: Column("SD of 40", 4, 2),
    layout.VERDICT: Column("Verdict", 6),
}
_OF_ANOTHER = (Column("Sample", 12), Column("Date cast", 11), Column("Result", 7, 2))
_OTHERS_ACROSS = 4
_MANY_ROWS = 20
_CHART = (9, 2.2)  # Inches, before it is shrunk to the page.


@in_english()
def pdf(contents: Contents, imprint: Imprint) -> bytes:
    scope, sections = contents.scope, contents.sections
    document = Document(
        scope.project,
        layout.TITLE,
        imprint.name or "Draft",
        "For submission to the Buildings Department",
        mark="" if imprint.name else DRAFT,
        stamp_corner=True,
    )
    document.paragraph(" ".join(outcome(contents)), Look.WARN)
    trail = [("Audit trail at issue", imprint.audit_head)] if imprint.name else []
    document.facts([("Issue", imprint.issue), *contents.particulars, *trail])
    document.page_break()
    _write_statement(document, contents)
    for section in (imprint.differences, sections.summary):
        _write_section(document, section)
    for stretch in contents.stretches:
        if stretch.own:
            _write_series(document, stretch, sections.results[stretch.series.pk])
    for section in sections.others:
        _write_section(document, section)
    document.paragraph(imprint.confirmation, small=True)
    _write_other_results(document, contents)
    _write_rules(document, rules_section(contents))
    return document.content()


def _write_statement(document: Document, contents: Contents) -> None:
    document.heading("Statement of the registered structural engineer")
    opening, conclusion, *rest = statement(contents)
    document.items([opening, Styled(conclusion, Look.STRONG), *rest], numbered=True)
    for lead, wording in letter_wording(contents):
        document.paragraph(lead, Look.QUIET)
        document.paragraph(wording)
    rse = contents.scope.project.rse
    document.signatures(Signature("Registered structural engineer", rse, more=["Registration no."]))


def _write_section(document: Document, section: Section | None) -> None:
    """Only if it has something in it, and without its empty columns."""
    if not section or not section.rows:
        return
    document.heading(section.name)
    document.facts(section.facts)
    document.paragraph(section.intro, small=True)
    used = [n for n in range(len(section.columns)) if any(row.cells[n] not in (None, "") for row in section.rows)]
    rows = [_cells(row, used) for row in section.rows]
    document.table([section.columns[n] for n in used], rows, dense=len(rows) > _MANY_ROWS)
    document.paragraph(" ".join(section.notes), small=True)


def _cells(row: Row, places: Sequence[int]) -> list[Value]:
    cells = [row.cells[place] for place in places]
    return cells if row.look is Look.PLAIN else [c if isinstance(c, Styled) else Styled(c, row.look) for c in cells]


def _write_series(document: Document, stretch: Stretch, section: Section) -> None:
    rows = [section.rows[stretch.places[sample.pk]] for sample in stretch.own]
    shown = {section.columns.index(column): own for column, own in _OF_A_RESULT.items() if column in section.columns}
    shown = {place: column for place, column in shown.items() if any(row.cells[place] for row in rows)}
    document.heading(section.title)
    document.paragraph(f"{dict(section.facts)[layout.CONCRETE]}. {_limits(stretch)}", small=True)
    document.table(list(shown.values()), (_cells(row, list(shown)) for row in rows))
    remarks = ((sample, row.cells[-1]) for sample, row in zip(stretch.own, rows, strict=True))
    document.paragraph(" ".join(f"{sample}: {said}." for sample, said in remarks if said), small=True)
    if any(sample.result is not None for sample in stretch.own):
        document.paragraph(f"{section.title} by date of casting. Days outside the period are shaded.", Look.QUIET, True)
        chart = draw_chart(shaded(draw_results, stretch), *_CHART)
        document.picture(chart, f"The results of series {stretch.series} and their means, against their limits")


def _limits(stretch: Stretch) -> str:
    specification = stretch.specification
    criteria = dict.fromkeys(Criterion(sample.criterion) for sample in stretch.own if sample.criterion)
    means = " or ".join(f"{specification.mean_limit(one)} under {one}" for one in criteria)
    return (
        f"Strengths are in MPa. Each result must reach {specification.individual_limit}, and each mean of 4 must reach "
        f"{means or specification.mean_limit(None)}. A mean or an SD stands in the row of its newest result."
    )


def _write_other_results(document: Document, contents: Contents) -> None:
    stretches = [stretch for stretch in contents.stretches if len(stretch.own) < len(stretch.samples)]
    if not stretches:
        return
    document.heading("Appendix: other results that the figures use")
    document.paragraph(
        "Groups of 4 and sets of 40 run on across periods and approvals, so these results are used but are not "
        "submitted here. Read down each column. Results are in MPa. F marks a failure, and D a disregarded result.",
        small=True,
    )
    for stretch in stretches:
        section = contents.sections.results[stretch.series.pk]
        result, letters = section.columns.index(layout.RESULT), {"fail": " F", "disregarded": " D"}
        others: list[list[Value]] = [
            [sample.number + letters.get(sample.verdict, ""), sample.cast_on, row.cells[result] or layout.NONE]
            for sample, row in zip(stretch.samples, section.rows, strict=True)
            if not stretch.owns(sample)
        ]
        deep = -(-len(others) // _OTHERS_ACROSS)
        lines = zip_longest(*(others[top : top + deep] for top in range(0, len(others), deep)), fillvalue=())
        opening = dict(section.facts).get(layout.OPENING)
        document.paragraph(
            f"{section.title}." + (f" Its first criterion here: {opening}." if opening else ""), small=True
        )
        document.table(_OF_ANOTHER * _OTHERS_ACROSS, ([cell for one in line for cell in one] for line in lines))


def _write_rules(document: Document, rules: Section) -> None:
    document.heading("Appendix: Rules")
    document.paragraph(rules.intro, small=True)
    document.table(rules.columns, (row.cells for row in rules.rows))
