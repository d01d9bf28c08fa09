"""A pour's striking stages, and the permits to strike them."""

from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from cubes.models.cases import Case
from maturity.models.calibrations import Calibration
from maturity.models.sensors import Sensor
from maturity.rules.routes import Route
from maturity.rules.situation import Specimens
from maturity.rules.stages import Requirement, Stage, requirement
from qcsite.core.models import Project, Record, User

STAGES = {
    Stage.VERTICAL.value: _("Vertical formwork"),
    Stage.SLAB_SOFFIT.value: _("Slab soffit, props left in"),
    Stage.BEAM_SOFFIT.value: _("Beam soffit, props left in"),
    Stage.SLAB_PROPS.value: _("Props to a slab"),
    Stage.BEAM_PROPS.value: _("Props to a beam"),
    Stage.CANTILEVER_PROPS.value: _("Props to a cantilever"),
    Stage.TRANSFER.value: _("Falsework or props under a long span or transfer structure"),
}
ROUTES = {
    Route.PERIOD.value: _("Minimum period"),
    Route.MATURITY.value: _("Maturity"),
    Route.CUBES.value: _("Cubes or cores"),
}
# What a permit can rest on: a route, or for crushed specimens their kind.
GROUNDS = ROUTES | {
    Specimens.CUBES.value: _("Site-cured cubes"),
    Specimens.CORES.value: _("Cores"),
    Specimens.RESULTS.value: _("28-day results"),
}
# Ends the flag that half of a pair has raised.
UNTIL_PAIRED = gettext_noop("The flag lifts if the partner of cube %(mark)s makes up the strength.")


class ElementQuerySet(models.QuerySet["Element"]):
    def live(self) -> "ElementQuerySet":
        return self.filter(withdrawn=False).select_related("project", "pour__mix")

    def curing(self) -> "ElementQuerySet":
        return self.live().filter(struck_at=None, pour__withdrawn=False)


class Element(Record):
    """One striking stage of a pour: its sides, its soffit or its props."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="elements", verbose_name=_("project"))
    pour = models.ForeignKey(Pour, models.PROTECT, related_name="elements", verbose_name=_("pour"))
    name = models.CharField(_("name"), max_length=100)
    stage = models.CharField(_("type"), max_length=16, choices=STAGES)
    stress = models.DecimalField(
        _("stress that the concrete will carry (MPa)"), max_digits=5, decimal_places=2, null=True, blank=True
    )
    specified = models.DecimalField(
        _("strength set by the engineer (MPa)"), max_digits=5, decimal_places=2, null=True, blank=True
    )
    stated_period_h = models.DecimalField(
        _("period stated by the engineer (h)"), max_digits=5, decimal_places=1, null=True, blank=True
    )
    cold = models.BooleanField(_("curing below 15 °C"), default=False)
    # The keys of the pour's sensors that lie elsewhere. Any other counts, so one added later cannot be overlooked.
    left_out = models.JSONField(_("sensors left out"), default=list)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)

    struck_at = models.DateTimeField(_("struck at"), null=True)
    struck_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", verbose_name=_("striking recorded by")
    )
    struck_without_permit = models.BooleanField(_("struck without a permit"), default=False)
    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="+", verbose_name=_("case"))

    objects = ElementQuerySet.as_manager()

    class Meta:
        verbose_name = _("formwork element")
        indexes = [models.Index(fields=["project", "struck_at"], name="elements_curing")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("element", args=[self.project_id, self.pk])

    @property
    def title(self) -> str:
        return f"{self.pour} · {self.name}"

    @property
    def requirement(self) -> Requirement:
        return requirement(Stage(self.stage), self.pour.mix.grade, self.stress, self.specified)

    @property
    def required(self) -> Decimal | None:
        return self.requirement.strength

    def holds(self, sensor: Sensor) -> bool:
        """Whether the sensor lies in this element's concrete."""
        return not sensor.ambient and sensor.pk not in self.left_out

    def counts(self, sensor: Sensor) -> bool:
        return self.holds(sensor) and not sensor.is_set_aside


class PourSummary(models.Model):
    """What a pour's readings come to, so that no page but a chart has to load them."""

    pour = models.OneToOneField(Pour, models.CASCADE, primary_key=True, related_name="+")
    basis = models.CharField(max_length=64)  # A digest of all that it was worked out from.
    content = models.JSONField()


class Permit(Record):
    """A request to strike, and once approved the permit."""

    class Status(models.TextChoices):
        REQUESTED = "requested", _("Awaiting approval")
        APPROVED = "approved", _("Approved")
        DECLINED = "declined", _("Declined")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    project = models.ForeignKey(Project, models.PROTECT, related_name="permits", verbose_name=_("project"))
    element = models.ForeignKey(Element, models.PROTECT, related_name="permits", verbose_name=_("element"))
    route = models.CharField(_("route"), max_length=8, choices=ROUTES)
    status = models.CharField(_("status"), max_length=9, choices=Status, default=Status.REQUESTED)
    deflection = models.BooleanField(_("deflection will be acceptable"), default=False)
    protection = models.BooleanField(_("the concrete will be cured and protected"), default=False)
    remarks = models.CharField(_("remarks"), max_length=300, blank=True)
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("requested by"))
    requested_at = models.DateTimeField(_("requested at"))

    number = models.PositiveIntegerField(_("permit number"), null=True)
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("approved by"))
    approved_at = models.DateTimeField(_("approved at"), null=True)
    calibration = models.ForeignKey(
        Calibration, models.PROTECT, null=True, related_name="permits", verbose_name=_("calibration")
    )
    strength = models.FloatField(_("strength relied on (MPa)"), null=True)
    evidence = models.JSONField(_("evidence"), default=dict)  # Frozen at approval.

    ended_at = models.DateTimeField(_("declined or withdrawn at"), null=True)
    ended_reason = models.TextField(_("reason for declining or withdrawing"), blank=True)
    flagged_at = models.DateTimeField(_("flagged at"), null=True)
    flag = models.JSONField(_("why it was flagged"), default=list)  # Phrases.
    flag_review = models.TextField(_("what was done about the flag"), blank=True)

    class Meta:
        verbose_name = _("permit to strike")
        constraints = [models.UniqueConstraint(fields=["project", "number"], name="one_permit_per_number")]

    def __str__(self) -> str:
        return f"PTS-{self.number:04d}" if self.number else "PTS"

    def get_absolute_url(self) -> str:
        return reverse("permit", args=[self.project_id, self.pk])

    @property
    def title(self) -> str:
        if self.number:
            return gettext("Permit to strike %(number)s") % {"number": self}
        return gettext("Request to strike")

    @property
    def basis(self) -> str:
        """Once approved, one of `GROUNDS`. An early permit tells it only by the English of its working."""
        if self.route != Route.CUBES or "basis" in self.evidence:
            return str(self.evidence.get("basis", self.route))
        what = next((why["values"]["what"]["message"] for why in self.evidence.get("reasons", ())), "")
        return Specimens.RESULTS if "28-day" in what else Specimens.CORES if "Cores" in what else Specimens.CUBES

    @property
    def route_name(self) -> str:
        return str(GROUNDS[self.basis] if self.number else ROUTES[self.route])

    @property
    def is_awaited(self) -> bool:
        return self.status == self.Status.REQUESTED

    @property
    def is_valid(self) -> bool:
        return self.status == self.Status.APPROVED and self.flagged_at is None

    @property
    def flag_may_lift(self) -> bool:
        return bool(self.flag) and self.flag[-1]["message"] == UNTIL_PAIRED


class PermitReadings(Record):
    """A sensor's readings as they stood when the permit was approved."""

    permit = models.ForeignKey(Permit, models.PROTECT, related_name="readings", verbose_name=_("permit"))
    sensor = models.CharField(_("sensor"), max_length=100)
    packed = models.BinaryField(_("readings"))

    class Meta:
        verbose_name = _("permit's readings")

    def __str__(self) -> str:
        return self.sensor
