"""The striking board, and an element's pages."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from cubes.models import Pour
from cubes.views.amendments import saved_or_waiting
from maturity.actions.elements import add_element, change_element, record_striking, withdraw_element
from maturity.forms.striking import ElementForm, StruckForm
from maturity.models.elements import Element
from maturity.striking import chart
from maturity.striking.display import Shown
from maturity.striking.states import state_of, states_of
from maturity.striking.steps import next_steps
from maturity.views.pages import mix_form_page
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.charts import chart_response
from qcsite.core.forms import ReasonForm, posted
from qcsite.core.models import Project, Role

BOARD_SIZE = 60
CHART_HEIGHT = 5.6


def element_in(project: Project, element_id: int) -> Element:
    return get_object_or_404(Element.objects.select_related("project", "pour__mix"), project=project, pk=element_id)


@project_view()
def board(request: Request, project: Project) -> HttpResponse:
    curing = Element.objects.curing().filter(project=project).order_by("-pour__cast_on", "-pour_id", "pk")
    page = Paginator(curing, BOARD_SIZE).get_page(request.GET.get("page"))
    now = clock.now()
    cards = sorted(map(Shown, states_of(page, now)), key=lambda shown: not shown.needs_someone)
    context = {"title": _("Striking board"), "cards": cards, "page": page, "now": now}
    return render(request, "maturity/striking/board.html", context)


@project_view()
def element(request: Request, project: Project, element_id: int) -> HttpResponse:
    state = state_of(element_in(project, element_id), clock.now())
    shown = Shown(state)
    steps = (
        next_steps(state) if request.role.covers(Role.ENGINEER) and not (shown.since or state.element.struck_at) else []
    )
    context = {"title": state.element.title, "element": state.element, "state": state, "shown": shown, "steps": steps}
    return render(request, "maturity/striking/element.html", context)


@project_view()
def element_chart(request: Request, project: Project, element_id: int) -> HttpResponse:
    state = state_of(element_in(project, element_id), clock.now())
    key = (state.curing.summaries.stored.basis, state.element.fingerprint, state.situation.tests, state.release)
    return chart_response(request, key, lambda figure: chart.draw(figure, chart.plot_of_element(state)), CHART_HEIGHT)


@project_view(Role.ENGINEER)
def add(request: Request, project: Project, pour_id: int) -> HttpResponse:
    pour = get_object_or_404(Pour, project=project, pk=pour_id)
    form = ElementForm(*posted(request), pour=pour)
    return mix_form_page(
        request,
        pour.mix,
        form,
        lambda data: add_element(request.user, pour, form.plan()),
        title=_("Add formwork to %(pour)s") % {"pour": pour},
        intro=_("Add each stage that is struck at its own time: the sides, the soffit, the props."),
        back=pour,
    )


@project_view(Role.ENGINEER)
def change(request: Request, project: Project, element_id: int) -> HttpResponse:
    found = element_in(project, element_id)
    form = ElementForm(*posted(request), pour=found.pour, instance=found)
    return mix_form_page(
        request,
        found.pour.mix,
        form,
        lambda data: change_element(request.user, found, form.plan(), data["reason"], data["seen"]),
        title=_("Change %(element)s") % {"element": found.title},
        back=found,
        record=found,
    )


@project_view(Role.ENGINEER)
def withdraw(request: Request, project: Project, element_id: int) -> HttpResponse:
    found = element_in(project, element_id)
    return mix_form_page(
        request,
        found.pour.mix,
        ReasonForm(*posted(request)),
        lambda data: saved_or_waiting(request, withdraw_element(request.user, found, data["reason"]), found.pour),
        done="",
        title=_("Withdraw %(element)s") % {"element": found.title},
        intro=_("For an element that was added in error. If its formwork has been struck, record that instead."),
        submit=_("Withdraw"),
        back=found,
    )


@project_view(Role.ENGINEER)
def struck(request: Request, project: Project, element_id: int) -> HttpResponse:
    found = element_in(project, element_id)
    form = StruckForm(*posted(request), initial={"struck_at": found.struck_at or clock.now()})
    if not found.struck_at:
        del form.fields["reason"]
    if any(permit.is_valid for permit in found.permits.all()):
        intro = _("A time before the permit was approved opens a case.")
    else:
        intro = _("This element has no valid permit. Recording that it was struck opens a case.")
    return mix_form_page(
        request,
        found.pour.mix,
        form,
        lambda data: saved_or_waiting(request, record_striking(request.user, found, **data)),
        done="",
        title=_("Record the striking of %(element)s") % {"element": found.title},
        intro=intro,
        back=found,
    )
