import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError

from cubes.models import Sample
from cubes.models.imports import RegisterImport
from tests.cubes.importing.test_importing import FIRST, LONGER, results, take

ODD = "Sample,Date cast,Grade,Left,Right\nS1,6/1/25,C32/40,50,51\n"


def upload(site, client, content, name="register.csv"):
    return client.post(site.url("imports"), {"file": SimpleUploadedFile(name, content.encode())}, follow=True)


def confirmation(site, preview):
    return site.url("import-confirm", preview.context["import"]), {"seen": preview.context["plan"].fingerprint}


def test_a_preview_writes_no_sample_and_confirming_does(site):
    client = site.client(site.qa)
    preview = upload(site, client, FIRST.replace("Wall", "<b>Wall"))
    assert "&lt;b&gt;Wall" in preview.text
    assert not Sample.objects.exists()
    done = client.post(*confirmation(site, preview), follow=True)
    assert done.context["import"].file.sha256 in done.text
    assert client.post(*confirmation(site, preview)).status_code == 302
    assert Sample.objects.count() == 3


@pytest.mark.parametrize(("content", "word"), [("%PDF-1.7", "PDF"), ("", "empty")])
def test_a_file_that_cannot_be_opened_is_not_kept(site, content, word):
    assert word in upload(site, site.client(site.qa), content).context["form"].errors["file"][0]
    assert not RegisterImport.objects.exists()


def test_answers_are_remembered_for_the_next_such_file(site):
    client = site.client(site.qa)
    preview = upload(site, client, ODD)
    assert "No column of strengths" in preview.text
    draft, signature = preview.context["import"], preview.context["register"].layouts[0].signature
    columns = {f"column-{signature}-3": "cube_a", f"column-{signature}-4": "cube_b"}
    preview = client.post(site.url("import-answer", draft), columns, follow=True)
    assert "European class" in preview.text
    preview = client.post(site.url("import-answer", draft), {"class-C32/40": "40"}, follow=True)
    client.post(*confirmation(site, preview))

    following = upload(site, client, ODD + "S2,7/1/25,C32/40,36,37").context["plan"]
    assert [(sample.number, sample.grade, sample.pair) for sample in following.new] == [("S2", 40, [36, 37])]


def test_a_correction_with_no_reason_keeps_its_tick(site):
    take(site, FIRST)
    client = site.client(site.technician)
    preview = upload(site, client, FIRST.replace("50,51", "50,49"))
    url, data = confirmation(site, preview)
    key = preview.context["conflicts"][0].key
    page = client.post(url, {**data, "correct": key})
    assert "Give a reason" in page.text
    assert f'value="{key}" checked' in page.text


@pytest.mark.parametrize("disk_full", [False, True])
def test_progress_is_streamed_and_ends_in_a_place_or_a_reason(site, monkeypatch, disk_full):
    def fail(*args):
        raise OperationalError("database or disk is full")

    client = site.client(site.qa)
    preview = upload(site, client, FIRST)
    if disk_full:
        monkeypatch.setattr("cubes.actions.imports.refresh", fail)
    response = client.post(*confirmation(site, preview), headers={"Accept": "application/x-ndjson"})
    *steps, last = map(json.loads, response.streaming_content)
    assert [step["percent"] for step in steps] == [0, 10, 15, 80]
    assert (list(last), Sample.objects.count()) == ((["error"], 0) if disk_full else (["url"], 3))


def test_withdrawing_a_failure_leads_to_its_approval_page(site):
    done, client = take(site, LONGER), site.client(site.qa)
    page = client.post(site.url("import-withdraw", done), {"reason": "Wrong file"}, follow=True)
    assert "waits for approval" in page.text
    assert "asks to withdraw" in client.get(done.get_absolute_url()).text
    site.client(site.second_qa).post(page.request["PATH_INFO"], {"decision": "approve"})
    assert results() == {}
    assert "Approved by Second Qa" in client.get(done.get_absolute_url()).text


def test_who_may_do_what(site):
    preview = upload(site, site.client(site.technician), FIRST)
    draft = preview.context["import"]
    assert "needs the role QA manager" in preview.text
    assert site.client(site.technician).post(*confirmation(site, preview)).status_code == 403
    viewer, outsider = site.client(site.viewer), site.client(site.outsider)
    assert upload(site, viewer, FIRST).status_code == 403
    for name in ("import-answer", "import-confirm", "import-discard", "import-withdraw"):
        assert (viewer.post(site.url(name, draft)).status_code, outsider.post(site.url(name, draft)).status_code) == (
            403,
            404,
        )
    assert b"".join(viewer.get(site.url("import-original", draft)).streaming_content) == FIRST.encode()
    site.client(site.technician).post(site.url("import-discard", draft))
    assert not RegisterImport.objects.exists()
