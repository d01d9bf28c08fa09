"""Apparatus, sensors, typed readings and gateway tokens."""

from datetime import datetime
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from maturity.forms.log_files import MomentField
from maturity.models.apparatus import Apparatus
from maturity.models.sensors import Sensor
from maturity.rules.history import COLDEST, HOTTEST
from qcsite.core.forms import RecordForm, reason_field
from qcsite.core.models import Project


class CertificateForm(RecordForm):
    copy = forms.FileField(label=_("Copy of the certificate"), required=False)

    class Meta:
        model = Apparatus
        fields = ["certificate", "calibrated_on", "calibration_due"]


class ApparatusForm(CertificateForm):
    class Meta(CertificateForm.Meta):
        fields = ["serial_number", "name", "kind", *CertificateForm.Meta.fields]


class ApparatusCorrectionForm(ApparatusForm):
    reason = reason_field()


class SensorForm(RecordForm):
    class Meta:
        model = Sensor
        fields = ["name", "apparatus", "logger", "ambient"]
        help_texts = {"apparatus": _("A permit needs apparatus that was in calibration on the casting day.")}

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        register = Apparatus.objects.filter(project=project)
        self.fields["apparatus"].queryset = register  # type: ignore[attr-defined]
        self.fields["logger"].queryset = register.filter(kind=Apparatus.Kind.LOGGER)  # type: ignore[attr-defined]
        url = reverse(
            "apparatus-add", args=[project.pk], query={"sensor": self.instance.pk} if self.instance.pk else None
        )
        field = self.fields["apparatus"]
        field.help_text = format_html('{} <a href="{}">{}</a>', field.help_text, url, gettext("Add apparatus"))


class SensorChangeForm(SensorForm):
    reason = reason_field(required=False)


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
