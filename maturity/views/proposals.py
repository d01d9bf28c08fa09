from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from cubes.models import Mix
from maturity.actions.proposals import UNSAVED, write_proposal
from maturity.calibration.proposal import calibration_of, missing, proposal_of
from maturity.forms.calibrations import ProposalForm
from maturity.rules.striking import FACTOR_STEP_H, correction_factor
from maturity.views.pages import mix_form_page
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.forms import posted
from qcsite.core.models import Project, Role


@project_view()
def proposal(request: Request, project: Project, mix_id: int) -> HttpResponse:
    mix = get_object_or_404(project.mixes, pk=mix_id)
    text, calibration, blended = proposal_of(mix), calibration_of(mix), mix.binder != Mix.Binder.PORTLAND
    facts = {
        "project": project,
        "mix": mix,
        "text": text,
        "calibration": calibration,
        "today": clock.today(),
        "apparatus": project.apparatus.all(),
        "validations": calibration.validations.filter(void_reason="") if calibration else [],
        "factors": [correction_factor(age_h, blended) for age_h in (FACTOR_STEP_H, FACTOR_STEP_H + 1)],
        "people": project.memberships.filter(user__is_active=True, role__in=Role.TECHNICIAN.and_above())
        .select_related("user")
        .order_by("role", "user__name"),
    }
    with translation.override("en"):
        document = render_to_string("maturity/calibration/proposal_document.html", facts)
    context = {
        "title": _("Method proposal for mix %(mix)s") % {"mix": mix.code},
        "mix": mix,
        "document": document,
        "missing": missing(text, calibration, clock.now()),
    }
    return render(request, "maturity/calibration/proposal.html", context)


@project_view(Role.ENGINEER)
def edit(request: Request, project: Project, mix_id: int) -> HttpResponse:
    mix = get_object_or_404(project.mixes, pk=mix_id)
    text = proposal_of(mix)
    return mix_form_page(
        request,
        mix,
        ProposalForm(*posted(request), instance=text, initial={"seen": UNSAVED}),
        lambda data: write_proposal(request.user, mix, **data),
        title=_("Text of the method proposal for mix %(mix)s") % {"mix": mix.code},
        intro=_("The figures under each heading come from the records. Changing the text changes no rule."),
        back=reverse("proposal", args=[project.pk, mix.pk]),
        record=text if text.pk else None,
    )
