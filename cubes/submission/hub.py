"""A submission's PDF with its certificates, as the Electronic Submission Hub takes files (PNAP ADM-17, Appendix B)."""

import hashlib
import io
import re
import zipfile
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import NamedTuple

from django.utils.translation import gettext as _

from cubes.models.submissions import Submission
from cubes.submission.certificates import certificates_for
from cubes.submission.contents import in_english
from cubes.submission.section import counted, listed
from cubes.submission.stored import intact
from qcsite.core.documents import PDF, Column, Document, Look, Value
from qcsite.core.models import Project, StoredFile
from qcsite.core.refusal import Refusal

LARGEST_FILE = 500_000_000  # Bytes.

_LONGEST_NAME = 50
_ROOM_FOR_OUR_OWN = 0.98  # Of the largest file: the index, and what joining adds.
_A4_LONG_SIDE = 11.69  # Inches.
_SIGNED = "It is digitally signed, and joining would break its signature"
_COLUMNS = (Column("Report no.", 28), Column("File as received", 30), Column("SHA-256 begins", 16), Column("Where", 40))


class File(NamedTuple):
    name: str
    content: bytes


@dataclass
class _Certificate:
    stored: StoredFile
    numbers: list[str]
    pdf: bytes = b""  # As it will be joined.
    pages: int = 0
    apart: str = ""  # Why it cannot be.
    name: str = ""  # As a file of its own.


def hub_name(project: Project, what: str, ending: str = ".pdf") -> str:
    """Only letters and digits before the ending. The project's code gives way, as the rest tells files apart."""
    code, rest = (re.sub("[^A-Za-z0-9]", "", text) for text in (project.code, what))
    room = _LONGEST_NAME - len(ending)
    return (code[: max(0, room - len(rest))] + rest)[-room:] + ending


def hub_takes(name: str) -> bool:
    return len(name) <= _LONGEST_NAME and re.fullmatch(r"[A-Za-z0-9]+\.pdf", name, re.IGNORECASE) is not None


def hub_stem(submission: Submission) -> str:
    return f"CubeResults{submission}"


@in_english()
def with_certificates(project: Project, number: str, stem: str, pdf: bytes, reports: Collection[str]) -> list[File]:
    """The PDF first, followed within it by an index and the certificates. `stem` begins each file's name."""
    held = certificates_for(project, reports)
    files: dict[str, _Certificate] = {}
    for report, certificates in held.items():
        for one in certificates:
            files.setdefault(one.file.sha256, _Certificate(one.file, [])).numbers.append(report)
    every = [_examined(certificate) for certificate in files.values()]
    apart = [certificate for certificate in every if certificate.apart]
    for count, certificate in enumerate(apart, 1):
        certificate.name = hub_name(
            project, f"{stem}Certificate{count}", PurePath(certificate.stored.name).suffix.lower()
        )
    parts = _parts([certificate for certificate in every if not certificate.apart], len(pdf))
    names = [hub_name(project, f"{stem}Part{n}" if parts[1:] else f"{stem}Full") for n in range(1, len(parts) + 1)]
    missing = [report for report, certificates in held.items() if not certificates]
    joined = []
    for index, name in enumerate(names):
        document = Document(project, "Laboratory certificates", f"{number}: certificates", stamp_corner=index > 0)
        if parts[1:]:
            document.paragraph(f"This is file {index + 1} of {len(parts)}: {name}.", Look.STRONG)
        _write_index(document, dict(zip(names, parts, strict=True)), name, apart, missing)
        joined.append(File(name, _joined(pdf if index == 0 else b"", document, parts[index])))
    return [*joined, *(File(certificate.name, intact(certificate.stored)) for certificate in apart)]


def issued_pdfs(submission: Submission, certificates: bool = False) -> list[File]:
    """The PDF as it was issued, alone or with the certificates that are now attached."""
    if submission.pdf is None:
        message = _("Submission %(number)s was issued as a workbook only, so it has no PDF.")
        raise Refusal(message % {"number": submission})
    content, name = intact(submission.pdf), submission.english_name
    if certificates:
        return with_certificates(submission.project, name, hub_stem(submission), content, submission.report_numbers)
    return [File(submission.pdf.name, content)]


def as_one_download(files: Sequence[File]) -> tuple[str, bytes, str]:
    """Its name, content and media type: the PDF itself, or a zip where there are several files."""
    if len(files) == 1:
        return *files[0], PDF
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in files:
            archive.writestr(name, content)
        hashes = (f"{hashlib.sha256(content).hexdigest()}  {name}\r\n" for name, content in files)
        archive.writestr("Contents.txt", "".join(["SHA-256 and name of each file:\r\n", *hashes]))
    return f"{PurePath(files[0].name).stem}.zip", packed.getvalue(), "application/zip"


def _examined(certificate: _Certificate) -> _Certificate:
    """It is joined only if its pages would then look the same, and lose nothing."""
    from pypdf import PdfReader, PdfWriter

    content = intact(certificate.stored)
    try:
        if not content.lstrip().startswith(b"%PDF-"):
            content = _photo_as_pdf(content)
        reader = PdfReader(io.BytesIO(content))
        if b"/ByteRange" in content:  # A signature's own dictionary is never compressed.
            certificate.apart = _SIGNED
        elif reader.is_encrypted:
            certificate.apart = "It has security restrictions, which the Hub does not take"
        elif "/OCProperties" in reader.root_object:
            certificate.apart = "It has layers, which the Hub does not take"
        else:
            (trial := PdfWriter()).append(reader, import_outline=False)
            trial.write(sound := io.BytesIO())
            certificate.pdf, certificate.pages = sound.getvalue(), len(trial.pages)
    except Exception:  # The libraries raise anything at a damaged file.
        certificate.pages = 0
    if not certificate.apart and not certificate.pages:
        certificate.apart = "Its pages could not be read"
    return certificate


def _photo_as_pdf(content: bytes) -> bytes:
    from PIL import Image, ImageOps

    photo = ImageOps.exif_transpose(Image.open(io.BytesIO(content))).convert("RGBA")
    page = Image.alpha_composite(Image.new("RGBA", photo.size, "white"), photo).convert("RGB")
    page.save(pdf := io.BytesIO(), "PDF", resolution=max(page.size) / _A4_LONG_SIDE, quality=90)
    return pdf.getvalue()


def _parts(certificates: Sequence[_Certificate], taken: int) -> list[list[_Certificate]]:
    parts: list[list[_Certificate]] = [[]]
    for certificate in certificates:
        if taken + len(certificate.pdf) > LARGEST_FILE * _ROOM_FOR_OUR_OWN:
            parts.append([])
            taken = 0
        parts[-1].append(certificate)
        taken += len(certificate.pdf)
    return parts


def _write_index(
    document: Document, parts: dict[str, list[_Certificate]], own: str, apart: list[_Certificate], missing: list[str]
) -> None:
    places = []
    for name, certificates in parts.items():
        page = 1
        for certificate in certificates:
            last = page + certificate.pages - 1
            pages = f"Page {page}" if page == last else f"Pages {page} to {last}"
            places.append((certificate, f"{pages} after " + ("this index" if name == own else f"the index in {name}")))
            page = last + 1
    places += [(one, f"The separate file {one.name}. {one.apart}.") for one in apart]
    rows: list[list[Value]] = [
        [", ".join(dict.fromkeys(one.numbers)), one.stored.name, one.stored.sha256[:12], where] for one, where in places
    ]
    document.heading("Index of certificates")
    document.table(_COLUMNS, rows, "No certificate is attached.")
    if missing:
        lacking = f"No certificate is attached for {counted(len(missing), 'report')}: {listed(missing, len(missing))}."
        document.paragraph(lacking, Look.STRONG)


def _joined(opening: bytes, index: Document, certificates: Sequence[_Certificate]) -> bytes:
    from pypdf import PdfWriter

    writer = PdfWriter(clone_from=io.BytesIO(opening or index.content()))
    if opening:
        writer.append(io.BytesIO(index.content()))
    for certificate in certificates:
        writer.append(io.BytesIO(certificate.pdf), f"Report {listed(certificate.numbers, 4)}", import_outline=False)
    writer.write(content := io.BytesIO())
    return content.getvalue()
