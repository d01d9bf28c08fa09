import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from maturity.actions import live_readings
from maturity.actions.permits import approve_permit
from maturity.actions.readings import withdraw_batch
from maturity.actions.sensors import add_sensor
from maturity.models.readings import Batch, BatchPart, HeardDevice, ReadingDay, pack, readings_of, unpack
from maturity.models.sensors import Sensor
from qcsite.core import verifying
from qcsite.core.models import AuditEntry
from qcsite.core.refusal import Refusal
from tests.maturity.probes.networks import EUI, Network, chirpstack, things_stack
from tests.maturity.striking.slab import Slab, aged, at, told
from tests.site import Site

both = pytest.mark.parametrize("message", [things_stack, chirpstack])


@pytest.fixture
def message():
    return things_stack


@pytest.fixture
def network(site, message):
    return Network(site, message)


@pytest.fixture
def slab(site):
    return Slab(site)


@pytest.fixture
def sensor(site, slab, network):
    with aged(0):
        return add_sensor(site.engineer, slab.pour, "Mid-span", apparatus=network.probe())


def next_floor(site, hours):
    with aged(hours):
        return site.pour(on=at(hours).date(), ended_at=at(hours), location="4/F slab")


def held(sensor):
    return [
        (round((time - at(0)).total_seconds() / 3600, 2), c)
        for time, c in readings_of(Sensor.objects.get(pk=sensor.pk))
    ]


@both
def test_repeats_history_and_late_messages_are_harmless(network, sensor):
    now = {"temperature_chn1": 31.5, "temperature_chn2": 20, "temperature_chn1_change": 9, "battery": 92}
    assert network.send(3, now) == {"added": 1, "repeated": 0}
    assert network.send(3, now) == {"added": 0, "repeated": 1}
    history = [{"timestamp": int(at(h).timestamp()), "temperature_chn1": c} for h, c in ((1, 28), (3, 99), (9, 40))]
    answer = network.send(4, {"history": [*history, {"temperature_chn1": 50}, 7]})
    assert answer["added"] == 1
    assert "future" in answer["note"]
    assert "another value" in answer["note"]
    network.send(2, 0, now=5)
    assert held(sensor) == [(1, 28), (2, 0), (3, 31.5)]
    heard = HeardDevice.objects.get()
    assert (heard.channels, heard.battery) == ({"temperature_chn1": 31.5, "temperature_chn2": 20}, "92 %")


@both
@pytest.mark.parametrize(
    "values",
    [
        {"temperature_chn1": "NULL"},
        {"temperature_chn1": None, "temperature_chn1_alarm": 40},
        {"temperature_chn1": True},
        {"DATALOG": "[25.1,25.2,2025-03-01 15:00:00],"},
        {},
    ],
)
def test_an_absent_probe_stores_nothing(network, sensor, values):
    assert network.send(1, values)["added"] == 0
    assert not Batch.objects.exists()


def test_tests_other_events_and_strangers_store_nothing(site, network, sensor):
    url, body = things_stack(at(1), {"temperature_chn1": 30})
    others = [
        (url, body | {"simulated": True}),
        (url, {"end_device_ids": body["end_device_ids"], "join_accept": {}}),
        ("/api/v1/webhooks/chirpstack?event=status", chirpstack(at(1), {"temperature_chn1": 30})[1]),
    ]
    assert [network.post(*each).status_code for each in others] == [200] * 3
    assert not HeardDevice.objects.exists()
    network.send(1, 30, device="A84041000181C61E")
    Network(Site("T2")).send(1, 30)
    assert not Batch.objects.exists()


@both
def test_refusals(network, message):
    url, body = message(at(1), {})
    protobuf = network.post(url, b"\n$3ac7e3c4\x12\x0c\x08\xd6\xb1\xd5\x96\x06", "application/octet-stream")
    assert protobuf.status_code == 415
    assert "Choose JSON" in protobuf.json()["error"]
    assert network.post(url, []).status_code == 400
    mistaken = (chirpstack if message is things_stack else things_stack)(at(1), {})[1]
    assert "Send it to /api/v1/webhooks/" in network.post(url, mistaken).json()["error"]
    network.secret = "qcs_wrong"
    assert network.post(url, body).status_code == 401


def test_readings_by_device_and_channel(network, sensor):
    reading = {"device": EUI.lower(), "channel": "temperature_chn1", "time": at(1).isoformat(), "celsius": 30}
    answer = network.post("/api/v1/readings", {"readings": [reading, reading, reading | {"channel": "TempC1"}]})
    assert answer.json() == {"added": 1, "repeated": 1, "ignored": 1}
    assert network.post("/api/v1/readings", {"readings": [reading | {"celsius": 31}]}).status_code == 409
    assert network.post("/api/v1/readings", {"readings": [reading | {"device": 7}]}).status_code == 400
    assert held(sensor) == [(1, 30)]


def test_a_burst_of_single_readings_is_within_the_rate(network):
    reading = {"device": EUI, "time": at(1).isoformat(), "celsius": 30}
    with aged(1):
        assert {network.post("/api/v1/readings", {"readings": [reading]}).status_code for _ in range(70)} == {200}


def test_a_device_and_channel_are_registered_once(site, network):
    network.probe(device="24:e1:24:00:00:00:a1:b2")
    with pytest.raises(Refusal, match="on the register"):
        network.probe()
    with pytest.raises(Refusal, match="not a temperature"):
        network.probe("temperature_chn1_change")


@both
def test_a_probe_moves_between_pours_while_its_messages_keep_coming(site, network, sensor):
    client = site.client(site.engineer)
    network.send(98, 30)
    pour = next_floor(site, 100)
    place = add_sensor(site.engineer, pour, "Mid-span")
    network.send(100, 31)
    with aged(100.5):
        assert "here from 3/F slab" in client.get(pour.get_absolute_url()).text
        client.post(site.url("probe-move", sensor.apparatus), {"sensor": place.pk})
    network.send(101, 32)
    network.send(99, 29, now=102)
    history = [{"timestamp": int(at(h).timestamp()), "temperature_chn1": c} for h, c in ((97, 28), (102, 33))]
    network.send(103, {"temperature_chn1": 34, "history": history})
    assert held(sensor) == [(97, 28), (98, 30), (99, 29), (100, 31)]
    assert held(place) == [(101, 32), (102, 33), (103, 34)]
    assert network.send(100 + 336.1, 25)["added"] == 0
    assert not list(verifying.problems())


def test_a_move_recorded_late_takes_its_readings_along(site, network, sensor):
    pour = next_floor(site, 100)
    for hours in (98, 101, 102):
        network.send(hours, 30)
    with aged(103):
        moved = {"pour": pour.pk, "moved_at": f"{at(99):%Y-%m-%dT%H:%M}"}
        site.client(site.engineer).post(site.url("probe-move", sensor.apparatus), moved)
    assert (held(sensor), held(pour.sensors.get(name="Mid-span"))) == ([(98, 30)], [(101, 30), (102, 30)])


def test_a_heard_device_is_registered_in_a_click_but_supports_no_permit(site, network, slab):
    client = site.client(site.engineer)
    network.send(0, {"TempC1": 27.5, "TempC2": "NULL", "BatV": 3.61})
    with aged(0):
        page = client.get(site.url("devices")).text
        assert all(words in page for words in (EUI, "27.5 °C", "no probe", "3.61 V", "Not registered"))
        client.post(site.url("device-register", HeardDevice.objects.get()))
        probe = site.project.apparatus.get()
        client.post(site.url("probe-move", probe), {"pour": slab.pour.pk})
    slab.log(probe.sensors.get(), 30, 40)
    assert "was not in calibration" in slab.why(40)
    assert "No certificate" in client.get(site.url("apparatus")).text
    dates = {"certificate": "C1", "calibrated_on": "2025-01-01", "calibration_due": "2026-01-01"}
    client.post(site.url("apparatus-recalibrate", probe), dates)
    assert slab.state(40).release


def test_a_permit_never_rests_on_stale_figures(site, network, slab, sensor):
    """At 30 °C the slab has 900 °C·h at 30 h, and needs 896.3. One late reading of 22 °C takes 4 off."""
    slab.log(sensor, 30, 29.5)
    network.send(30, 30)
    assert slab.state(30).release
    assert "Ready" not in told(site.engineer)
    with aged(30):
        live_readings.announce_waiting()
    assert "Ready" in told(site.engineer)
    permit = slab.permit(30.1)
    network.send(10.25, 21, now=30.2)
    network.send(11.25, 21, now=30.2)
    permit.refresh_from_db()
    assert permit.flagged_at


def test_a_late_reading_stops_an_approval(site, network, slab, sensor):
    slab.log(sensor, 30, 30)
    request = slab.request(30)
    for hours in (10.25, 11.25):
        network.send(hours, 21, now=30.1)
    with aged(30.2), pytest.raises(Refusal, match="Not yet"):
        approve_permit(site.qa, request)


def test_a_reading_takes_the_same_queries_on_day_14_and_no_entry(network, slab, sensor):
    def cost(hours):
        network.send(hours, 30)
        entries = AuditEntry.objects.count()
        with CaptureQueriesContext(connection) as queries:
            network.send(hours + 0.1, 30)
        return len(queries), AuditEntry.objects.count() - entries

    first = cost(1)
    slab.log(sensor, 30, 330, start=2)
    assert cost(331) == first
    assert first[1] == 0


@pytest.mark.parametrize("sealed", [False, True])
def test_verify_finds_an_altered_live_reading(network, sensor, sealed):
    for hours in (1, 2, 3):
        network.send(hours, 30)
    with aged(24 if sealed else 4):
        live_readings.seal_days()
    assert Batch.objects.get().is_open is not sealed
    assert not list(verifying.problems())
    for row in (BatchPart.objects.get(), ReadingDay.objects.get()):
        row.packed = pack(unpack([row.packed]) | {int(at(2).timestamp()): 39.0})
        row.save()
    network.send(4, 30, now=24)
    with aged(48):
        live_readings.seal_days()
    assert "have been altered" in " ".join(verifying.problems())


@pytest.mark.parametrize("sealed", [False, True])
def test_one_pours_share_of_a_day_can_be_withdrawn(site, network, sensor, sealed):
    pour = next_floor(site, 0)
    other = add_sensor(site.engineer, pour, "Edge", apparatus=network.probe("temperature_chn2"))
    for hours in (1, 2):
        network.send(hours, {"temperature_chn1": 30, "temperature_chn2": 28})
    with aged(24 if sealed else 3):
        live_readings.seal_days()
    rows = site.client(site.viewer).get(site.url("readings-batches", pour)).context["table"].rows
    assert [row.get_cell("new") for row in rows] == ["2"]
    withdraw_batch(site.engineer, Batch.objects.get(), "It lay in the sun", pour)
    assert (len(held(sensor)), held(other)) == (2, [])
    assert not list(verifying.problems())
