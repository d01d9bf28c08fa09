from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from cubes.models import Mix
from maturity.actions.calibrations import Trial
from maturity.actions.curing import Curing, Upload
from maturity.forms import typed_rows
from maturity.models.calibrations import Calibration, Cured, Proposal
from maturity.rules.constants import Specimen
from maturity.rules.functions import DEFAULT_DATUM, DEFAULT_Q, DEFAULT_REFERENCE, NURSE_SAUL
from qcsite.core import clock
from qcsite.core.figures import plain
from qcsite.core.forms import RecordForm, reason_field
from qcsite.core.models import StoredFile
from qcsite.core.reading.limits import check_size

CURING = ("basis", "tank", "cast_at", "channel", "date_order", "log_unit")
CONSTANTS = ("datum", "q", "reference")


def _lines(rows: int, example: str) -> forms.Textarea:
    return forms.Textarea({"rows": rows, "class": "font-monospace", "placeholder": example, "spellcheck": "false"})


class CuringForm(forms.Form):
    basis = forms.ChoiceField(
        label=_("How the cubes were cured"), choices=Cured.Basis, widget=forms.RadioSelect, initial=Cured.Basis.TANK
    )
    tank = forms.FloatField(label=_("Tank temperature (°C)"), required=False)
    cast_at = forms.DateTimeField(label=_("Cubes made at"), required=False)
    log = forms.FileField(label=_("Curing log"), required=False, help_text=_("The logger's own CSV or Excel export."))
    channel = forms.CharField(
        label=_("Channel"), max_length=200, required=False, help_text=_("Where the file has more than one.")
    )
    date_order = forms.ChoiceField(
        label=_("Dates in the file"),
        required=False,
        choices=[("", _("As it shows")), ("dmy", _("Day first")), ("mdy", _("Month first")), ("ymd", _("Year first"))],
    )
    log_unit = forms.ChoiceField(
        label=_("Unit in the file"), required=False, choices=[("", _("As it shows")), ("C", "°C"), ("F", "°F")]
    )

    def curing(self, kept_log: StoredFile | None = None) -> Curing:
        upload = self.cleaned_data["log"]
        if upload:
            check_size(upload.size)
        log = Upload(upload.name, upload.read()) if upload else kept_log
        return Curing(log=log, **{name: self.cleaned_data[name] for name in CURING})


class TrialForm(CuringForm):
    function = forms.ChoiceField(label=_("Maturity function"), choices=Calibration.FUNCTIONS, initial=NURSE_SAUL)
    derivation: "forms.ModelChoiceField[Any]" = forms.ModelChoiceField(
        None, label=_("The mix's own constants"), required=False, empty_label=_("Do not use them")
    )
    datum = forms.FloatField(label=_("Datum temperature T0 (°C)"), initial=plain(DEFAULT_DATUM))
    q = forms.FloatField(label=_("Q, activation energy over R (K)"), initial=plain(DEFAULT_Q))
    reference = forms.FloatField(label=_("Reference temperature Ts (°C)"), initial=plain(DEFAULT_REFERENCE))
    cubes = forms.CharField(
        label=_("Cubes"),
        max_length=5000,
        widget=_lines(6, "1  11.6  12.2\n3  28.9  27.8\n7  …\n14\n28"),
        help_text=_(
            "Five or more lines, typed or pasted: the age in days (hours as 18h), then each cube's strength in MPa. "
            "Where the maturity is already known, give that in place of the age: in °C·h or hours of equivalent age, "
            "by the very function and constants chosen above."
        ),
    )
    tested_on = forms.DateField(
        label=_("Last cube crushed on"),
        required=False,
        help_text=_("Unless the time when the cubes were made is given."),
    )
    report_number = forms.CharField(label=_("Laboratory report number"), max_length=100, required=False)
    offset = forms.BooleanField(label=_("Fit the hyperbolic curve's offset, M0"), required=False, initial=True)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    field_order = ["function", "derivation", *CONSTANTS]

    def __init__(self, *args: Any, mix: Mix, like: Calibration | None = None) -> None:
        """`like` is the draft to change, or the version to start from."""
        super().__init__(*args)
        own = mix.derivations.filter(mix_revision=mix.revision)
        self.fields["derivation"].queryset = own  # type: ignore[attr-defined]
        self.kept_log = like.log if like else None
        if like:
            kept = (*CURING, "function", "derivation", "tested_on", "report_number", "offset")
            self.initial = {name: getattr(like, name) for name in kept}
            self.initial |= {name: plain(getattr(like, name)) for name in CONSTANTS}
            self.initial |= {"cubes": typed_rows.as_typed(like.cubes), "seen": like.fingerprint}
        else:
            self.initial = {"derivation": own.first(), "tested_on": clock.today()}
        if self.kept_log:
            self.fields["log"].help_text = _("Leave this empty to keep %(name)s.") % {"name": self.kept_log.name}
        if not own:
            del self.fields["derivation"]

    def clean_cubes(self) -> list[tuple[float, Decimal]]:
        known = self.cleaned_data.get("basis") == Cured.Basis.KNOWN
        return (typed_rows.cubes_by_maturity if known else typed_rows.cubes_by_age)(self.cleaned_data["cubes"])

    def trial(self) -> Trial:
        names = ("cubes", "function", "derivation", "offset", "tested_on", "report_number", *CONSTANTS)
        given = {name: value for name, value in self.cleaned_data.items() if name in names}
        return Trial(curing=self.curing(self.kept_log), **given)


class ApprovalForm(forms.Form):
    justification = forms.CharField(
        label=_("Justification of the constants"), max_length=4000, required=False, widget=forms.Textarea
    )
    seen = forms.CharField(widget=forms.HiddenInput, required=False)


class ValidationForm(CuringForm):
    mark = forms.CharField(label=_("Cube mark"), max_length=100)
    crushed_at = forms.DateTimeField(label=_("Crushed at"))
    strength = forms.DecimalField(label=_("Strength (MPa)"))
    maturity = forms.FloatField(label=_("Maturity"), required=False, max_value=typed_rows.MOST_MATURITY)

    field_order = ["mark", "crushed_at", "strength"]


class ReviewForm(forms.Form):
    decision = forms.ChoiceField(
        label=_("Decision"),
        widget=forms.RadioSelect,
        choices=[
            ("reinstate", _("Reinstate the curve: the cube does not represent the mix")),
            ("withdraw", _("Withdraw the curve: the mix must be calibrated again")),
        ],
    )
    reason = reason_field()
    last_seen = forms.IntegerField(widget=forms.HiddenInput, required=False)


class DerivationForm(forms.Form):
    specimens = forms.CharField(
        label=_("Specimens"),
        max_length=10_000,
        widget=_lines(15, "15  2  12.1  11.8\n15  4  …\n\n27  1  …\n\n40  12h  …"),
        help_text=_(
            "A line for each age, typed or pasted: the curing temperature in °C, the age in days (hours as 18h), then "
            "each strength in MPa. Three or more temperatures, with four or more ages at each."
        ),
    )
    offset = forms.BooleanField(label=_("Fit the age at which strength starts, or else hold it at 0"), required=False)

    def clean_specimens(self) -> list[Specimen]:
        rows = typed_rows.cubes_by_temperature(self.cleaned_data["specimens"])
        return [Specimen(temperature, age_h, float(strength)) for (temperature, age_h), strength in rows]


class ProposalForm(RecordForm):
    class Meta:
        model = Proposal
        fields = Proposal.SECTIONS
        widgets = dict.fromkeys(Proposal.SECTIONS, forms.Textarea({"rows": 5}))
