from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from maturity.actions.elements import Plan
from maturity.models.elements import Element
from maturity.models.leaves import Leave
from maturity.rules.stages import Stage
from maturity.striking.display import Shown, curing_of
from maturity.striking.states import State
from qcsite.core.forms import RecordForm, reason_field
from qcsite.core.words import say


class ElementForm(RecordForm):
    name = forms.CharField(label=_("Name"), max_length=100, required=False, help_text=_("If empty, it is the type."))
    sensors = forms.TypedMultipleChoiceField(
        label=_("Sensors in this element"),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("A sensor that is added to the pour later counts too, until you clear it here."),
    )
    offered = forms.TypedMultipleChoiceField(coerce=int, required=False, widget=forms.MultipleHiddenInput)
    reason = reason_field()

    class Meta:
        model = Element
        fields = ["stage", "name", "stress", "specified", "stated_period_h", "cold"]
        help_texts = {
            "stress": _("For soffits and props. The concrete needs twice this, and at least 10 MPa."),
            "specified": _("Optional. It applies if it is higher than the Code's."),
            "stated_period_h": _("The period route needs this with pfa or ggbs, or below 15 °C. 7 days is 168 h."),
        }

    def __init__(self, *args: Any, pour: Pour, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(sensor.pk, sensor.name) for sensor in pour.sensors.filter(ambient=False)]
        for name in ("sensors", "offered"):
            self.fields[name].choices = choices  # type: ignore[attr-defined]
        self.initial["offered"] = [key for key, _name in choices]
        self.initial["sensors"] = [key for key, _name in choices if key not in self.instance.left_out]
        if not choices:
            del self.fields["sensors"]
        if not self.instance.pk:
            del self.fields["reason"]

    def plan(self) -> Plan:
        """Only a sensor that the form showed can be left out: a gateway may have added another since."""
        data = self.cleaned_data
        left_out = set(data["offered"]) - set(data.get("sensors", ()))
        return Plan(**{name: data[name] for name in self.Meta.fields}, left_out=left_out)


class RequestForm(forms.Form):
    route = forms.ChoiceField(label=_("Route"), widget=forms.RadioSelect)
    deflection = forms.BooleanField(label=_("I confirm that deflection will be acceptable"), required=False)
    protection = forms.BooleanField(label=_("I confirm that the concrete will be cured and protected"), required=False)
    remarks = forms.CharField(label=_("Remarks"), max_length=300, required=False, widget=forms.Textarea({"rows": 2}))

    def __init__(self, *args: Any, state: State, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # A route that was open when the form was shown may have closed: the action then says why.
        routes = [answer.route for answer in state.answers if answer.since or self.is_bound]
        self.fields["route"].choices = [(route.value, Shown(state).route_name(route)) for route in routes]  # type: ignore[attr-defined]
        if state.release:
            self.initial.setdefault("route", state.release.route.value)
        if not Stage(state.element.stage).in_flexure:
            del self.fields["deflection"], self.fields["protection"]
        else:
            self.fields["protection"].help_text = say(curing_of(state.curing.pour))


class StruckForm(forms.Form):
    struck_at = forms.DateTimeField(label=_("Struck at"), help_text=_("When striking began, in Hong Kong time."))
    reason = reason_field(required=False)


class LeaveForm(forms.ModelForm):  # type: ignore[type-arg]
    file = forms.FileField(label=_("Copy of the letter"), required=False, help_text=_("It is kept with the case."))
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    class Meta:
        model = Leave
        fields = ["rse", "reference", "given_on", "conditions"]
        widgets = {"conditions": forms.Textarea({"rows": 2})}
