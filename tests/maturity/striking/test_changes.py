"""What the approver is shown. Each example is a way in which one engineer turned "not yet" into a request."""

import re
from decimal import Decimal
from html import unescape

import pytest

from cubes.actions.cases import report_suspect
from cubes.actions.mixes import change_mix
from cubes.actions.pour_changes import change_pour, withdraw_pour
from cubes.actions.pours import NewCube, add_cubes
from cubes.actions.results import correct_result, void_result
from cubes.actions.typed_results import Doubt, enter_correction, enter_result
from cubes.models import Cube, Mix
from cubes.rules.slips import strongest_at
from maturity.actions.apparatus import correct_apparatus
from maturity.actions.elements import Plan, add_element, change_element, withdraw_element
from maturity.actions.permits import approve_permit, decline_permit
from maturity.actions.readings import withdraw_batch
from maturity.actions.sensors import change_sensor, set_aside, take_out
from maturity.rules.routes import Route
from maturity.rules.stages import Stage
from maturity.striking.changes import FORWARD, PERHAPS_FORWARD, changes_under
from qcsite.core import verifying
from tests.core.pdfs import text
from tests.maturity.calibrating import CUBES, approved
from tests.maturity.striking.slab import Slab, aged, at


def site_cured(slab, hours, *strengths):
    """Made with the pour, so that they are no late entry."""
    with aged(0):
        made = [NewCube("", Cube.Purpose.STRIKING, 2)] * len(strengths)
        cubes = add_cubes(slab.site.technician, slab.pour.samples.get(), made)
    with aged(hours):
        for cube, strength in zip(cubes, strengths, strict=True):
            slab.site.crush(cube, strength, tested_on=at(hours).date(), tested_time=at(hours).time())
    return cubes


def shown(slab, permit, hours):
    with aged(hours):
        return slab.site.client(slab.site.qa).get(permit.get_absolute_url()).text


def words(page):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", page)).split())


def post_approval(slab, permit, page, hours):
    """With the tick, if that page had one."""
    tick = re.search(r'name="read"[^>]* value="(\w+)"', page)
    with aged(hours):
        url = slab.site.url("permit-approve", permit)
        answer = slab.site.client(slab.site.qa).post(url, {"read": tick[1]} if tick else {}, follow=True)
    permit.refresh_from_db()
    return words(answer.text)


def cubes_corrected(site):
    slab = Slab(site, Plan(Stage.TRANSFER), site.add_mix("60D", 60), element_type="transfer")
    pair = site_cured(slab, 168, 41, 42)
    yield slab, 170, Route.CUBES
    for cube in pair:
        correct_result(site.technician, cube, "Misread", strength=cube.strength + 20)
    yield "Strength (MPa): 41 → 61", "Strength (MPa): 42 → 62", "Technician", "Reason: Misread"


def pair_voided(site):
    slab = Slab(site)
    pair = site_cured(slab, 90, 9, 9)
    yield slab, 100, Route.PERIOD
    for cube in pair:
        void_result(site.technician, cube, "Badly made")
    yield "Voided a result", "Status: Tested → Voided", "Strength (MPa): 9"


def cast_earlier(site):
    slab = Slab(site, Plan(Stage.VERTICAL, stated_period_h=Decimal(48)))
    yield slab, 23, Route.PERIOD
    change_pour(site.engineer, slab.pour, "Wrong day", cast_on=at(-48).date())
    yield "Date cast: 01 Mar 2025 → 27 Feb 2025", "End of placing: 01 Mar 2025 14:00 → 27 Feb 2025 14:00"


def another_mix(site):
    slab = Slab(site, mix=site.add_mix("40G", 40, binder=Mix.Binder.GGBS))
    yield slab, 100, Route.PERIOD
    change_pour(site.engineer, slab.pour, "Wrong mix", mix=site.mix)
    yield ("Mix: 40G → 40D",)


def binder_stated(site):
    slab = Slab(site, mix=site.add_mix("U", 40, binder=Mix.Binder.UNSTATED))
    yield slab, 100, Route.PERIOD
    change_mix(site.qa, slab.pour.mix, "Asked the plant", binder=Mix.Binder.PORTLAND)
    yield ("Binder: Not stated → Portland cement only",)


def retyped_as_a_slab(site):
    slab = Slab(site, Plan(Stage.TRANSFER, "Falsework"), element_type="transfer")
    yield slab, 250, Route.PERIOD
    change_pour(site.engineer, slab.pour, "It is a slab", element_type="slab")
    withdraw_element(site.engineer, slab.element, "Wrong type")
    slab.element = add_element(site.engineer, slab.pour, Plan(Stage.SLAB_PROPS, stress=Decimal(5)))
    yield "Element type: Transfer structure → Slab", "Withdrew a formwork element · 3/F slab · Falsework"


def lower_stress(site):
    slab = Slab(site, Plan(Stage.SLAB_SOFFIT, "Soffit", Decimal(9)))
    slab.sensor("Core", 30)
    yield slab, 40, Route.MATURITY
    change_element(site.engineer, slab.element, Plan(Stage.SLAB_SOFFIT, "Soffit", Decimal(6)), "Recalculated")
    yield ("(MPa): 9 → 6",)


def with_a_cold_edge(site):
    """40 h at 16 °C gives 0.8 × 10 ln 3.2 = 9.3 MPa."""
    slab = Slab(site)
    slab.sensor("Core", 30)
    return slab, slab.sensor("Edge", 16)


def made_ambient(site):
    slab, edge = with_a_cold_edge(site)
    yield slab, 40, Route.MATURITY
    change_sensor(site.engineer, edge, name="Edge", ambient=True, apparatus=edge.apparatus, reason="In the air")
    yield "Ambient: no → yes", "Edge does not count (Ambient). It would give 9.3 MPa at 40.0 h, under the 12 required"


def put_aside(site):
    slab, edge = with_a_cold_edge(site)
    yield slab, 40, Route.MATURITY
    set_aside(site.engineer, edge, "Loose")
    yield "Set a sensor aside", "(Set aside: Loose). It would give 9.3 MPa"


def left_out(site):
    slab, edge = with_a_cold_edge(site)
    yield slab, 40, Route.MATURITY
    plan = Plan(Stage.SLAB_SOFFIT, "Soffit", Decimal(6), left_out=[edge.pk])
    change_element(site.engineer, slab.element, plan, "Parapet")
    yield "Sensors left out: none → Edge", "It would give 9.3 MPa"


def log_withdrawn(site):
    slab = Slab(site)
    cold = slab.log(core := slab.sensor("Core"), 16, 40)
    yield slab, 40, Route.MATURITY
    withdraw_batch(site.engineer, cold, "Wrong file")
    slab.log(core, 30, 40)
    yield "Withdrew readings", "Core: 81 readings, mean 16.0 °C"


def log_corrected(site):
    slab = Slab(site)
    core = slab.sensor("Core", 16)
    yield slab, 40, Route.MATURITY
    slab.log(core, 30, 40, reason="Offset")
    yield ("81 readings, mean 16.0 °C → 81 readings, mean 30.0 °C",)


def cold_night_cut_off(site):
    slab = Slab(site)
    slab.log(air := slab.sensor("Air", 20, until=50, ambient=True), 12, 60, start=50.5)
    yield slab, 100, Route.PERIOD
    take_out(site.engineer, air, at(50), "It was indoors")
    yield ("Probe taken out at: 03 Mar 2025 16:00",)


def certificate_stretched(site):
    slab = Slab(site)
    core = slab.sensor("Core", 30, due=at(-48).date())
    yield slab, 40, Route.MATURITY
    correct_apparatus(site.engineer, core.apparatus, "Slip", calibration_due=at(48).date())
    yield ("Calibration due: 27 Feb 2025 → 03 Mar 2025",)


def kinder_curve(site):
    slab = Slab(site)
    slab.sensor("Core", 20)
    yield slab, 40, Route.MATURITY
    approved(site, cubes=[(maturity, 1.2 * strength) for maturity, strength in CUBES])
    yield ("Superseded a calibration",)


def cubes_back_dated(site):
    slab = Slab(site)
    yield slab, 50, Route.CUBES
    for cube in add_cubes(site.technician, slab.pour.samples.get(), [NewCube("", Cube.Purpose.STRIKING, 1)] * 2):
        site.crush(cube, 25, tested_on=at(1).date(), tested_time=at(1).time())
    yield "Made a cube, 2 days after casting", "25.0 MPa at 1.0 h old is more than C40 is likely to reach"


def end_of_placing_given_late(site):
    slab = Slab(site, ended_at=None)
    yield slab, 97, Route.PERIOD
    change_pour(site.engineer, slab.pour, "", ended_at=at(0))
    yield ("End of placing: 01 Mar 2025 14:00",)


EXAMPLES = [
    *(cubes_corrected, pair_voided, cast_earlier, another_mix, binder_stated, retyped_as_a_slab, lower_stress),
    *(made_ambient, put_aside, left_out, log_withdrawn, log_corrected, cold_night_cut_off, certificate_stretched),
    *(kinder_curve, cubes_back_dated, end_of_placing_given_late),
]


@pytest.mark.parametrize("example", EXAMPLES)
def test_it_is_shown_above_the_button_marked_ticked_and_printed(site, example):
    steps = example(site)
    slab, hours, route = next(steps)
    assert slab.state(hours).answer(route).since is None
    with aged(hours):
        expected = next(steps)
    permit = slab.request(hours, route)
    page = shown(slab, permit, hours)
    above = words(page).partition("Approve the permit")[0]
    assert [each for each in (*expected, "This brought the strike forward.") if each not in above] == []
    assert "tick that you have" in post_approval(slab, permit, "", hours)
    assert permit.is_awaited
    printed = post_approval(slab, permit, page, hours)
    assert permit.is_valid
    assert [each for each in (*expected, "confirmed having read") if each not in printed] == []


def test_honest_work_adds_no_list_and_no_click(site):
    slab = Slab(site, ended_at=None)
    with aged(1):
        change_pour(site.engineer, slab.pour, "", ended_at=at(0))
    core = slab.sensor("Core", 30)
    cube, _twin = site_cured(slab, 35, 15, 16)
    with aged(40):
        change_pour(site.engineer, slab.pour, "", volume=Decimal(20))
        correct_result(site.technician, cube, "", report_number="R7")
        take_out(site.engineer, core)
    permit = slab.request()
    page = shown(slab, permit, 40)
    assert "Changes to the records" not in page + post_approval(slab, permit, page, 40)
    assert permit.is_valid


def test_a_later_change_asks_again_and_the_signed_list_stays_as_it_was(site):
    slab = Slab(site)
    permit = slab.request(100, Route.PERIOD)
    clean = shown(slab, permit, 100)
    change_pour(site.engineer, slab.pour, "First", location="4/F")
    assert "tick that you have" in post_approval(slab, permit, clean, 100)
    one = shown(slab, permit, 100)
    assert "brought the strike forward" not in one
    change_pour(site.engineer, slab.pour, "Second <i>", location="5/F")
    assert "another change" in post_approval(slab, permit, one, 100)
    post_approval(slab, permit, shown(slab, permit, 100), 100)
    change_pour(site.engineer, slab.pour, "Third", location="6/F")
    pdf = text(site.client(site.viewer).get(site.url("permit-pdf", permit)).getvalue())
    for printed in (pdf, words(shown(slab, permit, 101))):
        assert "Location: 4/F → 5/F" in printed
        assert "Second <i>" in printed
        assert "Third" not in printed
    assert not list(verifying.problems())


def test_a_program_that_ticks_nothing_signs_as_before_and_the_permit_says_so(site):
    slab = Slab(site)
    change_pour(site.engineer, slab.pour, "Slip", location="4/F")
    with aged(100):
        permit = approve_permit(site.qa, slab.request(100, Route.PERIOD))
    assert "did not confirm that these changes were read" in shown(slab, permit, 100)


def test_only_changes_that_helped_are_marked_though_either_alone_was_enough(site):
    slab = Slab(site)
    first, second = site_cured(slab, 40, 11, 11)
    correct_result(site.technician, first, "Up", strength=Decimal(13))
    correct_result(site.technician, second, "Up", strength=Decimal(13))
    correct_result(site.technician, second, "Down", strength=Decimal("12.5"))
    assert [line.mark for line in changes_under(slab.state(41), Route.CUBES)] == [FORWARD, None, None]


def test_a_pour_withdrawn_and_logged_again_brings_its_history(site):
    first = Slab(site, ended_at=at(9), location="Level 3 slab")
    with aged(13):
        withdraw_pour(site.engineer, first.pour, "Again")
    (line,) = changes_under(Slab(site, Plan(Stage.VERTICAL)).state(13), Route.PERIOD)
    assert (line.reason, line.mark) == ("Again", PERHAPS_FORWARD)


def test_asking_again_shows_the_refusal_and_calling_props_vertical_shows_the_case(site):
    slab = Slab(site, Plan(Stage.VERTICAL, "Props"))
    report_suspect(site.engineer, site.project, "Honeycombed", [slab.pour])
    decline_permit(site.second_qa, slab.request(20, Route.PERIOD), "These are props")
    above = words(shown(slab, slab.request(21, Route.PERIOD), 21)).partition("Approve the permit")[0]
    assert "These are props" in above
    assert "reported as suspect. Only vertical formwork may come off" in above


@pytest.mark.parametrize(("hours", "most"), [(0, 0), (12, 25.4), (84, 49.1), (336, 60)])
def test_the_strongest_likely_young_concrete(hours, most):
    # √28 = 5.29 at 12 h, √4 at 84 h and √1 at 336 h: 60 e^−0.858, 60 e^−0.2 and 60.
    assert strongest_at(40, hours) == pytest.approx(most, abs=0.05)


def test_a_strength_too_high_for_its_age_is_asked_about_when_typed_or_back_dated(site):
    slab = Slab(site)
    with aged(50):
        (cube,) = add_cubes(site.technician, slab.pour.samples.get(), [NewCube("", Cube.Purpose.STRIKING, 1)])
        early = {"tested_on": at(1).date(), "tested_time": at(1).time()}
        with pytest.raises(Doubt, match=r"25\.0 MPa at 1\.0 h old"):
            enter_result(site.technician, cube, strength=Decimal(25), **early)
        enter_result(site.technician, cube, strength=Decimal(25), tested_on=at(50).date())
        with pytest.raises(Doubt, match="more than C40") as asked:
            enter_correction(site.technician, cube, "Wrong day", **early)
        enter_correction(site.technician, cube, "Wrong day", confirmed=asked.value.answer, **early)
    assert cube.tested_on == at(1).date()
