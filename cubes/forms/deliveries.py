"""A truck, at the gate and when it is corrected."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Max, Min
from django.utils.translation import gettext_lazy as _

from cubes.forms.places import grade_field
from cubes.forms.results import FigureField
from cubes.models import Pour
from cubes.models.deliveries import TIMES, Delivery
from cubes.rules.deliveries import LARGEST_SLUMP, arrival, moment_after, moment_before
from qcsite.core import clock
from qcsite.core.forms import reason_field
from qcsite.core.words import weekday

NOT_LISTED = "other"
LARGEST_LOAD = 20  # m³. No mixer truck holds as much, so more is a slip.
OUT_OF_ORDER = _("The times must run in order: batched, arrived, discharge began, discharge ended.")

_PLAIN_TEXT = {"autocomplete": "off", "autocapitalize": "characters", "spellcheck": "false"}


class _TruckFields(forms.Form):
    ticket = forms.CharField(label=_("Delivery ticket"), max_length=100, widget=forms.TextInput(_PLAIN_TEXT))
    truck = forms.CharField(
        label=_("Truck"), max_length=30, required=False, widget=forms.TextInput(_PLAIN_TEXT | {"list": "plates"})
    )
    mix = forms.ChoiceField(label=_("Mix on the ticket"))
    mix_code = forms.CharField(label=_("Mix, if not listed"), max_length=100, required=False)
    grade = grade_field(label=_("Its grade (MPa)"))
    volume = FigureField(label=_("Volume (m³)"), places=2, min_value=Decimal("0.01"), max_value=LARGEST_LOAD)
    day = forms.TypedChoiceField(label=_("Day of arrival"), required=False, coerce=date.fromisoformat, empty_value=None)
    batched_at = forms.TimeField(label=_("Batched"), required=False)
    arrived_at = forms.TimeField(label=_("Arrived"))
    began_at = forms.TimeField(label=_("Discharge began"), required=False)
    ended_at = forms.TimeField(label=_("Discharge ended"), required=False)
    slump = FigureField(label=_("Slump or flow (mm)"), places=0, min_value=0, max_value=LARGEST_SLUMP)
    temperature = FigureField(label=_("Temperature (°C)"), places=1, min_value=-10, max_value=70)
    water = FigureField(label=_("Water added (litres)"), places=1, min_value=0, max_value=9999)
    rejected = forms.BooleanField(label=_("Rejected"), required=False)

    def __init__(self, *args: Any, pour: Pour, **options: Any) -> None:
        super().__init__(*args, **options)
        self.pour, self.mixes = pour, {str(mix.pk): mix for mix in pour.project.mixes.all()}
        mixes = [(key, f"{mix.code} · C{mix.grade}") for key, mix in self.mixes.items()]
        days = [(one.isoformat(), weekday(one)) for one in (pour.cast_on, pour.cast_on + timedelta(days=1))]
        self.fields["mix"].choices = [*mixes, (NOT_LISTED, _("Not listed"))]  # type: ignore[attr-defined]
        self.fields["day"].choices = [("", _("By the times of placing")), *days]  # type: ignore[attr-defined]
        self.fields["volume"].required = True

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if "mix" in data:
            data["mix"] = self.mixes.get(data["mix"])
        if data.get("slump") is not None:
            data["slump"] = int(data["slump"])
        day = data.pop("day", None)
        if arrived := data.get("arrived_at"):
            at = data["arrived_at"] = datetime.combine(day, arrived, clock.HONG_KONG) if day else self._arrival(arrived)
            for name in ("batched_at", "began_at", "ended_at"):
                if typed := data.get(name):
                    data[name] = (moment_before if name == "batched_at" else moment_after)(at, typed)
                    if data[name] is None:
                        self.add_error(name, OUT_OF_ORDER)
        return data

    def _arrival(self, typed: time) -> datetime:
        trucks = self.pour.deliveries.live().aggregate(Min("arrived_at"), Max("arrived_at"))
        placing = [at for at in (self.pour.started_at, self.pour.ended_at, *trucks.values()) if at]
        return arrival(self.pour.cast_on, typed, placing, clock.now())


class TruckForm(_TruckFields):
    reason = reason_field(required=False)
    key = forms.RegexField(r"^[0-9A-Za-z-]{8,40}\Z", widget=forms.HiddenInput)
    repeat = forms.BooleanField(required=False, widget=forms.HiddenInput)


class EndForm(forms.Form):
    ended_at = forms.TimeField(label=_("Discharge ended"))
    reason = reason_field(required=False)

    def __init__(self, *args: Any, delivery: Delivery) -> None:
        super().__init__(*args)
        self.arrived = delivery.arrived_at.astimezone(clock.HONG_KONG)

    def clean_ended_at(self) -> datetime:
        if ended := moment_after(self.arrived, self.cleaned_data["ended_at"]):
            return ended
        raise forms.ValidationError(OUT_OF_ORDER)


class TruckChangeForm(_TruckFields):
    load_reason = forms.CharField(label=_("Reason for placing or rejecting"), max_length=2100, required=False)
    reason = reason_field(required=False)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    _TOGETHER = ({"mix", "mix_code", "grade"}, {"day", *TIMES})

    def __init__(self, *args: Any, delivery: Delivery) -> None:
        initial = {name: getattr(delivery, name) for name in _TruckFields.base_fields if name not in ("day", "mix")}
        local = {name: at.astimezone(clock.HONG_KONG) for name in TIMES if (at := initial[name])}
        initial |= {name: time(at.hour, at.minute) for name, at in local.items()}
        initial |= {"day": local["arrived_at"].date().isoformat(), "mix": str(delivery.mix_id or NOT_LISTED)}
        initial |= {"load_reason": " ".join(delivery.reason.split()), "seen": delivery.fingerprint}
        if delivery.mix_id:
            initial |= {"mix_code": "", "grade": None}
        super().__init__(*args, pour=delivery.pour, initial=initial)
        self.fields["reason"].label = _("Reason for the change")
        self.fields["reason"].help_text = _("Not needed for filling in a particular that was left empty.")

    @property
    def changes(self) -> dict[str, Any]:
        names = set(self.changed_data)
        names = names.union(*(group for group in self._TOGETHER if group & names)) - {"day", "reason", "seen"}
        return {name.removeprefix("load_"): self.cleaned_data[name] for name in names}


class PhotoForm(forms.Form):
    file = forms.FileField(label=_("Photo of the ticket"), widget=forms.FileInput({"accept": "image/*,.pdf"}))
