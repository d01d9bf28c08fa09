from datetime import timedelta
from hashlib import sha256

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from maturity.actions import sensors
from maturity.actions.readings import add_readings, discrepancies
from maturity.models.readings import Batch, readings_of
from qcsite.core.models import AuditEntry, StoredFile
from qcsite.core.refusal import Refusal
from tests.maturity.sensors.conftest import CAST


def log(*values, heading="Time,Core °C"):
    rows = (f"2025-03-13 {14 + hour}:00,{value}" for hour, value in enumerate(values))
    return "\n".join([heading, *rows] if heading else rows)


def history(sensor):
    return [((moment - CAST) / timedelta(hours=1), celsius) for moment, celsius in readings_of(sensor)]


class Preview:
    """Posts the page's form as a browser would."""

    def __init__(self, site, pour, content):
        self.client = site.client(site.engineer)
        file = SimpleUploadedFile("log.csv", content.encode())
        self.url = self.client.post(site.url("log-upload", pour), {"file": file}).url
        self.page = self.client.get(self.url)

    def post(self, button, ties=(), roles=(), **values):
        context = self.page.context
        data = {field.name: field.value() or "" for field in context["reading"]}
        data |= {field.name: role for (_c, field), role in zip(context["reading"].tables()[0][1], roles, strict=False)}
        if context.get("ties"):
            data |= {field.name: field.value() or "" for field in context["ties"]}
            data |= {line.choice.name: tie for line, tie in zip(context["lines"], ties, strict=False)}
            data |= {"shown": context["reading"].fingerprint, "seen": context["seen"]}
            data["warned"] = [line.doubt for line in context["lines"]]
        self.page = self.client.post(self.url, data | values | {button: ""})
        return self

    def confirm(self, **choices):
        return self.post("confirm", **choices).page.status_code == 302


@pytest.fixture
def upload(site, pour):
    return lambda content: Preview(site, pour, content)


def test_a_first_file_makes_its_sensors_and_is_kept(site, pour, upload):
    content = log("25,20", "26,21", heading="Time,Core °C,Ambient °C")
    preview = upload(content)
    assert not pour.sensors.exists()
    assert "1.0 h after casting" in preview.page.text
    assert preview.confirm()
    assert [(s.name, s.ambient, history(s)) for s in pour.sensors.all()] == [
        ("Core °C", False, [(0, 25), (1, 26)]),
        ("Ambient °C", True, [(0, 20), (1, 21)]),
    ]
    batch = Batch.objects.get()
    assert sha256(content.encode()).hexdigest() in preview.client.get(batch.get_absolute_url()).text
    assert preview.client.get(site.url("readings-file", batch)).getvalue() == content.encode()


def test_the_same_file_again_changes_nothing_and_a_longer_one_adds_the_rest(pour, upload):
    upload(log(25, 26)).confirm()
    entries = AuditEntry.objects.count()
    assert upload(log(25, 26)).confirm()
    assert AuditEntry.objects.count() == entries
    longer = upload(log(25, 26, 27))
    assert longer.page.context["totals"] == {"new": 1, "same": 2, "differing": 0}
    assert longer.confirm()
    assert history(pour.sensors.get()) == [(0, 25), (1, 26), (2, 27)]


def test_a_differing_value_needs_a_choice_and_a_reason(pour, upload):
    upload(log(25, 26, 27)).confirm()
    preview = upload(log(25, 26, 30, 31))
    assert not preview.confirm()
    assert not preview.confirm(conflicts="correct")
    assert "Give a reason" in preview.page.text
    assert preview.confirm(reason="Probe offset applied")
    assert history(pour.sensors.get())[2:] == [(2, 30), (3, 31)]
    assert AuditEntry.objects.filter(action="Corrected readings", reason="Probe offset applied").exists()


def test_stored_values_can_be_kept(pour, upload):
    upload(log(25, 26, 27)).confirm()
    assert upload(log(25, 26, 30, 31)).confirm(conflicts="keep")
    assert history(pour.sensors.get())[2:] == [(2, 27), (3, 31)]


def test_a_conflict_that_was_not_shown_is_not_corrected(site, sensor, upload):
    preview = upload(log(25, 26))
    add_readings(site.engineer, sensor, [(CAST, 20)])
    assert not preview.confirm(conflicts="correct", reason="Blind")
    assert history(sensor) == [(0, 20)]


def test_another_logger_with_the_same_heading_is_not_tied_by_guess(pour, upload):
    upload(log(25, 26)).confirm()
    other = upload(log(21, 22).replace(":00,", ":07,"))
    assert not other.confirm()
    assert "Choose a sensor" in other.page.text
    assert not other.confirm(ties=[pour.sensors.get().pk])
    assert "do not match the sensor" in other.page.text
    assert other.confirm(ties=["new"])
    assert [sensor.name for sensor in pour.sensors.all()] == ["Core °C", "Core °C (2)"]


def test_a_stated_offset_is_applied_shown_and_open_to_change(pour, upload):
    content = log(25, heading="Time GMT+05:00,Core °C")
    preview = upload(content)
    assert "moved 3 h later" in preview.page.text
    assert "13 Mar 2025 17:00" in preview.page.text
    assert not preview.confirm(offset="480"), "what is confirmed must have been seen"
    assert preview.confirm()
    assert history(pour.sensors.get()) == [(0, 25)]
    assert upload(content).page.context["totals"]["same"] == 1


def test_columns_of_a_headerless_file_are_picked_and_remembered(site, pour, upload):
    preview = upload(log("30,77", "31,86", heading=""))
    assert preview.post("update", roles=["date", "ignore", "fahrenheit"]).confirm()
    assert history(pour.sensors.get()) == [(0, 25), (1, 30)]
    later = Preview(site, site.pour(), log("30,95", heading=""))
    assert [line.offer.channel.celsius for line in later.page.context["lines"]] == [[35]]


def test_a_missing_start_is_asked_for(pour, upload):
    preview = upload("Elapsed (h),Core °C\n0,25\n2,26")
    assert "logging started" in preview.page.context["reading"].errors["start"][0]
    assert preview.post("update", start="2025-03-13T15:00").confirm()
    assert history(pour.sensors.get()) == [(1, 25), (3, 26)]


def test_problems_are_placed_and_text_stays_text(upload):
    page = upload(log(25, "<b>OPEN</b>", heading="Time,<script>x</script> °C")).page.text
    assert "Row 3, column B" in page
    assert "<b>OPEN" not in page
    assert "<script>x" not in page


def test_future_readings_are_refused(pour, upload):
    preview = upload(log(25).replace("2025", "2095"))
    assert "in the future" in preview.page.text
    assert not preview.confirm()


def test_two_channels_cannot_share_a_sensor(sensor, upload):
    assert not upload(log("25,20", heading="Time,A °C,B °C")).confirm(ties=[sensor.pk, sensor.pk])


def test_all_or_none(pour, upload, monkeypatch):
    def fail(act, changed):
        if changed[0].reading_count:
            raise Refusal("Not now.")

    monkeypatch.setattr(sensors, "sensors_changed", [fail])
    preview = upload(log(25, 26))
    assert not preview.confirm()
    assert [pour.sensors.count(), Batch.objects.count(), StoredFile.objects.count()] == [0, 0, 0]
    monkeypatch.undo()
    assert preview.confirm()


def test_withdrawal_leaves_what_other_files_say(site, pour, upload):
    upload(log(25, 26)).confirm()
    upload(log(25, 26, 27)).confirm()
    upload(log(25, 26, 29, 30)).confirm(conflicts="correct", reason="Offset")
    client, sensor = site.client(site.engineer), pour.sensors.get()
    first, second, third = Batch.objects.order_by("pk")
    for batch, left in ((third, [25, 26, 27]), (first, [25, 26, 27]), (second, [])):
        client.post(site.url("readings-withdraw", batch), {"reason": "Wrong pour"})
        sensor.refresh_from_db()
        assert [celsius for _hour, celsius in history(sensor)] == left
        assert sensor.reading_count == len(left)
    assert client.get(site.url("readings-batches", pour)).text.count("Withdrawn") == 3
    assert "29.0" in client.get(third.get_absolute_url()).text
    assert not list(discrepancies(site.project))


def test_a_pdf_is_refused_beside_the_field(site, pour):
    file = SimpleUploadedFile("log.csv", b"%PDF-1.7")
    page = site.client(site.engineer).post(site.url("log-upload", pour), {"file": file})
    assert "PDF" in page.context["form"].errors["file"][0]


def test_only_an_engineer_of_the_project_uploads(site, pour, upload):
    url = upload(log(25)).url
    assert site.client(site.technician).get(url).status_code == 403
    assert site.client(site.outsider).get(url).status_code == 404
    assert site.client(site.qa).get(url).url == site.url("log-upload", pour)
