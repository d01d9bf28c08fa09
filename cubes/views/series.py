from typing import TYPE_CHECKING

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext as _

from cubes.actions.mixes import start_under_c1, start_under_c2
from cubes.forms.mixes import EarlierProductionForm
from cubes.models import Series
from cubes.rules.limits import SET_SIZE, STOP_VARIATION_PERCENT, Criterion
from cubes.tables import RegisterTable
from cubes.verdicts import charts
from cubes.views.amendments import saved_or_waiting
from qcsite.core.access import Request, project_view
from qcsite.core.charts import chart_response
from qcsite.core.figures import plain
from qcsite.core.forms import ReasonForm, form_page, posted
from qcsite.core.models import Project, Role

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CHARTED = 200  # Samples on a chart, unless all are asked for.
LISTED = 8


def _series(project: Project, series_id: int) -> Series:
    return get_object_or_404(project.series.select_related("mix"), pk=series_id)


@project_view()
def series_list(request: Request, project: Project) -> HttpResponse:
    return render(request, "cubes/verdicts/series_list.html", {"all_series": Series.objects.current(project)})


@project_view()
def series(request: Request, project: Project, series_id: int) -> HttpResponse:
    series = _series(project, series_id)
    specification = series.specification
    recent = series.samples.filter(result__isnull=False).select_related("pour__mix").order_by("-order_key")[:LISTED]
    hidden = () if project.pools_mixes else ("mix",)
    context = {
        "series": series,
        "specification": specification,
        "mean_limit": specification.mean_limit(series.criterion),
        "stop_variation": STOP_VARIATION_PERCENT,
        "to_first_set": max(0, SET_SIZE - series.counted),
        "in_use": (series.mix_id is None) == project.pools_mixes,
        "long": series.counted > CHARTED,
        "charted": CHARTED,
        "table": SimpleLazyObject(lambda: RegisterTable(list(recent), orderable=False, exclude=hidden)),
    }
    return render(request, "cubes/verdicts/series.html", context)


def _chart(request: Request, series: Series, draw: charts.SeriesChart, height: float) -> HttpResponse:
    def drawn(figure: "Figure") -> None:
        samples = series.samples.filter(result__isnull=False).order_by("-order_key")
        draw(figure, series, list(samples if "all" in request.GET else samples[:CHARTED])[::-1])

    return chart_response(request, series.judgements, drawn, height)


@project_view()
def results_chart(request: Request, project: Project, series_id: int) -> HttpResponse:
    return _chart(request, _series(project, series_id), charts.draw_results, 3.8)


@project_view()
def spread_chart(request: Request, project: Project, series_id: int) -> HttpResponse:
    return _chart(request, _series(project, series_id), charts.draw_spread, 2.8)


@project_view(Role.QA)
def start(request: Request, project: Project, series_id: int) -> HttpResponse:
    series = _series(project, series_id)
    if series.start == Criterion.C2:
        return form_page(
            request,
            ReasonForm(*posted(request)),
            lambda data: saved_or_waiting(request, start_under_c1(request.user, series, **data)),
            done="",
            title=_("Start %(series)s under C1 after all") % {"series": series},
            intro=_("The whole series is judged again."),
            back=series,
        )
    intro = _(
        "A series may start under C2 where earlier production from the same plant, with like materials and "
        "supervision, shows an SD of 40 results under %(limit)s MPa (10.3.4.2 (i)). The whole series is judged again."
    )
    return form_page(
        request,
        EarlierProductionForm(*posted(request)),
        lambda data: saved_or_waiting(request, start_under_c2(request.user, series, **data)),
        done="",
        title=_("Start %(series)s under C2") % {"series": series},
        intro=intro % {"limit": plain(series.specification.switching_sd)},
        back=series,
    )
