"""Headers, host names, error pages, the log and /healthz."""

import logging
import re

import pytest
from django.db import OperationalError, connection
from django.test import Client
from django.urls import reverse

from qcsite.core import logs
from qcsite.core.first_start import setup_path
from tests.processes import ROOT


def failing(error):
    def execute(*_arguments):
        raise error

    return connection.execute_wrapper(execute)


@pytest.fixture
def log(caplog):
    caplog.handler.setFormatter(logs.Formatter())
    caplog.set_level(logging.INFO, "qcsite")
    return caplog


def test_pages_allow_no_inline_or_foreign_script(site, client):
    for response in (client.get("/login/"), client.get("/nowhere/"), site.client(site.qa).get(site.url("home"))):
        policy = dict(part.split(" ", 1) for part in response["Content-Security-Policy"].split("; "))
        assert policy["script-src"] == policy["default-src"] == "'self'"
        assert policy["frame-ancestors"] == policy["object-src"] == policy["base-uri"] == "'none'"


def test_no_template_holds_script_that_the_policy_would_block():
    inline = re.compile(r"<script(?![^>]*\b(src=|type=.application/json))|<[^<>]*\s(on[a-z]+=|hx-on)|javascript:")
    templates = list((ROOT / "templates").rglob("*.html"))
    assert templates
    assert [path.name for path in templates if inline.search(path.read_text("utf-8"))] == []


@pytest.mark.parametrize("host", ["127.0.0.9:8000", "[::1]:8000", "localhost", "site-pc:8000", "Site-PC.local"])
def test_any_address_or_private_name_is_served(db, client, host):
    assert client.get("/login/", HTTP_HOST=host).status_code == 200


def test_a_public_name_is_served_only_once_it_is_listed(db, client, settings):
    response = client.get("/login/", HTTP_HOST="qc.example.com")
    assert response.status_code == 400
    assert "QCSITE_HOSTS" in response.text
    settings.HOST_NAMES = ["qc.example.com"]
    assert client.get("/login/", HTTP_HOST="qc.example.com:8000").status_code == 200


def test_a_form_without_its_token_saves_nothing_and_says_why(site):
    client = Client(enforce_csrf_checks=True)
    client.force_login(site.administrator)
    response = client.post(reverse("project-add"), {"code": "T2", "name": "Two"})
    assert response.status_code == 403
    assert "Nothing was saved" in response.text


@pytest.mark.parametrize("sent", [{"CONTENT_LENGTH": str(101 * 1024 * 1024)}, {"data": {"username": "x" * 30_000_000}}])
def test_too_much_at_once_is_refused_in_words(db, client, sent):
    response = client.post("/login/", **sent)
    assert response.status_code == 413
    assert "too much to send at once" in response.text


def test_a_nul_in_a_search_is_a_bad_request(site):
    assert site.client(site.qa).get(site.url("register") + "?q=%00").status_code == 400


def test_a_fault_shows_no_detail_but_a_reference_to_it_in_the_log(site, log, monkeypatch):
    monkeypatch.setattr("qcsite.core.access.membership_of", lambda *_: 1 / 0)
    client = site.client(site.qa)
    client.raise_request_exception = False
    response = client.get(site.url("home"))
    assert response.status_code == 500
    assert "ZeroDivision" not in response.text
    reference = re.search(r"log: (\w{8})", response.text)[1]
    assert re.search(rf"ERROR request={reference} user={site.qa.username} .*(\n    .*)+ZeroDivisionError", log.text)


def test_a_lost_database_is_explained_to_pages_and_to_htmx(site):
    client = site.client(site.qa)
    client.raise_request_exception = False
    with failing(OperationalError("connection refused")):
        page, fragment = client.get(site.url("home")), client.get(site.url("home"), headers={"HX-Request": "true"})
    assert page.status_code == fragment.status_code == 503
    assert "<h1>The database cannot be reached</h1>" in page.text
    assert fragment.text.startswith("The database server does not answer")


def test_the_log_names_the_request_and_the_user(site, log):
    response = site.client(site.qa).get(site.url("pours"))
    named = f"request={response['X-Request-ID']} user={site.qa.username} from=127.0.0.1"
    assert f"{named} GET {site.url('pours')} 200" in log.text


def test_the_log_holds_no_secret_and_no_forged_line(db, client, log):
    client.get(setup_path() + "?key=secret")
    client.get("/a%0Ab/")
    assert [line.split()[6] for line in log.text.splitlines()] == ["/setup/*/", "/a%0Ab/"]


def test_healthz_follows_the_database(db, client):
    assert client.get("/healthz").json() == {"status": "ok"}
    with failing(OperationalError("connection refused")):
        response = client.get("/healthz")
    assert (response.status_code, response.json()) == (503, {"status": "database unavailable"})
