"""A mix's strength-maturity curve, the cubes that test it, and the proposal that describes it."""

from datetime import date, timedelta
from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.models import Mix
from maturity.rules import curves, functions
from maturity.rules.curves import Curve, Form, Point, Residual
from maturity.rules.functions import MaturityFunction
from qcsite.core import clock
from qcsite.core.figures import exact, figure, plain
from qcsite.core.models import Project, Record, StoredFile, User


class Derivation(Record):
    """A mix's own datum temperature and Q, from sets cured at three temperatures."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+", verbose_name=_("project"))
    mix = models.ForeignKey(Mix, models.PROTECT, related_name="derivations", verbose_name=_("mix"))
    mix_revision = models.PositiveIntegerField(_("mix revision"))
    specimens = models.JSONField(_("specimens"))  # Each is [°C, hours, MPa].
    rates = models.JSONField(_("rates"))  # Each is [°C, the curve against age].
    datum = models.FloatField(_("datum temperature (°C)"))
    q = models.FloatField(_("Q (K)"))
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("entered by"))
    created_at = models.DateTimeField(_("entered at"))

    class Meta:
        verbose_name = _("derivation of constants")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"T0 = {self.datum:g} °C, Q = {self.q:g} K"

    def get_absolute_url(self) -> str:
        return reverse("derivation", args=[self.project_id, self.pk])

    @property
    def curves(self) -> list[tuple[float, Curve]]:
        return [(temperature, Curve.from_json(stored)) for temperature, stored in self.rates]


class Cured(Record):
    """Cubes, and how their maturity is known."""

    class Basis(models.TextChoices):
        TANK = "tank", _("Cured in a tank at a constant temperature")
        LOG = "log", _("Cured beside a temperature logger")
        KNOWN = "known", _("The maturity is already known")

    basis = models.CharField(_("curing"), max_length=5, choices=Basis)
    tank = models.FloatField(_("tank temperature (°C)"), null=True, blank=True)
    cast_at = models.DateTimeField(_("cubes made at"), null=True, blank=True)
    log = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+", verbose_name=_("curing log"))
    channel = models.CharField(_("channel"), max_length=200, blank=True)
    date_order = models.CharField(_("date order"), max_length=3, blank=True)
    log_unit = models.CharField(_("unit"), max_length=1, blank=True)

    class Meta:
        abstract = True

    @property
    def curing(self) -> str:
        if self.basis == self.Basis.TANK:
            return gettext("Tank at %(celsius)s °C") % {"celsius": plain(self.tank or 0)}
        if self.log:
            return gettext("Logged in %(file)s") % {"file": f"{self.log.name} {self.channel}".strip()}
        return gettext("Maturity given")


class Calibration(Cured):
    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        APPROVED = "approved", _("Approved")
        SUPERSEDED = "superseded", _("Superseded")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    FUNCTIONS = [(functions.NURSE_SAUL, _("Nurse-Saul")), (functions.ARRHENIUS, _("Arrhenius equivalent age"))]

    project = models.ForeignKey(Project, models.PROTECT, related_name="calibrations", verbose_name=_("project"))
    mix = models.ForeignKey(Mix, models.PROTECT, related_name="calibrations", verbose_name=_("mix"))
    mix_revision = models.PositiveIntegerField(_("mix revision"))
    version = models.PositiveIntegerField(_("version"))
    label = models.CharField(_("calibration"), max_length=120)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT)

    function = models.CharField(_("maturity function"), max_length=10, choices=FUNCTIONS)
    datum = models.FloatField(_("datum temperature (°C)"), default=functions.DEFAULT_DATUM)
    q = models.FloatField(_("Q (K)"), default=functions.DEFAULT_Q)
    reference = models.FloatField(_("reference temperature (°C)"), default=functions.DEFAULT_REFERENCE)
    derivation = models.ForeignKey(
        Derivation, models.PROTECT, null=True, related_name="+", verbose_name=_("derivation of constants")
    )

    cubes = models.JSONField(_("cubes"))  # Each is [hours or None, maturity, MPa].
    tested_on = models.DateField(_("last cube crushed on"))
    report_number = models.CharField(_("laboratory report number"), max_length=100, blank=True)
    offset = models.BooleanField(_("fit the hyperbolic curve's offset, M0"), default=True)
    fits = models.JSONField(_("fitted curves"))  # By form. One that failed is absent.
    form = models.CharField(_("chosen curve"), max_length=11)

    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("entered by"))
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("approved by"))
    approved_at = models.DateTimeField(_("approved at"), null=True)
    justification = models.TextField(_("justification of the constants"), blank=True)
    validated_on = models.DateField(_("last validated on"), null=True)
    suspended_at = models.DateTimeField(_("suspended at"), null=True)
    withdrawal = models.TextField(_("reason for withdrawal"), blank=True)

    class Meta:
        verbose_name = _("calibration")
        ordering = ["mix_id", "-version"]
        constraints = [
            models.UniqueConstraint(fields=["mix", "version"], name="one_calibration_per_version"),
            models.UniqueConstraint(fields=["mix"], condition=models.Q(status="approved"), name="one_curve_per_mix"),
        ]

    def __str__(self) -> str:
        return self.label

    def get_absolute_url(self) -> str:
        return reverse("calibration", args=[self.project_id, self.pk])

    @property
    def maturity_function(self) -> MaturityFunction:
        return MaturityFunction(self.function, self.datum, self.q, self.reference)

    @property
    def curve(self) -> Curve:
        return Curve.from_json(self.fits[self.form])

    @property
    def fitted(self) -> dict[Form, Curve]:
        return {form: Curve.from_json(self.fits[form]) for form in Form if form in self.fits}

    @property
    def points(self) -> list[Point]:
        return [Point(maturity, strength) for _age, maturity, strength in self.cubes]

    @property
    def is_draft(self) -> bool:
        return self.status == self.Status.DRAFT

    @property
    def is_approved(self) -> bool:
        return self.status == self.Status.APPROVED

    @property
    def stale(self) -> bool:
        return self.mix_revision != self.mix.revision

    @property
    def discredited(self) -> bool:
        """Permits that rely on it are in doubt. Being superseded or stale casts none on them."""
        return self.suspended_at is not None or self.status == self.Status.WITHDRAWN

    @property
    def revalidation_due(self) -> date:
        """Counted from cubes, not from approval, so approving the same cubes again wins no time."""
        return max(self.tested_on, self.validated_on or date.min) + timedelta(days=self.project.revalidation_days)

    @property
    def due_while_in_use(self) -> date | None:
        return self.revalidation_due if self.is_approved else None

    @property
    def was_approved_and_stands(self) -> bool:
        return self.status in (self.Status.APPROVED, self.Status.SUPERSEDED)

    @property
    def ages(self) -> list[tuple[float | None, list[float], Residual]]:
        """At each maturity: the age in days if known, the cubes' strengths, and the chosen curve against them."""
        rows = []
        for residual in curves.residuals(self.curve, self.points):
            cubes = [cube for cube in self.cubes if cube[1] == residual.maturity]
            rows.append((cubes[0][0] and cubes[0][0] / 24, [cube[2] for cube in cubes], residual))
        return rows

    @property
    def standing(self) -> tuple[str, str]:
        """Its state today, as a tone and a word."""
        if self.suspended_at:
            return "bad", gettext("Suspended")
        if not (self.is_approved or self.is_draft):
            return "quiet", self.get_status_display()
        if self.stale:
            return "warn", gettext("Stale")
        if self.is_approved and clock.today() > self.revalidation_due:
            return "warn", gettext("Re-validation overdue")
        return "good" if self.is_approved else "info", self.get_status_display()

    @property
    def has_default_constants(self) -> bool:
        if self.derivation_id:
            return False
        if self.function == functions.NURSE_SAUL:
            return self.datum == functions.DEFAULT_DATUM
        return self.q == functions.DEFAULT_Q

    @property
    def needs_justification(self) -> bool:
        """Any constants but its own, for a mix that has pfa or ggbs or does not say."""
        return self.mix.binder != Mix.Binder.PORTLAND and not self.derivation_id

    @property
    def source_of_constants(self) -> str:
        if self.derivation_id:
            return gettext("Derived from this mix's specimens at three temperatures")
        if self.has_default_constants:
            return gettext("ASTM C1074's approximation for plain Portland cement")
        return gettext("Stated by the engineer")


class Validation(Cured):
    """One cube, crushed at a known maturity and set against the curve."""

    class Outcome(models.TextChoices):
        LOW = curves.Outcome.LOW.value, _("Below the band")
        WITHIN = curves.Outcome.WITHIN.value, _("Within the band")
        HIGH = curves.Outcome.HIGH.value, _("Above the band")

    project = models.ForeignKey(Project, models.PROTECT, related_name="validations", verbose_name=_("project"))
    calibration = models.ForeignKey(
        Calibration, models.PROTECT, related_name="validations", verbose_name=_("calibration")
    )
    mark = models.CharField(_("cube mark"), max_length=100)
    crushed_at = models.DateTimeField(_("crushed at"))
    maturity = models.FloatField(_("maturity"))
    strength = models.DecimalField(_("strength (MPa)"), max_digits=9, decimal_places=6)
    estimate = models.FloatField(_("estimate (MPa)"))
    outcome = models.CharField(_("outcome"), max_length=6, choices=Outcome)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("entered by"))
    review = models.TextField(_("finding of the review"), blank=True)
    reviewed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("reviewed by"))
    reviewed_at = models.DateTimeField(_("reviewed at"), null=True)
    void_reason = models.TextField(_("reason for voiding"), blank=True)

    class Meta:
        verbose_name = _("validation cube")
        ordering = ["-crushed_at", "-pk"]

    def __str__(self) -> str:
        return self.mark

    def get_absolute_url(self) -> str:
        return reverse("calibration", args=[self.project_id, self.calibration_id]) + "#validation"

    @property
    def percent(self) -> Decimal:
        """Over the estimate, or under it if negative."""
        return 100 * (self.strength / exact(self.estimate) - 1)

    @property
    def difference(self) -> str:
        band = 100 * curves.VALIDATION_BAND
        return figure(self.percent, -band, band)

    @property
    def standing(self) -> tuple[str, str]:
        if self.void_reason:
            return "quiet", gettext("Void")
        return {"low": "bad", "within": "good", "high": "warn"}[self.outcome], self.get_outcome_display()


class Proposal(Record):
    """The site's own words under the seven headings of clause 11.7.5.4. The facts come from the records."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+", verbose_name=_("project"))
    mix = models.OneToOneField(Mix, models.PROTECT, related_name="+", verbose_name=_("mix"))
    function = models.TextField(_("(a) The maturity function and its constants"), blank=True)
    apparatus = models.TextField(_("(b) Apparatus and its calibration"), blank=True)
    curve = models.TextField(_("(c) Developing the strength-maturity curve"), blank=True)
    estimation = models.TextField(_("(d) Estimating in-situ strength"), blank=True)
    validation = models.TextField(_("(e) Validation"), blank=True)
    revalidation = models.TextField(_("(f) Re-calibration and re-validation"), blank=True)
    supervision = models.TextField(_("(g) Quality assurance and supervision"), blank=True)

    SECTIONS = ("function", "apparatus", "curve", "estimation", "validation", "revalidation", "supervision")

    class Meta:
        verbose_name = _("method proposal")

    def __str__(self) -> str:
        return f"11.7.5.4 #{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("proposal", args=[self.project_id, self.mix_id])
