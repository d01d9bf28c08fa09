"""Certificates in a project: filling in, certifying, conflicts, amendments and withdrawal."""

import json
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from cubes.actions.amendments import approve
from cubes.actions.import_withdrawals import withdraw_import
from cubes.actions.imports import Decisions, import_register
from cubes.actions.pour_changes import change_sample
from cubes.actions.results import correct_result, record_result, swap_results
from cubes.lab.certified import backings
from cubes.models import Cube
from cubes.models.imports import RegisterImport
from qcsite.core.models.record import fingerprint_of
from qcsite.core.refusal import Refusal
from qcsite.core.verifying import problems
from tests.cubes.importing.certificates.printer import Report, Style, certificate_of, crushed, printed
from tests.cubes.importing.test_importing import plan_of, results, take

AMENDED = {"title": "Amended Test Report", "notes": ("This report supersedes report no. LAB/25/1.",)}
MEASURED = tuple(map(Decimal, ("100.3", "100.2", "100.0")))  # 796 kN over 10,050.06 mm² is 79.2 MPa.


def read(site, data, **decisions):
    return import_register(site.technician, site.project, "report.pdf", data, None, Decisions(**decisions))


def standing(site):
    return [result.backing for result in backings(site.project, Cube.objects.all())]


def test_awaited_cubes_are_filled_in_and_linked_to_their_pages(site):
    a, b = site.cubes(site.sample())
    rows = [crushed(a, 79.6, sides=MEASURED, remarks="Edge chipped"), crushed(b, 78)]
    style = Style(columns=("mark", "sides", "mass", "load", "strength", "fracture", "remarks"), per_page=1)
    read(site, printed([Report("LAB/25/1", rows)], style))
    a.refresh_from_db()
    assert (a.strength, a.load, a.sides) == (Decimal("79.2"), 796, "100.3 x 100.2 x 100.0")
    assert (a.fracture, a.remarks, a.report_number, a.tested_on) == (
        "satisfactory",
        "Edge chipped",
        "LAB/25/1",
        a.due_on,
    )
    assert standing(site) == ["certified"] * 2
    line, client = b.certificate_lines.get(), site.client(site.viewer)
    assert (line.page, str(line.certificate), line.accreditation) == (2, "LAB/25/1", "999")
    assert line.laboratory == "Made-up Testing Laboratory Ltd"
    assert line.get_absolute_url() in client.get(b.get_absolute_url()).content.decode()
    picture = site.url("lab-certificate-picture", line.certificate)
    assert [client.get(f"{picture}?page={page}").status_code for page in (2, 3, "x")] == [200, 404, 404]
    assert not list(problems())


def test_a_typed_load_is_taken_over_the_measured_face(site):
    sample = site.sample()
    a, b = site.cubes(sample)
    form = {"load": "796", "tested_on": a.due_on, "sides": "100.3×100.2", "confirmed": "79.200000 796 None"}
    site.client(site.technician).post(a.get_absolute_url(), form)
    record_result(site.technician, b, tested_on=b.due_on, load=Decimal(796))
    change_sample(site.engineer, sample, "From the ticket", ticket="T1")
    assert [(float(cube.strength), cube.sides) for cube in site.cubes(sample)] == [(79.2, "100.3 x 100.2"), (79.6, "")]
    with pytest.raises(Refusal, match="within 3 mm of 100"):
        correct_result(site.technician, b, "", sides="150 x 150")


def test_a_swap_that_waits_from_before_cubes_had_sides_can_be_approved(site):
    low, sound = site.cubes(site.sample(36, 37))[0], site.cubes(site.sample(41, 42))[0]
    waiting = swap_results(site.technician, low, sound, "Mixed up")

    def as_released(cube):
        return fingerprint_of({name: value for name, value in cube.snapshot().items() if name != "sides"})

    values = {name: value for name, value in waiting.values.items() if name != "sides"}
    site.project.amendments.update(subject_seen=as_released(low), values=values | {"other_seen": as_released(sound)})
    approve(site.qa, site.project.amendments.get())
    assert (results()["S1"][0], results()["S2"][0]) == (39, 39)


def test_a_typed_result_is_certified_or_raised(site):
    a, b = cubes = site.cubes(site.sample(50, 51))
    assert standing(site) == ["none"] * 2
    data = certificate_of(cubes, strengths=[50, 41])
    done = read(site, data)
    assert (done.certified, done.conflicts_left, standing(site)) == (1, 1, ["certified", "differs"])
    assert Cube.objects.get(pk=a.pk).report_number == "LAB/25/1"
    with pytest.raises(Refusal, match="Give a reason"):
        read(site, data, correct={f"cube-{b.pk}"})
    read(site, data, correct={f"cube-{b.pk}"}, reason="Mistyped")
    assert (standing(site), site.project.lab_certificates.count()) == (["certified"] * 2, 1)
    assert not plan_of(site, data).changes_anything
    correct_result(site.technician, a, "By hand", strength=Decimal(49))
    assert standing(site) == ["differs", "certified"]


def test_another_day_of_testing_is_a_conflict(site):
    a, _b = site.cubes(site.sample(50, 51))
    [conflict] = plan_of(site, printed([Report("R1", [crushed(a, age=31)])])).conflicts
    assert (conflict.recorded, conflict.in_file) == ("S1A: 50.0, tested 03 Feb 2025", "50.0, tested 06 Feb 2025")


@pytest.mark.parametrize("together", [False, True])
def test_an_amended_report_that_ends_a_failure_waits_for_approval(site, together):
    cubes = site.cubes(site.sample())
    first, second = certificate_of(cubes, strengths=[35, 36]), certificate_of(cubes, "LAB/25/1A", [35, 42], **AMENDED)
    if not together:
        read(site, first)
    client = site.client(site.technician)
    files = [SimpleUploadedFile(f"{n}.pdf", data) for n, data in enumerate([second, first][: 1 + together])]
    preview = client.post(site.url("imports"), {"file": files}, follow=True).context
    answer = {"seen": preview["plan"].fingerprint, "correct": list(preview["ticked"])}
    client.post(site.url("import-confirm", preview["import"]), answer)
    assert (results()["S1"], standing(site)) == ((35.5, "fail"), ["certified", "differs"])
    waiting = site.project.amendments.get()
    assert waiting.reason == "Amended report LAB/25/1A"
    approve(site.qa, waiting)
    assert (results()["S1"][0], standing(site)) == (38.5, ["certified"] * 2)
    assert sorted(map(str, site.project.lab_certificates.all())) == ["LAB/25/1", "LAB/25/1A"]
    read(site, first)  # The old report, sent again, does not outrank its amendment.
    assert standing(site) == ["certified"] * 2
    assert not list(problems())


def test_withdrawal_takes_the_results_the_links_and_the_report(site):
    cubes = site.cubes(site.sample(50))
    withdraw_import(site.technician, read(site, certificate_of(cubes, strengths=[50, 51])), "Another site's")
    assert standing(site) == ["none"]
    assert Cube.objects.get(pk=cubes[1].pk).sides == ""
    assert site.project.lab_certificates.get().withdrawn


def test_a_register_among_certificates_is_refused_by_name(site):
    files = [
        SimpleUploadedFile("a.pdf", certificate_of(site.cubes(site.sample(50, 51)))),
        SimpleUploadedFile("b.csv", b"a,b"),
    ]
    page = site.client(site.technician).post(site.url("imports"), {"file": files})
    assert "b.csv is not a PDF or a photo" in page.content.decode()
    assert not RegisterImport.objects.exists()


def test_the_command_reads_a_pdf(site, tmp_path, capsys):
    (tmp_path / "r.pdf").write_bytes(certificate_of(site.cubes(site.sample(50)), strengths=[50, 51]))
    call_command("import_cubes", tmp_path / "r.pdf", "--project", "T1", "--json")
    counts = json.loads(capsys.readouterr().out)
    assert (counts["new_results"], counts["certified"], results()["S1"][0]) == (1, 1, 50.5)


@pytest.mark.parametrize("number", ["S1", "20250106-60D-1"])
def test_a_known_mark_needs_no_grade_or_date(site, number):
    site.sample(number=number, mix=site.add_mix("60D", 60))
    done = take(site, f"Cube mark,Strength (MPa)\n{number}A,70\n{number}B,71\n")
    assert (done.new_samples, results()[number][0]) == (0, 70.5)


@pytest.mark.parametrize(("grade", "days"), [(45, 0), (60, 1), (45, 1)])
@pytest.mark.parametrize("recorded", [(), (66, 67)])
def test_a_known_mark_with_another_grade_or_date_is_a_conflict(site, grade, days, recorded):
    sample = site.sample(*recorded, number="T1/0042/", mix=site.add_mix("60D", 60))
    cast = sample.cast_on + timedelta(days=days)
    rows = "".join(f"T1/0042/{letter},{cast},{grade},70\n" for letter in "AB")
    plan = plan_of(site, "Cube mark,Date cast,Grade,Strength (MPa)\n" + rows)
    assert (plan.new, plan.fills, [conflict.sample for conflict in plan.conflicts]) == ([], [], [sample])
