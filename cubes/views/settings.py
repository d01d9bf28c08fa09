from django.http import HttpResponse
from django.utils.translation import gettext as _

from cubes.actions.mixes import change_settings
from cubes.forms.mixes import SettingsForm
from qcsite.core.access import Request, project_view
from qcsite.core.forms import form_page, posted
from qcsite.core.models import Project, Role


@project_view(Role.QA)
def settings(request: Request, project: Project) -> HttpResponse:
    return form_page(
        request,
        SettingsForm(*posted(request), instance=project),
        lambda data: change_settings(request.user, project, **data),
        title=_("Settings"),
        back=project,
        record=project,
        template="cubes/mixes/settings.html",
    )
