"""The choices on a logger file's preview."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from hashlib import sha256
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from maturity.actions.log_files import Tie
from maturity.loggers.columns import ROLES, Column, Layout
from maturity.loggers.log import Log, offset_text
from maturity.loggers.reader import read_layouts
from maturity.loggers.timeline import Hints
from maturity.models.readings import moment_of
from maturity.models.sensors import Sensor
from maturity.sensors.comparison import Comparison
from maturity.sensors.log_preview import (
    HONG_KONG_OFFSET,
    LEAVE_OUT,
    NEW,
    NEW_AMBIENT,
    Offer,
    casting_time,
    last_read_as,
    remembered_roles,
)
from qcsite.core.clock import HONG_KONG
from qcsite.core.forms import reason_field
from qcsite.core.reading.limits import check_size
from qcsite.core.refusal import Refusal

_OFFSETS = sorted([*range(-12 * 60, 15 * 60, 60), -210, 210, 270, 330, 345, 390, 570, 630])
_CONFLICTS_SHOWN = 10


def content_of(upload: "UploadedFile", field: str) -> bytes:
    try:
        check_size(upload.size or 0)
    except Refusal as refusal:
        raise Refusal(refusal.message, field) from refusal
    content: bytes = upload.read()
    return content


class MomentField(forms.DateTimeField):
    """A date picker readily gives the year 0025."""

    def validate(self, value: datetime | None) -> None:
        super().validate(value)
        if value and not 2000 <= value.year < 2100:
            raise forms.ValidationError(gettext("Check the year."))


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("Logger file"),
        allow_empty_file=True,
        help_text=_("CSV, text or Excel, as the logger's software exports it. Up to 25 MB."),
    )


class ReadingForm(forms.Form):
    """How the file is to be read. Until it is posted, it holds what was guessed or remembered."""

    offset = forms.ChoiceField(label=_("The logger's clock was on"), required=False)
    date_order = forms.ChoiceField(
        label=_("Date order"),
        required=False,
        choices=[
            ("", _("Work it out")),
            ("dmy", _("Day, month, year")),
            ("mdy", _("Month, day, year")),
            ("ymd", _("Year, month, day")),
        ],
    )
    unit = forms.ChoiceField(
        label=_("Unit, where the file names none"),
        required=False,
        choices=[("", _("Work it out")), ("C", "°C"), ("F", "°F")],
    )
    start = MomentField(label=_("Logging started, where rows have no dates"), required=False)

    def __init__(self, data: QueryDict | None, pour: Pour, layouts: list[Layout]) -> None:
        self.pour, self.layouts = pour, layouts
        self.kinds = list({layout.signature: layout for layout in layouts}.values())
        self.last = last_read_as(pour, layouts[0].signature)
        self.remembered = {signature: roles for signature, roles in remembered_roles(pour, layouts).items() if roles}
        usual = {name: self.last.get(name, "") for name in self.base_fields}
        for layout in self.kinds:
            for column in layout.with_roles(self.remembered.get(layout.signature, {})).columns:
                usual[_role_name(layout, column)] = column.role
        super().__init__(usual if data is None else data)
        self.name_the_stated_offset(None)
        roles = [(role, gettext(label)) for role, label in ROLES.items()]
        for layout in self.kinds:
            for column in layout.columns:
                label = gettext("Column %(letter)s holds") % {"letter": column.letter}
                self.fields[_role_name(layout, column)] = forms.ChoiceField(label=label, choices=roles)

    def name_the_stated_offset(self, stated: timedelta | None) -> None:
        if stated is None:
            default = gettext("Hong Kong time")
        else:
            default = gettext("UTC%(offset)s, as the file states") % {"offset": offset_text(stated)}
        offsets = [(str(minutes), f"UTC{offset_text(timedelta(minutes=minutes))}") for minutes in _OFFSETS]
        self.fields["offset"].choices = [("", default), *offsets]  # type: ignore[attr-defined]

    def options(self) -> list[forms.BoundField]:
        return [self[name] for name in self.base_fields]

    def tables(self) -> list[tuple[str, list[tuple[Column, forms.BoundField]]]]:
        return [
            (layout.table.sheet.name, [(column, self[_role_name(layout, column)]) for column in layout.columns])
            for layout in self.kinds
        ]

    @cached_property
    def roles(self) -> dict[str, dict[int, str]]:
        """Those that differ from the guess."""
        return {
            layout.signature: {
                column.index: role
                for column in layout.columns
                if (role := self.cleaned_data[_role_name(layout, column)]) != column.role
            }
            for layout in self.kinds
        }

    @property
    def start_time(self) -> datetime | None:
        start: datetime | None = self.cleaned_data["start"]
        return start and start.astimezone(HONG_KONG).replace(tzinfo=None)

    def read(self) -> Log:
        hints = Hints(self.cleaned_data["date_order"] or None, casting_time(self.pour), self.start_time, False)
        layouts = [layout.with_roles(self.roles[layout.signature]) for layout in self.layouts]
        log = read_layouts(layouts, hints, self.cleaned_data["unit"] or None)
        self.name_the_stated_offset(log.utc_offset)
        return log

    def offset_of(self, log: Log) -> timedelta:
        if self.cleaned_data["offset"]:
            return timedelta(minutes=int(self.cleaned_data["offset"]))
        return HONG_KONG_OFFSET if log.utc_offset is None else log.utc_offset

    @property
    def read_as(self) -> dict[str, Any]:
        choices = {name: self.cleaned_data[name] for name in ("offset", "date_order", "unit")}
        start = self.start_time.isoformat(timespec="minutes") if self.start_time else ""
        return {"signature": self.layouts[0].signature, "start": start, **choices}

    @property
    def fingerprint(self) -> str:
        return sha256(repr((self.read_as, self.roles)).encode()).hexdigest()[:16]


def _role_name(layout: Layout, column: Column) -> str:
    return f"role-{layout.signature}-{column.letter}"


@dataclass
class Line:
    """A channel on the preview: where it is to go, and what that would do."""

    offer: Offer
    choice: forms.BoundField
    name: forms.BoundField
    tie: Tie | None

    @cached_property
    def found(self) -> Comparison | None:
        return self.tie.compared() if self.tie else None

    @property
    def warnings(self) -> list[str]:
        return self.offer.warnings(self.tie.sensor if self.tie else None, self.found)

    @property
    def doubt(self) -> str:
        """Names a tie that may mix two sensors' readings, so that it is confirmed only once its warning was shown."""
        if self.tie and self.found and self.offer.is_foreign_to(self.tie.sensor, self.found):
            return f"{self.tie.key}-{self.tie.sensor.pk}"
        return ""

    @property
    def conflicts(self) -> list[tuple[datetime, float, float]]:
        found = self.found
        seconds = sorted(found.differing)[:_CONFLICTS_SHOWN] if found else []
        return [(moment_of(second), found.stored[second], found.differing[second]) for second in seconds if found]


class TiesForm(forms.Form):
    """Which sensor each channel belongs to, and what to do about values that differ."""

    conflicts = forms.ChoiceField(
        label=_("Where the values differ"),
        required=False,
        widget=forms.RadioSelect,
        choices=[
            ("keep", _("Keep the stored values, and add only what is new")),
            ("correct", _("Correct the stored values to the file's")),
        ],
    )
    reason = reason_field(required=False)

    def __init__(self, data: QueryDict | None, pour: Pour, offers: list[Offer], last_ties: dict[str, int]) -> None:
        self.pour, self.offers = pour, offers
        self.sensors = {str(sensor.pk): sensor for sensor in pour.sensors.all()}
        values = data.dict() if data else {}
        self.is_confirming = "confirm" in values
        names = {sensor.name.casefold() for sensor in self.sensors.values()}
        for offer in offers:
            if f"tie-{offer.key}" not in values:
                sensors = list(self.sensors.values())
                values[f"tie-{offer.key}"] = offer.suggested_tie(sensors, last_ties.get(offer.key), len(offers) == 1)
                values[f"name-{offer.key}"] = _unused(offer.channel.name[:90], names)
        super().__init__(values)
        choices = [
            ("", gettext("Choose…")),
            *((key, _sensor_label(sensor)) for key, sensor in self.sensors.items()),
            (NEW, gettext("A new sensor in the concrete")),
            (NEW_AMBIENT, gettext("A new ambient sensor")),
            (LEAVE_OUT, gettext("Leave it out")),
        ]
        for offer in offers:
            self.fields[f"tie-{offer.key}"] = forms.ChoiceField(
                label=gettext("Sensor for %(channel)s") % {"channel": offer.channel.name},
                choices=choices,
                required=self.is_confirming,
                error_messages={"required": gettext("Choose a sensor, or leave the channel out.")},
            )
            self.fields[f"name-{offer.key}"] = forms.CharField(
                label=gettext("Name of the new sensor"), max_length=100, required=False
            )

    def lines(self) -> list[Line]:
        self.is_valid()
        return [Line(o, self[f"tie-{o.key}"], self[f"name-{o.key}"], self._tie(o)) for o in self.offers]

    def _tie(self, offer: Offer) -> Tie | None:
        choice = self.cleaned_data.get(f"tie-{offer.key}", "")
        sensor = self.sensors.get(choice)
        if choice in (NEW, NEW_AMBIENT):
            name = self.cleaned_data.get(f"name-{offer.key}", "")
            sensor = Sensor(pour=self.pour, name=name, ambient=choice == NEW_AMBIENT)
        return Tie(offer.key, sensor, offer.temperatures) if sensor else None


def _sensor_label(sensor: Sensor) -> str:
    return gettext("%(name)s (ambient)") % {"name": sensor.name} if sensor.ambient else sensor.name


def _unused(name: str, taken: set[str]) -> str:
    candidate, number = name, 1
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{name} ({number})"
    taken.add(candidate.casefold())
    return candidate
