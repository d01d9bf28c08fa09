"""Walks every URL, by GET and POST, as a stranger, as another project's QA manager and in each role."""

import pytest
from django.db import transaction
from django.test import Client
from django.urls import reverse

from qcsite.core.first_start import setup_path
from qcsite.core.models import AuditEntry, User
from tests.core.security.pages import text_of
from tests.core.security.roles import Least
from tests.core.security.routes import BY_OTHER_MEANS, EXPECTED, every_route, listed_routes

pytestmark = pytest.mark.django_db

REFUSALS = {401: "unauthorised", 403: "forbidden", 404: "not found", 405: "wrong method"}
# Enough for the simplest forms to reach their action.
FORM = {"reason": "A reason.", "decision": "approve", "strength": "45", "tested_on": "2025-02-03"}
FORM |= {"text": "A comment.", "description": "Honeycombing."}
ONCE = pytest.mark.one_database  # The QA manager's walk reaches every page.
OPEN_TO_VIEWERS = {"case-add", "pour-suspect", "case-comment"}


@pytest.fixture(autouse=True)
def _no_drawing(monkeypatch):
    """It would take most of the walk's time. test_text_stays_text.py draws every chart."""
    monkeypatch.setattr("qcsite.core.charts.draw_chart", lambda *_: b"<svg/>")


def visit(client, method, url, **more):
    """What came of a request, and whether it wrote anything. All that it did is undone."""
    client.raise_request_exception = False
    cookies, entries = client.cookies.copy(), AuditEntry.objects.count()
    with transaction.atomic():
        response = client.get(url) if method == "GET" else client.post(url, FORM | more)
        wrote = AuditEntry.objects.count() != entries
        transaction.set_rollback(True)
    client.cookies.update(cookies)
    if response.get("Location", "").startswith("/login/?next="):
        return "sign in", wrote
    return "served" if response.status_code < 400 else REFUSALS.get(response.status_code, response.status_code), wrote


def walk(site, client, expect):
    """`expect(method, route, least)` gives the answer that is due where a method is open to `least`."""
    wrong = []
    for route in listed_routes():
        may_get, may_post = EXPECTED[route.name]
        for method, least in (("GET", may_post if may_get is None else may_get), ("POST", may_post)):
            due = expect(method, route, least)
            if due == "served" and method == "GET" and may_get is None:
                due = "wrong method"
            answer, wrote = visit(client, method, route.url(site), pours=site.records["pour"].pk)
            if answer != due:
                wrong.append(f"{method} {route.name}: {answer}, not {due}")
            may_write = method == "POST" and due == "served" and (least > Least.VIEWER or route.name in OPEN_TO_VIEWERS)
            if wrote and not may_write:
                wrong.append(f"{method} {route.name} wrote")
    assert not wrong, "\n".join(wrong)


def test_every_url_has_an_expectation_and_every_expectation_a_url():
    assert sorted(str(route.name) for route in every_route()) == sorted([*EXPECTED, *BY_OTHER_MEANS])


@ONCE
def test_a_stranger(north):
    walk(north, Client(), lambda _, __, least: "served" if least == Least.ANYONE else "sign in")


@ONCE
def test_another_projects_qa_manager(north, south):
    def expect(method, route, least):
        if "project_id" in route.parameters:
            return "not found"
        return "forbidden" if least == Least.ADMINISTRATOR else "served"

    walk(north, south.client(south.qa), expect)


@pytest.mark.parametrize(
    "role", [*(pytest.param(role, marks=ONCE) for role in ("viewer", "technician", "engineer")), "qa"]
)
def test_each_role(north, role):
    rank = Least[role.upper()]
    walk(north, north.client(getattr(north, role)), lambda _, __, least: "served" if least <= rank else "forbidden")


@ONCE
def test_the_administrator_reads_a_project_but_has_no_role_in_it(north):
    def expect(method, route, least):
        writes = method == "POST" and route.name in OPEN_TO_VIEWERS
        return "forbidden" if writes or Least.TECHNICIAN <= least <= Least.QA else "served"

    walk(north, north.client(north.administrator), expect)


def test_a_record_is_not_found_under_another_projects_url(north, south):
    """Each key in turn is north's, among south's own."""
    client, wrong = south.client(south.qa), []
    for route in listed_routes():
        keys = set(route.parameters) - {"project_id", "slug"} if "project_id" in route.parameters else ()
        methods = ("POST",) if EXPECTED[route.name][0] is None else ("GET", "POST")
        for key, method in ((key, method) for key in keys for method in methods):
            url = route.url(south, **{key: route.arguments(north)[key]})
            if key == "draft_id":  # Answered as any preview that has expired.
                assert client.generic(method, url).url == south.url("log-upload", south.records["pour"])
            elif (outcome := visit(client, method, url)) != ("not found", False):
                wrong.append(f"{method} {route.name} with north's {key}: {outcome}")
    assert not wrong, "\n".join(wrong)


def test_a_key_too_large_for_the_database_is_not_found(north):
    client = north.client(north.qa)
    for route in listed_routes():
        for key in set(route.parameters) - {"slug", "person_id", "draft_id"}:
            assert visit(client, "POST", route.url(north, **{key: 10**20}))[0] == "not found", (route.name, key)


@ONCE
def test_no_page_shows_another_projects_text_whatever_its_query_asks_for(north, south):
    client = south.client(south.qa)
    kinds = ("pour", "cube", "case", "mix", "series", "sample")
    asked_for = {kind: north.records[kind].pk for kind in kinds} | {"q": north.sign}
    assert south.sign in client.get(south.url("pours")).text
    for route in listed_routes():
        for query in ({}, asked_for):
            shown = text_of(client.get(route.url(south), query))
            assert f"樓{north.sign}" not in shown, (route.name, query)


def test_a_notice_is_its_readers_alone(north, south):
    url = reverse("notice", args=[north.records["notice"].pk])
    clients = [Client(), *map(north.client, (south.qa, north.second_qa, north.administrator, north.qa))]
    for method in ("GET", "POST"):
        assert [visit(client, method, url)[0] for client in clients] == ["sign in", *["not found"] * 3, "served"]


def test_the_api_takes_only_a_token_and_only_for_its_own_project(north, south):
    url = reverse("api-readings")
    for client in (Client(), north.client(north.qa), north.client(north.administrator)):
        assert (visit(client, "GET", url), visit(client, "POST", url)) == (
            ("wrong method", False),
            ("unauthorised", False),
        )
    body = {
        "readings": [
            {"sensor": north.records["sensor"].pk, "time": north.now.replace(second=1).isoformat(), "celsius": 27}
        ]
    }
    posts = [
        Client().post(url, body, "application/json", headers={"Authorization": f"Bearer {site.gateway_secret}"})
        for site in (south, north)
    ]
    assert [response.status_code for response in posts] == [400, 200]


def test_the_first_starts_link_and_the_code_page_open_nothing_later(north, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(User.objects, "exists", lambda: False)
        link = setup_path()
    for method in ("GET", "POST"):
        for client in (Client(), north.client(north.viewer)):
            assert visit(client, method, link) == visit(client, method, "/setup/forged/") == ("not found", False)
        assert Client().generic(method, reverse("login-code")).url == "/login/"
    assert [visit(Client(), method, "/healthz")[0] for method in ("GET", "POST")] == ["served", "wrong method"]
