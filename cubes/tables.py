"""The register, and the lists of pours and mixes."""

from collections import defaultdict
from decimal import Decimal
from functools import cached_property

import django_tables2 as tables
from django.db.models import QuerySet
from django.db.models.functions import Length
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.advice.outlook import Early, early_of
from cubes.cases.doubts import doubts_on
from cubes.models import Cube, Mix, Pour, Sample
from cubes.pours.grades import wrong_grades
from cubes.rules.early_warning import day_7_level
from cubes.rules.limits import Specification
from cubes.rules.pours import PourVerdict
from cubes.rules.prediction import EARLY_AGE
from cubes.rules.strength import in_mpa
from cubes.templatetags.verdicts import WORDS, verdict
from cubes.verdicts import explanations
from cubes.verdicts.groups import Standing, standings
from qcsite.core.figures import figure, plain
from qcsite.core.tables import FIGURE, DayColumn, FigureColumn, Phone, Table
from qcsite.core.templatetags.pages import status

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
    early = tables.Column(_("7-day (MPa)"), empty_values=(), orderable=False, attrs=FIGURE)
    cube_a = StrengthColumn(_("Cube A (MPa)"))
    cube_b = StrengthColumn(_("Cube B (MPa)"))
    result = StrengthColumn(_("Result (MPa)"))
    mean4 = FigureColumn(_("Mean of 4 (MPa)"))
    criterion = tables.Column(_("Criterion"))
    sd40 = FigureColumn(_("SD of 40 (MPa)"))
    verdict = tables.Column(_("Verdict"))
    notes = tables.Column(_("Notes"), empty_values=(), orderable=False)
    slump = FigureColumn(_("Slump (mm)"))
    ticket = tables.Column(_("Ticket"))
    reports = tables.Column(_("Report number"), empty_values=(), orderable=False)

    rests_on_records = True
    download_only = ("slump", "ticket", "reports")
    phone = Phone(
        ("number", "verdict", "cast_on"), ("location", "notes"), ("early", "cube_a", "cube_b", "result", "mean4")
    )

    class Meta:
        sequence = ("number", "verdict", "...")
        empty_text = _("No samples to show. Log a pour or import a register, or clear the filters.")

    def order_number(self, queryset: QuerySet[Sample], is_descending: bool) -> tuple[QuerySet[Sample], bool]:
        """Shorter first, so that S2 comes before S10."""
        ordered = queryset.order_by("pour__mix__code", Length("number"), "number", "pk")
        return ordered.reverse() if is_descending else ordered, True

    @cached_property
    def _early(self) -> dict[int, Early | None]:
        cubes = defaultdict(list)
        wanted = self._cubes().filter(purpose=Cube.Purpose.EARLY)
        for cube in wanted.only("sample", "purpose", "status", "age", "due_on", "tested_on", "strength"):
            cubes[cube.sample_id].append(cube)
        return {key: early_of(own) for key, own in cubes.items()}

    @cached_property
    def _reports(self) -> dict[int, set[str]]:
        """Those of the compliance cubes, which give the result."""
        numbers = defaultdict(set)
        for key, number in self._cubes().filter(purpose=Cube.Purpose.COMPLIANCE).values_list("sample", "report_number"):
            numbers[key].add(number)
        return numbers

    def _cubes(self) -> QuerySet[Cube]:
        samples = self.records if hasattr(self, "page") else self.data.data
        return Cube.objects.filter(sample__in=samples, status=Cube.Status.TESTED, withdrawn=False)

    def render_early(self, record: Sample) -> str:
        """A test that a holiday put back says its day."""
        if not (early := self._early.get(record.pk)):
            return ""
        level = day_7_level(record.pour.mix.grade, record.pour.mix.binder in (Mix.Binder.PFA, Mix.Binder.GGBS))
        shown = figure(early.strength, level)
        if early.age == EARLY_AGE:
            return shown
        return gettext("%(strength)s on day %(age)d") % {"strength": shown, "age": early.age}

    def render_reports(self, record: Sample) -> str:
        return ", ".join(sorted(self._reports[record.pk] - {""}))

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
    place = tables.Column(_("Place"), "floor", order_by=("floor__block_id", "floor__position", "zone__position"))
    element_type = tables.Column(_("Element type"))
    mix = tables.Column(_("Mix"), "mix__code")
    volume = FigureColumn(_("Volume (m³)"))
    sampled = tables.Column(_("Samples"), empty_values=(), orderable=False, attrs=FIGURE)
    verdict = tables.Column(_("Verdict"), empty_values=(), orderable=False)

    rests_on_records = True
    phone = Phone(("cast_on", "verdict"), ("location",), ("place", "mix", "volume", "sampled"))

    class Meta:
        sequence = ("cast_on", "verdict", "...")
        empty_text = _("No pours to show. Log one or import a register, or clear the filters.")

    @cached_property
    def standings(self) -> dict[int, Standing]:
        return standings(self.records)

    @cached_property
    def _warnings(self) -> dict[int, str]:
        """Cubes can pass in concrete that is of the wrong grade, or in doubt, so the verdict never stands alone."""
        keys = [key for key in doubts_on(list(self.standings)) if self.standings[key].verdict != PourVerdict.FAIL]
        doubted = dict.fromkeys(keys, gettext("In doubt"))
        return doubted | dict.fromkeys(wrong_grades(self.records), gettext("Wrong grade"))

    def render_place(self, record: Pour) -> str:
        return " · ".join(str(part) for part in (record.floor, record.zone) if part)

    def render_location(self, record: Pour) -> str:
        return str(record)

    def render_sampled(self, record: Pour) -> int:
        return len(self.standings[record.pk].samples)

    def render_verdict(self, record: Pour) -> str:
        shown, warning = verdict(self.standings[record.pk].verdict), self._warnings.get(record.pk)
        return format_html("{} {}", status("bad", warning), shown) if warning else shown

    def value_verdict(self, record: Pour) -> str:
        words = self._warnings.get(record.pk), str(WORDS[self.standings[record.pk].verdict])
        return "; ".join(filter(None, words))


class FoundTable(Table):
    mark = tables.Column(_("Mark"), linkify=True)
    sample = tables.Column(_("Sample"), linkify=True)
    cast_on = DayColumn(_("Date cast"), accessor="sample__cast_on")
    location = tables.Column(_("Location"), accessor="sample__pour__location")
    age = FigureColumn(_("Age (days)"))
    status = tables.Column(_("Status"))
    strength = FigureColumn(_("Strength (MPa)"))

    phone = Phone(("mark",), ("location",), ("age", "status", "strength"))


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
