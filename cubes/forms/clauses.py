"""Each clause that the shared form-and-working page offers: its inputs, its conditions and its check.

Labels are marked with gettext_noop and translated late, since a saved check stores them as phrases.
"""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy, gettext_noop

from cubes.checks import beams, lining, links, strut_and_tie, tendons
from cubes.checks.working import Check, Verdict, worst
from qcsite.core.figures import plain
from qcsite.core.refusal import Refusal
from qcsite.core.words import Phrase, phrase, verbatim

Line = tuple[str, Phrase]  # A tone and a sentence.


@dataclass(frozen=True)
class Input:
    """A number, unless it has `choices` or is a `tick`."""

    name: str
    label: str
    hint: str = ""
    required: bool = True
    initial: int | None = None
    choices: dict[str, str] | None = None
    tick: bool = False

    def field(self) -> forms.Field:
        label, hint = gettext_lazy(self.label), gettext_lazy(self.hint) if self.hint else ""
        if self.tick:
            return forms.BooleanField(label=label, help_text=hint, required=False)
        if self.choices:
            choices = [(value, gettext_lazy(text)) for value, text in self.choices.items()]
            return forms.ChoiceField(label=label, help_text=hint, choices=choices)
        return forms.DecimalField(
            label=label, help_text=hint, required=self.required, initial=self.initial, max_digits=10, decimal_places=2
        )

    def as_given(self, value: Any) -> Phrase:
        shown = phrase(self.choices[value]) if self.choices else plain(value)
        return phrase(gettext_noop("%(label)s: %(value)s"), label=phrase(self.label), value=shown)


@dataclass(frozen=True)
class Working:
    """The clause worked at one strength, or with none where it takes none."""

    heading: Phrase | None
    fcu: Decimal | None
    checks: list[Check]

    @property
    def verdict(self) -> Verdict:
        return worst(self.checks)


STRENGTHS = (
    Input("specified", gettext_noop("Specified strength fcu (MPa)")),
    Input(
        "assessed",
        gettext_noop("Assessed strength (MPa)"),
        gettext_noop("The cube strength that the engineer takes for the concrete as built."),
        required=False,
    ),
)
_HEADINGS = {
    "specified": gettext_noop("At the specified strength, %(fcu)s MPa"),
    "assessed": gettext_noop("At the assessed strength, %(fcu)s MPa"),
}
NOT_A_DESIGN = gettext_noop("This is a check of one clause, and not a design. The engineer answers for the rest.")


@dataclass(frozen=True)
class Clause:
    title: str
    number: str
    check: Callable[..., list[Check]]
    inputs: tuple[Input, ...]
    conditions: tuple[str, ...]
    banded: bool = False  # Its constants depend on the grade, so its check is told the specified strength.

    @property
    def takes_strength(self) -> bool:
        return STRENGTHS[0] in self.inputs

    def form(self, data: Any, initial: dict[str, Any]) -> forms.Form:
        form = forms.Form(data, initial=initial)
        form.fields = {given.name: given.field() for given in self.inputs}
        return form

    def work(self, data: dict[str, Any]) -> list[Working]:
        rest = {name: value for name, value in data.items() if name not in _HEADINGS}
        if not self.takes_strength:
            return [Working(None, None, self.check(**rest))]
        rest |= {"specified": data["specified"]} if self.banded else {}
        return [self._at(name, data[name], rest) for name in _HEADINGS if data[name] is not None]

    def evidence(self, data: dict[str, Any]) -> list[Line]:
        """Everything that the page showed, to be frozen in a case."""
        given = (i for i in self.inputs if data[i.name] is not None and data[i.name] is not False)
        lines: list[Line] = [("quiet", phrase(i.label) if i.tick else i.as_given(data[i.name])) for i in given]
        for working in self.work(data):
            lines += [("info", working.heading)] if working.heading else []
            for check in working.checks:
                lines += [("quiet", verbatim(line)) for line in check.working]
                lines += [(check.verdict.tone, said) for said in (check.sentence, check.note) if said]
        confirmed = gettext_noop("Confirmed: %(condition)s")
        lines += [("quiet", phrase(confirmed, condition=phrase(condition))) for condition in self.conditions]
        return [*lines, ("quiet", phrase(NOT_A_DESIGN))]

    def _at(self, name: str, fcu: Decimal, rest: dict[str, Any]) -> Working:
        try:
            return Working(phrase(_HEADINGS[name], fcu=plain(fcu)), fcu, self.check(fcu=fcu, **rest))
        except Refusal as refusal:
            raise Refusal(refusal.message, name if refusal.field == "fcu" else refusal.field) from refusal


_BREADTH = Input("breadth", gettext_noop("Breadth b (mm)"))
_DEPTH = Input("depth", gettext_noop("Effective depth d (mm)"))
_STEEL = (
    Input("fy", gettext_noop("Steel strength fy (MPa)"), initial=500),
    Input("steel_area", gettext_noop("Tension steel provided As (mm²)")),
)
_LOADED_AREA = gettext_noop("Loaded area A1 (mm²)")
_SPREAD_AREA = Input(
    "spread_area",
    gettext_noop("Area that the load spreads to, A2 (mm²)"),
    gettext_noop("Leave it empty to take no confinement (m = 1)."),
    required=False,
)
_ULTIMATE = gettext_noop("The loads are design ultimate loads, in the worst combination.")
_IN_EQUILIBRIUM = gettext_noop("The strut-and-tie model is in equilibrium with the loads and reactions.")

CLAUSES = {
    "lining": Clause(
        gettext_noop("Plain concrete lining"),
        "6.2.3",
        lining.lining,
        (
            *STRENGTHS,
            Input("thickness", gettext_noop("Thickness h (mm)")),
            Input("axial", gettext_noop("Axial load n (kN/m)")),
            Input("moment", gettext_noop("Moment m (kN·m/m)")),
            Input("shear", gettext_noop("Shear (kN/m)"), required=False),
        ),
        (
            _ULTIMATE,
            gettext_noop("The lining has adequate curvature."),
            gettext_noop("It is in good rock."),
            gettext_noop("It is in compression under every load combination."),
            gettext_noop("Its imperfections have been analysed."),
        ),
    ),
    "strut": Clause(
        gettext_noop("Strut and node"),
        "6.9",
        strut_and_tie.strut_and_node,
        (
            *STRENGTHS,
            Input(
                "node",
                gettext_noop("Node"),
                choices={
                    "CTT": gettext_noop("CTT: two or more ties"),
                    "CCT": gettext_noop("CCT: one tie"),
                    "CCC": gettext_noop("CCC: compression only"),
                },
            ),
            Input("angle", gettext_noop("Angle θ between strut and tie (°)"), gettext_noop("tan θ = F2 / F1.")),
            Input("along", gettext_noop("Force along the tie F1 (kN)")),
            Input("across", gettext_noop("Force on the bearing F2 (kN)")),
            Input("node_depth", gettext_noop("Depth of the node l1 (mm)")),
            Input("bearing_length", gettext_noop("Length of the bearing l2 (mm)")),
            _BREADTH,
            Input("loaded_area", _LOADED_AREA, required=False),
            _SPREAD_AREA,
        ),
        (_ULTIMATE, _IN_EQUILIBRIUM, gettext_noop("Each face has a grid of at least 0.25 percent.")),
    ),
    "bearing": Clause(
        gettext_noop("Bearing"),
        "6.9",
        strut_and_tie.bearing,
        (
            *STRENGTHS,
            Input(
                "kind",
                gettext_noop("Kind of bearing"),
                choices={
                    "dry": gettext_noop("Dry"),
                    "bedded": gettext_noop("Bedded"),
                    "plate": gettext_noop("Cast-in steel plate"),
                },
            ),
            Input("force", gettext_noop("Force (kN)")),
            Input("loaded_area", _LOADED_AREA),
            _SPREAD_AREA,
            Input(
                "plate_percent",
                gettext_noop("Plate's side over the concrete's (percent)"),
                gettext_noop("For a cast-in plate: the larger of the two directions."),
                required=False,
            ),
        ),
        (_ULTIMATE, gettext_noop("The area that the load spreads to lies wholly within the concrete.")),
    ),
    "tie": Clause(
        gettext_noop("Tie and grid"),
        "6.9",
        strut_and_tie.tie,
        (
            Input("force", gettext_noop("Force (kN)"), gettext_noop("A tie's capacity does not depend on fcu.")),
            *_STEEL,
            Input("grid_percent", gettext_noop("Least grid on any face (percent)")),
        ),
        (
            _ULTIMATE,
            _IN_EQUILIBRIUM,
            gettext_noop("The tie is fully anchored, at the strength of the concrete as built."),
        ),
    ),
    "tendon": Clause(
        gettext_noop("Unbonded tendon"),
        "12.3.7.3",
        tendons.unbonded_tendon,
        (
            *STRENGTHS,
            Input("fpu", gettext_noop("Tendon strength fpu (MPa)")),
            Input("fpe", gettext_noop("Effective prestress fpe (MPa)")),
            Input("tendon_area", gettext_noop("Tendon area Aps (mm²)")),
            _BREADTH,
            _DEPTH,
            Input("length", gettext_noop("Length between anchorages l (mm)")),
            Input("design_stress", gettext_noop("Tendon stress that the design needs (MPa)")),
            Input(
                "deepest_axis",
                gettext_noop("Deepest neutral axis allowed (mm)"),
                gettext_noop("Such as the flange's depth. Leave it empty to use d."),
                required=False,
            ),
        ),
        (
            gettext_noop("The tendons are unbonded, and the effective prestress is after all losses."),
            gettext_noop("The compression zone is rectangular, or lies within the flange."),
        ),
        banded=True,
    ),
    "beam": Clause(
        gettext_noop("Rectangular beam in flexure"),
        "6.1.2.4",
        beams.flexure,
        (
            *STRENGTHS,
            Input("moment", gettext_noop("Moment M (kN·m)")),
            _BREADTH,
            _DEPTH,
            *_STEEL,
            Input("redistribution", gettext_noop("Redistribution (percent)"), initial=0),
        ),
        (
            _ULTIMATE,
            gettext_noop("The section is rectangular, with no axial load to speak of."),
            gettext_noop("Shear, anchorage, deflection and cracking are checked apart."),
        ),
        banded=True,
    ),
    "links": Clause(
        gettext_noop("Link hooks"),
        "9.9.1.3(b), 9.9.2.2(c)",
        links.link_hooks,
        (
            Input(
                "member",
                gettext_noop("Beam or column"),
                choices={"beam": gettext_noop("Beam"), "column": gettext_noop("Column")},
            ),
            Input("first_bend", gettext_noop("Bend at one end (°)")),
            Input("second_bend", gettext_noop("Bend at the other end (°)")),
            Input("alternating", gettext_noop("The links alternate end for end along the bars"), tick=True),
            Input("welded", gettext_noop("The link relies on welded cross bars for anchorage"), tick=True),
        ),
        (gettext_noop("The hooks' lengths and the links' spacing are checked apart."),),
    ),
}
