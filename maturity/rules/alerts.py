"""What the people curing a pour should hear about. An alert is never a verdict."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum

from maturity.rules.history import LATEST_H, hours_between, longest_interval_h
from maturity.rules.routes import Answer
from maturity.rules.situation import Gauge, Situation
from maturity.rules.summary import Difference
from qcsite.core.figures import exact, figure, plain
from qcsite.core.words import Phrase, gettext_noop, phrase

# One late reading is not worth a message.
SILENT_AFTER_INTERVALS = 2


class Kind(StrEnum):
    READY = "ready"
    SILENT = "silent"
    PROBLEM = "problem"
    PEAK = "peak"
    DIFFERENCE = "difference"
    DAY_7 = "day_7"


@dataclass(frozen=True)
class Limits:
    """The project's limits in °C, and the APP-167 level for the pour's mix in MPa."""

    peak: Decimal | None
    difference: Decimal | None
    day_7: Decimal


@dataclass(frozen=True)
class Alert:
    """`key` names the event, so that people hear of it once however its figures move."""

    kind: Kind
    key: str
    text: Phrase


def alerts(
    situation: Situation, release: Answer | None, difference: Difference | None, limits: Limits, now: datetime
) -> list[Alert]:
    found = []
    if release:
        text = phrase(
            gettext_noop("Ready for a permit since %(since)s. Do not strike without one."), since=release.since
        )
        found.append(Alert(Kind.READY, release.route, text))
    for gauge in situation.gauges:
        if not release and (silence := _silence(situation, gauge, now)):
            found.append(silence)
        found += _of_sensor(situation, gauge, limits)
    if difference and limits.difference is not None and exact(difference.celsius) > limits.difference:
        text = phrase(
            gettext_noop(
                "%(hotter)s was %(celsius)s °C above %(cooler)s at %(age)s h, over the limit of %(limit)s °C."
            ),
            hotter=difference.hotter,
            cooler=difference.cooler,
            celsius=figure(difference.celsius, limits.difference),
            age=figure(difference.age_h),
            limit=plain(limits.difference),
        )
        found.append(Alert(Kind.DIFFERENCE, "", text))
    return found


def _silence(situation: Situation, gauge: Gauge, now: datetime) -> Alert | None:
    last_h = gauge.summary.last.age_h if gauge.summary.last else 0
    age_h = hours_between(situation.cast, now)
    if gauge.taken_out or age_h > LATEST_H or age_h - last_h <= SILENT_AFTER_INTERVALS * longest_interval_h(last_h):
        return None
    # Keyed by the hour, since a gateway that fails silences all of its sensors together.
    message = gettext_noop("%(sensor)s has sent no good reading since %(since)s.")
    return Alert(Kind.SILENT, str(int(last_h)), phrase(message, sensor=gauge.name, since=situation.time_at(last_h)))


def _of_sensor(situation: Situation, gauge: Gauge, limits: Limits) -> Iterator[Alert]:
    summary = gauge.summary
    for problem in summary.problems:
        text = phrase(gettext_noop("%(sensor)s: %(problem)s"), sensor=gauge.name, problem=problem)
        yield Alert(Kind.PROBLEM, gauge.name, text)
    if summary.peak and limits.peak is not None and exact(summary.peak.celsius) > limits.peak:
        text = phrase(
            gettext_noop("%(sensor)s peaked at %(celsius)s °C at %(age)s h, over the limit of %(limit)s °C."),
            sensor=gauge.name,
            celsius=figure(summary.peak.celsius, limits.peak),
            age=figure(summary.peak.age_h),
            limit=plain(limits.peak),
        )
        yield Alert(Kind.PEAK, gauge.name, text)
    if (day_7 := situation.estimate_at(summary.day_7)) and not day_7.meets(limits.day_7):
        if day_7.corrected is None:
            message = gettext_noop("%(sensor)s has no estimate on day 7, when APP-167 looks for %(level)s MPa.")
        else:
            message = gettext_noop("%(sensor)s shows %(corrected)s MPa on day 7, under the %(level)s MPa of APP-167.")
        corrected = figure(day_7.corrected or 0, limits.day_7)
        yield Alert(
            Kind.DAY_7, gauge.name, phrase(message, sensor=gauge.name, corrected=corrected, level=plain(limits.day_7))
        )
