from collections.abc import Callable
from typing import Any

from django.db.models import Model
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse

from cubes.models import Mix
from qcsite.core.forms import form_page


def mix_form_page(
    request: HttpRequest, mix: Mix, form: BaseForm, act: Callable[[dict[str, Any]], Model | str], **page: Any
) -> HttpResponse:
    """A form about one mix's concrete, under the banner of any stop on that mix."""
    context = {"mix": mix, **page.pop("context", {})}
    return form_page(request, form, act, context=context, **{"template": "cubes/pours/form.html"} | page)
