"""The three routes to striking: a minimum period, maturity, and crushed specimens. Doubt means "not yet"."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from decimal import Decimal
from enum import StrEnum
from itertools import takewhile

from maturity.rules.history import EARLIEST_H, LATEST_H, hours_between
from maturity.rules.situation import Gauge, Situation, Specimens, Test
from maturity.rules.stages import Stage, duration
from maturity.rules.striking import FACTOR_STEP_H, Estimate
from qcsite.core.clock import HONG_KONG, day_of
from qcsite.core.figures import figure, plain
from qcsite.core.words import Phrase, gettext_noop, phrase

# Policy: pairs crushed this close together are one sitting, in which a short pair has the last word.
SITTING = timedelta(hours=2)


class Route(StrEnum):
    PERIOD = "period"
    MATURITY = "maturity"
    CUBES = "cubes"


@dataclass(frozen=True)
class Answer:
    """One route's answer. It releases the element only if it has a `since`."""

    route: Route
    reasons: tuple[Phrase, ...]
    since: datetime | None = None
    in_use: bool = True


def answers(situation: Situation, now: datetime) -> list[Answer]:
    return [by_period(situation, now), by_maturity(situation, now), by_cubes(situation)]


def first_release(found: list[Answer]) -> Answer | None:
    released = [(answer.since, index) for index, answer in enumerate(found) if answer.since]
    return found[min(released)[1]] if released else None


def by_period(situation: Situation, now: datetime) -> Answer:
    standard_h = situation.stage.period_h
    if standard_h is None:
        message = gettext_noop("No period alone releases a long-span or transfer structure (10.3.8.2).")
        return Answer(Route.PERIOD, (phrase(message),), in_use=False)
    if unstated := why_period_must_be_stated(situation):
        return Answer(Route.PERIOD, (unstated,))

    period_h = max(Decimal(standard_h), situation.stated_period_h or Decimal(0))
    end = situation.time_at(period_h)
    if situation.stated_period_h is None:
        period = phrase(gettext_noop("The minimum period of %(period)s (10.3.8.2)"), period=duration(period_h))
    else:
        period = phrase(gettext_noop("The engineer's period of %(period)s"), period=duration(period_h))
    holds = _holds_on_period(situation)
    if now < end:
        running = phrase(gettext_noop("%(period)s ends on %(end)s."), period=period, end=end)
        return Answer(Route.PERIOD, (running,))
    ended = phrase(gettext_noop("%(period)s ended on %(end)s."), period=period, end=end)
    if holds:
        return Answer(Route.PERIOD, (*holds, ended))
    # It cannot have released the element while maturity or a test still showed it short.
    waited_for = [end]
    if (arrival := situation.arrival) and situation.time_at(EARLIEST_H) < situation.time_at(arrival.age_h):
        waited_for.append(situation.time_at(arrival.age_h))
    if any(_is_short(test, situation) for test in situation.tests) and (shown := by_cubes(situation).since):
        waited_for.append(shown)
    if (since := max(waited_for)) > now:
        later = phrase(gettext_noop("The concrete is shown to have its strength only from %(since)s."), since=since)
        return Answer(Route.PERIOD, (later, ended))
    return Answer(Route.PERIOD, (ended,), since=since)


def why_period_must_be_stated(situation: Situation) -> Phrase | None:
    standard_h = situation.stage.period_h
    if standard_h is None or situation.stated_period_h is not None:
        return None
    if situation.blended:
        message = gettext_noop(
            "The mix has, or may have, pfa or ggbs, so %(period)s may not be enough. "
            "The engineer must state the period."
        )
    elif situation.cold_declared or (situation.first_cold_h is not None and situation.first_cold_h <= standard_h):
        message = gettext_noop("Below 15 °C, %(period)s may not be enough. The engineer must state the period.")
    else:
        return None
    return phrase(message, period=duration(standard_h))


def _holds_on_period(situation: Situation) -> list[Phrase]:
    required = situation.required
    if required is None:
        return []
    holds = _doubts_on_sensors(situation)
    estimates = [situation.estimate_at(gauge.summary.last) for gauge in situation.gauges]
    if any(estimate and not estimate.meets(required) for estimate in estimates):
        message = gettext_noop(
            "Maturity shows the concrete short of %(required)s MPa, so the period does not release it."
        )
        holds.append(phrase(message, required=plain(required)))
    if short := _standing_shortfall(situation):
        holds.append(_short(short, required))
    return holds


def by_maturity(situation: Situation, now: datetime) -> Answer:
    required, governing = situation.required, situation.governing
    if required is None:
        return _no_strength_set(Route.MATURITY)
    if governing is None:
        return Answer(Route.MATURITY, (phrase(gettext_noop("No sensor counts for this element.")),), in_use=False)
    holds = [*_doubts_on_sensors(situation), *situation.obstacles]
    if situation.curve is None and not situation.obstacles:
        holds.append(phrase(gettext_noop("The mix has no approved calibration.")))
    latest = situation.latest
    if latest is None:
        return Answer(Route.MATURITY, tuple(holds))

    reached = situation.estimate_at(governing.summary.arrival(required))
    if reached is None or situation.time_at(reached.age_h) > now:
        return Answer(Route.MATURITY, (*_why_not_reached(situation, governing, latest, required, now), *holds))
    since = situation.time_at(reached.age_h)
    # Policy: a crushed specimen outranks an estimate, unless it was crushed well before and bore the estimate out.
    contrary = [
        test
        for test in situation.tests
        if _is_short(test, situation) and (test.at + SITTING >= since or situation.flatters(test))
    ]
    if contrary and (short := _standing_shortfall(situation)):
        holds.append(_short(short, required))
        if any(map(situation.flatters, contrary)):
            holds.append(phrase(gettext_noop("Maturity gave more strength than crushing did, so it is not believed.")))
    elif contrary and (shown := deciding_test(situation)):
        since = max(since, shown.at)
    message = gettext_noop(
        "%(sensor)s reached %(corrected)s MPa at %(age)s h, against %(required)s required: "
        "%(estimated)s MPa from the curve × %(factor)s (Table 11.2)."
    )
    working = _working(message, governing, reached, required)
    return Answer(Route.MATURITY, (*holds, working), since=None if holds else since)


def _why_not_reached(
    situation: Situation, governing: Gauge, latest: Estimate, required: Decimal, now: datetime
) -> list[Phrase]:
    if latest.corrected is None:
        message = gettext_noop(
            "At %(age)s h, %(sensor)s is below the lowest calibrated maturity, so there is no estimate."
        )
    elif latest.corrected < required:
        message = gettext_noop(
            "%(sensor)s shows %(corrected)s MPa at %(age)s h, under the %(required)s required: "
            "%(estimated)s MPa from the curve × %(factor)s (Table 11.2)."
        )
    else:
        message = gettext_noop("%(sensor)s shows %(corrected)s MPa at %(age)s h, against %(required)s required.")
    reasons = [_working(message, governing, latest, required)]
    if governing.taken_out:
        message = gettext_noop("The probe of %(sensor)s has been taken out, so maturity can show no more.")
        reasons.append(phrase(message, sensor=governing.name))
    if latest.age_h < EARLIEST_H:
        reasons.append(phrase(gettext_noop("The method needs a reading at 24 h or later (11.7.5.4).")))
    if hours_between(situation.cast, now) > LATEST_H:
        reasons.append(phrase(gettext_noop("The method serves only up to 14 days (11.7.5.4).")))
    return reasons


def _working(message: str, gauge: Gauge, estimate: Estimate, required: Decimal) -> Phrase:
    return phrase(
        message,
        sensor=gauge.name,
        age=figure(estimate.age_h, EARLIEST_H, FACTOR_STEP_H),
        corrected=figure(estimate.corrected or 0, required),
        estimated=figure(estimate.estimated or 0, required / estimate.factor),
        factor=estimate.factor,
        required=plain(required),
    )


def by_cubes(situation: Situation) -> Answer:
    required = situation.required
    if required is None:
        return _no_strength_set(Route.CUBES)
    too_few = (situation.too_few_samples,) if situation.too_few_samples else ()
    if short := _standing_shortfall(situation):
        return Answer(Route.CUBES, (_short(short, required), *too_few))
    if showing := deciding_test(situation):
        return Answer(Route.CUBES, (_shown(showing, required),), since=showing.at)
    if situation.tests or too_few:
        message = gettext_noop("%(what)s cannot show that the concrete has its strength.")
        return Answer(Route.CUBES, (*too_few, *(phrase(message, what=test.what) for test in situation.tests)))
    return Answer(
        Route.CUBES, (phrase(gettext_noop("No pair of site-cured cubes has a result that stands.")),), in_use=False
    )


def _shown(test: Test, required: Decimal) -> Phrase:
    if test.specimens is Specimens.RESULTS:
        message = gettext_noop(
            "The pour's 28-day results pass, as of %(at)s, so its grade is deemed attained (10.3.4.2). "
            "The lowest result is %(strength)s MPa as measured, and %(required)s is required."
        )
    else:
        message = gettext_noop("%(what)s: %(strength)s MPa on %(at)s, against %(required)s required.")
    return _result(message, test, required)


def deciding_test(situation: Situation) -> Test | None:
    """The first test to show the required strength since any that showed it short."""
    since_short = takewhile(lambda test: not _is_short(test, situation), reversed(_telling(situation)))
    return min(since_short, key=lambda test: test.at, default=None)


def _is_short(test: Test, situation: Situation) -> bool:
    if situation.required is None:
        return False
    return test.strength < situation.required or (not test.sound and situation.stage is Stage.TRANSFER)


def _telling(situation: Situation) -> list[Test]:
    """The tests that show strength or its lack, in order. Where the order is in doubt, a short one comes last."""

    def turn(test: Test) -> tuple[datetime, int]:
        if _is_short(test, situation):
            return test.at + SITTING, 1
        # One with no time may have been the first of its day, however late it was entered.
        return (test.at if test.timed else datetime.combine(day_of(test.at), time.min, HONG_KONG) + SITTING), 0

    return sorted((test for test in situation.tests if test.sound or _is_short(test, situation)), key=turn)


def _standing_shortfall(situation: Situation) -> Test | None:
    tests = _telling(situation)
    return tests[-1] if tests and _is_short(tests[-1], situation) else None


def _short(test: Test, required: Decimal) -> Phrase:
    if test.strength >= required:
        return phrase(gettext_noop("%(what)s: the full grade strength is in doubt."), what=test.what)
    message = gettext_noop("%(what)s: %(strength)s MPa on %(at)s, under the %(required)s required.")
    return _result(message, test, required)


def _result(message: str, test: Test, required: Decimal) -> Phrase:
    strength = figure(test.measured, required)
    return phrase(message, what=test.what, strength=strength, at=test.at, required=plain(required))


def _doubts_on_sensors(situation: Situation) -> list[Phrase]:
    unread = gettext_noop("%(sensor)s has no usable readings. It holds the element until an engineer sets it aside.")
    too_hot = gettext_noop(
        "%(sensor)s starts at %(celsius)s °C, too hot for fresh concrete. "
        "Check that it is not in °F, and the end of placing, or set it aside."
    )
    return [
        *(phrase(unread, sensor=gauge.name) for gauge in situation.unread),
        *(
            phrase(too_hot, sensor=g.name, celsius=plain(g.summary.first.celsius, 1))
            for g in situation.too_hot
            if g.summary.first
        ),
    ]


def _no_strength_set(route: Route) -> Answer:
    return Answer(route, (phrase(gettext_noop("No strength is set for this element.")),), in_use=False)
