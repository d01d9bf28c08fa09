"""Opens a PDF within the limits, and takes each page's words and ruled lines."""

import math
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import c_double, c_float
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from cubes.importing.certificates.damage import check_whole, damaged
from cubes.importing.certificates.page import Page, Rule, Word
from qcsite.core.reading.limits import check_page_size, check_pages
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

_ONE_AT_A_TIME = threading.RLock()  # PDFium is not safe in threads.
_THICKEST_RULE = 2.5
_MOST_SEGMENTS = 2000
_OUTLINES = 300  # Paths on a page with next to no text: its letters are drawn as shapes.
_FEW_WORDS = 12
_OUTSIZE = 3.5
_TYPED_RULES = "|│┃║"

Place = Callable[[float, float], tuple[float, float]]
# From the PDF's own axes to ours, for text that runs at each quarter turn anticlockwise.
_PLACES: list[Place] = [lambda x, y: (x, -y), lambda x, y: (y, x), lambda x, y: (-x, y), lambda x, y: (-y, -x)]


@contextmanager
def opened(data: bytes) -> Iterator[Any]:
    with _ONE_AT_A_TIME:
        try:
            document = pdfium.PdfDocument(data)
        except pdfium.PdfiumError as error:
            if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
                raise Refusal(_("This PDF is locked with a password. Ask for a copy that opens without one.")) from None
            raise damaged() from None
        try:
            document.init_forms()
            yield document
        except pdfium.PdfiumError:
            raise damaged() from None
        finally:
            document.close()


def count_pages(data: bytes) -> int:
    """Refuses a file that is locked, cut short or over a limit, without reading its pages."""
    with opened(data) as document:
        if b"%%EOF" not in data.rstrip(b"\0 \r\n")[-1024:]:
            raise damaged()
        check_pages(len(document))
        for index in range(len(document)):
            check_page_size(index + 1, *document.get_page_size(index))
        return len(document)


def read_pages(data: bytes) -> Iterator[Page]:
    count = count_pages(data)
    check_whole(data, count)
    with opened(data) as document:
        for index in range(count):
            sheet = document[index]
            # What was typed into a form, or laid over the page, is seen by whoever reads it.
            if raw.FPDFPage_GetAnnotCount(sheet) and raw.FPDFPage_Flatten(sheet, 0) == raw.FLATTEN_SUCCESS:
                sheet.close()
                sheet = document[index]
            page = _read(sheet, index + 1)
            sheet.close()
            yield page


def _read(sheet: Any, number: int) -> Page:
    page, text = Page(number), sheet.get_textpage()
    count, matrix = text.count_chars(), raw.FS_MATRIX()
    turns: Counter[int | None] = Counter()
    for index in range(0, count, 7):
        if raw.FPDFText_GetUnicode(text, index) > 32 and raw.FPDFText_GetMatrix(text, index, matrix):
            turns[_quarter(matrix)] += 1
    quarter = next((turn for turn, _count in turns.most_common() if turn is not None), 0)
    page.turn = (90 * quarter - sheet.get_rotation()) % 360 if count else 0
    place = _from_corner(_PLACES[quarter], sheet.get_bbox())
    _take_words(page, text.raw, count, quarter, place)
    text.close()
    _take_drawing(page, sheet, place)
    # A font that does not say which letters it draws can be read only by eye.
    if 5 * sum(not word.text.isprintable() or "\ufffd" in word.text for word in page.words) > len(page.words):
        page.words, page.scanned, page.has_picture = [], True, True
    if page.words:
        usual = sorted(word.size for word in page.words)[len(page.words) // 2]
        page.stamps += " ".join(["", *(word.text for word in page.words if word.size > _OUTSIZE * usual)])
        page.words = [word for word in page.words if word.size <= _OUTSIZE * usual]
    return page


def _from_corner(turned: Place, box: tuple[float, float, float, float]) -> Place:
    """So that a table's columns stand in the same places on its next page, whichever way that is turned."""
    left, top = map(min, turned(*box[:2]), turned(*box[2:]))

    def place(x: float, y: float) -> tuple[float, float]:
        x, y = turned(x, y)
        return x - left, y - top

    return place


def _quarter(matrix: Any) -> int | None:
    turns = math.atan2(matrix.b, matrix.a) / (math.pi / 2)
    return round(turns) % 4 if abs(turns - round(turns)) < 0.05 else None


def _take_words(page: Page, text: Any, count: int, quarter: int, place: Place) -> None:
    box, matrix, x, y = raw.FS_RECTF(), raw.FS_MATRIX(), c_double(), c_double()
    word: Word | None = None
    spaces, broken, was_sideways = 0, False, False
    for index in range(count):
        code = raw.FPDFText_GetUnicode(text, index)
        letter = "-" if code in (2, 0xFFFE) else chr(code) if code < 0xD800 or 0xE000 <= code < 0x110000 else "\ufffd"
        if letter.isspace() or not code or letter in _TYPED_RULES:
            spaces += 2 if letter in _TYPED_RULES else not raw.FPDFText_IsGenerated(text, index)
            broken = True
            continue
        raw.FPDFText_GetMatrix(text, index, matrix)
        raw.FPDFText_GetLooseCharBox(text, index, box)
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        size = abs(raw.FPDFText_GetFontSize(text, index)) * math.hypot(matrix.c, matrix.d) or 1
        (left, top), (right, bottom) = place(box.left, box.top), place(box.right, box.bottom)
        left, right = min(left, right), max(left, right)
        turn = _quarter(matrix)
        if turn is None:
            page.stamps += " " * broken + letter
        elif turn != quarter:
            run, head = Word(letter, left, right, max(top, bottom), size), min(top, bottom)
            if was_sideways and abs(page.sideways[-1][0].left - left) < 1.6 * size:
                last, last_head = page.sideways.pop()
                span = min(last.left, left), max(last.right, right)
                run = Word(last.text + " " * broken + letter, *span, max(last.y, run.y), size)
                head = min(head, last_head)
            page.sideways.append((run, head))
        else:
            middle = place(x.value, y.value)[1] - size / 3
            # The 2 of mm² is raised, and still part of its word.
            beside = word is not None and abs(middle - word.y) < 0.6 * word.size
            if word and beside and not spaces and -0.3 * size < left - word.right < 0.15 * size:
                word = Word(word.text + letter, word.left, right, word.y, word.size, word.spaced)
                page.words[-1] = word
            else:
                word = Word(letter, left, right, middle, size, True if beside and spaces == 1 else None)
                page.words.append(word)
        spaces, broken, was_sideways = 0, False, turn not in (None, quarter)


def _take_drawing(page: Page, sheet: Any, place: Place) -> None:
    width, height = sheet.get_size()
    paths = texts = hidden = covered = 0
    pictured = 0.0
    for item in sheet.get_objects():
        if item.type == raw.FPDF_PAGEOBJ_TEXT:
            texts += 1
            hidden += raw.FPDFTextObj_GetTextRenderMode(item) == raw.FPDF_TEXTRENDERMODE_INVISIBLE
        elif item.type == raw.FPDF_PAGEOBJ_IMAGE:
            matrix = _matrix_of(item)
            share = abs(matrix.a * matrix.d - matrix.b * matrix.c) / (width * height)
            pictured += share
            covered = texts if share > 0.8 else covered
        elif item.type == raw.FPDF_PAGEOBJ_PATH:
            paths += 1
            _take_rules(page, item, place)
    page.has_picture = pictured > 0.08 or (paths > _OUTLINES and len(page.words) < _FEW_WORDS)
    # Text that a scanner laid behind its picture is only that scanner's guess.
    page.scanned = page.has_picture and (len(page.words) < _FEW_WORDS or 2 * max(hidden, covered) > texts)


def _matrix_of(item: Any) -> Any:
    matrix = item.get_matrix()
    while item := item.container:
        matrix = matrix.multiply(item.get_matrix())
    return matrix


def _take_rules(page: Page, path: Any, place: Place) -> None:
    """Each straight, level or upright stretch of a path. The edge of a shaded band parts rows as a line does."""
    matrix, x, y = _matrix_of(path), c_float(), c_float()
    last = (0.0, 0.0)
    for index in range(min(raw.FPDFPath_CountSegments(path), _MOST_SEGMENTS)):
        segment = raw.FPDFPath_GetPathSegment(path, index)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        point = place(*matrix.on_point(x.value, y.value))
        if raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_LINETO:
            (left, right), (top, bottom) = sorted((last[0], point[0])), sorted((last[1], point[1]))
            if bottom - top < 1 and right - left > _THICKEST_RULE:
                page.level.append(Rule(top, left, right))
            elif right - left < 1 and bottom - top > _THICKEST_RULE:
                page.upright.append(Rule(left, top, bottom))
        last = point


def draw(data: bytes, number: int, longest: int) -> Any:
    """The page as a Pillow image, so many pixels along its longer side."""
    with opened(data) as document:
        if not 1 <= number <= len(document):
            raise Refusal(_("The file has no page %(page)d.") % {"page": number})
        size = document.get_page_size(number - 1)
        check_page_size(number, *size)
        return document[number - 1].render(scale=longest / max(size)).to_pil().convert("RGB")


def turn_of(data: bytes, number: int) -> int:
    with opened(data) as document:
        return _read(document[number - 1], number).turn
