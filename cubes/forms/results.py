"""A cube's result, on its own page and in the grid."""

import re
import unicodedata
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from cubes.models import Cube
from qcsite.core.figures import plain, rounded
from qcsite.core.forms import ReasonForm, reason_field

_NUMBER = re.compile(r"[-+]?([0-9]{1,9}|[0-9]{1,3}(,[0-9]{3}){1,2})(\.[0-9]*)?|\.[0-9]+")


class FigureField(forms.DecimalField):
    """A text box, since a browser's number box drops what it cannot read and turns with the mouse wheel."""

    def __init__(self, *, places: int | None = None, **options: Any) -> None:
        widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
        super().__init__(required=False, widget=widget, **options)
        self.places = places

    def to_python(self, value: Any) -> Any:
        # A Chinese keyboard gives full-width digits, and Excel pastes thousands with commas.
        text = unicodedata.normalize("NFKC", str(value or "")).strip()
        if not text:
            return None
        if not _NUMBER.fullmatch(text):
            raise forms.ValidationError(_("“%(text)s” is not a number."), params={"text": text[:40]})
        number = Decimal(text.replace(",", ""))
        return number if self.places is None else Decimal(plain(rounded(number, self.places)))

    def prepare_value(self, value: Any) -> Any:
        return plain(value) if isinstance(value, Decimal) else value


class _ResultFields(forms.Form):
    load = FigureField(label=_("Load (kN)"), places=3)
    strength = FigureField(label=_("Strength (MPa)"), help_text=_("Give the load or the strength."))
    sides = forms.CharField(
        label=_("Measured sides (mm)"),
        max_length=40,
        required=False,
        help_text=_("Like 100.2 x 100.1. A load is taken over the first two."),
    )
    mass = FigureField(label=_("Mass (g)"), places=1, min_value=1, max_value=99_999)
    fracture = forms.ChoiceField(
        label=_("Fracture"), choices=[("", _("Not recorded")), *Cube.Fracture.choices], required=False
    )
    tested_on = forms.DateField(label=_("Date tested"))
    tested_time = forms.TimeField(label=_("Time tested"), required=False)
    report_number = forms.CharField(label=_("Laboratory report number"), max_length=100, required=False)
    remarks = forms.CharField(label=_("Remarks"), max_length=2000, required=False)
    confirmed = forms.CharField(required=False, widget=forms.HiddenInput)


class ResultForm(_ResultFields):
    reason = forms.CharField(label=_("Reason, if not tested on its day"), max_length=1000, required=False)


class CorrectionForm(_ResultFields):
    reason = reason_field(required=False)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: Any, files: Any, cube: Cube) -> None:
        initial = {name: getattr(cube, name) for name in Cube.RESULT} | {"seen": cube.fingerprint}
        initial["tested_time"] = cube.tested_time and cube.tested_time.replace(second=0, microsecond=0)
        if cube.strength_is_from_load:
            initial["strength"] = None
        super().__init__(data, files, initial=initial)
        self.fields["tested_on"].required = cube.tested_on is not None
        self.fields["reason"].help_text = _("Not needed for filling in a particular that was left empty.")

    @property
    def changes(self) -> dict[str, Any]:
        names = {name for name in self.changed_data if name in Cube.RESULT}
        # A strength that was left to be worked out follows the sides too.
        if names & {"load", "strength"} or ("sides" in names and self.cleaned_data["strength"] is None):
            names |= {"load", "strength"}
        return {name: self.cleaned_data[name] for name in sorted(names)}


class SeenReasonForm(ReasonForm):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)


class LossForm(SeenReasonForm):
    status = forms.ChoiceField(
        label=_("The cube is"),
        choices=[(status.value, status.label) for status in (Cube.Status.LOST, Cube.Status.DAMAGED)],
        initial=Cube.Status.LOST,
        widget=forms.RadioSelect,
    )
    field_order = ["status"]


class SwapForm(SeenReasonForm):
    other = forms.CharField(label=_("Mark of the other cube"), max_length=150)
    field_order = ["other"]


class MarkForm(SeenReasonForm):
    mark = forms.CharField(label=_("Mark"), max_length=150)
    field_order = ["mark"]
