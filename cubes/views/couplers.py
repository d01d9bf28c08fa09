import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cubes.actions.couplers import record_coupler_test, void_coupler_test
from cubes.amendments.offers import waiting_in
from cubes.checks.couplers import FIGURE_ENDS
from cubes.checks.working import Verdict
from cubes.forms.checks import CouplerForm
from cubes.models.checks import CouplerTest
from cubes.views.amendments import saved_or_waiting
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.filters import ANY, StrictFilter
from qcsite.core.forms import ReasonForm, form_page, posted
from qcsite.core.models import Project, Role
from qcsite.core.tables import DayColumn, FigureColumn, Table, table_page
from qcsite.core.templatetags.pages import status
from qcsite.core.words import say

# Specimens come in sets, so the next one is most likely like the last.
_CARRIED_OVER = ("report_number", "product", "batch", "diameter", "grade", "length")


class CouplerTable(Table):
    mark = tables.Column(gettext_lazy("Specimen"), linkify=True)
    standing = tables.Column(gettext_lazy("Verdict"), order_by="verdict")
    tested_on = DayColumn(gettext_lazy("Tested"))
    product = tables.Column(gettext_lazy("Make and model"))
    grade = tables.Column(gettext_lazy("Bar grade"))
    length = FigureColumn(gettext_lazy("Length (mm)"))
    elongation = FigureColumn(gettext_lazy("Elongation (mm)"))
    tensile_strength = FigureColumn(gettext_lazy("Tensile strength (MPa)"))
    case = tables.Column(gettext_lazy("Case"), linkify=True)

    class Meta:
        empty_text = gettext_lazy("No coupler test to show. A technician records each one from its laboratory report.")

    def render_standing(self, value: tuple[str, str], record: CouplerTest) -> str:
        note = record.checks[0].note if record.length > FIGURE_ENDS else None
        return format_html("{} {}", status(*value), say(note) if note else "")


class CouplerFilter(StrictFilter):
    search = django_filters.CharFilter(label=gettext_lazy("Search"), method="containing")
    verdict = django_filters.ChoiceFilter(
        label=gettext_lazy("Verdict"),
        choices=lambda: [(verdict.value, verdict.label) for verdict in Verdict if verdict != Verdict.ENGINEER],
        empty_label=ANY,
    )

    def containing(self, tests: QuerySet[CouplerTest], _name: str, text: str) -> QuerySet[CouplerTest]:
        return tests.filter(Q(mark__icontains=text) | Q(product__icontains=text) | Q(batch__icontains=text))


@project_view()
def couplers(request: Request, project: Project) -> HttpResponse:
    found = CouplerFilter(request.GET, project.coupler_tests.select_related("case"))
    table = CouplerTable(found.qs, order_by="-tested_on")
    return table_page(request, "cubes/checks/couplers.html", table, {"title": _("Coupler tests"), "filter": found})


@project_view()
def coupler(request: Request, project: Project, test_id: int) -> HttpResponse:
    test = get_object_or_404(project.coupler_tests, pk=test_id)
    context = {"title": _("Coupler test %(mark)s") % {"mark": test.mark}, "test": test}
    context["waiting"] = waiting_in(test.case) if test.case else []
    return render(request, "cubes/checks/coupler.html", context)


@project_view(Role.TECHNICIAN)
def add(request: Request, project: Project) -> HttpResponse:
    last = project.coupler_tests.order_by("pk").values(*_CARRIED_OVER).last() if "another" in request.GET else None
    return form_page(
        request,
        CouplerForm(*posted(request), initial={"tested_on": clock.today(), **(last or {})}),
        lambda data: record_coupler_test(request.user, project, **data),
        title=_("Record a coupler test"),
        intro=_("For type 1 couplers (clause 3.2.8.3). A failure opens a case."),
        back=reverse("couplers", args=[project.pk]),
    )


@project_view(Role.QA)
def void(request: Request, project: Project, test_id: int) -> HttpResponse:
    test = get_object_or_404(project.coupler_tests, pk=test_id)
    return form_page(
        request,
        ReasonForm(*posted(request)),
        lambda data: saved_or_waiting(request, void_coupler_test(request.user, test, data["reason"])),
        done="",
        title=_("Void coupler test %(mark)s") % {"mark": test.mark},
        intro=_("It stays on record. To correct a test, void it and record it again."),
        back=test,
    )
