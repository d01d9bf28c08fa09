"""Forms in Bootstrap's dress, and the page that most of them share."""

from collections.abc import Callable
from copy import copy
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Model
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render, resolve_url
from django.utils.functional import Promise
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from qcsite.core.models import Record
from qcsite.core.refusal import Refusal

Text = str | Promise

SAVE, SAVED = _("Save"), _("Saved.")

# The browser's own pickers, which speak ISO whatever the reader's language.
_PICKERS: dict[type, tuple[str, str]] = {
    forms.DateInput: ("date", "%Y-%m-%d"),
    forms.DateTimeInput: ("datetime-local", "%Y-%m-%dT%H:%M"),
    forms.TimeInput: ("time", "%H:%M"),
}


class DressedField(forms.BoundField):
    @property
    def is_checkbox(self) -> bool:
        return isinstance(self.field.widget, forms.CheckboxInput)

    def as_widget(self, widget: Any = None, attrs: Any = None, only_initial: bool = False) -> SafeString:
        widget = widget or self.field.widget
        if type(widget) in _PICKERS:
            widget.input_type, widget.format = _PICKERS[type(widget)]
        if isinstance(widget, forms.Textarea) and widget.attrs["rows"] == "10":
            widget.attrs["rows"] = 3
        if isinstance(widget, forms.RadioSelect):
            dress = "choices"
        elif isinstance(widget, forms.CheckboxInput):
            dress = "form-check-input"
        else:
            dress = "form-select" if isinstance(widget, forms.Select) else "form-control"
        classes = [dress, widget.attrs.get("class"), "is-invalid" if self.errors else None]
        return super().as_widget(widget, {"class": " ".join(filter(None, classes)), **(attrs or {})}, only_initial)


class Renderer(TemplatesSetting):
    form_template_name = "core/forms/form.html"
    field_template_name = "core/forms/field.html"
    bound_field_class = DressedField


def reason_field(required: bool = True) -> forms.CharField:
    return forms.CharField(label=_("Reason"), max_length=1000, required=required, widget=forms.Textarea({"rows": 2}))


class ReasonForm(forms.Form):
    reason = reason_field()


class RecordForm(forms.ModelForm):  # type: ignore[type-arg]
    """A model's fields, for an action to save. It leaves its record untouched, and `seen` tells a stale form."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["seen"] = self.instance.fingerprint
        self.instance = copy(self.instance)
        # The action checks for repeats, under the lock and in the site's words.
        self.instance.validate_constraints = lambda exclude=None: None


def posted(request: HttpRequest) -> tuple[Any, Any]:
    """A form's data and files: `SomeForm(*posted(request))` is unbound on a GET."""
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)


def show_refusal(form: forms.BaseForm, refusal: Refusal) -> None:
    field = refusal.field
    form.add_error(field if field in form.fields and not form[field].is_hidden else None, refusal.message)


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    act: Callable[[dict[str, Any]], Model | str],
    *,
    title: Text,
    back: Model | str | None = None,
    submit: Text = SAVE,
    done: Text = SAVED,
    intro: Text = "",
    record: Record | None = None,
    template: str = "core/form_page.html",
    context: dict[str, Any] | None = None,
) -> HttpResponse:
    """Shows `form`, or hands its cleaned data to `act` and goes to the record or URL that comes back.

    A refusal stands beside its field, with all that was typed kept. Give the `record` whose fingerprint the form
    carries as `seen`, so that a person who has been shown someone else's change can then save.
    """
    if form.is_bound and form.is_valid():
        try:
            to = act(dict(form.cleaned_data))
        except Refusal as refusal:
            show_refusal(form, refusal)
            if record is not None:
                record.refresh_from_db()
                form.data = form.data.copy()  # type: ignore[attr-defined]
                form.data["seen"] = record.fingerprint  # type: ignore[index]
        else:
            if done:
                messages.success(request, str(done))
            return redirect(resolve_url(to))
    page = {"form": form, "title": title, "submit": submit, "intro": intro, "back": back and resolve_url(back)}
    return render(request, template, page | (context or {}))
