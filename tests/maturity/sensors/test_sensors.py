from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile

from maturity.actions import sensors
from maturity.actions.apparatus import add_apparatus, correct_apparatus, recalibrate
from maturity.actions.readings import add_readings, discrepancies
from maturity.models.readings import BatchPart, ReadingDay, pack, readings_of
from qcsite.core.refusal import Refusal
from tests.maturity.sensors.conftest import CAST

PROBE = {
    "name": "Type T",
    "serial_number": "P1",
    "certificate": "C1",
    "calibrated_on": date(2024, 3, 1),
    "calibration_due": date(2025, 3, 1),
}


@pytest.fixture
def probe(site):
    return add_apparatus(site.engineer, site.project, **PROBE)


def test_a_new_certificate_does_not_cover_the_lapse_before_it(site, probe):
    recalibrate(site.engineer, probe, "C2", date(2025, 4, 1), date(2026, 4, 1))
    days = (date(2024, 2, 29), date(2025, 3, 1), date(2025, 3, 2), date(2025, 4, 1))
    assert [probe.in_calibration_on(day) for day in days] == [False, True, False, True]


@pytest.mark.parametrize(
    ("details", "field"),
    [
        ({"serial_number": "p1"}, "serial_number"),
        ({"serial_number": "P2", "calibrated_on": date(2095, 1, 1)}, "calibrated_on"),
        ({"serial_number": "P2", "calibration_due": date(2024, 3, 1)}, "calibration_due"),
    ],
)
def test_bad_apparatus(site, probe, details, field):
    with pytest.raises(Refusal) as refusal:
        add_apparatus(site.engineer, site.project, **PROBE | details)
    assert refusal.value.field == field


def test_apparatus_through_the_pages(site):
    client = site.client(site.engineer)
    client.post(site.url("apparatus-add"), PROBE | {"kind": "sensor", "copy": SimpleUploadedFile("c.pdf", b"%PDF-")})
    probe = site.project.apparatus.get()
    assert "Out of calibration" in client.get(site.url("apparatus")).text
    renewed = {"certificate": "C2", "calibrated_on": "2025-04-01", "calibration_due": "2095-04-01"}
    client.post(site.url("apparatus-recalibrate", probe), renewed)
    client.post(site.url("apparatus-correct", probe), PROBE | renewed | {"kind": "logger", "reason": "Slip"})
    page = client.get(probe.get_absolute_url()).text
    assert all(words in page for words in ("In calibration", "C1", "C2", "Logger"))
    assert client.get(site.url("apparatus-certificate", probe, probe.certificate_file_id)).getvalue() == b"%PDF-"
    assert site.client(site.technician).get(site.url("apparatus-add")).status_code == 403


def test_striking_hears_of_every_change(site, pour, probe, monkeypatch):
    heard = []
    monkeypatch.setattr(sensors, "sensors_changed", [lambda act, changed: heard.extend(changed)])
    sensor = sensors.add_sensor(site.engineer, pour, "Core", apparatus=probe)
    add_readings(site.engineer, sensor, [(CAST, 25)])
    add_readings(site.engineer, sensor, [(CAST, 25)])
    sensors.set_aside(site.engineer, sensor, "Cable cut")
    sensors.bring_back(site.engineer, sensor, "Cable joined")
    correct_apparatus(site.engineer, probe, "Slip", calibration_due=date(2025, 2, 1))
    assert heard == [sensor] * 5


def test_setting_aside_needs_an_engineer_and_a_reason(site, sensor):
    with pytest.raises(PermissionDenied):
        sensors.set_aside(site.technician, sensor, "Cold")
    with pytest.raises(Refusal, match="reason"):
        sensors.set_aside(site.engineer, sensor, " ")
    page = site.client(site.engineer).post(site.url("sensor-set-aside", sensor), {"reason": "Cable cut"}, follow=True)
    assert "Cable cut" in page.text
    assert site.client(site.outsider).get(sensor.get_absolute_url()).status_code == 404


def test_a_sensor_with_readings_is_not_quietly_made_ambient(site, sensor, probe):
    add_readings(site.engineer, sensor, [(CAST, 25)])
    client, url = site.client(site.engineer), site.url("sensor-change", sensor)
    assert "reason" in client.post(url, {"name": "Core", "ambient": "on"}).context["form"].errors
    assert client.post(url, {"name": "Core", "apparatus": probe.pk}).status_code == 302
    assert "Out of calibration" in client.get(sensor.get_absolute_url()).text


def test_names_do_not_repeat_in_a_pour(site, pour, sensor):
    page = site.client(site.engineer).post(site.url("sensor-add", pour), {"name": "core"})
    assert "already has a sensor" in page.context["form"].errors["name"][0]


def test_typed_readings(site, sensor):
    client, url = site.client(site.engineer), site.url("readings-type", sensor)
    first = {"time-1": "2025-03-13T14:00", "celsius-1": "0"}
    assert "celsius-2" in client.post(url, first | {"time-2": "2025-03-13T15:00"}).context["form"].errors
    assert "Check the year" in client.post(url, first | {"time-1": "0001-01-01T00:00"}).text
    assert "future" in client.post(url, first | {"time-1": "2095-03-13T14:00"}).text
    assert "13 Mar 2025 14:00:00" in client.post(url, first, follow=True).text
    assert "reason" in client.post(url, first | {"celsius-1": "25"}).context["form"].errors
    client.post(url, first | {"celsius-1": "25", "reason": "Misread"})
    assert readings_of(sensor) == [(CAST, 25)]


def test_readings_come_back_in_order_across_days(site, sensor):
    readings = [(CAST + timedelta(hours=7 * step), 20 + step / 10) for step in range(20)]
    add_readings(site.engineer, sensor, readings[1::2])
    add_readings(site.engineer, sensor, readings[-2::-2])
    assert readings_of(sensor) == readings
    assert (sensor.reading_count, sensor.last_reading_at, sensor.last_celsius) == (20, *readings[-1])
    assert b"Hours since casting" in site.client(site.viewer).get(site.url("sensor-chart", sensor)).content


def test_altered_readings_are_found(site, sensor):
    add_readings(site.engineer, sensor, [(CAST, 25)])
    hotter = pack({int(CAST.timestamp()): 45})
    ReadingDay.objects.update(packed=hotter)
    assert "sensor Core" in next(discrepancies(site.project))
    BatchPart.objects.update(packed=hotter)
    assert "altered" in next(discrepancies(site.project))
