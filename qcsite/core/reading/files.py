"""Tells what a file is by its content, never by its name."""

import re
from pathlib import Path

from qcsite.core.reading.delimited import TextSheet
from qcsite.core.reading.encoding import decode
from qcsite.core.reading.limits import MOST_BYTES, check_size
from qcsite.core.reading.sheets import Sheet
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

_PICTURE = re.compile(rb"\xff\xd8\xff|\x89PNG|GIF8[79]a|II\*\0|MM\0\*|BM.{4}\0{4}|RIFF.{4}WEBP|.{4}ftyp", re.DOTALL)
_WORKBOOK = (b"PK\3\4", b"PK\5\6", b"\xd0\xcf\x11\xe0")
_ARCHIVE = (b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf", b"\xfd7zXZ")
_MARKUP = re.compile(r"\s*(<(\?xml|!doctype|html|table|meta|head|body)|MIME-Version:|\{\\rtf|\[?\s*\{\s*\")", re.I)
_CONTROL = re.compile("[\0-\x08\x0e-\x19\x1c-\x1f\ufffd]")


def read_path(path: str | Path) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise Refusal(_("%(path)s cannot be opened: %(cause)s.") % {"path": path, "cause": error.strerror}) from error
    check_size(len(data))
    return data


def is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:1024] and not data.startswith(_WORKBOOK)


def is_document(data: bytes) -> bool:
    """A PDF or a picture, which has pages and no sheets."""
    return is_pdf(data) or _PICTURE.match(data) is not None


def read_sheets(data: bytes) -> list[Sheet]:
    """The file's sheets that hold anything, in order. Delimited text is one sheet with no name."""
    check_size(len(data))
    sheets = [sheet for sheet in _all_sheets(data) if sheet.row_count]
    if not sheets:
        raise Refusal(_("The file is empty. Export it again, and check that it has rows before you choose it."))
    return sheets


def _all_sheets(data: bytes) -> list[Sheet]:
    if data.startswith(_WORKBOOK):
        # Loaded late, to keep a command's start short.
        from qcsite.core.reading.workbook import read_xls, read_xlsx

        return read_xlsx(data) if data.startswith(b"PK") else read_xls(data)
    if is_pdf(data):
        raise Refusal(_("This is a PDF, whose figures cannot be read safely. Ask for the same data as Excel or CSV."))
    if _PICTURE.match(data):
        raise Refusal(
            _("This is a photo or a scanned image. Ask for the data as Excel or CSV, or type the figures in.")
        )
    if data.startswith(_ARCHIVE):
        raise Refusal(_("This is a compressed archive. Unpack it and choose the file inside."))
    text, encoding = decode(data)
    start = text[:4000].rstrip("\0")
    if len(_CONTROL.findall(start)) > max(2, len(start) / 20):
        raise Refusal(
            _("This is a program's own binary file, not a table. Open it in that program and export CSV or Excel.")
        )
    if _MARKUP.match(start):
        raise Refusal(
            _("This is a web page, XML, JSON or rich text, whatever its name. Open it in Excel and save it as .xlsx.")
        )
    return [TextSheet(text, encoding)]
