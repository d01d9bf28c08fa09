from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cubes import hooks
from cubes.actions import cases
from cubes.actions.mixes import change_settings, start_under_c2
from cubes.advice.comparison import compare
from cubes.cases import reminders
from qcsite.core import clock
from tests.cubes.cases.steps import PDF, close, correct, imported, low_result, pours_of, seconded, the_case, told
from tests.site import FIRST_DAY, Site

HOSTILE = "<script>$x_$</script>"


@pytest.fixture
def suspect(site):
    return cases.report_suspect(site.viewer, site.project, "Cracks", [site.pour()])


def test_a_case_shows_its_working_and_every_pour(site):
    site.sample(46, 46, number="$x_$", volume=Decimal("12.5"))
    site.pour(location=HOSTILE, volume=Decimal(30))
    site.results(46, 46, 46)
    client, case = site.client(site.viewer), the_case(site)
    for name in ("case", "case-report"):
        page = client.get(site.url(name, case)).text
        assert "is 46.0, under 47 (C40 + 7, C1, Table 10.2)" in page
        assert "Pours: 5. Volume: 42.5 m³." in page
        assert "No sample" in page
        assert "&lt;script&gt;" in page
        assert HOSTILE not in page
    assert "Registered structural engineer" in page
    assert "$x_$" in client.get(site.url("case-chart", case)).text


def test_it_warns_of_formwork_that_is_struck_or_about_to_be(site, suspect, monkeypatch):
    (pour,) = pours_of(suspect)
    stages = [
        hooks.Striking(pour.pk, "Soffit", "/a", ready=True, struck_at=clock.now()),
        hooks.Striking(pour.pk, "Props", "/b", ready=True),
        hooks.Striking(pour.pk, "Cantilever", "/c", ready=False),
        hooks.Striking(site.pour().pk, "Elsewhere", "/d", ready=True),
    ]
    monkeypatch.setattr(hooks, "striking_sources", [lambda *_: stages])
    page = site.client(site.viewer).get(suspect.get_absolute_url()).text
    assert [stage.element in page for stage in stages] == [True, True, False, False]


def test_a_superseded_report_shows_what_was_signed(site):
    case, sample = low_result(site)
    closure = close(site, case)
    correct(site, sample, 36)
    client = site.client(site.viewer)
    old, new = client.get(site.url("case-closure", case, closure)).text, client.get(site.url("case-report", case)).text
    assert ["Superseded" in old, "is 37.0" in old, "is 36.0" in old] == [True, True, False]
    assert ["Not closed" in new, "is 36.0" in new] == [True, True]


def test_a_viewer_reports_suspect_concrete_but_only_the_projects_own(site):
    pour, client = site.pour(), site.client(site.viewer)
    refused = client.post(site.url("case-add"), {"description": "Honeycombing", "pours": [Site("T2").pour().pk]})
    assert "Honeycombing" in refused.text
    assert not site.project.cases.exists()
    client.post(site.url("pour-suspect", pour), {"description": "Honeycombing", "pours": [pour.pk]})
    case = the_case(site, "suspect")
    assert (case.opened_by, pours_of(case)) == (site.viewer, [pour])
    assert str(case) in client.get(pour.get_absolute_url()).text


def test_an_attachment_goes_only_to_the_projects_people_and_never_as_a_page(site, suspect):
    client = site.client(site.viewer)
    client.post(site.url("case-comment", suspect), {"file": SimpleUploadedFile("report.html", PDF, "text/html")})
    url = site.url("case-file", suspect, suspect.notes.get())
    got = client.get(url)
    assert got.getvalue() == PDF
    assert got["Content-Type"] == "application/pdf"
    assert got["Content-Disposition"] == 'attachment; filename="report.html.pdf"'
    assert "sandbox" in got["Content-Security-Policy"]
    assert site.client(site.outsider).get(url).status_code == 404


@pytest.mark.parametrize("content", [b"<svg onload='x()'/>", b"<html>%PDF-", b"MZ\x90"])
def test_anything_else_is_refused_with_the_comment_kept(site, suspect, content):
    sent = {"text": "See photo", "file": SimpleUploadedFile("photo.jpg", content, "image/jpeg")}
    page = site.client(site.viewer).post(site.url("case-comment", suspect), sent).text
    assert "is not a PDF or a photo" in page
    assert "See photo" in page
    assert not suspect.notes.exists()


@pytest.mark.parametrize(
    ("typed", "kept"),
    [("41.5 39\n44", "41.5 39.0 44.0"), ("41.5, 39;44,", "41.5 39.0 44.0"), ("41,5 39", None), ("41 nan", None)],
)
def test_core_strengths_as_typed(site, suspect, typed, kept):
    sent = {"location": "C3", "tested_on": clock.today(), "strengths": typed}
    site.client(site.technician).post(site.url("case-cores", suspect, pours_of(suspect)[0]), sent)
    assert suspect.core_sets.values_list("strengths", flat=True).first() == kept


def test_every_form_opens_and_the_list_filters(site):
    case, sample = low_result(site)
    client = site.client(site.qa)
    for name in ("assign", "comment", "pours", "conclude", "reopen"):
        assert client.get(site.url(f"case-{name}", case)).status_code == 200
    assert client.get(site.url("case-resume", case)).status_code == 404
    assert "No fault" not in client.get(site.url("case-decide", case, sample.pour)).text
    queries = ("status=unclosed", "kind=low", "status=closed", "status=overdue", "owner=x")
    assert ["NC-1" in client.get(f"{site.url('cases')}?{query}").text for query in queries] == [1, 1, 0, 0, 0]


def test_pages_take_no_more_queries_with_more_cases_and_pours(site):
    client = site.client(site.qa)

    def queries():
        counts = []
        case = site.project.cases.filter(kind="mean").latest("number")
        for url in (site.url("cases"), case.get_absolute_url(), site.url("compare"), "/inbox/"):
            with CaptureQueriesContext(connection) as made:
                assert client.get(url).status_code == 200
            counts.append(len(made))
        return counts

    imported(site, [46] * 4 + [60] * 4)
    few = queries()
    imported(site, [46] * 20 + [37, (66, 55)], first=8)
    assert queries() == few


def test_trends_show_on_the_series_page(site):
    imported(site, [59, 61] * 10 + [49, 51] * 5)
    client, series = site.client(site.viewer), site.series()
    page = client.get(series.get_absolute_url()).text
    assert "The mean fell from 60.0 to 50.0 at about R21, cast on 26 Jan 2025." in page
    # The next result must reach 188 − 151 = 37, four SDs of 4.9 under the mean of 56.7.
    assert "next group fails</dt><dd>&lt; 1%" in page
    for name, text in (("cusum", "Mean fell"), ("histogram", "Grade"), ("pairs", "Disregarded")):
        assert text in client.get(site.url(f"{name}-chart", series)).text


def test_suppliers_are_compared_by_margin_with_the_sd_pooled_within_mixes(site):
    imported(site, [50, 52, 54], mix=site.add_mix("A40", 40, supplier_name="A", plant="North"))
    imported(site, [76, 80, 84, (99, 70)], 3, mix=site.add_mix("A60", 60, supplier_name="A", plant="South"))
    imported(site, [30], 7, mix=site.add_mix("B40", 40, supplier_name="B"))
    found = compare(site.project)
    a, b = found.suppliers
    assert (a.results, a.failed, a.wide_pairs, b.failed, b.sd, len(found.plants)) == (6, 0, 1, 1, None, 3)
    assert (a.margin, a.sd) == pytest.approx((16, 10**0.5))  # Variances of 4 and 16.
    assert compare(site.project, last=FIRST_DAY).suppliers[0].margin == pytest.approx(10)
    assert "A60 (C60)" in site.client(site.viewer).get(site.url("compare-chart")).text


def test_overdue_cubes_and_cases_are_told_once(site):
    today, technician = clock.today(), site.technician
    sample = site.sample(on=today - timedelta(days=28))
    case = cases.report_suspect(site.qa, site.project, "Cracks", [sample.pour])
    for days, cubes, cases_told in ((0, 0, 0), (1, 1, 0), (14, 1, 0), (15, 1, 1), (16, 1, 1)):
        with clock.held_at(clock.now() + timedelta(days=days)):
            reminders.remind()
        assert len(told(technician)) == cubes
        assert sum(text.startswith(f"Case {case} was due") for text in told(site.qa)) == cases_told
    assert told(technician)[0].startswith("Cubes or their reports are overdue: 2,")


def test_assigning_tells_the_owner_and_a_stale_form_is_refused(site, suspect):
    client, url, due_on = site.client(site.qa), site.url("case-assign", suspect), clock.today()
    seen = client.get(url).context["form"]["seen"].value()
    client.post(url, {"owner": site.engineer.pk, "due_on": due_on, "seen": seen})
    assert told(site.engineer)[-1].startswith("NC-1 is assigned to Engineer")
    assert "after you opened it" in client.post(url, {"owner": site.qa.pk, "due_on": due_on, "seen": seen}).text
    assert the_case(site).owner == site.engineer


def test_a_stops_page_shows_its_figures_and_takes_a_resumption(site):
    imported(site, [45, 65] * 20)
    client, case = site.client(site.qa), the_case(site)
    client.post(site.url("case-start", case))
    assert "(vi) holds: the latest 40 have a mean of 55.0" in client.get(case.get_absolute_url()).text
    page = client.post(site.url("case-resume", case), {"kind": "temporary"}, follow=True).text
    assert "40D is stopped, with a temporary resumption" in page
    page = client.post(
        site.url("case-resume", case), {"kind": "remedied", "explanation": "New scale"}, follow=True
    ).text
    assert ["Not in effect yet" in page, "40D is stopped" in page] == [True, True]
    seconded(site)
    assert "is stopped" not in client.get(case.get_absolute_url()).text
    assert "New scale" in client.get(site.url("case-report", case)).text
    assert "This case" in client.get(site.url("case-chart", case)).text


def test_a_long_case_is_decided_pour_by_pour_with_the_last_decision_filled_in(site):
    imported(site, [70, 70, 37, 70, 70, 36, 70, 70, 35])
    case, client = the_case(site), site.client(site.qa)
    first, second, third = pours_of(case)
    typed = {"outcome": "assessment", "grounds": "RSE's letter 12", "next": ""}
    page = client.post(site.url("case-decide", case, first), typed, follow=True)
    assert page.redirect_chain[-1][0] == site.url("case-decide", case, second) + "?next"
    assert page.context["form"].initial == {"outcome": "assessment", "grounds": "RSE's letter 12"}
    assert "Result of R6 is 36.0" in page.text
    assert case.decisions.count() == 1
    assert not client.get(site.url("case-decide", case, second)).context["form"].initial
    client.post(site.url("case-decide", case, second), typed)
    assert client.post(site.url("case-decide", case, third), typed).url == case.get_absolute_url() + "#pours"


def test_a_pooled_series_lists_its_mixes_cases_and_a_cause_that_a_setting_removes_is_announced(site):
    other, client = site.second_qa, site.client(site.qa)
    imported(site, [46] * 4)
    change_settings(site.qa, site.project, "As the contract asks", series_by="grade")
    pooled = site.project.series.get(mix=None)
    assert "NC-1" in client.get(pooled.get_absolute_url()).text
    assert "NC-1" in client.get(site.url("cases"), {"series": pooled.pk}).text
    start_under_c2(site.qa, pooled, Decimal(4), "The same plant, last year")
    seconded(site)
    assert "Case NC-1. A correction, a later result or a change of setting has removed the cause." in told(other)


def test_a_decision_made_meanwhile_is_shown_before_it_is_replaced(site):
    imported(site, [70, 70, 37])
    case, client = the_case(site), site.client(site.qa)
    url = site.url("case-decide", case, *pours_of(case))
    site.client(site.second_qa).post(url, {"outcome": "removed", "grounds": "Broken out"})
    page = client.post(url, {"outcome": "assessment", "grounds": "Letter 12"})
    assert "Second Qa has decided this pour meanwhile" in page.text
    assert case.decisions.get().outcome == "removed"
    for _twice in range(2):
        assert client.post(url, page.context["form"].data.dict()).status_code == 302
    assert case.decisions.get().outcome == "assessment"
