"""A non-compliance case: why it opened, what concrete it touches, and what was said and signed."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models.pours import Pour
from cubes.models.samples import Sample
from cubes.models.series import Series
from qcsite.core import clock
from qcsite.core.models import Project, Record, StoredFile, User


class CaseQuerySet(models.QuerySet["Case"]):
    def unclosed(self) -> "CaseQuerySet":
        return self.filter(status__in=[status for status in Case.Status if status != Case.Status.CLOSED])

    def of_series(self, series: Series) -> "CaseQuerySet":
        """With those opened in another series, before their samples were pooled, parted or moved."""
        moved = Finding.objects.filter(series=series).values("case")
        return self.filter(models.Q(series=series) | models.Q(pk__in=moved))


class Case(Record):
    class Kind(models.TextChoices):
        STOP = "stop", _("Concreting stopped")
        MEAN = "mean", _("Failed mean")
        LOW = "low", _("Low result")
        DISREGARDED = "disregarded", _("Disregarded pair")
        WEAK_CUBE = "weak_cube", _("Weak lone cube")
        PAIR = "pair", _("Pair over 15 per cent")
        LOST = "lost", _("Compliance cube lost")
        OFF_DAY = "off_day", _("Crushed outside 27 to 29 days")
        SENSITIVE = "sensitive", _("Group sensitive to a C1/C2 change")
        SUSPECT = "suspect", _("Suspect concrete")
        UNPERMITTED = "unpermitted", _("Struck without a permit")
        COUPLER = "coupler", _("Failed coupler")
        WRONG_GRADE = "wrong_grade", _("Wrong grade")
        REBOUND = "rebound", _("Low in-situ strength at an early age")

    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        INVESTIGATING = "investigating", _("Investigating")
        DECIDED = "decided", _("Decided")
        CLOSED = "closed", _("Closed")

    project = models.ForeignKey(Project, models.PROTECT, related_name="cases", verbose_name=_("project"))
    number = models.PositiveIntegerField(_("number"))
    kind = models.CharField(_("kind"), max_length=12, choices=Kind)
    key = models.CharField(_("event"), max_length=100, blank=True)  # Names a cause outside the cube results.
    url = models.CharField(_("link"), max_length=300, blank=True)
    series = models.ForeignKey(Series, models.PROTECT, null=True, related_name="cases", verbose_name=_("series"))
    summary = models.JSONField(_("summary"))  # A phrase: the cause as it last stood.
    description = models.TextField(_("description"), blank=True)
    opened_at = models.DateTimeField(_("opened at"))
    opened_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("opened by"))

    status = models.CharField(_("status"), max_length=13, choices=Status, default=Status.OPEN)
    owner = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("owner"))
    due_on = models.DateField(_("due"))
    conclusion = models.TextField(_("conclusion"), blank=True)
    cause_gone = models.BooleanField(_("cause removed"), default=False)
    merged_into = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", verbose_name=_("joined to"))

    # The casting days that it touches.
    first_day = models.DateField()
    last_day = models.DateField()

    objects = CaseQuerySet.as_manager()

    unaudited = ("first_day", "last_day")

    class Meta:
        verbose_name = _("case")
        constraints = [
            models.UniqueConstraint(fields=["project", "number"], name="one_case_per_number"),
            models.UniqueConstraint(fields=["project", "key"], condition=~models.Q(key=""), name="one_case_per_key"),
        ]
        indexes = [models.Index(fields=["project", "status", "due_on"], name="cases_due")]

    def __str__(self) -> str:
        return f"NC-{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("case", args=[self.project_id, self.pk])

    @property
    def closed(self) -> bool:
        return self.status == self.Status.CLOSED

    @property
    def under_way(self) -> bool:
        return self.status in (self.Status.INVESTIGATING, self.Status.DECIDED)

    @property
    def overdue(self) -> bool:
        return not self.closed and self.due_on < clock.today()

    @property
    def tone(self) -> str:
        return {"open": "bad", "investigating": "warn", "decided": "info", "closed": "quiet"}[self.status]


class Finding(models.Model):
    """One cause in the cube results, derived from the judgement. A group is given as the sample that ends it.

    It is kept once it no longer stands, so that the same cause can never open a second case.
    """

    case = models.ForeignKey(Case, models.PROTECT, related_name="findings")
    sample = models.ForeignKey(Sample, models.PROTECT, related_name="+", db_index=False)
    kind = models.CharField(max_length=12, choices=Case.Kind)
    stands = models.BooleanField(default=True)

    # As they were when it last stood.
    line = models.JSONField()  # A phrase.
    series = models.ForeignKey(Series, models.PROTECT, related_name="+", db_index=False)
    first_key = models.TextField()
    last_key = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sample", "kind"], name="one_finding_per_cause")]
        indexes = [models.Index(fields=["series", "last_key"], name="findings_in_order")]


class Affected(models.Model):
    """A pour that a case touches, or once did."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="affected", db_index=False)
    pour = models.ForeignKey(Pour, models.PROTECT, related_name="affected")
    stands = models.BooleanField(default=True)
    named = models.BooleanField(default=False)  # By a person or another action, so no judgement takes it away.

    class Meta:
        constraints = [models.UniqueConstraint(fields=["case", "pour"], name="one_line_per_pour")]


class CaseNote(Record):
    """A line in a case's story: a comment, a file, a saved member check, or something that happened to it."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="notes", verbose_name=_("case"))
    written_at = models.DateTimeField(_("written at"))
    written_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("written by"))
    event = models.JSONField(_("event"), null=True)  # A phrase.
    text = models.TextField(_("comment"), blank=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+", verbose_name=_("file"))
    lines = models.JSONField(_("working"), null=True)  # Each a tone and a phrase.
    url = models.TextField(_("link"), blank=True)

    class Meta:
        verbose_name = _("case note")
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.case)


class Closure(Record):
    """A signature, with the evidence as it stood. A reopened case keeps it, and gets another when next closed."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="closures", verbose_name=_("case"))
    closed_at = models.DateTimeField(_("closed at"))
    closed_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("closed by"))
    own_result = models.BooleanField(_("closed by the person who entered the result"), default=False)
    evidence = models.JSONField(_("evidence"))
    reopened_at = models.DateTimeField(_("reopened at"), null=True)

    class Meta:
        verbose_name = _("case closure")
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.case)
