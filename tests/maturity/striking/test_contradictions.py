"""Records that speak against an element, though nothing in them was changed."""

from decimal import Decimal

import pytest

from cubes.actions import amendments, cases, deliveries, plans, results
from cubes.actions.imports import import_register
from cubes.actions.laboratories import add_laboratory
from cubes.actions.submissions import withdraw_certificate
from cubes.lab.accreditation import who_tested
from cubes.lab.sampling import sampled_pours
from cubes.models import Mix
from cubes.models.certificates import CertificateLine
from maturity.actions import leaves, probes, readings, sensors
from maturity.actions.elements import Plan, add_element
from maturity.actions.permits import decline_permit
from maturity.rules.routes import Route
from maturity.rules.stages import Stage
from maturity.striking.cautions import cautions
from maturity.striking.changes import changes_under
from maturity.striking.states import state_of
from qcsite.core.words import say
from tests.cubes.importing.certificates.printer import certificate_of
from tests.maturity.probes.networks import Network
from tests.maturity.striking.slab import CAST, Slab, aged, at

SOFFIT = Plan(Stage.SLAB_SOFFIT, "Soffit", Decimal(6))


def truck(site, pour, ticket, hours, volume=7, **details):
    details = {"began_at": at(hours), "ended_at": at(hours + 0.25)} | details
    return deliveries.record_delivery(site.technician, pour, ticket, Decimal(volume), at(hours), **details)


def cautioned(element, hours):
    return " ".join(map(say, cautions(state_of(element, at(hours)))))


def certify(site, cubes, strength):
    for cube in cubes:
        cube.strength = Decimal(strength)
    import_register(site.engineer, site.project, "report.pdf", certificate_of(cubes, "LAB/9001"))


def test_a_truck_after_the_typed_end_flags_the_permit_until_its_discharge_ends(site):
    slab = Slab(site)
    permit = slab.permit(100, Route.PERIOD)
    with aged(101):
        late = truck(site, slab.pour, "K9", 6, ended_at=None)
        permit.refresh_from_db()
        assert permit.flagged_at
        assert "K9 was placed after the recorded end" in slab.why(200, Route.PERIOD)
        deliveries.end_discharge(site.technician, late, at(7))
    assert slab.state(200).answer(Route.PERIOD).since == at(7 + 96)


@pytest.mark.parametrize(("recorded", "short"), [("8", True), ("35.99", True), ("36", False)])
def test_a_planned_pour_waits_for_nine_tenths_of_its_trucks_or_for_an_engineers_word(site, recorded, short):
    with aged(1):
        details = {"location": "Columns", "element_type": "column", "volume": Decimal(40)}
        plan = plans.plan_pour(site.technician, site.mix, CAST.date(), **details)
        pour = plans.start_plan(site.technician, plan)
        truck(site, pour, "K1", 0, recorded)
        sides = add_element(site.engineer, pour, Plan(Stage.VERTICAL, "Sides"))
    assert (state_of(sides, at(13)).release is None) == short
    assert sampled_pours(site.project)[0].needed == 4
    if short:
        assert f"Only {recorded} of the 40 m³ planned" in say(state_of(sides, at(13)).bar)
        with aged(13):
            client, url = site.client(site.engineer), site.url("pour-change", pour)
            form = client.get(url).context["form"]
            shown = {field.name: field.value() for field in form if field.value() not in (None, False)}
            client.post(url, shown | {"smaller": "on", "reason": "The rest was put off."})
            state = state_of(sides, at(13))
            assert state.release
            assert [line.reason for line in changes_under(state, Route.PERIOD) if line.mark] == [
                "The rest was put off."
            ]


def test_a_load_with_ggbs_ends_portlands_period_and_is_shown(site):
    slab, ggbs = Slab(site), site.add_mix("40G", 40, binder=Mix.Binder.GGBS)
    assert slab.state(100).answer(Route.PERIOD).since == at(96)
    with aged(1):
        truck(site, slab.pour, "K1", -1, mix=ggbs, water=Decimal(200), reason="The plant sent it.")
    assert slab.state(100).answer(Route.PERIOD).since is None
    assert "K1 was placed (The plant sent it.)" in cautioned(slab.element, 100)
    assert "200" in cautioned(slab.element, 100)


def test_leave_for_one_wrong_load_does_not_cover_a_worse_one(site):
    slab = Slab(site)
    with aged(10):
        truck(site, slab.pour, "K1", -1, mix=None, mix_code="35D", grade=35, reason="Wrong truck.")
        leaves.record_leave(site.qa, slab.element, rse="The RSE", reference="L1", given_on=at(10).date())
        assert not slab.state(100).holds
        assert "C35" in cautioned(slab.element, 100)
        truck(site, slab.pour, "K2", -2, mix=None, mix_code="10D", grade=10, reason="Wrong truck.")
    assert slab.state(100).holds


def test_open_cases_and_another_elements_refusal_are_shown(site):
    slab = Slab(site)
    with aged(100):
        decline_permit(site.qa, slab.request(100, Route.PERIOD), "Cracks seen.")
        twin = add_element(site.engineer, slab.pour, Plan(Stage.SLAB_SOFFIT, "Soffit.", Decimal(6)))
        cases.report_suspect(site.viewer, site.project, "Honeycombing.", [slab.pour])
    assert "Cracks seen." in cautioned(twin, 100)
    assert "Case NC-1 is open on this pour." in cautioned(twin, 100)


@pytest.mark.parametrize("freed_by", ["setting aside", "withdrawing"])
def test_a_log_that_another_pour_once_had_is_named(site, freed_by):
    first, second = Slab(site), Slab(site, location="4/F")
    one, other, log = first.sensor(), second.sensor(), [(at(half / 2), 30 + half / 10) for half in range(81)]
    with aged(40):
        batch = readings.add_readings(site.engineer, one, log)
        assert "also recorded" not in cautioned(first.element, 40)
        if freed_by == "withdrawing":
            readings.withdraw_batch(site.engineer, batch, "Done.")
        else:
            sensors.set_aside(site.engineer, one, "Done.")
        readings.add_readings(site.engineer, other, log)
    assert "81 readings of T1 were also recorded for 3/F slab" in cautioned(second.element, 40)


def test_so_are_a_probes_readings_after_a_move_that_is_dated_back(site):
    first, network = Slab(site), Network(site)
    with aged(0):
        probe = network.probe()
        sensors.add_sensor(site.engineer, first.pour, "Core", apparatus=probe)
    with aged(4):
        pour = site.pour(on=CAST.date(), ended_at=at(4), location="4/F")
        soffit = add_element(site.engineer, pour, SOFFIT)
    for half in range(41):
        network.send(half / 2, 30 + half / 10)
    with aged(20):
        probes.move_probe(site.engineer, probe, pour, at(4))
    assert "were also recorded for 3/F slab" in cautioned(soffit, 20)


def test_a_certificate_under_the_record_holds_the_soffit_and_one_person_cannot_withdraw_it(site):
    slab = Slab(site)
    with aged(680):
        cubes = site.cubes(slab.pour.samples.get())
        for cube in cubes:
            site.crush(cube, 53)
        permit = slab.permit(680, Route.PERIOD)
        certify(site, cubes, 50)
        permit.refresh_from_db()
        assert permit.flagged_at
        assert "gives 50.0 MPa, under the 53.0 on record" in slab.why(680, Route.PERIOD)
        waiting = withdraw_certificate(site.qa, site.project.lab_certificates.get(), "Another site's.")
        assert site.client(site.second_qa).get(waiting.get_absolute_url()).status_code == 200
        assert results.correct_result(site.technician, cubes[0], "As certified.", strength=Decimal(50)) is None
        assert slab.state(680).release is None
        amendments.approve(site.second_qa, waiting)
        assert slab.state(680).release
        assert "Another site's." in [line.reason for line in changes_under(slab.state(680), Route.PERIOD)]


@pytest.mark.parametrize(
    ("name", "number", "listed"),
    [("EAST LAB LIMITED", "", True), ("Backstreet Lab", "", False), ("東", "No. 12", True), ("East Lab", "13", False)],
)
def test_a_certificate_says_who_tested(site, name, number, listed):
    accredited = {"accreditation": "HOKLAS 012", "accredited_from": CAST.date().replace(year=2020), "tests_cubes": True}
    add_laboratory(site.qa, site.project, name="East Lab Ltd.", **accredited)
    cubes = site.cubes(site.sample(50, 50))
    certify(site, cubes, 50)
    CertificateLine.objects.update(laboratory=name, accreditation=number)
    assert [tested.doubt is None for tested in who_tested(site.project, cubes)] == [listed] * 2
