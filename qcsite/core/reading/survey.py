"""Looks an .xlsx over before it is loaded: a few kilobytes can describe a sheet that would fill the memory."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring

from qcsite.core.reading.limits import MEGABYTE, MOST_COLUMNS, too_wide
from qcsite.core.reading.sheets import place
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

# A sheet is loaded as a full rectangle. Past this many cells, it must not be mostly empty.
_MOST_SPARSE_CELLS = 4_000_000
_MOST_INDEX_BYTES = 5 * MEGABYTE
_PIECE = 2 * MEGABYTE
# A cell that only has a format closes itself, or is closed at once, and does not match.
_CELL = rb' r="([A-Z]{%d,7})(\d{1,10})"[^<>/]{0,200}><(?!/)'
_FILLED, _FILLED_PAST_Z = re.compile(_CELL % 1), re.compile(_CELL % 2)
_ERROR = re.compile(rb' r="([A-Z]{1,3})(\d{1,7})"[^<>]{0,200} t="e"[^<>]{0,200}>(?:<f[^<]*(?:</f>)?)?<v>(#[^<]{1,20})<')
_UNSAVED = re.compile(rb"<c( [^<>]{1,200})><f(?:[^<>]*/>|[^<>]*>[^<]*</f>)(<v ?/>|<v></v>)?</c>")
_REFERENCE = re.compile(rb' r="([A-Z]{1,3})(\d{1,7})"')


@dataclass
class Survey:
    name: str
    hidden: bool
    row_count: int = 0
    part: str = ""
    # A long sheet's XML with only its first rows, so that its headings can be read without loading it all.
    shortened: bytes = b""
    rows_in_start: int = 0
    # calamine gives #DIV/0! and its like as empty cells, which would pass for results still to come.
    errors: dict[int, dict[int, str]] = field(default_factory=dict)
    struck: list[int] = field(default_factory=list)
    # It does the same with formulas that a program wrote and Excel never worked out.
    unsaved: dict[int, list[int]] = field(default_factory=dict)


def survey(archive: ZipFile) -> list[Survey]:
    parts = {name.lower(): name for name in archive.namelist()}

    def index(name: str, tag: str) -> list[dict[str, str]]:
        with archive.open(parts[name]) as part:
            elements = fromstring(part.read(_MOST_INDEX_BYTES)).iterfind(f".//{{*}}{tag}")
        return [{key.rpartition("}")[2]: value for key, value in element.items()} for element in elements]

    targets = {link["Id"]: link["Target"].lower() for link in index("xl/_rels/workbook.xml.rels", "Relationship")}
    sheets, struck = [], _struck_cell(archive, parts.get("xl/styles.xml"))
    for entry in index("xl/workbook.xml", "sheet"):
        target = targets.pop(entry.get("id", ""), "")
        if part := parts.get(target[1:] if target.startswith("/") else f"xl/{target}"):
            sheet = Survey(entry["name"], entry.get("state", "visible") != "visible", part=part)
            _measure(sheet, _pieces(archive, part), struck)
            sheets.append(sheet)
    return sheets


def _struck_cell(archive: ZipFile, name: str | None) -> re.Pattern[bytes] | None:
    """Finds the row of a filled cell in a struck-through style, if the workbook has such a style."""
    if (
        name is None
        or archive.getinfo(name).file_size > _MOST_INDEX_BYTES
        or b"strike" not in (xml := archive.read(name))
    ):
        return None
    styles = fromstring(xml)
    strikes = (font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font"))
    fonts = {
        str(n) for n, strike in enumerate(strikes) if strike is not None and strike.get("val") not in ("0", "false")
    }
    used = [b"%d" % n for n, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("fontId") in fonts]
    return re.compile(rb' r="[A-Z]{1,3}(\d{1,7})" s="(?:%b)"[^<>/]{0,200}><(?!/)' % b"|".join(used)) if used else None


def _pieces(archive: ZipFile, name: str) -> Iterator[bytes]:
    """The sheet's XML, cut after rows."""
    rest = b""
    with archive.open(name) as part:
        while more := part.read(_PIECE):
            piece, cut, rest = (rest + more).rpartition(b"row>")
            if not cut:
                piece, rest = rest, b""
            yield piece + cut
    yield rest


def _measure(sheet: Survey, pieces: Iterator[bytes], struck: re.Pattern[bytes] | None) -> None:
    filled = last_row = last_column = 0
    start, end = b"", b""
    for piece in pieces:
        if b"<f" in piece:
            _find_unsaved(sheet, piece)
        rows = [row for row in piece.split(b"row>") if b"v>" in row or b"is>" in row]
        if not start:
            start, sheet.rows_in_start = piece, len(rows)
        elif end:
            end += piece if len(end) < _MOST_INDEX_BYTES else b""
        elif (found := piece.find(b"sheetData>")) >= 0:
            end = piece[piece.rfind(b"<", 0, found) :]
        # Matching every cell would take seconds. The last row and the columns past Z are what can make a sheet huge.
        cells = _FILLED.findall(rows[0] + rows[-1]) + _FILLED_PAST_Z.findall(piece) if rows else []
        if not cells:
            continue
        filled += piece.count(b"v>") // 2 + piece.count(b"is>") // 2
        sheet.row_count += len(rows)
        last_row = max(last_row, *(int(row) for _column, row in cells))
        widest = max({column for column, _row in cells}, key=_column_index)
        last_column = max(last_column, _column_index(widest))
        if last_column >= MOST_COLUMNS:
            raise too_wide(place(sheet.name, next(int(row) for column, row in cells if column == widest), last_column))
        if struck:
            sheet.struck += dict.fromkeys(map(int, struck.findall(piece)))
        if b' t="e"' in piece:
            for column, row, error in _ERROR.findall(piece):
                sheet.errors.setdefault(int(row), {})[_column_index(column)] = error.decode("ascii", "replace")
    if sheet.row_count > 5 * sheet.rows_in_start and end.rstrip().endswith(b"worksheet>"):
        sheet.shortened = start + end
    if last_row * (last_column + 1) > max(_MOST_SPARSE_CELLS, 4 * filled):
        raise Refusal(
            _(
                "There is a stray cell far from the rest of the table (it reaches %(place)s). "
                "Delete the rows and columns beyond the table, and save the workbook again."
            )
            % {"place": place(sheet.name, last_row, last_column)}
        )


def _find_unsaved(sheet: Survey, piece: bytes) -> None:
    for attributes, value in _UNSAVED.findall(piece):
        gives_empty_text = value and b' t="str"' in attributes
        if not gives_empty_text and (cell := _REFERENCE.search(attributes)) and _column_index(cell[1]) < MOST_COLUMNS:
            sheet.unsaved.setdefault(int(cell[2]), []).append(_column_index(cell[1]))


def _column_index(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1
