from django.http import HttpResponse
from django.utils.translation import gettext as _

from cubes.actions.mixes import change_settings
from cubes.forms.mixes import SettingsForm
from cubes.views.amendments import saved_or_waiting
from qcsite.core.access import Request, project_view
from qcsite.core.forms import form_page, posted
from qcsite.core.models import Project, Role


@project_view(Role.QA)
def settings(request: Request, project: Project) -> HttpResponse:
    return form_page(
        request,
        SettingsForm(*posted(request), instance=project),
        lambda data: saved_or_waiting(request, change_settings(request.user, project, **data)),
        done="",
        title=_("Settings"),
        back=project,
        record=project,
        template="cubes/mixes/settings.html",
    )
