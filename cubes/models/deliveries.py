from django.db import models
from django.urls import reverse
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from cubes.models.mixes import Mix
from cubes.models.pours import Pour
from cubes.models.samples import Sample
from cubes.rules.deliveries import Load
from qcsite.core.models import Project, Record, StoredFile, User

# On the trail, where a pour's volume, batches and times take in a newly recorded truck. It corrects nothing.
FOLLOWED = gettext_noop("Added a truck to a pour's totals")
TIMES = ("batched_at", "arrived_at", "began_at", "ended_at")


class DeliveryQuerySet(models.QuerySet["Delivery"]):
    def live(self) -> "DeliveryQuerySet":
        return self.filter(withdrawn=False, pour__withdrawn=False)

    def placed(self) -> "DeliveryQuerySet":
        """Policy: a rejected load counts toward no volume, batches or series."""
        return self.live().filter(rejected=False)


class Delivery(Record):
    """One truck's load, placed or rejected."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="deliveries", verbose_name=_("project"))
    pour = models.ForeignKey(Pour, models.PROTECT, related_name="deliveries", verbose_name=_("pour"))
    key = models.CharField(max_length=40, blank=True)  # Made by the phone, so that a second sending saves nothing.
    ticket = models.CharField(_("delivery ticket"), max_length=100)
    truck = models.CharField(_("truck"), max_length=30, blank=True)
    # None where the ticket's mix is not one of the project's.
    mix = models.ForeignKey(Mix, models.PROTECT, null=True, related_name="deliveries", verbose_name=_("mix"))
    mix_code = models.CharField(_("mix on the ticket"), max_length=100)
    grade = models.PositiveSmallIntegerField(_("grade on the ticket (MPa)"))
    volume = models.DecimalField(_("volume (m³)"), max_digits=4, decimal_places=2)

    batched_at = models.DateTimeField(_("batched"), null=True)
    arrived_at = models.DateTimeField(_("arrived"))
    began_at = models.DateTimeField(_("discharge began"), null=True)
    ended_at = models.DateTimeField(_("discharge ended"), null=True)
    slump = models.PositiveSmallIntegerField(_("slump or flow (mm)"), null=True)
    temperature = models.DecimalField(_("temperature (°C)"), max_digits=4, decimal_places=1, null=True)
    water = models.DecimalField(_("water added (litres)"), max_digits=5, decimal_places=1, null=True)
    photo = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, related_name="+", verbose_name=_("photo of the ticket")
    )

    rejected = models.BooleanField(_("rejected"), default=False)
    faults = models.JSONField(_("outside the limits"), default=list)  # Phrases, by the limits of the day.
    reason = models.TextField(_("reason for placing or rejecting"), blank=True)
    sample = models.OneToOneField(Sample, models.PROTECT, null=True, related_name="delivery", verbose_name=_("sample"))
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("recorded by"))
    withdrawn = models.BooleanField(_("withdrawn"), default=False)

    objects = DeliveryQuerySet.as_manager()

    unaudited = ("key",)

    class Meta:
        verbose_name = _("delivery")
        constraints = [
            models.UniqueConstraint(fields=["project", "key"], condition=~models.Q(key=""), name="one_delivery_per_key")
        ]
        indexes = [models.Index(fields=["project", "arrived_at"], name="deliveries_in_order")]

    def __str__(self) -> str:
        return self.ticket

    def get_absolute_url(self) -> str:
        return reverse("delivery", args=[self.project_id, self.pk])

    @property
    def load(self) -> Load:
        times = (self.arrived_at, self.batched_at, self.began_at, self.ended_at)
        return Load(self.volume, *times, self.slump, self.temperature, self.water)

    @property
    def live_sample(self) -> Sample | None:
        return self.sample if self.sample and not self.sample.withdrawn else None

    @property
    def outcome(self) -> str:
        if self.rejected:
            return gettext("Rejected")
        return gettext("Placed outside a limit") if self.faults else gettext("Placed")

    @property
    def tone(self) -> str:
        return "quiet" if self.rejected else "warn" if self.faults else "good"

    @property
    def photo_shows(self) -> bool:
        """Whether a browser can draw it."""
        return bool(self.photo and self.photo.name.lower().endswith((".jpg", ".jpeg", ".png", ".webp")))
