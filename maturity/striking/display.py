"""An element's state, as a page shows it."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.models import Pour
from maturity.models.elements import GROUNDS, Element, Permit
from maturity.models.sensors import Sensor
from maturity.rules.alerts import Alert, Kind
from maturity.rules.history import LATEST_H, hours_between
from maturity.rules.protection import protection
from maturity.rules.routes import Answer, Route
from maturity.rules.striking import Estimate
from maturity.rules.summary import Summary
from maturity.striking.cautions import part_played
from maturity.striking.evidence import basis_of
from maturity.striking.states import State
from maturity.striking.summaries import NOW, may_be_blended
from qcsite.core.words import Phrase, moment, phrase, say


class Badge(NamedTuple):
    tone: str
    word: str


class RouteCard(NamedTuple):
    title: str
    badge: Badge
    answer: Answer


class SensorRow(NamedTuple):
    sensor: Sensor
    part: str
    summary: Summary
    estimate: Estimate | None
    read_at: datetime | None
    arrival_h: float | None


def span(hours: float) -> str:
    minutes = max(0, int(hours * 60))
    if minutes < 60:
        return _("%(minutes)d min") % {"minutes": minutes}
    if hours < 72:
        return _("%(hours)d h %(minutes)d min") % {"hours": minutes // 60, "minutes": minutes % 60}
    return _("%(days)d days %(hours)d h") % {"days": minutes // 1440, "hours": minutes // 60 % 24}


def curing_of(pour: Pour) -> Phrase:
    if pour.ended_at is None:
        return phrase(gettext_noop("Record the end of placing to see how long Table 10.3 requires curing."))
    return protection(pour.ended_at, may_be_blended(pour)).sentence


def permit_badge(permit: Permit) -> Badge:
    if permit.flagged_at:
        return Badge("bad", _("Flagged"))
    return Badge("good" if permit.is_valid else "info" if permit.is_awaited else "quiet", permit.get_status_display())


def struck_badge(element: Element) -> Badge:
    return Badge("bad", _("Struck without a permit")) if element.struck_without_permit else Badge("quiet", _("Struck"))


@dataclass(frozen=True)
class Shown:
    state: State

    @property
    def element(self) -> Element:
        return self.state.element

    @cached_property
    def badge(self) -> Badge:
        permit = self.state.permit
        if self.element.withdrawn:
            return Badge("quiet", _("Withdrawn"))
        if self.element.struck_at:
            return struck_badge(self.element)
        if self.permitted:
            return Badge("good", _("Permit issued"))
        if self.state.flagged and not permit:
            return Badge("bad", _("Permit flagged"))
        if self.state.holds:
            return Badge("bad", _("Held by a case"))
        if not self.state.release:
            return Badge("warn", _("Not yet"))
        return Badge("info", _("Awaiting approval") if permit else _("Ready for a permit"))

    @property
    def permitted(self) -> Permit | None:
        permit = self.state.permit
        return permit if permit and permit.is_valid and not self.state.holds else None

    @property
    def headline(self) -> str:
        """A foreman acts on these words, so only an approved permit says "may strike", and only from its approval."""
        if (permit := self.permitted) and permit.approved_at:
            values = {"since": moment(permit.approved_at), "permit": permit}
            return _("May strike since %(since)s, under permit %(permit)s") % values
        if self.state.holds:
            return _("Do not strike: a case holds this concrete")
        return _("Do not strike: no permit yet") if self.since else _("Not yet")

    @property
    def needs_someone(self) -> bool:
        return bool(self.state.release or self.state.permit or self.state.flagged)

    @cached_property
    def since(self) -> datetime | None:
        """A valid permit stands even if no new one could be issued, as when re-validation has since fallen due."""
        if permit := self.permitted:
            return datetime.fromisoformat(permit.evidence["since"])
        return self.state.release.since if self.state.release else None

    @property
    def reasons(self) -> list[Phrase]:
        """Why it is released; or why not, by the routes that are in use, strength before time."""
        if permit := self.permitted:
            return [*permit.evidence["reasons"], *permit.evidence.get("leaves", ())]
        if self.state.release:
            return [*self.state.release.reasons, *(leave.sentence for leave in self.state.leaves)]
        in_turn = [self.state.answer(route) for route in (Route.MATURITY, Route.CUBES, Route.PERIOD)]
        telling = [answer for answer in in_turn if answer.in_use] or in_turn[1:]
        reasons = [reason for answer in telling for reason in answer.reasons]
        return [reason for index, reason in enumerate(reasons) if reason not in reasons[:index]]

    @property
    def board_reasons(self) -> list[Phrase]:
        """What a card's figures and forecast do not already say."""
        situation, release = self.state.situation, self.state.release
        if self.since:
            by_figures = release and release.route is Route.MATURITY and not self.state.leaves
            return [] if by_figures else self.reasons
        if self.forecast and situation.forecast and situation.forecast.latest_h:
            return self.reasons if situation.too_hot else list(situation.obstacles)
        return self.reasons

    @property
    def routes(self) -> list[RouteCard]:
        def badge(answer: Answer) -> Badge:
            if answer.since:
                return Badge("good", _("Met"))
            return Badge("warn", _("Not yet")) if answer.in_use else Badge("quiet", _("Not in use"))

        return [RouteCard(self.route_name(answer.route), badge(answer), answer) for answer in self.state.answers]

    def route_name(self, route: str) -> str:
        return str(GROUNDS[basis_of(self.state, route)])

    @property
    def warnings(self) -> list[Alert]:
        return [alert for alert in self.state.alerts if alert.kind is not Kind.READY]

    @property
    def age(self) -> str:
        return span(hours_between(self.state.situation.cast, self.state.now))

    @property
    def reading_age(self) -> str:
        """Of the governing sensor's last good reading."""
        situation = self.state.situation
        if not (situation.governing and (last := situation.governing.summary.last)):
            return ""
        return span(hours_between(situation.time_at(last.age_h), self.state.now))

    @cached_property
    def forecast(self) -> str:
        situation = self.state.situation
        if (
            self.state.bar
            or self.state.holds
            or self.since
            or hours_between(situation.cast, self.state.now) > LATEST_H
            or not (found := situation.forecast)
        ):
            return ""
        if found.soonest_h is None:
            return _("Maturity is not expected to show this strength within 14 days.")
        soonest = moment(situation.time_at(found.soonest_h))
        if found.latest_h is None:
            return _("Strength expected from %(soonest)s, but perhaps not within 14 days.") % {"soonest": soonest}
        latest = moment(situation.time_at(found.latest_h))
        if soonest == latest:
            return _("Strength expected at the first reading after %(soonest)s.") % {"soonest": soonest}
        return _("Strength expected between %(soonest)s and %(latest)s.") % {"soonest": soonest, "latest": latest}

    @property
    def sensors(self) -> list[SensorRow]:
        return [self._sensor_row(sensor) for sensor in self.state.curing.sensors]

    def _sensor_row(self, sensor: Sensor) -> SensorRow:
        curing, situation = self.state.curing, self.state.situation
        summary = curing.summaries.of(sensor, curing.viewpoints[NOW])
        read_at = situation.time_at(summary.last.age_h) if summary.last else None
        if not self.element.counts(sensor):
            # Whoever approves should see what a sensor that does not count would have said.
            estimate = situation.estimate_at(summary.last)
            return SensorRow(sensor, say(part_played(sensor)), summary, estimate, read_at, None)
        arrival = None if situation.required is None else summary.arrival(situation.required)
        part = _("Governs") if situation.governing and situation.governing.name == sensor.name else _("Counts")
        estimate = situation.estimate_at(summary.last)
        return SensorRow(sensor, part, summary, estimate, read_at, arrival.age_h if arrival else None)
