import random
from decimal import Decimal
from urllib.parse import urlencode

import pytest

from cubes.actions.cases import report_suspect
from cubes.forms.clauses import CLAUSES
from cubes.models.cases import Case
from qcsite.core.refusal import Refusal
from qcsite.core.words import say
from tests.cubes.cases.steps import seconded

LINING = {"work": 1, "specified": 30, "assessed": 20, "thickness": 300, "axial": 2000, "moment": 40}
CONFIRMED = {f"save-condition{number}": "on" for number in range(5)}
COUPLER = {"mark": "CP1", "tested_on": "2025-01-06", "product": "Type X", "grade": "500B", "length": 200}
COUPLER |= {"elongation": "0.16", "tensile_strength": 600}


@pytest.fixture
def case(site):
    return report_suspect(site.engineer, site.project, "Honeycombing", [site.pour()])


def test_a_member_is_worked_at_both_strengths_side_by_side(site):
    viewer = site.client(site.viewer)
    page = viewer.get(site.url("check", "lining"), LINING)
    assert [working.verdict for working in page.context["workings"]] == ["pass", "fail"]
    for text in ("0.32 × 300 × 30 = 2880", "0.32 × 300 × 20 = 1920", "0.69", "1.04", "not a design", "good rock"):
        assert text in page.text
    assert "The load" in viewer.get(site.url("lining-chart"), LINING).text


def test_a_refusal_stands_beside_the_strength_that_caused_it(site):
    page = site.client(site.viewer).get(site.url("check", "lining"), LINING | {"assessed": 101})
    assert "up to 100 MPa" in page.context["form"].errors["assessed"][0]


def test_a_case_suggests_its_strengths_and_keeps_the_confirmed_working(site, case):
    engineer, address = site.client(site.engineer), site.url("check", "lining")
    assert (
        f"{address}?case={case.pk}&amp;fcu=31.29" in engineer.get(f"{site.url('checks')}?case={case.pk}&fcu=31.29").text
    )
    form = engineer.get(address, {"case": case.pk, "fcu": "31.29"}).context["form"]
    assert form.initial == {"specified": 40, "assessed": Decimal("31.2")}

    address, saving = f"{address}?{urlencode(LINING)}", {"save-case": case.pk, "save-member": "Crown"}
    assert site.client(site.technician).post(address, saving | CONFIRMED).status_code == 403
    assert "only if this holds" in engineer.post(address, saving).text
    page = engineer.post(address, saving | CONFIRMED, follow=True)
    for text in ("Crown", "Thickness h (mm): 300", "1920 kN/m provided, ≥ 2000 kN/m required", "Confirmed: It is in"):
        assert text in page.text


@pytest.mark.parametrize("slug", CLAUSES)
def test_whatever_the_form_takes_is_worked_or_refused(slug):
    chance, clause, worked = random.Random(slug), CLAUSES[slug], 0
    for _ in range(600):
        numbers = ["0.01", "0.01", "9", "30", "45", "90", "1800", "99999999.99"]
        typed = {given.name: chance.choice(list(given.choices or numbers)) for given in clause.inputs}
        form = clause.form(typed, {})
        assert form.is_valid()
        try:
            lines = clause.evidence(form.cleaned_data)
        except Refusal as refusal:
            assert refusal.field in form.fields  # noqa: PT017
        else:
            worked += all(say(line) for _tone, line in lines)
    assert worked


def test_the_batching_card(site):
    viewer, typed = site.client(site.viewer), {"use": "blinding", "strength": 15, "bag": 45, "bags": 3}
    page = viewer.get(site.url("batching"), typed)
    assert all(f">{weight}<" in page.text for weight in (135, 360, 495, 87.75))
    assert "stops at 20 MPa" in viewer.get(site.url("batching"), typed | {"strength": 25}).text
    assert viewer.get(site.url("batching"), typed | {"use": "other"}).context["card"] is None


def test_a_failed_coupler_opens_a_case_that_outlasts_its_voiding(site):
    technician = site.client(site.technician)
    test = technician.post(site.url("coupler-add"), COUPLER, follow=True).context["test"]
    assert "0.16 mm provided, ≤ 0.15 mm required" in say(test.case.summary)
    assert "already in the register" in technician.post(site.url("coupler-add"), COUPLER).text
    assert technician.post(site.url("coupler-void", test), {"reason": "Mistyped"}).status_code == 403
    site.client(site.qa).post(site.url("coupler-void", test), {"reason": "Mistyped"})
    assert not Case.objects.get().cause_gone
    seconded(site)
    assert Case.objects.unclosed().get().cause_gone


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"elongation": "0.15"}, "Acceptable subject to crack-width control</span>"),
        ({"elongation": "0.1", "length": 401}, "outside Figure 3.9a"),
    ],
)
def test_the_register_says_how_an_accepted_coupler_stands(site, changes, said):
    technician = site.client(site.technician)
    technician.post(site.url("coupler-add"), COUPLER | changes)
    assert said in technician.get(site.url("couplers"), {"search": "type x"}).text
    assert not Case.objects.exists()
