"""All of WholeSite's text starts with =1+1<script>$x_$, and so is a formula, a tag and broken TeX at once."""

import re
from html import unescape
from xml.etree import ElementTree

import pytest
from django.urls import reverse

from qcsite.core import mail
from tests.core.security.pages import cells_of, workbooks_in
from tests.core.security.roles import Least
from tests.core.security.routes import EXPECTED, listed_routes
from tests.whole_site import AWKWARD

pytestmark = [pytest.mark.django_db, pytest.mark.one_database]

SHEET_NAME = re.compile(r"'(?:[^']|'')*'!")  # The app's own formulas refer to sheets that are named after mixes.
LINK = re.compile(r'(?:href|src|hx-get)="([/?][^"#]*)')


@pytest.fixture(scope="module")
def answers(north):
    """Every URL's answer by its address, with every chart and download that those pages lead to."""
    qa, administrator, found = north.client(north.qa), north.client(north.administrator), {}

    def fetch(client, url):
        if url not in found:
            response = client.get(url)
            assert response.status_code < 400, url
            found[url] = response, response.getvalue()

    for route in listed_routes():
        if (least := EXPECTED[route.name][0]) is not None:
            fetch(administrator if least == Least.ADMINISTRATOR else qa, route.url(north))
    for kind in ("stop case", "draft import", "draft calibration", "cube", "case pour"):
        fetch(qa, north.records[kind].get_absolute_url())
    fetch(qa, north.url("search") + f"?q={AWKWARD[4:].replace('+', '%2B')}")
    for url, (response, content) in list(found.items()):
        if response.get("Content-Type", "").startswith("text/html") and url.startswith(north.url("home")):
            for link in map(unescape, LINK.findall(content.decode())):
                if "download" in link or link.endswith(".svg"):
                    fetch(qa, url.partition("?")[0] + link if link[0] == "?" else link)
    return found


def of_type(answers, media_type):
    found = {url: content for url, (r, content) in answers.items() if r.get("Content-Type", "").startswith(media_type)}
    assert found
    return found


def test_in_pages(north, answers):
    pages = {url: content.decode() for url, content in of_type(answers, "text/html").items()}
    assert [url for url, page in pages.items() if "<script>$x_$" in page or '$x_$"' in page] == []
    assert [url for url, page in pages.items() if "&amp;lt;script" in page] == []  # Escaped twice, so misread.
    for url in (
        north.url("register"),
        north.url("audit"),
        north.records["permit"].get_absolute_url(),
        reverse("inbox"),
    ):
        assert AWKWARD in unescape(pages[url])


def test_in_charts(north, answers):
    charts = {url: ElementTree.fromstring(content) for url, content in of_type(answers, "image/svg+xml").items()}
    assert [url for url, chart in charts.items() if chart.findall(".//{*}script")] == []
    for url in (north.url("element-chart", north.records["element"]), north.url("compare-chart")):
        assert any("=1+1<script>$x_$" in (text.text or "") for text in charts[url].findall(".//{*}text")), url


def test_in_workbooks(north, answers):
    books = [(url, cells_of(book)) for url, answer in answers.items() for book in workbooks_in(*answer)]
    formulas = [(url, cell.value) for url, cells in books for cell in cells if cell.data_type == "f"]
    assert [(url, formula) for url, formula in formulas if "$x_$" in SHEET_NAME.sub("", formula)] == []
    with_the_location = {url for url, cells in books if north.text("slab") in (cell.value for cell in cells)}
    assert north.url("submission-workbook", north.records["submission"]) in with_the_location
    assert any(url.startswith(north.url("register")) for url in with_the_location)


DRAWN = ("image/png", "image/jpeg")


def test_in_downloads(answers):
    """A person's file is never shown as a page of this site."""
    shown = ("text/html", "image/svg+xml", "application/json")
    files = {
        url: r for url, (r, _) in answers.items() if r.status_code == 200 and not r["Content-Type"].startswith(shown)
    }
    # A page of a certificate is drawn afresh as a picture, so none of the file's own bytes reach the browser.
    files = {url: r for url, r in files.items() if not (url.endswith("/picture/") and r["Content-Type"] in DRAWN)}
    assert files
    assert [url for url, r in files.items() if not r.get("Content-Disposition", "").startswith("attachment")] == []


def test_in_mail(north, settings, mailoutbox):
    settings.EMAIL_HOST = "127.0.0.1"  # Tests keep mail in memory.
    mail.send_waiting()
    assert {message.message().get_content_type() for message in mailoutbox} == {"text/plain"}
    assert all(message.subject.startswith(f"[{north.project.code}]") for message in mailoutbox)
    assert any(north.text("S3") in message.body for message in mailoutbox)
