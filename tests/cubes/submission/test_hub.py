import io
import random
import re
import zipfile

import pytest
from PIL import Image
from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, DictionaryObject, NameObject, NumberObject

from cubes.actions.submissions import attach_certificates, issue_submission
from cubes.submission import hub
from qcsite.core.documents import Document
from qcsite.core.models import Project
from tests.core import pdfs
from tests.cubes.submission.books import cast, scope


def certificate(site, words, alter=None):
    writer = PdfWriter(clone_from=io.BytesIO(Document(site.project, words, "Laboratory").content()))
    if alter:
        alter(writer)
    writer.write(content := io.BytesIO())
    return content.getvalue()


def sign(writer):
    """A signature field, as a signer's program leaves it."""
    value = DictionaryObject({NameObject("/ByteRange"): ArrayObject(map(NumberObject, (0, 1, 2, 3)))})
    field = DictionaryObject({NameObject("/FT"): NameObject("/Sig"), NameObject("/V"): value})
    writer.root_object[NameObject("/AcroForm")] = DictionaryObject({NameObject("/Fields"): ArrayObject([field])})


def photo(side, seed=1):
    Image.frombytes("L", (side, side), random.Random(seed).randbytes(side * side)).save(png := io.BytesIO(), "png")
    return png.getvalue()


def downloaded(site, files, count):
    cast(site, [50] * count)
    attach_certificates(site.technician, site.project, files.items())
    return site.client(site.viewer).get(site.url("submission-hub", issue_submission(site.qa, scope(site))))


def test_certificates_follow_with_an_index_and_each_file_once(site):
    files = {"LAB-1 and LAB-2.pdf": certificate(site, "Two reports"), "LAB-3.png": photo(20)}
    response = downloaded(site, files, 4)
    assert 'filename="T1CubeResults1Full.pdf"' in response["Content-Disposition"]
    *_, index, first, second = pdfs.pages(content := response.getvalue())
    assert re.search("LAB/1, LAB/2 .* Page 1 after this index LAB/3 .* Page 2 after this index", index)
    assert "No certificate is attached for 1 report: LAB/4." in index
    assert ("Two reports" in first, second) == (True, "")
    marks = [mark.title for mark in PdfReader(io.BytesIO(content)).outline]
    assert ("Summary" in marks, marks[-2:]) == (True, ["Report LAB/1 and LAB/2", "Report LAB/3"])


def test_a_signed_locked_or_damaged_certificate_stays_whole_and_apart(site):
    files = {
        "LAB-1.pdf": certificate(site, "Signed", sign),
        "LAB-2.pdf": certificate(site, "Locked", lambda writer: writer.encrypt("", "owner")),
        "LAB-3.pdf": b"%PDF-1.4 and no more",
    }
    packed = zipfile.ZipFile(io.BytesIO(downloaded(site, files, 3).getvalue()))
    assert [packed.read(f"T1CubeResults1Certificate{n}.pdf") for n in (1, 2, 3)] == list(files.values())
    index = pdfs.pages(packed.read("T1CubeResults1Full.pdf"))[-1]
    assert re.search("digitally signed.*security restrictions.*could not be read", index)


def test_what_would_pass_the_limit_is_split(site, monkeypatch):
    monkeypatch.setattr(hub, "LARGEST_FILE", 4_000_000)
    files = {f"LAB-{n}.png": photo(1300, n) for n in (1, 2, 3)}  # About 1.4 MB each, as a page.
    packed = zipfile.ZipFile(io.BytesIO(downloaded(site, files, 3).getvalue()))
    assert packed.namelist() == ["T1CubeResults1Part1.pdf", "T1CubeResults1Part2.pdf", "Contents.txt"]
    assert all(info.file_size <= 4_000_000 for info in packed.infolist())
    index, _photo = pdfs.pages(packed.read("T1CubeResults1Part2.pdf"))
    assert "file 2 of 2" in index


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("HY/2024-07 (A)", "HY202407ACubeResults12R3Certificate100.pdf"),
        ("海港", "CubeResults12R3Certificate100.pdf"),
        ("X" * 30, "X" * 17 + "CubeResults12R3Certificate100.pdf"),
    ],
)
def test_a_name_is_at_most_fifty_letters_and_digits(code, name):
    assert hub.hub_name(Project(code=code), "CubeResults12-R3Certificate100") == name
