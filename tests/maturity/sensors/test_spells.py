"""A probe lies in one pour at a time, and one log serves one pour."""

from contextlib import nullcontext

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from cubes.actions.pour_changes import change_pour
from cubes.models.building import Block, Floor, Zone
from maturity.actions import sensors
from maturity.actions.gateways import make_token
from maturity.actions.readings import add_readings, withdraw_batch
from maturity.models.readings import readings_of
from maturity.models.sensors import Sensor
from maturity.rules.copied_logs import shared_runs
from maturity.sensors.copies import UsedTwice
from maturity.sensors.spells import likely_probes
from qcsite.core import verifying
from qcsite.core.refusal import Refusal
from tests.maturity.striking.slab import Slab, aged, at

LOG = [(at(half / 2), 30 + half / 10) for half in range(81)]


def later_pour(site, hours, location="4/F slab"):
    with aged(hours):
        return site.pour(on=at(hours).date(), ended_at=at(hours), location=location)


@pytest.fixture
def slab(site):
    return Slab(site)


@pytest.fixture
def logged(site, slab):
    sensor = slab.sensor()
    add_readings(site.engineer, sensor, LOG)
    return sensor


@pytest.fixture
def second(site):
    return sensors.add_sensor(site.engineer, later_pour(site, 1), "T9")


@pytest.mark.parametrize(
    ("values", "shared"),
    [
        ([20.0] * 23 + [21.0], True),
        ([20.0] * 22 + [21.0], False),
        ([20.0] * 23 + [20.9], False),
        ([31.3] * 23 + [32.3], True),  # 0.99999… in floats.
        ([85.0] * 20 + [-127.0] * 20, False),
    ],
)
def test_a_run_is_24_alike_that_span_a_degree(values, shared):
    log = np.arange(len(values)), np.array(values)
    assert bool(shared_runs(log, log)) is shared


def test_one_differing_value_ends_a_run():
    seconds, celsius = np.arange(47), np.linspace(20, 40, 47)
    assert not shared_runs((seconds, celsius), (seconds, celsius + (seconds == 23)))
    assert shared_runs((seconds, celsius), (seconds, celsius + (seconds == 24))) == [(0, 23, 24)]
    assert not shared_runs((seconds, celsius), (seconds + 100, celsius))


@pytest.mark.parametrize("copy", [LOG, LOG[::2], LOG[30:54]], ids=["whole", "thinned", "part"])
def test_a_typed_copy_is_refused_by_name(site, logged, second, copy):
    with pytest.raises(UsedTwice, match=r"already counted for 3/F slab.*sensor T1"):
        add_readings(site.engineer, second, copy)
    assert not readings_of(second)


def test_the_same_file_is_refused_for_a_second_pour(site, slab):
    client = site.client(site.engineer)
    content = "Time,Temp (°C)\n" + "".join(f"{time:%Y-%m-%d %H:%M},{celsius}\n" for time, celsius in LOG)

    def upload(pour):
        preview = client.post(site.url("log-upload", pour), {"file": SimpleUploadedFile("a.csv", content.encode())}).url
        shown = client.get(preview).context
        data = {name: shown["reading"][name].value() or "" for name in shown["reading"].fields}
        return client.post(preview, data | {"shown": shown["reading"].fingerprint, "confirm": ""})

    assert upload(slab.pour).status_code == 302
    other = later_pour(site, 1)
    refused = upload(other).text
    assert "already counted for 3/F slab" in refused
    assert "a.csv" in refused
    assert not other.sensors.exists()


def test_a_copy_sent_a_reading_at_a_time_stops_at_the_24th(site, logged, second):
    headers = {"Authorization": f"Bearer {make_token(site.engineer, site.project, 'Gateway')[1]}"}
    bodies = [{"readings": [{"sensor": second.pk, "time": t.isoformat(), "celsius": c}]} for t, c in LOG[2:27]]
    answers = [Client().post("/api/v1/readings", body, "application/json", headers=headers) for body in bodies]
    assert [answer.status_code for answer in answers] == [200] * 23 + [409] * 2


def test_no_later_change_makes_a_copy_count(site, logged, second):
    by, details = site.engineer, {"name": "T9", "apparatus": None, "reason": "Slip"}
    sensors.change_sensor(by, second, ambient=True, **details)
    add_readings(by, second, LOG)
    with pytest.raises(UsedTwice):
        sensors.change_sensor(by, second, ambient=False, **details)

    sensors.set_aside(by, logged, "Cable cut")
    sensors.change_sensor(by, second, ambient=False, **details)
    with pytest.raises(UsedTwice):
        sensors.bring_back(by, logged, "Cable joined")


def test_nor_does_withdrawing_a_correction(site, logged, second):
    correction = add_readings(site.engineer, logged, [(time, celsius + 0.1) for time, celsius in LOG], "Offset")
    add_readings(site.engineer, second, LOG)
    with pytest.raises(UsedTwice):
        withdraw_batch(site.engineer, correction, "No offset after all")


def test_nor_does_moving_the_casting_time(site, logged):
    pour = later_pour(site, 100)
    add_readings(site.engineer, sensors.add_sensor(site.engineer, pour, "T9"), LOG)
    with pytest.raises(UsedTwice):
        change_pour(site.engineer, pour, "Wrong day", cast_on=at(1).date(), ended_at=at(1))


def test_one_long_file_serves_two_spells(site, slab, logged):
    pour = later_pour(site, 20)
    with aged(40):
        moved = sensors.add_sensor(site.engineer, pour, "T1", apparatus=logged.apparatus, moved_at=at(19))
        add_readings(site.engineer, moved, LOG)
    logged.refresh_from_db()
    assert (readings_of(logged)[-1][0], readings_of(moved)[0][0]) == (at(19), at(19))
    assert slab.state(40).release is None
    with pytest.raises(Refusal, match="The probe lay in 4/F slab"):
        sensors.correct_spell(site.engineer, logged, None, None, "Slip")
    assert not list(verifying.problems())


@pytest.mark.parametrize(("hours", "free"), [(335.9, False), (336, True)])
def test_a_probe_is_free_after_336_hours(site, slab, hours, free):
    probe, pour = slab.sensor().apparatus, later_pour(site, hours)
    with aged(hours), nullcontext() if free else pytest.raises(sensors.StillInAPour, match="lies in 3/F slab"):
        sensors.add_sensor(site.engineer, pour, "T1", apparatus=probe)
    assert pour.sensors.exists() is free


def test_an_old_pour_entered_late_gives_way_to_the_later_one(site, slab):
    later, earlier = slab.sensor(), later_pour(site, -100)
    with pytest.raises(sensors.StillInAPour) as refusal:
        sensors.add_sensor(site.engineer, earlier, "T1", apparatus=later.apparatus)
    added = sensors.add_sensor(site.engineer, earlier, "T1", apparatus=later.apparatus, moved_at=refusal.value.at)
    later.refresh_from_db()
    assert (added.taken_out_at, later.taken_out_at) == (at(0), None)


def test_one_probe_can_give_the_air_beside_two_pours(site, slab):
    probe, pour = slab.sensor("Air", ambient=True).apparatus, later_pour(site, 5)
    air = sensors.add_sensor(site.engineer, pour, "Air", apparatus=probe, ambient=True)
    with pytest.raises(sensors.StillInAPour):
        sensors.change_sensor(site.engineer, air, name="Air", apparatus=probe, ambient=False)


def test_taking_out_before_a_permits_readings_needs_a_reason_and_flags_it(site, slab, logged):
    permit = slab.permit()
    with aged(41):
        with pytest.raises(Refusal, match="Give a reason"):
            sensors.take_out(site.engineer, logged, at(10))
        with pytest.raises(Refusal, match="not come yet"):
            sensors.take_out(site.engineer, logged, at(42))
        sensors.take_out(site.engineer, logged, at(10), "It was pulled out overnight")
    permit.refresh_from_db()
    assert permit.flagged_at


def test_the_form_offers_the_move_in_one_step(site, logged):
    client, pour = site.client(site.engineer), later_pour(site, 60)
    typed = {"name": "Edge", "apparatus": logged.apparatus_id}
    with aged(70):
        refused = client.post(site.url("sensor-add", pour), typed)
        assert "Record the probe as taken out of 3/F slab at" in refused.text
        assert 'value="2025-03-04T02:00"' in refused.text
        assert not pour.sensors.exists()
        client.post(site.url("sensor-add", pour), refused.context["form"].data.dict())
    assert [sensor.taken_out_at for sensor in Sensor.objects.all()] == [at(60), None]


def test_new_apparatus_is_saved_with_its_sensor_or_not_at_all(site, pour, sensor):
    client = site.client(site.engineer)
    probe = {"serial_number": "P1", "name": "Probe", "kind": "sensor", "certificate": "C1"}
    probe |= {"calibrated_on": "2025-01-01", "calibration_due": "2026-01-01"}
    typed = {f"new-{name}": value for name, value in probe.items()}
    for slip in ({"name": "Core"}, {"name": "Edge", "new-calibration_due": "2024-01-01"}):
        refused = client.post(site.url("sensor-add", pour), typed | slip, follow=True).text
        assert 'value="P1"' in refused
        assert "Saved." not in refused
        assert not site.project.apparatus.exists()
    assert "Saved." in client.post(site.url("sensor-add", pour), typed | {"name": "Edge"}, follow=True).text
    assert pour.sensors.get(name="Edge").apparatus.serial_number == "P1"

    page = client.post(f"{site.url('apparatus-add')}?sensor={sensor.pk}", probe | {"serial_number": "P2"}, follow=True)
    assert "Now save the sensor" in page.text
    assert "Saved." not in page.text


def test_the_probe_offered_is_from_the_same_zone(site):
    block = Block.objects.create(project=site.project, name="Tower 1")
    floor = Floor.objects.create(project=site.project, block=block, name="3/F", position=0)
    east, west = (Zone.objects.create(project=site.project, block=block, name=name) for name in "EW")
    wanted, _other = (Slab(site, floor=floor, zone=zone).sensor() for zone in (east, west))
    place = sensors.add_sensor(site.engineer, site.pour(on=at(100).date(), floor=floor, zone=east), "T1")
    assert likely_probes([place]) == {place.pk: wanted}
