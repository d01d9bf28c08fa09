"""What the closer is shown, closing with an approval, and the report."""

import re
from decimal import Decimal

import pytest

from cubes.actions import amendments, case_decisions, cases, couplers
from cubes.actions.case_corrections import approve_and_close
from cubes.actions.pour_changes import change_pour
from cubes.actions.results import correct_result
from cubes.amendments.offers import offer_to
from cubes.cases import panels
from cubes.cases.changes import changes_in
from cubes.models.cases import Closure
from qcsite.core.refusal import Refusal
from qcsite.core.verifying import problems
from qcsite.core.words import verbatim
from tests.core import pdfs
from tests.cubes.cases.steps import close, core, correct, decide, low_result, status, the_case


def fields(page):
    """What a browser would post from the page with every box ticked."""
    return dict(re.findall(r'name="(read|seen|cases_seen)"[^>]*? value="([^"]*)"', page.text))


def slip(site, by=None):
    """54 was typed as 34, which disregards the pair."""
    cube = site.cubes(site.sample(55, 34))[1]
    return correct_result(by or site.technician, cube, "Typing slip", strength=Decimal(54)), the_case(site)


def test_the_closer_ticks_the_changes_and_the_closure_keeps_them(site):
    case, sample = low_result(site)
    correct(site, sample, 36)
    client, url = site.client(site.qa), site.url("case-close", decide(site, case))
    page = client.get(case.get_absolute_url())
    assert "Strength (MPa): 37 → 36" in page.text
    assert "tick that you have" in client.post(url, {"seen": fields(page)["seen"]}, follow=True).text

    neighbour = site.cubes(site.project.samples.get(number="S2"))[0]
    correct_result(site.technician, neighbour, "Reread", strength=Decimal(61))
    assert "another change since" in client.post(url, fields(page), follow=True).text
    client.post(url, fields(client.get(case.get_absolute_url())))
    assert status(case) == "closed"

    correct_result(site.technician, neighbour, "After closing", strength=Decimal(62))
    printed = pdfs.text(client.get(site.url("case-report-pdf", case)).getvalue())
    for text in (printed, client.get(site.url("case-report", case)).text, client.get(case.get_absolute_url()).text):
        assert ["37 → 36" in text, "confirmed having read" in text, "After closing" in text] == [True, True, False]


def test_with_no_changes_there_is_no_tick(site, day_28):
    figures = {"length": Decimal(95), "elongation": Decimal("0.2"), "tensile_strength": Decimal(600)}
    test = couplers.record_coupler_test(site.technician, site.project, mark="C1", tested_on=day_28, **figures)
    case, client = decide(site, the_case(site)), site.client(site.qa)
    shown = fields(client.get(case.get_absolute_url()))
    client.post(site.url("case-close", case), shown)
    assert (list(shown), status(case)) == (["seen"], "closed")

    couplers.void_coupler_test(site.second_qa, test, "Another site's")
    approve_and_close(site.qa, site.project.amendments.get())
    assert [line["reason"] for line in case.closures.last().evidence["changes"]["lines"]] == ["Another site's"]


def test_a_typing_slip_is_approved_and_its_case_closed_in_one_step(site):
    waiting, case = slip(site)
    client, url = site.client(site.qa), waiting.get_absolute_url()
    page = client.get(url)
    assert "Approve, and close NC-1" in page.text
    unticked = client.post(url, fields(page) | {"decision": "close", "read": ""})
    assert ("tick that you have" in unticked.text, status(case)) == (True, "open")
    client.post(url, fields(page) | {"decision": "close"})
    closure = Closure.objects.get()
    assert (status(case), closure.closed_by, site.project.samples.get().result_mpa) == ("closed", site.qa, 54.5)
    assert closure.evidence["conclusion"].endswith("Its reason: Typing slip")
    assert closure.evidence["changes"]["lines"][-1]["approved_by"] == "Qa"
    assert not list(problems())


def test_a_pour_that_only_the_corrected_record_named_is_cleared_with_it(site):
    pour = site.pour(specified_grade=80)
    [case] = approve_and_close(site.qa, change_pour(site.engineer, pour, "Misread the plans", specified_grade=40))
    assert (case.kind, status(case), case.decisions.get().outcome) == ("wrong_grade", "closed", "no_fault")


def test_nothing_is_approved_or_closed_on_a_case_that_has_changed_since_it_was_shown(site):
    waiting, case = slip(site)
    shown = offer_to(site.qa, waiting).fingerprint
    cases.comment(site.engineer, case, "The press really did read 34")
    with pytest.raises(Refusal, match="changed since you opened"):
        approve_and_close(site.qa, waiting, cases_seen=shown)
    core(site, case, site.project.pours.get(), 20, 21)
    with pytest.raises(Refusal, match="cannot be closed in this step"):
        approve_and_close(site.qa, waiting)
    waiting.refresh_from_db()
    assert (waiting.is_waiting, site.project.samples.get().verdict) == (True, "disregarded")
    amendments.approve(site.qa, waiting)
    assert status(case) == "open"


def test_it_is_not_offered_to_whoever_entered_the_result_or_while_a_pour_needs_a_decision(site):
    weak = site.cubes(site.sample())[0]
    site.crush(weak, 34, by=site.qa)
    waiting = correct_result(site.technician, weak, "Typing slip", strength=Decimal(54))
    assert (offer_to(site.qa, waiting), offer_to(site.second_qa, waiting).names) == (None, "NC-1")
    cases.add_pours(site.engineer, the_case(site), [site.pour()])
    assert not correct_result(site.technician, weak, "Typing slip", strength=Decimal(55)).ends_cases


def test_the_report_prints_the_whole_case_and_marks_a_set_of_one_core(site, monkeypatch):
    panel = panels.Panel(verbatim("Loads"), [verbatim("Check the order")], [verbatim("Ticket")], [["T-77"]])
    monkeypatch.setattr(panels, "sources", [lambda case: [panel]])
    sample = site.sample(37, 37, location="三樓 #[slab]$x$")
    case, client = the_case(site), site.client(site.viewer)
    core(site, case, sample.pour, 41)
    case_decisions.decide_pour(site.qa, case, sample.pour, "cores")
    draft = pdfs.pages(client.get(site.url("case-report-pdf", case)).getvalue())
    assert all("NOT CLOSED" in page and "NC-1" in page for page in draft)

    cases.conclude(site.qa, case, "The cubes were badly made. " * 150 + "That is all.")
    closure = cases.close(site.qa, case)
    printed = pdfs.text(client.get(site.url("case-report-pdf", case)).getvalue())
    said = ("is 37.0, under 38", "#[slab]$x$", "三樓", "Accepted on cores One core only", "T-77", "That is all.")
    assert [words for words in said if words not in printed] == []
    assert "NOT CLOSED" not in printed
    for url in (case.get_absolute_url(), site.url("case-report", case), sample.pour.get_absolute_url()):
        assert "One core only" in client.get(url).text

    cases.reopen(site.qa, case, "Another look")
    assert "SUPERSEDED" in pdfs.text(client.get(site.url("case-closure-pdf", case, closure)).getvalue())


def test_a_closure_from_before_the_list_was_kept_still_prints(site):
    case, _sample = low_result(site)
    closure = close(site, case)
    old = {name: value for name, value in closure.evidence.items() if name not in ("changes", "panels")}
    Closure.objects.update(evidence=old)
    assert changes_in(case)
    printed = pdfs.text(site.client(site.viewer).get(site.url("case-report-pdf", case)).getvalue())
    assert ["Poor compaction" in printed, "Changes to the records" in printed] == [True, False]


def test_a_failure_is_copied_as_a_short_text_with_its_link(site):
    site.sample(37, 37)
    page = site.client(site.viewer).get(the_case(site).get_absolute_url()).text
    assert re.search(r"<textarea[^>]*readonly[^>]*>(.*?)</textarea>", page, re.S)[1].splitlines() == [
        "T1 · NC-1 · Low result · 40D (Open)",
        "Result of S1 is 37.0, under 38 (C40 − 2, Table 10.2).",
        "- 3/F slab, 06 Jan 2025",
        f"http://testserver{the_case(site).get_absolute_url()}",
    ]
