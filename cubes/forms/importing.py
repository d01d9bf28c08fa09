from dataclasses import replace
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from cubes.actions.imports import Decisions
from cubes.importing.columns import Column
from cubes.importing.fields import Choices, Field
from cubes.importing.grades import GRADES
from cubes.importing.layout import Layout
from cubes.importing.plan import Plan, mix_key
from cubes.models.mixes import CUBE_SIZE_CHOICES
from qcsite.core.forms import reason_field
from qcsite.core.models import Project
from qcsite.core.reading.cells import text

# Django takes 1,000 fields in a request.
MOST_COLUMNS_SHOWN = 400
MOST_LINES_SHOWN = 200


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = _FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        clean_one = super().clean
        return [clean_one(one, initial) for one in (data if isinstance(data, list) and data else [data or None])]


class UploadForm(forms.Form):
    file = FilesField(
        label=_("Certificates, a register or a laboratory's listing"),
        allow_empty_file=True,
        help_text=_(
            "Choose or drop PDFs, scans or photos of certificates, or one Excel or CSV file. "
            "Nothing goes in until you have seen a preview."
        ),
    )

    @property
    def uploads(self) -> list[UploadedFile]:
        files: list[UploadedFile] = self.cleaned_data["file"]
        return files

    @property
    def upload(self) -> UploadedFile:
        return self.uploads[0]


class ReadingForm(forms.Form):
    """How the file is read. It asks only what this file leaves open."""

    date_order = forms.ChoiceField(
        label=_("Dates"),
        required=False,
        choices=[
            ("", _("As the file shows")),
            ("dmy", _("Day first")),
            ("mdy", _("Month first")),
            ("ymd", _("Year first")),
        ],
    )
    cube_size = forms.TypedChoiceField(
        label=_("Cube size, where no column gives it"),
        required=False,
        coerce=int,
        empty_value=None,
        choices=[("", _("As the title or the mix has it")), *CUBE_SIZE_CHOICES],
    )

    def __init__(self, data: Any, project: Project, plan: Plan, choices: Choices) -> None:
        initial = {name: getattr(choices, name) for name in ("date_order", "cube_size", "sheet", "grade", "merge_all")}
        super().__init__(data, initial=initial)
        self.plan, self.choices = plan, choices
        register = plan.register
        if len(register.sheets) > 1:
            sheets = [("", _("Every visible sheet")), *((name, name) for name in register.sheets)]
            self.fields["sheet"] = forms.ChoiceField(label=_("Sheet"), required=False, choices=sheets)
        if register.needs_grade or choices.grade:
            self.fields["grade"] = forms.CharField(
                label=_("Grade, as the file names none"), required=False, max_length=30
            )
        for name in sorted(register.classes):
            self.fields[f"class-{name}"] = forms.IntegerField(
                label=_("Grade that %(name)s stands for") % {"name": name},
                required=False,
                min_value=GRADES[0],
                max_value=GRADES[-1],
                initial=choices.classes.get(name),
            )
        for key, written in sorted(register.kinds.items())[:MOST_LINES_SHOWN]:
            self.fields[f"kind-{key}"] = forms.ChoiceField(
                label=_("Cubes described as “%(words)s”") % {"words": written},
                required=False,
                choices=[
                    ("", _("Not answered")),
                    ("yes", _("Count: standard-cured compliance cubes")),
                    ("no", _("Never count")),
                ],
                initial=("yes" if choices.kinds[key] else "no") if key in choices.kinds else "",
            )
        self._ask_mixes(project)
        self.general = [self[name] for name in self.fields]
        self.tables = self._ask_columns()
        self.fields["merge_all"] = forms.BooleanField(label=_("Merge every one of them"), required=False)
        self.fields["merge"] = forms.MultipleChoiceField(
            required=False, choices=[(r.key, r.key) for r in register.repeats]
        )

    def _ask_mixes(self, project: Project) -> None:
        known = list(project.mixes.all())
        # A cube that was found by its mark has its mix already, whatever the laboratory calls it.
        unplaced = {(s.mix, s.grade) for s in (*self.plan.new, *(conflict.found for conflict in self.plan.conflicts))}
        for name, mix in list(self.plan.mixes.items())[:MOST_LINES_SHOWN]:
            if mix is None and name not in unplaced:
                continue
            others = [(other.pk, other.code) for other in known if other.grade == name[1]]
            if others and (mix is None or mix.code.casefold() != name[0].casefold()):
                self.fields[f"mix-{mix_key(name)}"] = forms.TypedChoiceField(
                    label=_("The file's %(name)s is") % {"name": name[0]},
                    required=False,
                    coerce=int,
                    empty_value=None,
                    choices=[("", _("A new mix")), *others],
                    initial=mix and mix.pk,
                )

    def _ask_columns(self) -> list[tuple[list[str], list[tuple[Column, forms.BoundField]]]]:
        """Sheets with the same headings share one set of answers."""
        alike: dict[str, list[Layout]] = {}
        for layout in self.plan.register.layouts:
            alike.setdefault(layout.signature, []).append(layout)
        options = [(str(field), field.label) for field in Field]
        tables, room = [], MOST_COLUMNS_SHOWN
        for signature, layouts in alike.items():
            rows = []
            for column in layouts[0].columns[:room]:
                name = f"column-{signature}-{column.index}"
                label = _("What column %(letter)s holds") % {"letter": column.letter}
                field = forms.ChoiceField(label=label, required=False, choices=options, initial=str(column.choice))
                field.widget.attrs |= {"class": "form-select-sm", "aria-label": label}
                self.fields[name] = field
                rows.append((column, self[name]))
            room -= len(rows)
            tables.append((list(dict.fromkeys(layout.sheet for layout in layouts if layout.sheet)), rows))
        return tables

    def answers(self) -> Choices:
        data, before = self.cleaned_data, self.choices
        columns = {signature: dict(fields) for signature, fields in before.columns.items()}
        classes, mixes, kinds = dict(before.classes), dict(before.mixes), dict(before.kinds)
        for name in self.changed_data:
            kind, _dash, key = name.partition("-")
            if kind == "column" and data[name]:
                signature, index = key.split("-")
                columns.setdefault(signature, {})[int(index)] = Field(data[name])
            elif kind == "mix":
                mixes[key] = data[name] or 0
            elif kind == "class":
                classes[key] = data[name]
            elif kind == "kind" and data[name]:
                kinds[key] = data[name] == "yes"
            elif kind == "kind":
                kinds.pop(key, None)
        return replace(
            before,
            date_order=data["date_order"] or None,
            cube_size=data["cube_size"],
            sheet=data.get("sheet") or None,
            grade=data.get("grade") or None,
            classes={name: grade for name, grade in classes.items() if grade},
            columns=columns,
            mixes=mixes,
            kinds=kinds,
            merge_all=data["merge_all"],
            merge=before.merge.difference(r.key for r in self.plan.register.repeats[:MOST_LINES_SHOWN]).union(
                data["merge"]
            ),
        )


class _Keys(forms.MultipleChoiceField):
    """The action makes its own plan, and heeds only the keys that are in it."""

    def valid_value(self, value: Any) -> bool:
        return True


class PageForm(forms.Form):
    """Sets a page, a row or a doubt aside, or takes it back; or confirms scanned rows, each with its cells."""

    aside = forms.CharField(required=False, max_length=40)
    back = forms.CharField(required=False, max_length=40)
    row = _Keys(required=False)

    @property
    def confirmed(self) -> dict[str, list[str]]:
        cells = forms.SelectMultiple().value_from_datadict
        rows = self.cleaned_data["row"]
        return {key[:40]: [text(cell)[:300] for cell in cells(self.data, self.files, f"cells-{key}")] for key in rows}


class ConfirmForm(forms.Form):
    correct = _Keys(required=False)
    separate = _Keys(required=False)
    reason = reason_field(required=False)
    seen = forms.CharField(widget=forms.HiddenInput)

    def decisions(self) -> Decisions:
        data = self.cleaned_data
        return Decisions(frozenset(data["correct"]), frozenset(data["separate"]), data["reason"], data["seen"])
