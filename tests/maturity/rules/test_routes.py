import json
from decimal import Decimal

import pytest

from maturity.rules import situation as facts
from maturity.rules.alerts import Kind, Limits, alerts
from maturity.rules.forecast import Outlook, forecast
from maturity.rules.history import Point
from maturity.rules.routes import Route, answers, by_cubes, by_maturity, by_period, first_release
from maturity.rules.stages import Stage, requirement
from maturity.rules.striking import correction_factor
from maturity.rules.summary import Summary, widest_difference
from qcsite.core.words import say, verbatim
from tests.maturity.rules.logs import CURVE, FUNCTION, at, history_of, situation, steady


def crushed(hours, strength, **details):
    return facts.Test(verbatim("Cubes"), at(hours), Decimal(str(strength)), **details)


def said(answer):
    return " ".join(map(say, answer.reasons))


@pytest.mark.parametrize(
    ("age", "blended", "factor"), [(48, True, "0.7"), (48.01, True, "0.8"), (24, False, "0.8"), (49, False, "0.8")]
)
def test_table_11_2(age, blended, factor):
    assert correction_factor(age, blended) == Decimal(factor)


@pytest.mark.parametrize(
    ("stage", "stress", "specified", "strength"),
    [
        (Stage.SLAB_SOFFIT, 4, None, 10),
        (Stage.BEAM_PROPS, 7, None, 14),
        (Stage.BEAM_PROPS, 7, 12, 14),
        (Stage.BEAM_PROPS, 7, 20, 20),
        (Stage.TRANSFER, 7, 20, 45),
        (Stage.VERTICAL, None, None, None),
        (Stage.VERTICAL, None, 3, 3),
    ],
)
def test_required_strength(stage, stress, specified, strength):
    assert requirement(stage, 45, stress, specified).strength == strength


@pytest.mark.parametrize(
    ("stage", "hours"),
    [
        (Stage.VERTICAL, 12),
        (Stage.SLAB_SOFFIT, 96),
        (Stage.BEAM_SOFFIT, 168),
        (Stage.SLAB_PROPS, 240),
        (Stage.BEAM_PROPS, 336),
        (Stage.CANTILEVER_PROPS, 336),
    ],
)
def test_minimum_periods(stage, hours):
    assert by_period(situation(stage=stage), at(hours - 0.01)).since is None
    assert by_period(situation(stage=stage), at(hours)).since == at(hours)


def test_no_period_releases_a_transfer_structure_but_later_strength_does():
    transfer = situation(stage=Stage.TRANSFER, required=45, stated_period_h=Decimal(400), tests=(crushed(672, 45),))
    assert [answer.since for answer in answers(transfer, at(5000))] == [None, None, at(672)]


@pytest.mark.parametrize("slow", [{"blended": True}, {"cold_declared": True}, {"first_cold_h": 96}])
def test_the_engineer_must_state_the_period_of_slow_concrete(slow):
    assert "must state the period" in said(by_period(situation(**slow), at(1000)))
    assert by_period(situation(**slow), at(1000)).since is None
    assert by_period(situation(**slow, stated_period_h=Decimal(120)), at(1000)).since == at(120)


def test_a_stated_period_never_shortens_the_codes():
    assert by_period(situation(stated_period_h=Decimal(48)), at(95)).since is None


@pytest.mark.parametrize(
    ("held", "why"),
    [
        (situation(steady(20, 100), required=30), "Maturity shows the concrete short of 30 MPa"),
        (situation(steady(20, 10)), "Maturity shows the concrete short"),
        (situation([]), "T1 has no usable readings"),
        (situation(steady(54, 100)), "not in °F"),
        (situation(tests=(crushed(48, 11.96),)), "11.96 MPa on 03 Mar 2025 14:00, under the 12 required"),
    ],
)
def test_evidence_of_weakness_outlasts_the_period(held, why):
    answer = by_period(held, at(100))
    assert answer.since is None
    assert why in said(answer)


def test_a_held_period_releases_only_from_the_later_evidence():
    assert by_period(situation(tests=(crushed(48, 11), crushed(120, 12))), at(130)).since == at(120)


def test_the_last_sensor_to_get_there_governs():
    # 12 / 0.8 = 15 MPa needs 500 √2 = 707.1 °C·h: 23.6 h at 30 °C, 35.4 h at 20 °C.
    both = situation(steady(30, 60), steady(20, 60))
    assert by_maturity(situation(steady(30, 60)), at(60)).since == at(24)
    assert by_maturity(both, at(60)).since == at(35.5)
    assert both.governing.name == "T2"


@pytest.mark.parametrize(
    ("held", "why"),
    [
        (situation(steady(30, 60), [(1, 85)]), "T2 has no usable readings"),
        (situation(steady(30, 60), steady(30, 10)), "T2 is below the lowest calibrated maturity"),
        (situation(steady(40, 23.5)), "needs a reading at 24 h or later"),
        (situation(steady(30, 60), obstacles=(verbatim("Suspended."),)), "Suspended."),
        (situation(steady(30, 60), curve=None), "no approved calibration"),
        (situation(steady(30, 60), tests=(crushed(30, 9),)), "under the 12 required"),
        # At 20 °C it gets there at 35.5 h. At 30 h it has 600 °C·h: 12.63 MPa, corrected to 10.1.
        (situation(steady(20, 60), tests=(crushed(34, 11.9),)), "under the 12 required"),
        (situation(steady(20, 60), tests=(crushed(30, 10),)), "more strength than crushing did"),
        (situation(steady(68, 60)), "T1 starts at 68.0 °C"),
    ],
)
def test_doubt_holds_the_maturity_route(held, why):
    answer = by_maturity(held, at(60))
    assert answer.since is None
    assert why in said(answer)


def test_cubes_that_were_short_before_maturity_got_there_do_not_hold_it():
    assert by_maturity(situation(steady(20, 60), tests=(crushed(24, 8),)), at(60)).since == at(35.5)
    assert by_maturity(situation(steady(20, 60), tests=(crushed(30, 10.2),)), at(60)).since == at(35.5)


def test_maturity_that_cubes_contradicted_releases_only_from_the_later_pair():
    assert by_maturity(situation(steady(20, 60), tests=(crushed(30, 5), crushed(50, 13))), at(60)).since == at(50)


@pytest.mark.parametrize(
    ("tests", "since"),
    [
        ([crushed(30, 12)], 30),
        ([crushed(30, 11.99)], None),
        ([crushed(30, 13), crushed(50, 20)], 30),
        ([crushed(30, 13), crushed(50, 11)], None),
        ([crushed(30, 13), crushed(50, 11), crushed(70, 14)], 70),
        ([crushed(30, 11), crushed(32, 13)], None),
        ([crushed(30, 11), crushed(33, 13)], 33),
        ([crushed(19, 11), crushed(26, 13, timed=False)], None),
        ([crushed(33.9, 11, timed=False), crushed(43, 13, timed=False)], 43),
        ([crushed(19, 13), crushed(26, 14, timed=False)], 19),
        ([crushed(30, 20, sound=False)], None),
        ([crushed(30, 13), crushed(50, 11, sound=False)], None),
    ],
)
def test_the_latest_test_decides(tests, since):
    assert by_cubes(situation(tests=tuple(tests))).since == (since and at(since))


def test_an_age_just_past_the_48_hour_step_is_not_shown_as_48():
    # 960 °C·h gives 19.4 MPa: 13.6 at 0.7, and 15.5 at 0.8.
    stepped = situation([*steady(20, 48), (48 + 2 / 60, 20)], required=15, blended=True)
    assert "at 48.03 h" in said(by_maturity(stepped, at(50)))


def test_the_first_route_to_release_is_the_answer():
    found = answers(situation(steady(20, 100), tests=(crushed(50, 15),)), at(100))
    assert first_release(found).route is Route.MATURITY


@pytest.mark.parametrize(
    ("required", "blended", "expected"),
    [
        pytest.param(16, False, (10 + 700 / 35, 10 + 700 / 20), id="20 MPa at 1000 °C·h"),
        pytest.param(8, False, (24, 24), id="the floor"),
        pytest.param(16, True, (10 + (500 * 2 ** (16 / 7 - 1) - 300) / 35, 48), id="the step"),
        pytest.param(40, False, (10 + 7700 / 35, None), id="past 14 days if cool"),
        pytest.param(49, False, (None, None), id="past the curve"),
    ],
)
def test_forecast(required, blended, expected):
    found = forecast(Point(10, 30, 300), Outlook(20, 35), FUNCTION, CURVE, blended, Decimal(required))
    assert found == pytest.approx(expected)


def test_a_forecast_spans_the_true_time_and_permits_nothing():
    early = situation(steady(20, 30), steady(25, 30))
    assert early.forecast.soonest_h < 35.4 < early.forecast.latest_h
    assert by_maturity(early, at(90)).since is None


def test_a_summary_survives_storage():
    summary = situation([*steady(14, 200), (200.5, 85)]).gauges[0].summary
    assert Summary.from_json(json.loads(json.dumps(summary.as_json()))) == summary


def test_sensors_that_tick_apart_are_compared_at_one_time():
    core = history_of([(0, 30), (0.5, 40), (1, 50)])
    face = history_of([(0.25, 25), (0.75, 27)])
    assert widest_difference({"core": core, "face": face}) == (18, 0.75, "core", "face")


def kinds(found, now, peak=70, difference=20, day_7=1, widest=None):
    limits = Limits(Decimal(peak), Decimal(difference), Decimal(day_7))
    return {alert.kind for alert in alerts(found, first_release(answers(found, at(now))), widest, limits, at(now))}


def test_alerts_come_only_past_their_limits():
    young, week = situation(steady(20, 10)), situation(steady(20, 168))
    widest = widest_difference({"core": history_of(steady(40, 1)), "face": history_of(steady(20, 1))})
    assert kinds(young, 11, peak=20, widest=widest) == set()
    assert kinds(young, 11.1) == {Kind.SILENT}
    assert kinds(young, 10, peak=19, difference=19, widest=widest) == {Kind.PEAK, Kind.DIFFERENCE}
    assert kinds(situation([(0, 20), (2, 20)]), 2) == {Kind.PROBLEM}
    # 3,360 °C·h gives 37.5 MPa, corrected to 29.99.
    assert kinds(week, 168, day_7=29) == {Kind.READY}
    assert kinds(week, 168, day_7=30) == {Kind.READY, Kind.DAY_7}
