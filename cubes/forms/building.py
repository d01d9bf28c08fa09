"""Forms for a block, a line of the schedule of grades, and the places of pours."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.actions.blocks import layout_seen
from cubes.actions.places import Place
from cubes.building.floor_lists import less_skipped, names_in, read_floors, written
from cubes.building.suggestions import Places, Suggestion, element_type_in
from cubes.models import Pour
from cubes.models.building import Block
from cubes.models.schedule import ScheduleLine
from qcsite.core.forms import RecordForm, reason_field
from qcsite.core.refusal import Refusal

_NONE = [("", "–")]


class BlockForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=60, help_text=_("Such as Tower 1, or Podium."))
    floors = forms.CharField(
        label=_("Floors, from the bottom up"),
        max_length=2000,
        help_text=_("Such as: B2, B1, G/F, 1-40, R/F"),
        widget=forms.Textarea({"rows": 2}),
    )
    skipped = forms.CharField(
        label=_("Floor numbers to skip"), max_length=500, required=False, help_text=_("Such as: 4, 13, 14, 24, 34")
    )
    zones = forms.CharField(label=_("Zones"), max_length=700, required=False, help_text=_("Such as: A, B"))
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, block: Block | None = None) -> None:
        super().__init__(*args)
        if block:
            self.initial = {
                "name": block.name,
                "floors": written([floor.name for floor in block.floors.filter(withdrawn=False)]),
                "zones": ", ".join(zone.name for zone in block.zones.filter(withdrawn=False)),
                "seen": layout_seen(block),
            }

    def layout(self) -> dict[str, Any]:
        """As the actions take it."""
        data = self.cleaned_data
        skipped = read_floors(data["skipped"], "skipped")
        floors = read_floors(data["floors"])
        if unknown := less_skipped(skipped, floors):
            raise Refusal(gettext("%(name)s is not among the floors.") % {"name": unknown[0]}, "skipped")
        return {"name": data["name"], "floors": less_skipped(floors, skipped), "zones": names_in(data["zones"])}


class LineForm(RecordForm):
    reason = reason_field()

    class Meta:
        model = ScheduleLine
        fields = ["grade", "drawing", "lowest", "highest", "element_type"]

    def __init__(self, *args: Any, block: Block, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, open_end in (("lowest", _("The lowest")), ("highest", _("The highest"))):
            field: Any = self.fields[name]
            field.queryset, field.empty_label = block.floors.filter(withdrawn=False), open_end
            field.label_from_instance = lambda floor: floor.name
        types: Any = self.fields["element_type"]
        types.choices = [("", _("Every other element")), *Pour.Element.choices]


class NewLinesForm(LineForm):
    element_types = forms.MultipleChoiceField(
        label=_("Element types"),
        choices=Pour.Element.choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Tick none for every structural element that has no line of its own."),
    )
    reason = reason_field(required=False)
    field_order = ["grade", "drawing", "lowest", "highest", "element_types"]

    def __init__(self, *args: Any, block: Block) -> None:
        super().__init__(*args, block=block)
        del self.fields["element_type"], self.fields["seen"]
        if not Pour.objects.filter(floor__block=block).exists():
            del self.fields["reason"]


class PlaceForm(forms.Form):
    """One pour's row. Its choices come from `places`, so that a page of them takes no more queries than one."""

    floor = forms.ChoiceField(label=_("Floor"), required=False)
    zone = forms.ChoiceField(label=_("Zone"), required=False)
    element_type = forms.ChoiceField(label=_("Element type"), required=False, choices=[*_NONE, *Pour.Element.choices])

    def __init__(self, data: Any, pour: Pour, places: Places, suggestion: Suggestion) -> None:
        floor, zone, _several = suggestion
        initial = {"floor": floor and floor.pk, "zone": zone and zone.name}
        super().__init__(data, prefix=str(pour.pk), initial=initial | {"element_type": element_type_in(pour.location)})
        self.pour, self.places, self.suggestion = pour, places, suggestion
        several_blocks = len({each.block_id for each in places.floors}) > 1
        self._offer("floor", [(each.pk, str(each) if several_blocks else each.name) for each in places.floors])
        self._offer("zone", list({each.name: each.name for each in places.zones}.items()))
        if not places.zones:
            del self.fields["zone"]
        if pour.element_type:
            del self.fields["element_type"]
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = f"{pour}: {field.label}"

    def _offer(self, name: str, choices: Sequence[tuple[object, str]]) -> None:
        field: Any = self.fields[name]
        field.choices = [*_NONE, *choices]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        self.place = None
        if floor := next((each for each in self.places.floors if str(each.pk) == data.get("floor")), None):
            zones = {each.name: each for each in self.places.zones if each.block_id == floor.block_id}
            if data.get("zone") and data["zone"] not in zones:
                self.add_error("zone", gettext("%(block)s has no such zone.") % {"block": floor.block})
            self.place = Place(floor, zones.get(data.get("zone", "")), data.get("element_type", ""))
        return data
