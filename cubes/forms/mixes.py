"""Forms for mixes, the start of a series and the project's settings."""

import re
import unicodedata
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from cubes.models import Mix
from cubes.rules.limits import COMPLIANCE_AGE
from qcsite.core.forms import RecordForm, reason_field
from qcsite.core.models import Project
from qcsite.core.people_forms import PROJECT_DETAILS

_MOST_AGES, _OLDEST = 4, 365
_ADDED = ("other_ages", "target_slump", "slump_tolerance", "warmest", "discharge_minutes", "report_days")


class AgesField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[int]:
        words = re.findall(r"[^\s,;、]+", unicodedata.normalize("NFKC", super().clean(value)))
        if not all(word.isdecimal() and 1 <= int(word) <= _OLDEST for word in words):
            message = _("Give ages in days from 1 to %(oldest)d, separated by commas.")
            raise forms.ValidationError(message, params={"oldest": _OLDEST})
        if len(ages := sorted(set(map(int, words)))) > _MOST_AGES:
            raise forms.ValidationError(_("Give %(most)d ages at most."), params={"most": _MOST_AGES})
        return ages


class MixForm(RecordForm):
    supplier_name = forms.CharField(
        label=_("Supplier"),
        max_length=200,
        required=False,
        widget=forms.TextInput({"list": "suppliers"}),
        help_text=_("Structural concrete needs a certified one (11.7.1). It can be named later."),
    )
    other_ages = AgesField(
        label=_("Other ages in the usual set (days)"),
        max_length=50,
        required=False,
        help_text=_("Two more cubes at each, such as 3, 56."),
    )
    reason = reason_field()

    class Meta:
        model = Mix
        fields = [
            *("code", "grade", "largest_aggregate", "cube_size", "binder", "supplier_name", "plant"),
            *("early_cubes", "early_age", "other_ages", "target_slump", "slump_tolerance", "warmest", "proportions"),
        ]
        help_texts = {
            "cube_size": _("100 mm, or 150 mm where the largest aggregate is over 20 mm."),
            "binder": _("Striking depends on it. Where it is not stated, the stricter rule applies."),
            "target_slump": _("From the specification. Each truck is checked against it."),
            "warmest": _("Leave empty for the Code's 30 °C (10.3.7)."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["supplier_name"] = self.instance.supplier
        else:
            del self.fields["reason"], self.fields["seen"]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        usual = {COMPLIANCE_AGE, data.get("early_age") if data.get("early_cubes") else None}
        if "other_ages" in data:  # Typing the whole set, 7, 28, 56, must not double its cubes.
            data["other_ages"] = [age for age in data["other_ages"] if age not in usual]
        pair = ("target_slump", "slump_tolerance")
        missing = [name for name in pair if data.get(name) is None]
        if len(missing) == 1 and missing[0] not in self.errors:
            self.add_error(missing[0], _("Give both the target and its tolerance, or neither."))
        return _as_posted(self)


class EarlierProductionForm(forms.Form):
    earlier_sd = forms.DecimalField(label=_("SD of 40 earlier results (MPa)"), max_digits=6, decimal_places=3)
    earlier_source = forms.CharField(
        label=_("Source of that figure"),
        max_length=1000,
        widget=forms.Textarea,
        help_text=_("The project, plant and period, and the record that shows it."),
    )


class SettingsForm(RecordForm):
    reason = reason_field(required=False)

    SECTIONS = [
        (_("Project"), [*PROJECT_DETAILS, "remote_site"]),
        (_("Cubes"), ["series_by", "sets", "mark_pattern", "report_days"]),
        (_("Deliveries"), ["discharge_minutes"]),
        (_("Formwork"), ["revalidation_days", "peak_temperature_limit", "temperature_difference_limit"]),
        (_("Review"), ["may_close_own_case", "approvers_need_totp", "reason"]),
    ]

    class Meta:
        model = Project
        fields = [
            *(*PROJECT_DETAILS, "remote_site", "series_by", "sets", "mark_pattern", "report_days", "discharge_minutes"),
            *("revalidation_days", "peak_temperature_limit", "temperature_difference_limit"),
            *("may_close_own_case", "approvers_need_totp"),
        ]
        widgets = dict.fromkeys(("series_by", "sets", "mark_pattern"), forms.RadioSelect)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["report_days"].required = not self.is_bound or "report_days" in self.data

    def clean(self) -> dict[str, Any]:
        return _as_posted(self)

    def sections(self) -> list[tuple[Any, list[forms.BoundField]]]:
        return [(heading, [self[name] for name in names]) for heading, names in self.SECTIONS]


def _as_posted(form: forms.BaseForm) -> dict[str, Any]:
    """A program that posts a released form knows none of the added fields, and must not clear them."""
    return {name: value for name, value in form.cleaned_data.items() if name in form.data or name not in _ADDED}
