from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils.html import strip_tags

from cubes.actions import results
from cubes.models.lab import Amendment
from qcsite.core.refusal import Refusal
from qcsite.core.verifying import problems
from tests.site import FIRST_DAY


def words(response):
    return " ".join(strip_tags(response.text).split())


@pytest.fixture
def post(site):
    def send(name, record, by=None, **typed):
        return site.client(by or site.technician).post(site.url(name, record), typed, follow=True)

    return send


def test_saving_shows_the_verdict_its_working_and_both_times(site, day_28, post):
    cube = site.cubes(site.sample(37))[1]
    typed = {"strength": "36", "tested_on": day_28, "tested_time": "09:30", "remarks": "<b>wet</b>"}
    asked = post("cube", cube, **typed)
    assert "Is this right?" in asked.text
    assert 'value="36"' in asked.text
    saved = post("cube", cube, confirmed=asked.context["doubt"].answer, **typed)
    assert "Cube S1B Fail" in words(saved)
    assert "Result of S1 is 36.5, under 38 (C40 − 2, Table 10.2)." in words(saved)
    assert "Tested, as stated03 Feb 2025 09:30 Entered, server time03 Feb 2025 15:00" in words(saved)
    assert "<b>wet" not in saved.text


def test_a_stale_form_keeps_what_was_typed_and_shows_the_other_value(site, day_28, post):
    cube = site.cubes(site.sample(52))[0]
    page = post("cube", cube, by=site.engineer, strength="53.5", tested_on=day_28)
    assert "Technician entered 52.0 MPa" in page.text
    assert 'value="53.5"' in page.text

    seen = site.client(site.engineer).get(site.url("cube-correct", cube)).context["form"]["seen"].value()
    results.correct_result(site.technician, cube, "Misread", strength=Decimal("52.5"))
    page = post("cube-correct", cube, by=site.engineer, strength="54", tested_on=day_28, reason="Typo", seen=seen)
    assert "strength (MPa): 52.5" in page.text


def test_a_correction_waits_is_approved_and_shows_from_and_to(site, day_28, post):
    cube = site.cubes(site.sample(37, 37))[0]
    page = post("cube-correct", cube, load="410", tested_on=day_28, reason="Misread the dial")
    assert "Not in effect yet" in page.text
    assert "Strength (MPa): from 37 to 41" in words(page)
    waiting = Amendment.objects.get()
    for url in (site.url("home"), site.url("amendments"), cube.get_absolute_url(), cube.sample.get_absolute_url()):
        assert waiting.get_absolute_url() in site.client(site.viewer).get(url).text
    for person, status in ((site.technician, 403), (site.viewer, 403), (site.outsider, 404), (site.qa, 200)):
        assert post("amendment", waiting, by=person, decision="approve").status_code == status
    history = words(site.client(site.viewer).get(cube.get_absolute_url()))
    assert "Strength (MPa): from 37 to 41Load (kN): 410 Reason: Misread the dial Approved by Qa" in history
    assert not list(problems())


def test_a_slip_in_a_correction_is_asked_about(site, day_28, post):
    cube = site.cubes(site.sample(52, 53))[0]
    typed = {"load": "52.5", "tested_on": day_28, "reason": "Misread"}
    asked = post("cube-correct", cube, **typed)
    assert "a strength may have been typed as the load" in asked.text
    saved = post("cube-correct", cube, confirmed=asked.context["form"]["confirmed"].value(), **typed)
    assert "from 52 to 5.3" in words(saved)


def test_a_lone_qa_manager_is_told_how_to_get_approval(site):
    waiting = results.void_result(site.qa, site.cubes(site.sample(37, 37))[0], "Platen cracked")
    client = site.client(site.qa)
    assert "An administrator can add one under People" in client.get(waiting.get_absolute_url()).text
    assert f"approves it. ({site.second_qa})" in client.get(waiting.get_absolute_url()).text


def test_swapping_moves_each_result_to_the_other_cube(site, post):
    tested = site.cubes(site.sample(52))[0]
    awaited = site.cubes(site.sample(on=FIRST_DAY))[0]
    assert "No cube has the mark S9A" in post("cube-swap", tested, other="S9A", reason="Mixed up").text
    assert "Status: from Tested to Awaited" in words(post("cube-swap", tested, other="s2a", reason="Mixed up"))
    awaited.refresh_from_db()
    assert (awaited.strength, awaited.entered_by, awaited.sample.pair_mpa) == (52, site.technician, [52])
    later = site.cubes(site.sample(on=FIRST_DAY + timedelta(days=40)))[0]
    with pytest.raises(Refusal, match="before it is cast"):
        results.swap_results(site.technician, awaited, later, "Mixed up")


@pytest.mark.parametrize(
    ("name", "typed", "shown"),
    [
        ("cube-void", {}, "Status: from Tested to Voided"),
        ("cube-lose", {"status": "damaged"}, "Status: from Tested to Damaged"),
        ("cube-await", {}, "Strength (MPa): from 52 to –"),
        ("cube-mark", {"mark": "K7"}, "Mark: from S1A to K7"),
    ],
)
def test_each_mistake_needs_a_reason_and_goes_into_the_history(site, post, name, typed, shown):
    cube = site.cubes(site.sample(52, 53))[0]
    assert post(name, cube, **typed).context["form"].errors.keys() == {"reason"}
    assert post(name, cube, by=site.viewer, reason="Dropped", **typed).status_code == 403
    assert shown in words(post(name, cube, reason="Dropped", **typed))


def test_a_compliance_cube_cannot_be_withdrawn_alone(site, post):
    assert "Only an extra cube" in post("cube-withdraw", site.cubes(site.sample())[0], reason="Never made").text
