"""Sensors, their probes' moves, typed readings and gateway tokens."""

from datetime import datetime
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from maturity.forms.apparatus import ApparatusCorrectionForm as ApparatusCorrectionForm
from maturity.forms.apparatus import ApparatusForm as ApparatusForm
from maturity.forms.apparatus import CertificateForm as CertificateForm
from maturity.forms.log_files import MomentField
from maturity.models.apparatus import Apparatus
from maturity.models.sensors import Sensor
from maturity.rules.history import COLDEST, HOTTEST
from qcsite.core.clock import HONG_KONG
from qcsite.core.forms import RecordForm, reason_field
from qcsite.core.models import Project


class SensorForm(RecordForm):
    moved_at = MomentField(required=False, widget=forms.HiddenInput)

    class Meta:
        model = Sensor
        fields = ["name", "apparatus", "logger", "ambient"]
        help_texts = {"apparatus": _("A permit needs apparatus that was in calibration on the casting day.")}

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        register = Apparatus.objects.filter(project=project).exclude(kind=Apparatus.Kind.HAMMER)
        self.fields["apparatus"].queryset = register  # type: ignore[attr-defined]
        self.fields["logger"].queryset = register.filter(kind=Apparatus.Kind.LOGGER)  # type: ignore[attr-defined]
        if self.data.get("moved_at"):
            self._ask_when(gettext("Record the probe as taken out at"))

    def clean(self) -> dict[str, Any]:
        if self.data.get("offered_for", self.data.get("apparatus")) != self.data.get("apparatus"):
            self.cleaned_data["moved_at"] = None  # The offer was about another probe.
        self.cleaned_data.pop("offered_for", None)
        return self.cleaned_data

    def offer_move(self, pour: Pour, at: datetime) -> None:
        """Saving again then takes the probe out of that pour."""
        self._ask_when(gettext("Record the probe as taken out of %(pour)s at") % {"pour": pour})
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data["moved_at"] = f"{at.astimezone(HONG_KONG):%Y-%m-%dT%H:%M}"  # type: ignore[index]
        self.data["offered_for"] = self.data["apparatus"]  # type: ignore[index]

    def _ask_when(self, label: str) -> None:
        field = self["moved_at"]
        field.label, field.help_text = label, gettext("Save again to record it, and to put the probe here.")
        field.field.widget = forms.DateTimeInput()
        self.fields["offered_for"] = forms.CharField(required=False, widget=forms.HiddenInput)


class SensorChangeForm(SensorForm):
    reason = reason_field(required=False)


class TakeOutForm(forms.Form):
    at = MomentField(label=_("Taken out at"), required=False, help_text=_("Leave it empty for now."))
    reason = reason_field(required=False)


class SpellForm(RecordForm):
    reason = reason_field()

    class Meta:
        model = Sensor
        fields = ["placed_at", "taken_out_at"]
        field_classes = {"placed_at": MomentField, "taken_out_at": MomentField}

    def clean(self) -> dict[str, Any]:
        """The picker drops seconds, so a time that was left alone keeps its own."""
        for name in self.Meta.fields:
            typed, stored = self.cleaned_data.get(name), getattr(self.instance, name)
            if typed and stored and typed == stored.replace(second=0, microsecond=0):
                self.cleaned_data[name] = stored
        return self.cleaned_data


class MoveForm(forms.Form):
    moved_at = MomentField(label=_("Moved at"), required=False, help_text=_("Only if it was moved some time ago."))
    sensor = forms.ModelChoiceField(Sensor.objects.none(), required=False)
    pour = forms.ModelChoiceField(Pour.objects.none(), required=False)

    def __init__(self, *args: Any, project: Project) -> None:
        super().__init__(*args)
        self.fields["sensor"].queryset = Sensor.objects.filter(pour__project=project)  # type: ignore[attr-defined]
        self.fields["pour"].queryset = project.pours.all()  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        if not (self.cleaned_data.get("sensor") or self.cleaned_data.get("pour")):
            raise forms.ValidationError(gettext("Choose where the probe goes."))
        return self.cleaned_data


class TypedReadingsForm(forms.Form):
    ROWS = 6

    reason = reason_field(required=False)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["reason"].help_text = gettext("Needed only to correct a reading that is already there.")
        for row in range(1, self.ROWS + 1):
            self.fields[f"time-{row}"] = MomentField(label=gettext("Time %(n)d") % {"n": row}, required=False)
            self.fields[f"celsius-{row}"] = forms.FloatField(
                label=gettext("Temperature %(n)d (°C)") % {"n": row},
                min_value=COLDEST,
                max_value=HOTTEST,
                required=False,
            )

    def rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"time-{row}"], self[f"celsius-{row}"]) for row in range(1, self.ROWS + 1)]

    def clean(self) -> dict[str, Any]:
        readings: dict[datetime, float] = {}
        for time, celsius in self.rows():
            moment, value = self.cleaned_data.get(time.name), self.cleaned_data.get(celsius.name)
            if time.errors or celsius.errors or (moment is None and value is None):
                continue
            if moment is None or value is None:
                self.add_error(celsius.name if moment else time.name, gettext("Give both a time and a temperature."))
            elif readings.setdefault(moment, value) != value:
                self.add_error(time.name, gettext("This time is given twice."))
        if not readings and not self.errors:
            self.add_error("time-1", gettext("Give both a time and a temperature."))
        return {**self.cleaned_data, "readings": list(readings.items())}


class DayForm(forms.Form):
    day = forms.DateField(label=_("Day"), required=False)


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Gateway's name"), max_length=100, help_text=_("It stands on the audit trail."))
