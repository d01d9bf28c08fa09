import hashlib
import io
import re
import zipfile
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection

from cubes.actions import submissions
from cubes.actions.cases import add_pours, report_suspect
from cubes.actions.mixes import change_settings
from cubes.actions.pour_changes import change_pour
from cubes.actions.results import correct_result
from cubes.actions.submissions import attach_certificates, issue_submission, recheck, revise_submission
from cubes.models import Sample
from cubes.models.submissions import Submission
from cubes.submission import log, preparation
from cubes.submission.certificates import numbers_named
from qcsite.core import clock
from qcsite.core.models import AuditEntry, AuditHead
from qcsite.core.refusal import Refusal
from qcsite.core.verifying import problems
from tests.core import pdfs
from tests.cubes.submission.books import cast, column, day, opened, scope, table, words

PDF = b"%PDF-1.4 a certificate"


@pytest.fixture
def issued(site):
    """Of days 1 to 4, in a series of eight."""
    cast(site, [50] * 8)
    return issue_submission(site.qa, scope(site, 1, 4))


def correct(site, number, strength):
    cube = site.cubes(Sample.objects.get(number=number))[0]
    correct_result(site.technician, cube, "Misread", strength=Decimal(strength))


def fetched(site, route, record):
    return site.client(site.viewer).get(site.url(route, record)).getvalue()


def flagged(submission):
    recheck(submission.project)
    submission.refresh_from_db()
    return submission.changes > 0


def test_issuing_numbers_it_and_keeps_it_byte_for_byte(site):
    cast(site, [50] * 8)
    head = AuditHead.objects.get(chain=site.project.pk)
    first, second = (issue_submission(site.qa, scope(site, *period)) for period in ((1, 4), (5, 8)))
    assert (first.number, second.number, first.audit_number, first.audit_hash) == (1, 2, head.number, head.hash)
    before = fetched(site, "submission-workbook", first)
    correct(site, "S2", 51)
    assert fetched(site, "submission-workbook", first) == before
    assert hashlib.sha256(before).hexdigest() == first.workbook.sha256
    book = opened(before)
    assert "Submission 1, issued" in words(book["Cover"])
    assert head.hash in words(book["Cover"])
    assert not any("DRAFT" in words(sheet) for sheet in book)
    assert not list(problems())


def test_its_files_are_made_outside_the_lock_and_again_if_the_records_change_meanwhile(site, monkeypatch):
    cast(site, [50, 50])
    make, depth, writes = preparation.pdf, len(connection.atomic_blocks), [lambda: correct(site, "S1", 51)]

    def interrupted(*arguments):
        assert len(connection.atomic_blocks) == depth
        while writes:
            writes.pop()()
        return make(*arguments)

    monkeypatch.setattr(preparation, "pdf", interrupted)
    issued = issue_submission(site.qa, scope(site))
    assert "51.0 50.0 50.50" in pdfs.text(log.intact(issued.pdf))
    assert not flagged(issued)


def test_what_cannot_be_issued(site, issued):
    with pytest.raises(PermissionDenied):
        issue_submission(site.engineer, scope(site, 5, 8))
    with pytest.raises(Refusal, match="nothing to issue"):
        issue_submission(site.qa, scope(site, 20, 30))
    with pytest.raises(Refusal, match="Revise it instead"):
        issue_submission(site.qa, scope(site, 1, 4))
    with pytest.raises(Refusal, match="Nothing in submission 1 has changed"):
        revise_submission(site.qa, issued, "No cause")


@pytest.mark.parametrize(
    "change",
    [
        lambda site: correct(site, "S2", 51),
        lambda site: [correct(site, f"S{n}", 41) for n in (5, 6, 7)],  # Later results, which fail the mean from S4.
        lambda site: site.pour(on=day(2)),
        lambda site: cast(site, [50], start=2, mix=site.add_mix("NEW", 30)),
        lambda site: change_pour(site.engineer, Sample.objects.get(number="S1").pour, "Typo", location="4/F slab"),
        lambda site: change_settings(site.qa, site.project, rse="Another RSE"),
        lambda site: change_settings(site.qa, site.project, "Agreed", series_by="grade"),
        lambda site: report_suspect(
            site.viewer, site.project, "Honeycombed", site.project.pours.filter(cast_on=day(1))
        ),
    ],
)
def test_a_later_change_to_anything_in_it_is_flagged(site, issued, change):
    assert not flagged(issued)
    change(site)
    assert flagged(issued)
    assert "since submission 1 was issued" in site.client(site.qa).get(site.url("submission-attention")).text


def test_a_pour_added_by_hand_to_another_periods_case_is_flagged(site, issued):
    case = report_suspect(site.viewer, site.project, "Cracks", site.project.pours.filter(cast_on=day(8)))
    assert not flagged(issued)
    add_pours(site.engineer, case, site.project.pours.filter(cast_on=day(1)))
    assert flagged(issued)


def test_later_concrete_changes_nothing_and_costs_no_comparison(site, issued, monkeypatch):
    assert not flagged(issued)
    cast(site, [50, 30], start=9, location="Later")
    assert not flagged(issued)
    cast(site, [()], start=20)
    monkeypatch.setattr(submissions, "gather", lambda scope: pytest.fail("It was compared in full."))
    assert not flagged(issued)


def test_a_revision_lists_the_differences_and_supersedes(site, issued):
    correct(site, "S2", 51)
    revision = revise_submission(site.qa, issued, "The laboratory amended a report")
    assert (str(revision), issued.superseded, flagged(revision)) == ("1-R1", True, False)
    sheet = opened(log.intact(revision.workbook))["Differences"]
    (row,) = [row for row in table(sheet) if row["Item"].value == "S2, cast 07 Jan 2025"]
    assert row["Was"].value.startswith("Cube A (MPa): 50.0\nResult (MPa): 50.00\n")
    assert row["Now"].value.startswith("Cube A (MPa): 51.0\nResult (MPa): 50.50\n")
    assert set(column(sheet, "Sheet")) == {"Summary", "40D", "Corrections"}
    assert "The laboratory amended a report" in words(sheet)
    with pytest.raises(Refusal, match="revised already"):
        revise_submission(site.qa, issued, "Again")


def test_the_log_shows_what_is_in_no_submission_and_for_how_long(site, issued):
    cast(site, [()], start=9)
    assert sorted(map(str, log.unsubmitted(site.project))) == ["S5", "S6", "S7", "S8"]
    assert log.backlog(site.project) == (4, (clock.today() - day(5 + 28)).days)
    assert log.next_period(site.project) == (day(5), day(8))
    client = site.client(site.viewer)
    assert "4 results are in no submission yet" in client.get(site.url("submissions")).text
    sheet = opened(client.get(site.url("unsubmitted") + "?download=xlsx").content).active
    assert column(sheet, "Days waiting") == [(clock.today() - day(n + 28)).days for n in (5, 6, 7, 8)]


def test_the_page_issues_only_what_was_shown(site):
    cast(site, [50, 50, ()])
    url, client = site.url("submission-draft") + f"?first={day(1)}&last={day(3)}", site.client(site.qa)

    def seen(response):
        return re.search(r'name="seen" value="(\w+)"', response.text)[1]

    def ticked(response):
        return {"seen": seen(response), "despite": "on", "read": response.context["contents"].changes.fingerprint}

    page = client.get(url)
    assert "Results still awaited" in page.text
    assert site.client(site.engineer).post(url, {"seen": seen(page), "despite": "on"}).status_code == 403
    assert "tick this box" in client.post(url, {"seen": seen(page)}).text
    assert "Read the changes, and tick" in client.post(url, {"seen": seen(page), "despite": "on"}).text
    correct(site, "S1", 51)
    stale = client.post(url, {"seen": seen(page), "despite": "on"})
    assert "The records changed after you opened this draft" in stale.text
    assert not Submission.objects.exists()
    assert "There has been another change" in client.post(url, ticked(page) | {"seen": seen(stale)}).text
    assert "Misread" in stale.text
    assert client.post(url, ticked(stale)).url == Submission.objects.get().get_absolute_url()
    printed = pdfs.text(log.intact(Submission.objects.get().pdf))
    assert all(said in printed for said in ("Strength (MPa): 50 to 51 Misread", "confirmed having read"))


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("first=2025-02-01&last=2025-01-01", "before it starts"),
        ("first=soon", "Enter a valid date"),
        ("first=&series=999999", "Select a valid choice"),
        ("first=0001-01-01&last=9999-12-31", "All 2 samples meet"),
    ],
)
def test_an_odd_period_gets_an_answer(site, query, said):
    cast(site, [50, 50])
    assert said in site.client(site.viewer).get(f"{site.url('submission-draft')}?{query}").text


def test_certificates_go_into_the_zip_by_report_number(site, issued):
    client = site.client(site.technician)
    files = [SimpleUploadedFile(name, PDF + name.encode()) for name in ("Report lab-1 final.pdf", "LAB_7.pdf")]
    assert client.post(site.url("lab-certificate-attach"), {"file": files}).status_code == 302
    attach_certificates(site.technician, site.project, [("scan.html", PDF)], "lab/2")
    assert not attach_certificates(site.technician, site.project, [("scan.html", PDF)], "LAB/2")
    (wrong,) = attach_certificates(site.technician, site.project, [("LAB-3.pdf", PDF)])
    site.client(site.qa).post(site.url("lab-certificate-withdraw", wrong), {"reason": "Another job's"})

    packed = zipfile.ZipFile(io.BytesIO(fetched(site, "submission-zip", issued)))
    names = ["T1-cube-results-1.xlsx", "Certificates/LAB-1.pdf", "Certificates/LAB-2.pdf", "Contents.txt"]
    assert packed.namelist() == names
    assert (packed.read(names[0]), packed.read(names[2])) == (log.intact(issued.workbook), PDF)
    assert packed.read("Contents.txt").endswith(b"no certificate attached:\r\nLAB/3\r\nLAB/4\r\n")
    assert "LAB_7.pdf" in client.get(site.url("lab-certificates")).text
    assert fetched(site, "lab-certificate", wrong) == PDF


@pytest.mark.parametrize(
    ("file", "number", "why"),
    [
        (("LAB-2.pdf", b"<html>"), "", "not a PDF or a photo"),
        (("scan.pdf", PDF), "", "holds no known report number"),
        (("scan.pdf", PDF), "LAB/99", "No cube or core has the report number"),
    ],
)
def test_one_bad_certificate_attaches_none(site, issued, file, number, why):
    with pytest.raises(Refusal, match=why):
        attach_certificates(site.technician, site.project, [("LAB-1.pdf", PDF), file], number)
    assert not site.project.lab_certificates.exists()


def test_a_file_is_not_taken_for_a_report_whose_number_is_part_of_its_own():
    assert numbers_named("LAB-12-A.pdf", ["LAB/1", "LAB/12", "LAB/12/A", "12"]) == ["LAB/12/A"]


def test_a_damaged_file_is_never_served_and_a_rewritten_trail_is_found(site, issued):
    issued.workbook.path.write_bytes(b"not the workbook")
    response = site.client(site.qa).get(site.url("submission-workbook", issued), follow=True)
    assert "is missing or altered" in response.text
    issued.workbook.path.unlink()
    AuditEntry.objects.filter(chain=site.project.pk, number=issued.audit_number).update(hash="0" * 64)
    assert "not the one that submission 1 recorded" in " ".join(problems())


def export(*arguments):
    call_command(
        "export_submission", "--project", "t1", *map(str, arguments), stdout=io.StringIO(), stderr=io.StringIO()
    )


def test_the_command_writes_a_draft_or_an_issue(site, issued, tmp_path):
    export("--out", out := tmp_path / "book.xlsx", "--from", day(7), "--to", "13/01/2025", "--series", "40D")
    assert column(opened(out.read_bytes())["Summary"], "Samples") == [2]
    export("--out", out, "--issued", 1)
    assert out.read_bytes() == log.intact(issued.workbook)
    export("--out", out := tmp_path / "book.PDF", "--issued", 1)
    assert out.read_bytes() == log.intact(issued.pdf) == fetched(site, "submission-pdf", issued)
    export("--out", out, "--to", day(2))
    assert "All 2 samples meet" in pdfs.pages(out.read_bytes())[0]


def test_the_command_writes_a_nil_return_for_an_empty_project(site, tmp_path):
    export("--out", out := tmp_path / "book.xlsx")
    assert "no compliance is claimed" in words(opened(out.read_bytes())["Statement"])


@pytest.mark.parametrize(
    ("flags", "why"),
    [
        (["--from", "2025-02-30"], "--from takes a date"),
        (["--from", "2025-02-01", "--to", "2025-01-01"], "before it starts"),
        (["--series", "99X"], "no series “99X”"),
        (["--issued", "4"], "Issued: none yet"),
        (["--approval", "Piling"], "no approval “Piling”"),
        (["--certificates"], "must name a .pdf"),
        (["--out", "book.csv"], "must name an .xlsx"),
        (["--out", "no-such-folder/book.xlsx"], "could not be written"),
        (["--project", "NOPE"], "No project has the code"),
    ],
)
def test_the_command_refuses_with_the_cause(site, tmp_path, monkeypatch, flags, why):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(CommandError, match=why):
        export("--out", "book.xlsx", *flags)
    assert not list(tmp_path.glob("book*"))
