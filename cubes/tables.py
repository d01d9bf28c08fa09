"""The register, and the lists of pours and mixes."""

from decimal import Decimal
from functools import cached_property

import django_tables2 as tables
from django.db.models import QuerySet
from django.db.models.functions import Length
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour, Sample
from cubes.rules.limits import Specification
from cubes.rules.strength import in_mpa
from cubes.templatetags.verdicts import WORDS, verdict
from cubes.verdicts import explanations
from cubes.verdicts.groups import Standing, standings
from qcsite.core.figures import plain
from qcsite.core.tables import FIGURE, DayColumn, FigureColumn, Table

UNBROKEN = {"td": {"class": "text-nowrap"}}


class StrengthColumn(tables.Column):
    attrs = FIGURE

    def render(self, value: int) -> str:
        return plain(in_mpa(value), 1)

    def value(self, value: int) -> Decimal:
        return in_mpa(value)


def _limits(sample: Sample) -> Specification:
    return Specification(sample.pour.mix.grade, sample.cube_size)


class RegisterTable(Table):
    number = tables.Column(_("Sample"), linkify=True, attrs=UNBROKEN)
    cast_on = DayColumn(_("Cast"), order_by="order_key")
    mix = tables.Column(_("Mix"), "pour__mix__code")
    location = tables.Column(_("Location"), "pour__location", attrs={"td": {"class": "wide"}})
    cube_a = StrengthColumn(_("Cube A (MPa)"))
    cube_b = StrengthColumn(_("Cube B (MPa)"))
    result = StrengthColumn(_("Result (MPa)"))
    mean4 = FigureColumn(_("Mean of 4 (MPa)"))
    criterion = tables.Column(_("Criterion"))
    sd40 = FigureColumn(_("SD of 40 (MPa)"))
    verdict = tables.Column(_("Verdict"))
    notes = tables.Column(_("Notes"), empty_values=(), orderable=False)

    class Meta:
        sequence = ("number", "verdict", "...")  # A phone shows only the first few.
        empty_text = _("No samples to show. Log a pour or import a register, or clear the filters.")

    def order_number(self, queryset: QuerySet[Sample], is_descending: bool) -> tuple[QuerySet[Sample], bool]:
        """Shorter first, so that S2 comes before S10."""
        ordered = queryset.order_by("pour__mix__code", Length("number"), "number", "pk")
        return ordered.reverse() if is_descending else ordered, True

    def render_result(self, record: Sample) -> str:
        return explanations.result_figure(record, _limits(record))

    def render_mean4(self, record: Sample) -> str:
        shown = explanations.mean_figure(record, _limits(record))
        return format_html('<strong class="text-danger">{}</strong>', shown) if record.group_failed else shown

    def render_sd40(self, record: Sample) -> str:
        return explanations.sd_figure(record, _limits(record))

    def render_verdict(self, record: Sample) -> str:
        return verdict(record.verdict)

    def render_notes(self, record: Sample) -> str:
        return "; ".join(explanations.flags(record))

    def value_result(self, record: Sample) -> Decimal | None:
        return record.result_mpa

    def value_mean4(self, record: Sample) -> float | None:
        return record.mean4

    def value_sd40(self, record: Sample) -> float | None:
        return record.sd40

    def value_verdict(self, record: Sample) -> str:
        return str(WORDS[record.verdict])


class PourTable(Table):
    cast_on = DayColumn(_("Cast"))
    location = tables.Column(_("Location"), linkify=True, empty_values=(), attrs={"td": {"class": "wide"}})
    element_type = tables.Column(_("Element type"))
    mix = tables.Column(_("Mix"), "mix__code")
    volume = FigureColumn(_("Volume (m³)"))
    sampled = tables.Column(_("Samples"), empty_values=(), orderable=False, attrs=FIGURE)
    verdict = tables.Column(_("Verdict"), empty_values=(), orderable=False)

    class Meta:
        sequence = ("cast_on", "verdict", "...")
        empty_text = _("No pours to show. Log one or import a register, or clear the filters.")

    @cached_property
    def standings(self) -> dict[int, Standing]:
        return standings([row.record for row in self.paginated_rows])

    def render_location(self, record: Pour) -> str:
        return str(record)

    def render_sampled(self, record: Pour) -> int:
        return len(self.standings[record.pk].samples)

    def render_verdict(self, record: Pour) -> str:
        return verdict(self.standings[record.pk].verdict)

    def value_verdict(self, record: Pour) -> str:
        return str(WORDS[self.standings[record.pk].verdict])


class MixTable(Table):
    code = tables.Column(_("Mix"), linkify=True)
    grade = FigureColumn(_("Grade (MPa)"))
    largest_aggregate = FigureColumn(_("Aggregate (mm)"))
    cube_size = tables.Column(_("Cube size"), attrs=FIGURE)
    binder = tables.Column(_("Binder"))
    supplier = tables.Column(_("Supplier"), "supplier__name")
    plant = tables.Column(_("Plant"))

    class Meta:
        order_by = ("grade", "code")
        empty_text = _("No mixes yet. A QA manager adds them here; importing a register adds its own.")
