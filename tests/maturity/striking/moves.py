"""Every action that one person can take, for the random walk: each is played, or excused with a reason."""

from datetime import timedelta
from decimal import Decimal

from cubes.actions import (
    blocks,
    case_decisions,
    cases,
    deliveries,
    import_withdrawals,
    imports,
    mixes,
    places,
    pour_changes,
    pours,
    results,
    schedule,
    typed_results,
)
from cubes.models import Cube, Mix, Pour, Sample, Series
from cubes.models.cases import Case
from cubes.models.cores import CoreSet
from cubes.models.deliveries import Delivery
from cubes.models.imports import RegisterImport
from cubes.models.schedule import ScheduleLine
from maturity.actions import apparatus, calibrations, elements, leaves, probes, readings, sensors, validations
from maturity.models.apparatus import Apparatus
from maturity.models.calibrations import Calibration, Validation
from maturity.models.elements import Element
from maturity.models.leaves import Leave
from maturity.models.readings import Batch
from maturity.models.sensors import Sensor
from maturity.rules.stages import Stage
from tests.maturity.calibrating import CUBES, drafted
from tests.maturity.striking.slab import at

NOW = 700
TODAY = at(NOW).date()
REGISTER = b"Sample,Date cast,Mix,Grade,Cube 1,Cube 2\nH%d,2025-02-28,40D,C40,60,61\n"


def warm(celsius, first, last):
    return [(at(half / 2), celsius) for half in range(2 * first, 2 * last + 1)]


def plan(w, element):
    left_out = element.pour.sensors.filter(name="Edge").values_list("pk", flat=True)
    stage, name = Stage(element.stage), element.name
    return w.any(
        elements.Plan(Stage.SLAB_SOFFIT, name, Decimal(1)),
        elements.Plan(Stage.VERTICAL, name),
        elements.Plan(stage, name, element.stress, stated_period_h=Decimal(340)),
        elements.Plan(stage, name, element.stress, left_out=list(left_out)),
    )


def pour_values(w, pour):
    return w.any(
        {"cast_on": pour.cast_on - timedelta(days=1)},
        {"ended_at": at(-3)},
        {"mix": w.one(Mix)},
        {"element_type": "slab"},
        {"volume": Decimal(5)},
        {"floor_id": None},
    )


def tested(w):
    return w.one(Cube, status="tested", withdrawn=False, purpose=w.any("striking", "striking", "compliance"))


def awaited(w):
    return w.one(Cube, status="awaited", withdrawn=False)


def sensor(w):
    return w.one(Sensor, name=w.any("Edge", "Edge", "Core", "Air"))


def answered(act, **values):
    """Says yes to any question about a slip."""
    try:
        return act(**values)
    except typed_results.Doubt as doubt:
        return act(confirmed=doubt.answer, **values)


def case_and_pour(w):
    case = w.one(Case, affected__stands=True)
    return case, w.one(Pour, affected__case=case)


# Each takes the action and the walk, whose `by` is one QA manager: the most that one person can do.
CHANGES = {
    pour_changes.change_pour: lambda f, w: f(w.by, p := w.one(Pour), w.why, **pour_values(w, p)),
    pour_changes.change_sample: lambda f, w: f(
        w.by, w.one(Sample, taken_at__isnull=False), w.why, taken_at=at(-1).time()
    ),
    pour_changes.withdraw_pour: lambda f, w: f(w.by, w.one(Pour), w.why),
    pour_changes.withdraw_sample: lambda f, w: f(w.by, w.one(Sample), w.why),
    pour_changes.withdraw_cube: lambda f, w: f(w.by, w.one(Cube, status="awaited", purpose="striking"), w.why),
    pour_changes.change_mark: lambda f, w: f(w.by, tested(w), w.why, w.why),
    pours.log_pour: lambda f, w: f(w.by, w.one(Mix), at(0).date(), [w.site.new_sample()], location=w.why),
    pours.add_sample: lambda f, w: f(w.by, w.one(Pour), w.site.new_sample()),
    pours.add_cubes: lambda f, w: f(w.by, w.one(Sample), [pours.NewCube("", Cube.Purpose.STRIKING, 2)] * 2),
    results.correct_result: lambda f, w: f(w.by, c := tested(w), w.why, strength=c.strength + w.any(2, 20)),
    results.void_result: lambda f, w: f(w.by, tested(w), w.why),
    results.lose_cube: lambda f, w: f(w.by, tested(w), w.why),
    results.await_again: lambda f, w: f(w.by, tested(w), w.why),
    results.swap_results: lambda f, w: f(w.by, tested(w), w.one(Cube), w.why),
    typed_results.enter_correction: lambda f, w: answered(
        f, by=w.by, cube=tested(w), reason=w.why, strength=Decimal(14)
    ),
    imports.import_register: lambda f, w: f(w.by, w.site.project, "h.csv", REGISTER % w.step),
    import_withdrawals.withdraw_import: lambda f, w: f(w.by, w.one(RegisterImport), w.why),
    mixes.change_mix: lambda f, w: f(w.by, w.one(Mix), w.why, binder=Mix.Binder.PORTLAND, plant=w.why),
    mixes.change_settings: lambda f, w: f(
        w.by, w.site.project, w.why, **w.any({"revalidation_days": 700}, {"series_by": "grade"}, {"sets": "blocks"})
    ),
    mixes.start_under_c2: lambda f, w: f(w.by, w.one(Series, mix__code="U"), Decimal(4), w.why),
    mixes.start_under_c1: lambda f, w: f(w.by, w.one(Series), w.why),
    blocks.change_block: lambda f, w: f(w.by, w.block, w.why, ["G/F", "1/F", "2/F"]),
    places.place_pours: lambda f, w: f(w.by, w.site.project, {w.one(Pour, floor=None).pk: places.Place(w.floor)}),
    schedule.add_lines: lambda f, w: f(w.by, w.block, 30, ["slab"], reason=w.why),
    schedule.change_line: lambda f, w: f(w.by, w.one(ScheduleLine), w.why, grade=40),
    schedule.withdraw_line: lambda f, w: f(w.by, w.one(ScheduleLine), w.why),
    deliveries.record_delivery: lambda f, w: f(w.by, w.one(Pour), w.why, Decimal(5), at(-3), ended_at=at(-2)),
    deliveries.end_discharge: lambda f, w: f(w.by, w.one(Delivery), at(-1)),
    deliveries.sample_from: lambda f, w: f(w.by, w.one(Delivery, ticket="Own")),
    deliveries.change_delivery: lambda f, w: f(w.by, d := w.one(Delivery, ticket="Other"), w.why, mix=d.pour.mix),
    deliveries.withdraw_delivery: lambda f, w: f(w.by, w.one(Delivery), w.why),
    cases.report_suspect: lambda f, w: f(w.by, w.site.project, w.why, [w.one(Pour)]),
    cases.add_pours: lambda f, w: f(w.by, w.one(Case), [w.one(Pour)]),
    case_decisions.void_cores: lambda f, w: f(w.by, w.one(CoreSet), w.why),
    case_decisions.decide_pour: lambda f, w: f(w.by, *case_and_pour(w), w.any("repaired", "assessment"), w.why),
    leaves.record_leave: lambda f, w: f(
        w.by, w.one(Element, pour__affected__stands=True), rse="The RSE", reference=w.why, given_on=TODAY
    ),
    leaves.withdraw_leave: lambda f, w: f(w.by, w.one(Leave), w.why),
    elements.add_element: lambda f, w: f(w.by, w.one(Pour), elements.Plan(Stage.BEAM_SOFFIT, w.why, Decimal(7))),
    elements.change_element: lambda f, w: f(w.by, e := w.one(Element), plan(w, e), w.why),
    elements.withdraw_element: lambda f, w: f(w.by, w.one(Element), w.why),
    elements.record_striking: lambda f, w: f(w.by, w.one(Element), at(NOW - 1), w.why),
    sensors.add_sensor: lambda f, w: f(w.by, w.one(Pour), w.why, ambient=w.any(True, False)),
    sensors.change_sensor: lambda f, w: f(
        w.by, s := sensor(w), name=s.name, ambient=not s.ambient, apparatus=s.apparatus, reason=w.why
    ),
    sensors.set_aside: lambda f, w: f(w.by, sensor(w), w.why),
    sensors.bring_back: lambda f, w: f(w.by, w.one(Sensor, set_aside_at__isnull=False), w.why),
    sensors.take_out: lambda f, w: f(w.by, sensor(w), at(w.any(35, 45, NOW)), w.why),
    sensors.correct_spell: lambda f, w: f(w.by, sensor(w), at(w.any(0, 2)), at(45), w.why),
    probes.move_probe: lambda f, w: f(w.by, sensor(w).apparatus, w.one(Pour), at(45)),
    readings.add_readings: lambda f, w: f(w.by, sensor(w), warm(32, 0, 40), w.why),
    readings.withdraw_batch: lambda f, w: f(w.by, w.one(Batch), w.why),
    apparatus.correct_apparatus: lambda f, w: f(
        w.by, w.one(Apparatus, calibration_due__lt=TODAY), w.why, calibration_due=TODAY
    ),
    apparatus.recalibrate: lambda f, w: f(
        w.by, w.one(Apparatus, calibration_due__lt=TODAY), w.why, at(-24).date(), TODAY
    ),
    calibrations.approve_calibration: lambda f, w: f(
        w.by, drafted(w.site, w.one(Mix), [(maturity, 1.4 * mpa) for maturity, mpa in CUBES]), w.why
    ),
    calibrations.withdraw_calibration: lambda f, w: f(w.by, w.one(Calibration), w.why),
    validations.void_validation: lambda f, w: f(w.by, w.one(Validation), w.why),
    validations.review_suspension: lambda f, w: f(
        w.by, w.one(Calibration, suspended_at__isnull=False), w.why, reinstate=True
    ),
}

# New results may bring an answer forward by themselves. They are played to give the changes more to work on.
NEWS = {
    results.record_result: lambda f, w: w.site.crush(awaited(w), w.any(9, 30, 55), by=w.by),
    typed_results.enter_result: lambda f, w: answered(
        f, by=w.by, cube=(c := awaited(w)), tested_on=c.due_on, strength=Decimal(55)
    ),
    case_decisions.record_cores: lambda f, w: f(
        w.by, *case_and_pour(w), location=w.why, tested_on=TODAY, strengths=[Decimal(w.any(20, 45))] * 3
    ),
    validations.record_validation: lambda f, w: f(w.by, w.one(Calibration), w.why, w.any(5, 20), at(NOW), 1440),
}

EXCUSED = {
    "It decides another person's request, or drops one's own": """
        amendments.approve amendments.reject amendments.take_back case_corrections.approve_and_close
    """,
    "It writes nothing by itself": "amendments.waiting_on cases.working_on",
    "It is a step of an import, which is played whole": """
        imports.upload_register imports.upload_files imports.answer imports.discard imports.confirm imports.confirming
    """,
    "It brings readings by the same way in as add_readings": """
        log_files.hold_draft log_files.import_log gateways.receive gateways.receive_from_probes gateways.receive_uplink
    """,
    "It acts on a permit, which rests on the answer": """
        permits.request_permit permits.approve_permit permits.decline_permit permits.withdraw_permit permits.review_flag
    """,
    "A hold goes by a case's cause and decisions, and not by its status or story": """
        cases.start_investigation cases.assign cases.comment cases.add_check cases.conclude cases.close cases.reopen
    """,
    "It makes or changes a record that no pour uses yet": """
        mixes.add_mix blocks.add_block blocks.withdraw_block apparatus.add_apparatus probes.register_device
        calibrations.draft_calibration calibrations.change_draft calibrations.choose_curve calibrations.discard_draft
        calibrations.derive_constants plans.plan_pour plans.plan_together plans.change_plan plans.cancel_plan
        plans.reserve_labels
    """,
    "It logs a pour, which is played": "plans.start_plan",
    "Stops, couplers and rebound tests neither release nor hold formwork": """
        resumptions.resume couplers.record_coupler_test couplers.void_coupler_test rebound.record_test
        rebound.correct_test rebound.void_test rebound.check_on_anvil rebound.void_anvil_check
        rebound_members.set_members rebound_members.draw_members
    """,
    "It is paperwork that no answer reads": """
        approvals.add_approval approvals.change_approval approvals.withdraw_approval approvals.assign_pours
        approvals.add_condition approvals.change_condition approvals.remove_condition deliveries.attach_photo
        dispatches.send_cubes dispatches.take_off laboratories.add_laboratory laboratories.change_laboratory
        submissions.issue_submission submissions.revise_submission submissions.record_lodging
        suppliers.add_certificate suppliers.change_certificate proposals.write_proposal
    """,
    "A certificate can only hold formwork, and test_contradictions.py has two people withdraw one that does": """
        submissions.attach_certificates submissions.withdraw_certificate
    """,
    "It is about who may sign in or send": """
        people.add_person people.change_person people.reset_password people.make_known people.change_own_password
        people.choose_language people.add_project people.set_role security.offer_authenticator
        security.confirm_authenticator security.remove_own_authenticator security.remove_authenticator
        security.reset_account gateways.make_token gateways.revoke_token gateways.count_request
    """,
}
