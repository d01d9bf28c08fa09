"""Nothing adverse goes on one person's word. The mix is C40: each result at least 38, and a mean of 4 at least 47."""

from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest

from cubes.actions import amendments, case_decisions, cases, couplers, mixes, pour_changes, results
from cubes.actions.deliveries import change_delivery, record_delivery
from cubes.actions.import_withdrawals import withdraw_import
from cubes.actions.resumptions import resume
from cubes.amendments.facts import adverse_facts
from cubes.cases.doubts import doubts_on
from cubes.cases.stops import current_stops
from cubes.models import Pour
from cubes.models.cores import CoreSet
from maturity.actions.elements import record_striking
from qcsite.core import clock
from qcsite.core.refusal import Refusal
from qcsite.core.verifying import problems
from qcsite.core.words import say
from tests.cubes.cases.steps import close, core, imported, low_result, seconded, the_case
from tests.maturity.rebound.columns import Columns
from tests.maturity.striking.slab import Slab, aged, at

WHY = "Entered in error"


def suspect(site, pour=None):
    pour = pour or site.sample(60, 60).pour
    return cases.report_suspect(site.viewer, site.project, "Honeycombing", [pour]), pour


def void_bad_cores(site):
    bad = core(site, *suspect(site), 20, 22)
    return lambda: case_decisions.void_cores(site.qa, bad, WHY), "(20.0, 22.0 MPa) are not acceptable"


def lower_the_grade_under_bad_cores(site):
    case, pour = suspect(site)
    core(site, case, pour, 28, 29)
    weaker = site.add_mix("30D", 30)
    return lambda: pour_changes.change_pour(site.qa, pour, WHY, mix=weaker), "are not acceptable"


def withdraw_a_pour_that_has_a_case(site):
    _case, pour = suspect(site)
    return lambda: pour_changes.withdraw_pour(site.engineer, pour, WHY), "is in case NC-1"


def withdraw_a_pour_whose_case_is_closed(site):
    case, pour = suspect(site)
    close(site, case)
    return lambda: pour_changes.withdraw_pour(site.engineer, pour, WHY), "is in case NC-1"


def withdraw_the_import_of_such_a_pour(site):
    imported(site, [60, 60])
    suspect(site, Pour.objects.first())
    return lambda: withdraw_import(site.qa, site.project.imports.get(), WHY), "is in case NC-1"


def void_a_failed_coupler(site):
    figures = {"length": Decimal(95), "elongation": Decimal("0.2"), "tensile_strength": Decimal(600)}
    test = couplers.record_coupler_test(site.qa, site.project, mark="C1", tested_on=clock.today(), **figures)
    return lambda: couplers.void_coupler_test(site.qa, test, WHY), "Coupler C1"


def end_a_stop(site):
    imported(site, [45, 65] * 20)
    (stop,) = current_stops(site.project)
    cases.start_investigation(site.qa, stop.case)
    return lambda: resume(site.qa, stop, "stray", "x"), "Concreting with 40D is stopped."


def pool_a_failed_mean_away(site):
    site.results(46, 46)
    site.results(60, 60, mix=site.add_mix("40WP", 40))
    return lambda: mixes.change_settings(site.qa, site.project, WHY, series_by="grade"), "Mean of S1–S2 is 46.0"


def start_under_c2(site):
    site.results(46, 46)
    return lambda: mixes.start_under_c2(site.qa, site.series(), Decimal(4), "Last year"), "Mean of S1–S2 is 46.0"


def move_an_unsampled_mix_out_of_a_pooled_group(site):
    mixes.change_settings(site.qa, site.project, series_by="grade")
    other = site.add_mix("40WP", 40)
    site.results(46)
    site.pour(mix=other, location="Tank")
    site.results(46)
    return lambda: mixes.change_mix(site.qa, other, WHY, cube_size=150), "The pour Tank"


def narrow_a_disregarded_pair(site):
    cube = site.cubes(site.sample(45, 60))[0]
    return lambda: results.correct_result(site.qa, cube, WHY, strength=Decimal(59)), "S1 gave 45.0 and 60.0"


def back_date_a_late_test(site):
    cube = site.cubes(site.sample(60))[1]
    site.crush(cube, 60, tested_on=cube.due_on + timedelta(days=9))
    return lambda: results.correct_result(site.qa, cube, WHY, tested_on=cube.due_on), "crushed at 37 days"


def reject_a_wrong_load_that_was_placed(site):
    pour = site.pour()
    nine = datetime.combine(pour.cast_on, time(9), clock.HONG_KONG)
    load = record_delivery(site.technician, pour, "T7", Decimal(6), nine, mix=site.add_mix("30D", 30), reason="Missed")
    return lambda: change_delivery(site.qa, load, WHY, rejected=True), "Ticket T7"


def clear_a_specified_grade(site):
    pour = site.pour(specified_grade=80)
    return lambda: pour_changes.change_pour(site.qa, pour, WHY, specified_grade=None), "C80 is specified"


def lower_a_rebound_level_by_the_binder(site):
    columns = Columns(site)
    columns.test(number=33)  # 36 MPa: under 65% of C60, and over 55%.
    return lambda: mixes.change_mix(site.qa, columns.pour.mix, WHY, binder="pfa"), "alert level of 39"


def correct_an_unpermitted_striking_away(site):
    slab = Slab(site)
    slab.sensor(celsius=30)
    slab.permit(40)
    with aged(42):
        record_striking(site.engineer, slab.element, at(35))
    return lambda: record_striking(site.qa, slab.element, at(41), WHY), "before its permit was approved"


def withdraw_a_pour_with_bad_cores_that_was_struck_with_no_permit(site):
    slab = Slab(site)
    record_striking(site.engineer, slab.element, at(20))
    core(site, the_case(site), slab.pour, 20, 22)
    return lambda: pour_changes.withdraw_pour(site.engineer, slab.pour, WHY), "are not acceptable"


@pytest.mark.parametrize(
    "attempt",
    [
        *(void_bad_cores, lower_the_grade_under_bad_cores, void_a_failed_coupler, end_a_stop),
        *(withdraw_a_pour_that_has_a_case, withdraw_a_pour_whose_case_is_closed, withdraw_the_import_of_such_a_pour),
        *(pool_a_failed_mean_away, start_under_c2, move_an_unsampled_mix_out_of_a_pooled_group),
        *(narrow_a_disregarded_pair, back_date_a_late_test),
        *(reject_a_wrong_load_that_was_placed, clear_a_specified_grade, lower_a_rebound_level_by_the_binder),
        *(correct_an_unpermitted_striking_away, withdraw_a_pour_with_bad_cores_that_was_struck_with_no_permit),
    ],
)
def test_it_waits_for_a_second_person_who_is_told_what_goes(site, attempt):
    def facts():
        return adverse_facts(site.project, list(site.project.mixes.all()))

    change, removed = attempt(site)
    before = facts()
    change()
    assert facts() == before
    waiting = site.project.amendments.get()
    assert removed in " ".join(map(say, waiting.removes))
    assert removed in site.client(site.second_qa).get(waiting.get_absolute_url()).text
    if waiting.author == site.qa:
        with pytest.raises(Refusal, match="another QA manager"):
            amendments.approve(site.qa, waiting)
    assert not seconded(site).own_approval
    assert before.keys() - facts().keys()
    assert not list(problems())


@pytest.mark.parametrize(("pair", "truth", "verdict"), [((50, 59), 30, "disregarded"), ((37, 60), 37, "fail")])
def test_a_correction_that_turns_a_flag_into_something_worse_does_not_wait(site, pair, truth, verdict):
    cube = site.cubes(site.sample(*pair))[1]
    assert results.correct_result(site.technician, cube, WHY, strength=Decimal(truth)) is None
    assert site.project.samples.get().verdict == verdict


@pytest.mark.parametrize("specified_first", [True, False])
def test_sound_cores_of_too_low_a_mix_do_not_answer_a_wrong_grade(site, specified_first):
    case, pour = suspect(site, site.pour(specified_grade=80 if specified_first else None))
    cores = core(site, case, pour, 48, 50)
    if not specified_first:
        case_decisions.decide_pour(site.qa, case, pour, "cores")
        pour_changes.change_pour(site.engineer, pour, "From the plans", specified_grade=80)
    cores.refresh_from_db()
    assert say(cores.lines[1][1]) == "The lowest core is 48.0, under 60 (75% of C80)."
    assert len(doubts_on([pour.pk])[pour.pk]) == 3  # The report, the grade and the cores.
    with pytest.raises(Refusal, match="not acceptable"):
        case_decisions.decide_pour(site.qa, the_case(site, "wrong_grade"), pour, "cores")
    assert not list(problems())


def test_a_qa_manager_cannot_swap_failed_cores_for_passing_ones_and_close(site):
    case, sample = low_result(site)
    bad = core(site, case, sample.pour, 20, 22)
    returned = case_decisions.void_cores(site.qa, bad, WHY)
    assert (type(returned), returned.void, amendments.waiting_on(site.qa, bad).is_waiting) == (CoreSet, False, True)
    assert "Void a set of cores: Grid C3" in site.client(site.viewer).get(case.get_absolute_url()).text
    good = {"location": "Again", "tested_on": clock.today(), "strengths": [Decimal(45)] * 2}
    case_decisions.record_cores(site.qa, case, sample.pour, **good)
    with pytest.raises(Refusal, match="not acceptable"):
        case_decisions.decide_pour(site.qa, case, sample.pour, "cores")
    seconded(site)
    case_decisions.decide_pour(site.qa, case, sample.pour, "cores")
    with pytest.raises(Refusal, match="You entered a result"):
        cases.close(site.qa, cases.conclude(site.qa, case, "Sound"))


def test_other_settings_are_saved_while_pooling_waits_and_the_page_says_so(site):
    pool_a_failed_mean_away(site)
    client = site.client(site.qa)
    form = client.get(site.url("settings")).context["form"]
    typed = {field.name: field.value() for field in form if field.value() not in (None, False)}
    page = client.post(site.url("settings"), typed | {"rse": "RSE", "series_by": "grade", "reason": WHY}, follow=True)
    site.project.refresh_from_db()
    assert ("Not in effect yet" in page.text, site.project.rse, site.project.series_by) == (True, "RSE", "mix")


def test_a_sole_qa_manager_may_approve_alone_only_by_the_setting_and_the_record_says_so(site):
    void_a_failed_coupler(site)[0]()
    waiting, client = site.project.amendments.get(), site.client(site.qa)
    assert 'value="approve"' not in client.get(waiting.get_absolute_url()).text
    mixes.change_settings(site.qa, site.project, may_close_own_case=True)
    page = client.post(waiting.get_absolute_url(), {"decision": "approve"}, follow=True)
    assert "Its author approved it, as the project's only QA manager" in page.text
    assert the_case(site).cause_gone

    void_bad_cores(site)[0]()
    assert site.second_qa
    with pytest.raises(Refusal, match="another QA manager"):
        amendments.approve(site.qa, site.project.amendments.get(state="waiting"))
