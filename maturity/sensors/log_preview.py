"""What importing a logger's file would do to a pour. Nothing here writes."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property
from hashlib import sha256
from typing import Any

from django.utils.translation import gettext as _

from cubes.models import Pour
from maturity.loggers import headings
from maturity.loggers.columns import Layout
from maturity.loggers.log import Channel, Log
from maturity.models.readings import Batch, LogFormat, Temperatures, moment_of
from maturity.models.sensors import Sensor
from maturity.rules.history import COLDEST, HOTTEST, LATEST_H, LONGEST_BRIDGED_H, hours_between
from maturity.sensors.comparison import Comparison, compare
from qcsite.core import words
from qcsite.core.clock import HONG_KONG
from qcsite.core.reading.cells import fold

HONG_KONG_OFFSET = timedelta(hours=8)
NEW, NEW_AMBIENT, LEAVE_OUT = "new", "ambient", "none"

_SECOND = timedelta(seconds=1)


def casting_time(pour: Pour) -> datetime:
    """By a Hong Kong clock, and near enough to settle a date order even where the pour has no times."""
    moment = pour.ended_at or pour.started_at
    return moment.astimezone(HONG_KONG).replace(tzinfo=None) if moment else datetime.combine(pour.cast_on, time(12))


def remembered_roles(pour: Pour, layouts: list[Layout]) -> dict[str, dict[int, str]]:
    formats = LogFormat.objects.filter(project=pour.project_id, signature__in={one.signature for one in layouts})
    return {kept.signature: {int(index): role for index, role in kept.roles.items()} for kept in formats}


def last_read_as(pour: Pour, signature: str) -> dict[str, Any]:
    """How the pour's last such file was read. A longer copy on another offset would double its readings."""
    batches = Batch.objects.filter(parts__sensor__pour=pour, origin=Batch.Origin.FILE, withdrawn_at=None)
    earlier = batches.order_by("-pk").values_list("read_as", flat=True)
    return next((read_as for read_as in earlier if read_as.get("signature") == signature), {})


@dataclass
class Offer:
    """One channel, in Hong Kong time."""

    key: str
    channel: Channel
    temperatures: Temperatures
    pour: Pour

    @cached_property
    def first_at(self) -> datetime | None:
        return moment_of(min(self.temperatures)) if self.temperatures else None

    @cached_property
    def last_at(self) -> datetime | None:
        return moment_of(max(self.temperatures)) if self.temperatures else None

    @property
    def ends(self) -> list[tuple[datetime, datetime, float, str]]:
        """The first and last readings: Hong Kong time, the file's own time, °C, and how that stands to casting."""
        ends = zip((self.first_at, self.last_at), (0, -1), strict=True)
        return [(at, self.channel.times[i], self.channel.celsius[i], self._against_casting(at)) for at, i in ends if at]

    @property
    def extremes(self) -> tuple[float, float]:
        return min(self.channel.celsius), max(self.channel.celsius)

    def _against_casting(self, moment: datetime) -> str:
        if not self.pour.ended_at:
            return ""
        hours = hours_between(self.pour.ended_at, moment)
        if abs(hours) > 2 * LATEST_H:
            message = _("%(days)d days after casting") if hours > 0 else _("%(days)d days before casting")
            return message % {"days": abs(hours) / 24}
        message = _("%(hours).1f h after casting") if hours >= 0 else _("%(hours).1f h before casting")
        return message % {"hours": abs(hours)}

    def suggested_tie(self, sensors: list[Sensor], last_tied: int | None, is_alone: bool) -> str:
        """Nothing, unless it is plain: two loggers of one make give their channels the same name."""
        if not self.first_at:
            return LEAVE_OUT
        is_ambient = bool(headings.AMBIENT.search(fold(self.channel.name)))
        alike = [sensor for sensor in sensors if sensor.ambient == is_ambient]
        named = [sensor for sensor in sensors if sensor.pk == last_tied]
        named += [sensor for sensor in sensors if fold(sensor.name) == fold(self.channel.name)]
        for sensor in named or (alike if is_alone and len(alike) == 1 else ()):
            found = compare(sensor, self.temperatures)
            follows_on = sensor.last_reading_at is None or (named and sensor.last_reading_at < self.first_at)
            if follows_on or len(found.same) > len(found.differing):
                return str(sensor.pk)
        return "" if named or alike else NEW_AMBIENT if is_ambient else NEW

    def is_foreign_to(self, sensor: Sensor, found: Comparison) -> bool:
        """It covers a time that the sensor has readings for, and mostly does not agree with them."""
        if not self.first_at or not sensor.last_reading_at:
            return False
        return self.first_at < sensor.last_reading_at and len(found.same) <= len(found.differing)

    def warnings(self, sensor: Sensor | None, found: Comparison | None) -> list[str]:
        if not self.first_at or not self.last_at:
            return [_("This channel has no readings.")]
        warnings = []
        if cast := self.pour.ended_at:
            start = hours_between(cast, self.first_at)
            if self.last_at < cast or start > LATEST_H:
                warnings.append(_("No reading falls within 14 days after casting. Check the pour and the date order."))
            elif start > LONGEST_BRIDGED_H and not (sensor and sensor.reading_count):
                warnings.append(_("The readings start hours after casting. Check the logger's clock and its offset."))
        if sensor and sensor.placed_at and sensor.came_late and self.first_at < sensor.placed_at:
            message = _("The probe lay in another pour until %(time)s. Earlier readings will not count.")
            warnings.append(message % {"time": words.moment(sensor.placed_at)})
        if sensor and sensor.taken_out_at and self.last_at > sensor.taken_out_at:
            message = _("The probe was taken out at %(time)s. Later readings will not count.")
            warnings.append(message % {"time": words.moment(sensor.taken_out_at)})
        if faults := sum(not COLDEST <= celsius <= HOTTEST for celsius in self.channel.celsius):
            warnings.append(
                _("Readings outside %(low)d to %(high)d °C, which will count as sensor faults: %(count)d.")
                % {"low": COLDEST, "high": HOTTEST, "count": faults}
            )
        if sensor and found and self.is_foreign_to(sensor, found):
            warnings.append(_("These do not match the sensor's own readings. Check the sensor and the offset."))
        return warnings


def offers_of(log: Log, offset: timedelta, pour: Pour) -> list[Offer]:
    epoch = datetime(1970, 1, 1) + offset
    seconds: dict[datetime, int] = {}
    seen: Counter[str] = Counter()
    offers = []
    for channel in log.channels:
        seen[channel.name] += 1
        key = sha256(f"{seen[channel.name]} {channel.name}".encode()).hexdigest()[:8]
        seconds.update((moment, (moment - epoch) // _SECOND) for moment in channel.times if moment not in seconds)
        temperatures = dict(zip(map(seconds.__getitem__, channel.times), channel.celsius, strict=True))
        offers.append(Offer(key, channel, temperatures, pour))
    return offers
