"""Slips that would release formwork early, and the way on from each "not yet"."""

from datetime import time
from decimal import Decimal

import pytest

from cubes.actions.pour_changes import change_pour
from cubes.models import Mix, Pour
from maturity.actions.elements import Plan, add_element
from maturity.actions.validations import record_validation
from maturity.rules.routes import Route
from maturity.rules.stages import Stage
from maturity.striking.states import state_of
from maturity.striking.steps import next_steps
from qcsite.core.refusal import Refusal
from tests.maturity.striking.slab import CAST, Slab, aged, at


def urls(state):
    return [step.url for step in next_steps(state)]


@pytest.mark.parametrize(("taken_at", "released"), [(time(15), True), (time(15, 1), False)])
def test_a_sample_taken_well_after_the_end_of_placing_holds_every_route(site, taken_at, released):
    pour = site.pour([site.new_sample(taken_at=taken_at)], on=CAST.date(), ended_at=CAST)
    state = state_of(add_element(site.engineer, pour, Plan(Stage.VERTICAL)), at(12))
    assert bool(state.release) is released
    assert urls(state) == ([] if released else [site.url("pour-change", pour)])


@pytest.mark.parametrize("kind", [Pour.Element.TRANSFER, Pour.Element.CANTILEVER])
def test_the_props_of_a_transfer_structure_or_a_cantilever_are_not_a_slabs(site, kind):
    slab = Slab(site, Plan(Stage.SLAB_PROPS, stress=Decimal(6)))
    permit = slab.permit(240, Route.PERIOD)
    change_pour(site.engineer, slab.pour, "Slip", element_type=kind)
    permit.refresh_from_db()
    assert not permit.is_valid
    assert "must have that type" in slab.why(400, Route.PERIOD)
    with pytest.raises(Refusal, match="must have that type"):
        add_element(site.engineer, slab.pour, Plan(Stage.BEAM_PROPS, stress=Decimal(6)))


def test_a_bare_element_offers_a_start_on_each_route(site):
    mix = site.add_mix("P", 45, binder=Mix.Binder.PFA)
    pour = site.pour([site.new_sample()], mix=mix, on=CAST.date(), ended_at=CAST)
    element = add_element(site.engineer, pour, Plan(Stage.SLAB_SOFFIT, stress=Decimal(6)))
    page = site.client(site.engineer).get(element.get_absolute_url())
    assert [step.url for step in page.context["steps"]] == [
        site.url("calibration-add", mix),
        site.url("log-upload", pour),
        site.url("sample-cubes", pour.samples.get()),
        site.url("element-change", element),
    ]


def test_each_obstacle_to_maturity_leads_to_its_remedy(site):
    slab = Slab(site)
    unnamed, lapsed = slab.sensor("A", 30, apparatus=None), slab.sensor("B", due=at(-48).date())
    with aged(45):
        record_validation(site.technician, slab.calibration, "V1", 5, at(45), 1440)
    assert urls(slab.state(91 * 24))[:5] == [
        slab.calibration.get_absolute_url(),
        site.url("validation-add", slab.calibration),
        site.url("sensor-change", unnamed),
        lapsed.get_absolute_url(),
        lapsed.apparatus.get_absolute_url(),
    ]


def test_apparatus_added_for_a_sensor_comes_back_chosen(site):
    sensor, client = Slab(site).sensor(apparatus=None), site.client(site.engineer)
    url = f"{site.url('apparatus-add')}?sensor={sensor.pk}"
    probe = {"serial_number": "N1", "name": "Probe", "kind": "sensor", "certificate": "C"}
    page = client.post(url, probe | {"calibrated_on": "2025-01-01", "calibration_due": "2026-01-01"}, follow=True)
    assert "selected>N1 (Probe)" in page.text
