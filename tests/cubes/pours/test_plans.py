from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest

from cubes.actions import mixes, plans, pours
from cubes.actions.blocks import add_block
from cubes.actions.schedule import add_lines
from cubes.actions.verdicts import judged_together
from cubes.lab import sampling
from cubes.models import Cube, Mix, Pour, Sample
from cubes.models.plans import PourPlan
from maturity.actions import elements, sensors
from qcsite.core import clock
from qcsite.core.acting import THE_APP, acting
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal
from tests.site import FIRST_DAY

DAY = timedelta(days=1)


@pytest.fixture
def eve():
    with clock.held_at(datetime.combine(FIRST_DAY - DAY, time(18), clock.HONG_KONG)):
        yield


def on_the_day():
    return clock.held_at(datetime.combine(FIRST_DAY, time(9), clock.HONG_KONG))


def plan(site, **details):
    details = {"location": "3/F slab", "element_type": "slab", "volume": Decimal(30)} | details
    return plans.plan_pour(site.technician, site.mix, FIRST_DAY, **details)


def usual_sample(site, pour):
    sample = pours.add_sample(site.technician, pour, pours.NewSample("", pours.usual_set(pour.mix)))
    return list(sample.cubes.order_by("pk").values_list("mark", flat=True))


def shown(response):
    forms = [response.context["form"], *response.context["parts"]]
    return {field.html_name: field.value() for form in forms for field in form if field.value() is not None}


def test_labels_print_the_night_before_and_their_marks_wait_for_the_pour(site, eve):
    planned, client = plan(site), site.client(site.technician)
    for _ in range(2):
        page = client.post(site.url("plan-labels", planned), follow=True).text
    assert (page.count('class="cube-label"'), "20250106-40D-2D" in page, "Due 03 Feb 2025" in page) == (8, True, True)
    assert not any(model.objects.exists() for model in (Pour, Sample, Cube))
    with on_the_day():
        assert usual_sample(site, site.pour(location="Ramp"))[0] == "20250106-40D-3A"
        pour = plans.start_plan(site.technician, planned)
        assert plans.start_plan(site.technician, planned) == pour
        assert [usual_sample(site, pour)[0][-2:] for _ in range(3)] == ["1A", "2A", "4A"]


def test_serial_labels_leave_a_gap_only_when_a_pour_never_used_them(site, eve):
    mixes.change_settings(site.qa, site.project, mark_pattern="serial")
    early = site.pour(on=FIRST_DAY - DAY)
    usual_sample(site, early)
    cancelled, used = (plans.reserve_labels(site.technician, plan(site, location=name)) for name in "AB")
    assert usual_sample(site, early)[0] == "0021"
    plans.cancel_plan(site.technician, cancelled, "Typhoon")
    assert sampling.report(site.project).gaps == []
    with on_the_day():
        assert usual_sample(site, plans.start_plan(site.technician, used))[0] == "0013"
    assert sampling.report(site.project).gaps == [("0016", "0021", 4)]
    with pytest.raises(Refusal, match="cancelled"):
        plans.start_plan(site.technician, cancelled)


def test_two_mixes_are_planned_and_moved_together_and_a_move_spoils_labels(site, eve):
    client, walls = site.client(site.technician), site.add_mix("60D", 60)
    typed = {"planned_on": FIRST_DAY}
    for n, (mix, kind) in enumerate(((walls, "shear_wall"), (site.mix, "slab"))):
        part = {"location": f"3/F {kind}", "mix": mix.pk, "element_type": kind, "volume": 30}
        typed |= {f"part{n}-{name}": value for name, value in part.items()}
    assert "has passed" in client.post(site.url("plan-add"), typed | {"planned_on": "2025-01-01"}).text
    assert "Samples needed: 3" in client.post(site.url("plan-add"), typed, follow=True).text
    assert "planned already" in client.post(site.url("plan-add"), typed).text
    first, second = PourPlan.objects.order_by("pk")
    plans.reserve_labels(site.technician, second)
    url = site.url("plan-change", first)
    page = client.post(url, shown(client.get(url)) | {"planned_on": FIRST_DAY + DAY}, follow=True).text
    assert "labels printed for 3/F slab show another day" in page
    assert list(PourPlan.objects.values_list("planned_on", "labels")) == [(FIRST_DAY + DAY, [])] * 2


def test_a_stopped_mix_and_too_low_a_grade_warn_at_once(site):
    with acting(THE_APP, site.project, Role.QA) as act, judged_together(act):
        site.results(*[60, 77] * 20)
    add_lines(site.engineer, add_block(site.engineer, site.project, "T1", ["3/F"]), 80)
    typed = {
        "planned_on": clock.today(),
        "part0-mix": site.mix.pk,
        "part0-location": "L3",
        "part0-element_type": "slab",
    }
    client = site.client(site.technician)
    page = client.post(site.url("plan-preview"), typed).text
    assert all(words in page for words in ("is stopped", "where C80 is specified", "looks like T1 3/F"))
    client.post(site.url("plan-add"), typed | {"part0-volume": 5})
    url = site.url("plan-start", PourPlan.objects.get())
    assert "say why it went ahead" in client.post(url, {"cast_on": clock.today()}).text
    assert client.post(url, {"cast_on": clock.today(), "stop_reason": "Temporary works"}).url.endswith("/gate/")


def test_a_repeat_is_one_form_and_takes_the_design_but_nothing_that_happened(site, eve):
    block = add_block(site.engineer, site.project, "T1", ["3/F", "5/F", "6/F"], ["A"])
    place = {"floor": block.floors.first(), "zone": block.zones.get(), "location": "Level 3 slab"}
    below = site.sample(on=FIRST_DAY - 9 * DAY, volume=Decimal(40), reference="P3", **place).pour
    edge, air = sensors.add_sensor(site.engineer, below, "Edge"), {"ambient": True}
    sensors.add_sensor(site.engineer, below, "Air", **air)
    sensors.set_aside(site.engineer, edge, "Cut lead")
    design = elements.Plan("slab_props", "Props", Decimal(6), stated_period_h=Decimal(300), left_out=[edge.pk])
    elements.record_striking(site.engineer, elements.add_element(site.engineer, below, design), clock.now())
    client, url = site.client(site.technician), site.url("pour-repeat", below)
    form, ggbs = shown(client.get(url)), site.add_mix("40G", 40, binder=Mix.Binder.GGBS)
    client.post(url, form)
    client.post(url, form | {"floor": block.floors.last().pk, "part0-mix": ggbs.pk})
    with on_the_day():
        above, other = (plans.start_plan(site.technician, one) for one in PourPlan.objects.order_by("pk"))
    assert (above.location, above.zone, above.plan.volume, above.reference) == ("5/F slab", below.zone, 40, "")
    assert (above.ended_at, above.samples.count(), other.location) == (None, 0, "6/F slab")
    assert list(above.sensors.values_list("name", "ambient", "set_aside_at")) == [
        ("Edge", False, None),
        ("Air", True, None),
    ]
    props = above.elements.get()
    assert (props.stress, props.stated_period_h, props.struck_at, props.case) == (6, 300, None, None)
    assert props.left_out == [above.sensors.get(name="Edge").pk]
    assert other.elements.get().stated_period_h is None  # That was stated for other concrete.


def test_with_no_building_a_repeat_goes_up_a_floor_in_words(site):
    response = site.client(site.technician).get(site.url("pour-repeat", site.pour(location="L12 slab, bay 2")))
    assert shown(response)["part0-location"] == "13/F slab, bay 2"


def test_a_zone_must_be_in_its_floors_block(site):
    one, two = (add_block(site.engineer, site.project, name, ["1/F"], ["A"]) for name in ("T1", "T2"))
    with pytest.raises(Refusal, match="Zone A is in T2"):
        site.pour(floor=one.floors.get(), zone=two.zones.get())


def test_a_usual_set_may_have_several_ages(site):
    typed = {"code": "45D", "grade": 45, "largest_aggregate": 20, "cube_size": 100, "binder": "pfa"}
    typed |= {"early_cubes": 2, "early_age": 7, "other_ages": "3、7, 28，56"}
    client = site.client(site.qa)
    assert "or neither" in client.post(site.url("mix-add"), typed | {"target_slump": 150}).text
    assert "Give ages in days" in client.post(site.url("mix-add"), typed | {"other_ages": "a week"}).text
    client.post(site.url("mix-add"), typed)
    cubes = [(cube.age, cube.purpose) for cube in pours.usual_set(Mix.objects.get())]
    assert sorted(cubes) == sorted([(3, "early"), (7, "early"), (28, "compliance"), (56, "other")] * 2)
