from datetime import date, timedelta

from django import forms
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cubes.lab.sampling import report
from cubes.submission.sampling import sampling_workbook
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.downloads import XLSX, download
from qcsite.core.models import Project

_USUAL_PERIOD = timedelta(days=60)
_MOST_ROWS = 200


class PeriodForm(forms.Form):
    first = forms.DateField(label=gettext_lazy("Cast from"), required=False)
    last = forms.DateField(label=gettext_lazy("Cast up to"), required=False)


@project_view()
def sampling(request: Request, project: Project) -> HttpResponseBase:
    form = PeriodForm(request.GET or {"first": clock.today() - _USUAL_PERIOD})
    form.is_valid()
    period = form.cleaned_data.get("first") or date.min, form.cleaned_data.get("last") or date.max
    if "download" in request.GET:
        return download(f"{project.code} Sampling {clock.today()}.xlsx", sampling_workbook(project, *period), XLSX)
    found = report(project, *period)
    lists = {name: getattr(found, name) for name in ("short", "unsampled_days", "gaps", "wrong_size", "unknown")}
    context = {
        "title": _("Sampling"),
        "form": form,
        "pours": len(found.pours),
        "most": _MOST_ROWS,
        "cut_short": any(len(rows) > _MOST_ROWS for rows in lists.values()),
    }
    newest = {name: rows[::-1][:_MOST_ROWS] for name, rows in lists.items()}
    return render(request, "cubes/lab/sampling.html", context | newest)
