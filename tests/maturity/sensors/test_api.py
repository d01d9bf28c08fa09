from datetime import timedelta

import pytest
from django.test import Client

from maturity.actions.gateways import make_token
from maturity.actions.sensors import add_sensor
from maturity.models.readings import Batch, Token, readings_of
from qcsite.core import clock
from qcsite.core.models import AuditEntry
from tests.maturity.sensors.conftest import CAST
from tests.site import Site

URL = "/api/v1/readings"


@pytest.fixture
def send(site, sensor):
    secret = make_token(site.engineer, site.project, "Tower 1")[1]

    def send(*readings, body=None, secret=secret):
        usual = {"sensor": sensor.pk, "time": CAST.isoformat(), "celsius": 25}
        body = {"readings": [usual | reading for reading in readings]} if body is None else body
        client = Client(enforce_csrf_checks=True)
        return client.post(URL, body, "application/json", headers={"Authorization": f"Bearer {secret}"})

    return send


def test_repeats_and_any_order_are_harmless(send, sensor):
    later = {"time": "2025-03-14T06:00:00Z", "celsius": 30.5}
    assert send(later).json() == {"added": 1, "repeated": 0}
    assert send(later, {}, {}).json() == {"added": 1, "repeated": 2}
    assert send({}, later).json() == {"added": 0, "repeated": 2}
    assert readings_of(sensor) == [(CAST, 25), (CAST + timedelta(days=1), 30.5)]
    assert Batch.objects.count() == 2
    assert AuditEntry.objects.filter(source="api", who="gateway Tower 1").count() == 2


@pytest.mark.parametrize(
    ("reading", "status", "cause"),
    [
        ({"celsius": 26}, 409, "already has 25 °C at 13 Mar 2025 14:00"),
        ({"time": "2025-03-13T15:00+08:00", "celsius": 1}, 409, "second, different value"),
        ({"time": "2025-03-13T16:00:00"}, 400, "readings[1].time (2025-03-13T16:00:00) has no offset"),
        ({"time": "2095-03-13T16:00:00Z"}, 400, "future"),
        ({"time": "0001-01-01T00:00:00+08:00"}, 400, "before 2000"),
        ({"time": 1741874400}, 400, "ISO 8601"),
        ({"celsius": "26"}, 400, "as a number"),
        ({"celsius": True}, 400, "as a number"),
        ({"celsius": float("nan")}, 400, "as a number"),
        ({"sensor": 10**30}, 400, "sensor's page"),
        ({"sensor": 999_999}, 400, "no sensor 999999"),
    ],
)
def test_one_bad_reading_refuses_its_batch(send, sensor, reading, status, cause):
    send({})
    answer = send({"time": "2025-03-13T15:00+08:00"}, reading)
    assert answer.status_code == status
    assert cause in answer.json()["error"]
    assert readings_of(sensor) == [(CAST, 25)]


@pytest.mark.parametrize("body", ["{", "[]", '{"readings": [1]}', b"\xff\xfe\xfd", "[" * 100_000], ids=range(5))
def test_a_malformed_body(send, body):
    assert send(body=body).status_code == 400


def test_size_limits(send):
    assert send(*[{}] * 10_000).status_code == 200
    assert send(*[{}] * 10_001).status_code == 413
    assert send(body=" " * (2**20 + 1)).status_code == 413


def test_rate_limit(send):
    with clock.held_at(CAST + timedelta(seconds=45)):
        assert {send().status_code for _ in range(60)} == {200}
        refused = send()
    assert (refused.status_code, refused["Retry-After"]) == (429, "15")
    with clock.held_at(CAST + timedelta(seconds=60)):
        assert send().status_code == 200


def test_a_token_reaches_one_project(send):
    other = Site("T2")
    theirs = add_sensor(other.engineer, other.pour(), "Core")
    assert send({"sensor": theirs.pk}).status_code == 400
    assert not readings_of(theirs)


def test_a_token_is_shown_once_kept_hashed_and_can_be_revoked(site, send):
    client = site.client(site.engineer)
    secret = client.post(site.url("token-add"), {"name": "Podium"}).context["secret"]
    assert secret not in f"{list(Token.objects.values())}{list(AuditEntry.objects.values())}"
    assert secret not in client.get(site.url("tokens")).text
    assert send(secret=secret).status_code == 200
    client.post(site.url("token-revoke", Token.objects.get(name="Podium")))
    assert send(secret=secret).status_code == 401


def test_a_login_is_no_token(site):
    assert site.client(site.qa).post(URL, {"readings": []}, "application/json").status_code == 401
    assert Client().get(URL).status_code == 405
    assert site.client(site.technician).post(site.url("token-add"), {"name": "x"}).status_code == 403
