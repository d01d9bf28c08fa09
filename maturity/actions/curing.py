"""From how cubes were cured to their maturity, for calibration and validation alike."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timezone
from typing import Any, Self, cast

from django.utils.translation import gettext as _

from maturity.loggers.reader import read_log
from maturity.models.calibrations import Cured
from maturity.rules import curing as rules
from maturity.rules.functions import MaturityFunction
from maturity.rules.history import Reading, history
from qcsite.core.acting import Act
from qcsite.core.actions.files import store_file
from qcsite.core.clock import HONG_KONG
from qcsite.core.models import StoredFile
from qcsite.core.refusal import Refusal

_READERS_FIELDS = {"unit": "log_unit", "date_order": "date_order"}


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


@dataclass(frozen=True)
class Curing:
    basis: str
    tank: float | None = None
    cast_at: datetime | None = None
    log: Upload | StoredFile | None = None
    channel: str = ""
    date_order: str = ""
    log_unit: str = ""

    @classmethod
    def in_tank(cls, celsius: float, cast_at: datetime | None = None) -> Self:
        return cls(Cured.Basis.TANK, celsius, cast_at)

    @property
    def is_known(self) -> bool:
        return self.basis == Cured.Basis.KNOWN

    def maturity_by_age(self, function: MaturityFunction) -> Callable[[float], float]:
        if self.basis == Cured.Basis.TANK:
            if (tank := self.tank) is None:
                raise Refusal(_("Give the tank's temperature."), "tank")
            return lambda age_h: rules.in_tank(tank, age_h, function)
        if self.log is None:
            raise Refusal(_("Choose the logger's file."), "log")
        if self.cast_at is None:
            raise Refusal(_("Give the time when the cubes were made."), "cast_at")
        log = history(self._readings(self.log, self.cast_at), self.cast_at, function, until_h=math.inf)
        return lambda age_h: rules.from_log(log, age_h, function)

    def stored(self, act: Act) -> dict[str, Any]:
        """The fields of a `Cured` record, without what its basis does not use."""
        logged = self.basis == Cured.Basis.LOG
        log = self.log if logged else None
        return {
            "basis": str(self.basis),
            "tank": self.tank if self.basis == Cured.Basis.TANK else None,
            "cast_at": None if self.is_known else self.cast_at,
            "log": store_file(act, log.name, log.content) if isinstance(log, Upload) else log,
            **{name: getattr(self, name) if logged else "" for name in ("channel", "date_order", "log_unit")},
        }

    def _readings(self, file: Upload | StoredFile, cast_at: datetime) -> list[Reading]:
        content = file.content if isinstance(file, Upload) else file.path.read_bytes()
        clock_time = cast_at.astimezone(HONG_KONG).replace(tzinfo=None)
        order, unit = cast(Any, self.date_order or None), cast(Any, self.log_unit or None)
        try:
            log = read_log(content, date_order=order, unit=unit, cast=clock_time)
        except Refusal as refusal:
            raise Refusal(refusal.message, _READERS_FIELDS.get(refusal.field or "", "log")) from refusal
        if not self.channel and len(log.channels) > 1:
            message = _("The file has several channels. Name the one that was with the cubes: %(channels)s.")
            raise Refusal(message % {"channels": "; ".join(channel.name for channel in log.channels)}, "channel")
        try:
            channel = log.channel(self.channel or "1")
        except Refusal as refusal:
            raise Refusal(refusal.message, "channel") from refusal
        zone = HONG_KONG if log.utc_offset is None else timezone(log.utc_offset)
        return [(at.replace(tzinfo=zone), celsius) for at, celsius in channel.readings]


KNOWN = Curing(Cured.Basis.KNOWN)
