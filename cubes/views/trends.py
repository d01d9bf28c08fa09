from collections.abc import Callable
from typing import TYPE_CHECKING

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from cubes.advice import charts
from cubes.advice.comparison import Comparison, compare
from cubes.advice.trends import Trend
from cubes.forms.cases import PeriodForm
from qcsite.core.access import Request, project_view
from qcsite.core.charts import chart_response
from qcsite.core.models import Project

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@project_view()
def trend_chart(
    request: Request, project: Project, series_id: int, draw: Callable[["Figure", Trend], None]
) -> HttpResponse:
    trend = Trend(get_object_or_404(project.series, pk=series_id))
    return chart_response(request, (trend.series.judgements, trend.limit), lambda figure: draw(figure, trend), 2.6)


def _compared(project: Project, period: PeriodForm) -> Comparison:
    return compare(project, **period.cleaned_data) if period.is_valid() else Comparison([], [], [])


@project_view()
def comparison(request: Request, project: Project) -> HttpResponse:
    period = PeriodForm(request.GET)
    found = _compared(project, period)
    parts = [(_("Mix"), found.mixes), (_("Supplier"), found.suppliers), (_("Plant"), found.plants)]
    context = {"title": _("Compare suppliers, plants and mixes"), "period": period, "found": found, "parts": parts}
    return render(request, "cubes/advice/compare.html", context)


@project_view()
def comparison_chart(request: Request, project: Project) -> HttpResponse:
    mixes = _compared(project, PeriodForm(request.GET)).mixes
    height = 1.3 + 0.3 * len(mixes)
    return chart_response(request, mixes, lambda figure: charts.draw_comparison(figure, mixes), height)
