"""Tokens that let a gateway send readings."""

from typing import Any

import django_tables2 as tables
from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from maturity.actions import gateways as actions
from maturity.forms.sensors import TokenForm
from maturity.models.readings import Token
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.forms import form_page, posted
from qcsite.core.models import Project, Role
from qcsite.core.tables import MomentColumn, Table, table_page


class TokenTable(Table):
    name = tables.Column(_("Gateway"))
    ending = tables.Column(_("Token ends in"))
    made_at = MomentColumn(_("Made"))
    last_used_at = MomentColumn(_("Last used"))
    revoked_at = tables.TemplateColumn(verbose_name=_("Status"), template_name="maturity/sensors/_token_status.html")


@project_view(Role.ENGINEER)
def tokens(request: Request, project: Project) -> HttpResponse:
    empty = _("No gateways yet. Make a token for each gateway that is to send live readings.")
    table = TokenTable(Token.objects.filter(project=project), order_by="-made_at", empty_text=empty)
    return table_page(request, "maturity/sensors/tokens.html", table, {"title": _("Gateways")})


@never_cache
@project_view(Role.ENGINEER)
def add(request: Request, project: Project) -> HttpResponse:
    form = TokenForm(*posted(request))
    page: dict[str, Any] = {"title": _("Make a gateway token"), "back": reverse("tokens", args=[project.pk])}
    if not form.is_valid():
        return render(request, "core/form_page.html", page | {"form": form, "submit": _("Make the token")})
    # Shown in this one response: a redirect would have to keep the secret somewhere.
    token, secret = actions.make_token(request.user, project, form.cleaned_data["name"])
    page |= {
        "title": _("Token for %(gateway)s") % {"gateway": token},
        "secret": secret,
        "address": request.build_absolute_uri(reverse("api-readings")),
        "things_stack": request.build_absolute_uri(reverse("api-things-stack")),
        "chirpstack": request.build_absolute_uri(reverse("api-chirpstack")),
        "now": clock.now().isoformat(timespec="seconds"),
    }
    return render(request, "maturity/sensors/token.html", page)


@project_view(Role.ENGINEER)
def revoke(request: Request, project: Project, token_id: int) -> HttpResponse:
    token = get_object_or_404(Token, project=project, pk=token_id)
    back = reverse("tokens", args=[project.pk])

    def save(data: dict[str, Any]) -> str:
        actions.revoke_token(request.user, token)
        return back

    return form_page(
        request,
        Form(*posted(request)),
        save,
        title=_("Revoke the token of %(gateway)s") % {"gateway": token},
        intro=_("The gateway will be refused from now on. The readings that it has sent stay."),
        submit=_("Revoke"),
        done=_("Token revoked."),
        back=back,
    )
