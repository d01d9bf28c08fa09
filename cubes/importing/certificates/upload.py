"""From an upload's files to its pages, each with the rows found on it and whatever was not understood."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from cubes.importing.certificates import ocr
from cubes.importing.certificates.columns import NO_HEADING, Column
from cubes.importing.certificates.contents import Contents, contents_of
from cubes.importing.certificates.documents import Document
from cubes.importing.certificates.findings import ReadPage, Report
from cubes.importing.certificates.page import Page
from cubes.importing.certificates.reports import Reports
from cubes.importing.certificates.vocabulary import field_of, has_digit
from cubes.importing.fields import Field
from cubes.importing.headings import words
from qcsite.core.reading.limits import check_pages
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

Recogniser = Callable[[Sequence[tuple[Document, int]]], list[Page]]


def check_documents(documents: Sequence[Document]) -> None:
    """The limits, which need no page to be read."""
    count = 0
    for document in documents:
        with _by_name(document, documents):
            count += document.count_pages()
        check_pages(count)


@contextmanager
def _by_name(document: Document, documents: Sequence[Document]) -> Iterator[None]:
    """Of several files, a refusal says which."""
    try:
        yield
    except Refusal as refusal:
        raise Refusal(f"{document.name}: {refusal.message}" if len(documents) > 1 else refusal.message) from refusal


def recognise_now(scans: Sequence[tuple[Document, int]]) -> list[Page]:
    return [ocr.recognise(*scan) for scan in scans]


def pages_of(documents: Sequence[Document], recognise: Recogniser, left_out: frozenset[str]) -> list[ReadPage]:
    check_documents(documents)
    pages: dict[ReadPage, Page] = {}
    for file, document in enumerate(documents, 1):
        with _by_name(document, documents):
            for page in document.pages():
                read = ReadPage(document, file if len(documents) > 1 else 0, page.number, page.scanned)
                read.left_out = read.key in left_out
                pages[read] = page
    scans = [read for read, page in pages.items() if _needs_eyes(page)]
    if scans and ocr.is_installed():
        pages |= zip(scans, recognise([(read.document, read.number) for read in scans]), strict=True)
    elif scans and not any(page.words for page in pages.values()):
        raise Refusal(ocr.not_installed())
    else:
        for read in scans:
            if not (pages[read].scanned and pages[read].words):
                read.doubt("scan", ocr.not_installed())

    reports, columns = Reports(), list[Column]()
    for read, page in pages.items():
        contents = contents_of(page, columns if read.number > 1 else [])
        read.statements, read.scanned, columns = contents.statements, page.scanned, contents.columns
        reports.add(read, contents)
        _doubt(read, contents)
    reports.name_missing_pages()
    for report in reports.all:
        _doubt_if_empty(report)
    return list(pages)


def _needs_eyes(page: Page) -> bool:
    """A scan, or a typed letterhead over a picture of the results."""
    return page.scanned or (page.has_picture and not contents_of(page, []).rows and len(page.words) < 150)


def _doubt(read: ReadPage, contents: Contents) -> None:
    for index, text in enumerate(contents.strays, 1):
        read.doubt(f"line{index}", _("This line looks like results, and was not understood."), text[:300])
    if contents.has_empty_table:
        read.doubt("empty", _("There are headings for results, but no row under them was understood."))
    if (word := contents.statements.not_final) and read.rows:
        read.doubt("draft", _("The page is marked “%(word)s”, so its figures may not be final.") % {"word": word})
    cells = (pair for row in read.rows for pair in zip(row.headings, row.cells, strict=True))
    if figures := [cell for heading, cell in cells if heading == NO_HEADING and re.fullmatch(r"\d+[.,]\d+", cell)]:
        read.doubt("column", _("No heading was found over a column of figures."), ", ".join(figures[:4]))
    for row in read.rows:
        if any({"kn", "mpa"} <= set(words(heading).split()) for heading in row.headings):
            row.problems.append(_("One column has both loads and strengths, which cannot be told apart."))
    for above, row in zip([None, *read.rows], read.rows, strict=False):
        # The register reader fills a blank from the row above, which here may be another report's.
        is_first = above is None or above.report is not row.report
        for field in (Field.CAST, Field.GRADE) if is_first and row.report.pages[0] is read else ():
            if field in map(field_of, row.headings) and not has_digit(row.cell(field)):
                row.problems.append(_("The report's first row leaves “%(field)s” blank.") % {"field": field.label})
        if not row.cell(Field.MARK) and above and not is_first and re.search(r"\d\W?[A-Z]$", above.cell(Field.MARK)):
            row.problems.append(_("The row has no cube mark, though the one above has."))


def _doubt_if_empty(report: Report) -> None:
    if report.number and not any(page.rows or page.doubts for page in report.pages):
        report.pages[0].doubt("empty", _("No results were found in report %(number)s.") % {"number": report.number})
