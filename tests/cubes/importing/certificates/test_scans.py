"""Scans. One page is really recognised; for the rest, a PDF's own words stand in for the recognised ones."""

import io
import threading
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from cubes.importing.certificates import ocr, scans
from cubes.importing.certificates.documents import Document
from cubes.importing.reader import read_register
from cubes.models.certificates import CertificateLine
from qcsite.core.refusal import Refusal
from tests.cubes.importing.certificates.printer import Crushed, Report, Style, crushed, printed
from tests.cubes.importing.test_importing import plan_of, results

LOADED = Style(columns=("mark", "sides", "load", "strength"), size=10, details_per_line=1)


def photo(data, kind="PNG", angle=0, pixels=300):
    content = io.BytesIO()
    picture = Document("", data).picture(1, pixels)
    picture.crop((0, 0, picture.width, pixels * 2 // 5)).rotate(angle, fillcolor="white").save(content, kind)
    return content.getvalue()


@pytest.fixture
def scanned(monkeypatch, settings, tmp_path):
    """A photo in which these rows will be recognised, once `scanned.go` is set."""

    def scan(rows, style=LOADED):
        data = printed([Report("LAB/25/1", rows)], style)
        [page] = Document("", data).pages()
        monkeypatch.setattr(ocr, "recognise", lambda *_scan: scan.go.wait(20) and replace(page, scanned=True))
        return photo(data)

    settings.DATA_DIR, scan.go = tmp_path, threading.Event()
    scan.go.set()
    monkeypatch.setattr(ocr, "is_installed", lambda: True)
    return scan


@pytest.mark.skipif(not ocr.is_installed(), reason="The extra “ocr” is not installed.")
def test_a_crooked_photo_is_read():
    rows = [Crushed.at("20250106-40D-1A", 51.3), Crushed.at("20250106-40D-1B", 48.9)]
    data = photo(printed([Report("LAB/25/1", rows, notes=())], LOADED), "JPEG", 1.5, 1800)
    [sample] = read_register(data).sound().samples
    assert (sample.number, sample.figures, sample.cubes[0].report) == ("20250106-40D-1", "51.3, 48.9", "LAB/25/1")


@pytest.mark.parametrize("kind", ["PNG", "PDF"])
def test_without_the_extra_the_message_says_how(monkeypatch, kind):
    monkeypatch.setattr(ocr, "is_installed", lambda: False)
    with pytest.raises(Refusal, match=r"run\.py install ocr.*qcsite\[ocr\]"):
        read_register(photo(printed([Report("R1", [Crushed.at("S1A", 50)])]), kind))


@pytest.mark.parametrize(
    ("change", "style", "words"),
    [
        ({"printed": "51.8"}, LOADED, "No load bears out"),  # Within the 0.5 that a typed certificate is allowed.
        ({}, Style(columns=("mark", "strength")), "No load bears out"),
        ({"mark": "S7B"}, LOADED, "No cube has this scanned mark"),
    ],
)
def test_a_scanned_row_that_does_not_prove_itself_waits(site, scanned, change, style, words):
    a, b = site.cubes(site.sample())
    register = plan_of(site, scanned([crushed(a, 50.2), crushed(b, 51.3, **change)], style)).register
    assert words in register.problems[-1].message
    assert register.problems[-1].where == "page 1, row 2"


def test_a_scan_is_read_off_the_request_and_a_person_puts_a_misreading_right(site, scanned):
    a, b = site.cubes(site.sample())
    file = SimpleUploadedFile("scan.png", scanned([crushed(a, 50.2), crushed(b, 51.3, printed="57.3")]))
    client = site.client(site.technician)
    scanned.go.clear()
    page = client.post(site.url("imports"), {"file": file}, follow=True)
    draft = page.context["import"]
    assert "Reading scanned pages: 0 of 1" in page.content.decode()
    assert client.get(draft.get_absolute_url(), headers={"Accept": "application/json"}).json()["done"] == 0
    [reader] = [thread for thread in threading.enumerate() if thread.name == scans.THREAD]
    scanned.go.set()
    reader.join(20)

    [doubtful] = client.get(draft.get_absolute_url()).context["pages"][0].unread

    def confirm(strength):
        cells = [strength if cell == "57.3" else cell for cell in doubtful.row.cells]
        return client.post(site.url("import-page", draft), {"row": "1.2", "cells-1.2": cells}, follow=True).context

    assert "51.3" in confirm("57.3")["register"].problems[0].message  # A person's word does not outrank the load.
    client.post(site.url("import-confirm", draft), {"seen": confirm("51.3")["plan"].fingerprint})
    assert results()["S1"][0] == 50.75
    assert list(CertificateLine.objects.order_by("pk").values_list("reading", flat=True)) == ["scan", "confirmed"]
