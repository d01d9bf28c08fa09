"""Temperature, maturity and strength against age, for an element as it stands or as its permit froze it."""

from dataclasses import dataclass
from datetime import datetime
from itertools import cycle
from typing import TYPE_CHECKING, Any

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from maturity.models.elements import Permit
from maturity.models.readings import moment_of, readings_of, unpack
from maturity.rules.caution import cautious
from maturity.rules.curves import Curve
from maturity.rules.functions import MaturityFunction
from maturity.rules.history import EARLIEST_H, LATEST_H, LONGEST_BRIDGED_H, Point, Reading, history, hours_between
from maturity.rules.striking import FACTOR_STEP_H, estimate
from maturity.striking.states import State
from maturity.striking.summaries import function_of
from qcsite.core.charts import AMBER, BLUE, GREEN, GREY, INK, NARROW, RED, legend
from qcsite.core.figures import plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLOURS = (BLUE, AMBER, "#6f42c1", "#0f7c85", "#b0307a", "#556b2f")
_MOST_POINTS = 1500
_LONGEST_LABEL = 24
_HEIGHT_WITHOUT_SENSORS = 2.8
_NO_VALUE = float("nan")


@dataclass(frozen=True)
class Plot:
    cast: datetime
    logs: dict[str, list[Reading]]
    air: dict[str, list[Reading]]
    function: MaturityFunction | None
    curve: Curve | None
    blended: bool
    required: float | None
    tests: list[tuple[float, float]]
    released_h: float | None


def plot_of_element(state: State) -> Plot:
    situation, sensors = state.situation, state.curing.sensors
    since = state.release and state.release.since
    return Plot(
        situation.cast,
        {sensor.name: readings_of(sensor) for sensor in sensors if state.element.counts(sensor)},
        {sensor.name: readings_of(sensor) for sensor in sensors if sensor.ambient},
        situation.function,
        situation.curve,
        situation.blended,
        None if situation.required is None else float(situation.required),
        [(hours_between(situation.cast, test.at), float(test.strength)) for test in situation.tests],
        hours_between(situation.cast, since) if since else None,
    )


def plot_of_permit(permit: Permit) -> Plot:
    frozen = permit.evidence
    cast = datetime.fromisoformat(frozen["cast"])
    logs = {each.sensor: unpack([each.packed]) for each in permit.readings.order_by("pk")}
    return Plot(
        cast,
        {name: [(moment_of(second), celsius) for second, celsius in log.items()] for name, log in logs.items()},
        {},
        MaturityFunction(**frozen["function"]) if frozen["function"] else None,
        Curve.from_json(frozen["curve"]) if frozen["curve"] else None,
        frozen["blended"],
        None if frozen["required"] is None else float(frozen["required"]),
        frozen["tests"],
        hours_between(cast, datetime.fromisoformat(frozen["since"])),
    )


def draw(figure: "Figure", plot: Plot) -> None:
    if plot.logs or plot.air:
        panels = list(figure.subplots(3, 1, sharex=True, height_ratios=(3, 2, 4)))
        _sensors(panels, plot)
    else:
        figure.set_figheight(_HEIGHT_WITHOUT_SENSORS)
        panels = [figure.subplots()]
    _strength_marks(panels[-1], plot)
    _age_marks(figure, panels, plot)
    figure.align_ylabels()
    legend(figure)


def _sensors(panels: list["Axes"], plot: Plot) -> None:
    heat, maturity, strength = panels
    function = plot.function or function_of(None)
    for (name, log), colour in zip(plot.logs.items(), cycle(_COLOURS)):
        found = cautious(history(log, plot.cast, function))
        points = _drawn(found.points)
        _line(heat, points, lambda point: point.celsius, color=colour, label=_label(name))
        heat.plot(
            [f.age_h for f in found.faults],
            [0.04] * len(found.faults),
            "x",
            color=RED,
            transform=heat.get_xaxis_transform(),
        )
        if plot.function:
            _line(maturity, points, lambda point: point.maturity, color=colour)
        if curve := plot.curve:
            _line(strength, points, lambda p, c=curve: estimate(p, c, plot.blended).estimated, color=colour, ls=":")
            _line(strength, points, lambda p, c=curve: estimate(p, c, plot.blended).corrected, color=colour)
        if found.faults:
            _key(heat, _("Fault, left out"), color=RED, marker="x", ls="")
    for name, log in plot.air.items():
        points = _drawn(history(log, plot.cast, function).points)
        label = _("%(sensor)s (ambient)") % {"sensor": name}
        _line(heat, points, lambda point: point.celsius, color=GREY, lw=0.8, label=_label(label))

    heat.set_ylabel(_("Temperature (°C)"))
    maturity.set_ylabel(_("Maturity (%(unit)s)") % {"unit": function.unit})
    if not plot.function:
        maturity.text(0.5, 0.5, _("No approved calibration"), ha="center", color=GREY, transform=maturity.transAxes)
        maturity.set_yticks([])


def _label(name: str) -> str:
    """Short enough for a legend, and led by an invisible mark, as matplotlib hides one that starts with "_"."""
    return "\u200b" + Truncator(name).chars(_LONGEST_LABEL)


def _strength_marks(axes: "Axes", plot: Plot) -> None:
    if plot.curve and plot.logs:
        _key(axes, _("Estimated"), color=INK, ls=":")
        _key(axes, _("Corrected (Table 11.2)"), color=INK)
    if plot.required is not None:
        axes.axhline(plot.required, color=RED, lw=1, label=_("Required, %(mpa)s MPa") % {"mpa": plain(plot.required)})
    if plot.tests:
        axes.plot(*zip(*plot.tests, strict=True), "s", color=INK, ms=5, label=_("Cubes or cores"))
    if plot.released_h is not None:
        axes.axvline(plot.released_h, color=GREEN, lw=2, label=_("Rules met"))
    axes.set_ylabel(_("Strength (MPa)"))
    axes.set_ylim(0, 1.1 * max(1, axes.get_ylim()[1]))


def _age_marks(figure: "Figure", panels: list["Axes"], plot: Plot) -> None:
    """A square-root scale keeps the first days readable with the 14-day mark still in view."""
    last_h = max([LATEST_H, plot.released_h or 0, *(age_h for age_h, _strength in plot.tests)])
    bottom = panels[-1]
    bottom.set_xscale("function", functions=(lambda hours: abs(hours) ** 0.5, lambda root: root**2))
    ticks = (
        [0, 6, 24, 48, 96, 168, 336, 672]
        if figure.get_figwidth() <= NARROW
        else [0, 3, 6, 12, 24, 36, 48, 72, 96, 120, 168, 240, 336, 672]
    )
    bottom.set_xticks(ticks)
    bottom.set_xlim(0, last_h * 1.06)
    bottom.set_xlabel(_("Hours since casting (square-root scale)"))
    for age_h, label in ((EARLIEST_H, _("24 h")), (FACTOR_STEP_H, _("48 h")), (LATEST_H, _("14 days"))):
        for axes in panels:
            axes.axvline(age_h, color=GREY, lw=0.8, ls="--")
        panels[0].text(age_h, 1.03, label, ha="center", color=GREY, transform=panels[0].get_xaxis_transform())


def _drawn(points: list[Point]) -> list[Point | None]:
    """Thinned to what a page can show, with a break wherever time added nothing."""
    step = len(points) // _MOST_POINTS + 1
    drawn: list[Point | None] = []
    for index, point in enumerate(points):
        if index and point.age_h - points[index - 1].age_h > LONGEST_BRIDGED_H:
            drawn += [points[index - 1], None, point]
        elif index % step == 0 or index == len(points) - 1:
            drawn.append(point)
    return drawn


def _line(axes: "Axes", points: list[Point | None], value: Any, **style: Any) -> None:
    values = [value(point) if point else None for point in points]
    ages = [point.age_h if point else _NO_VALUE for point in points]
    axes.plot(ages, [_NO_VALUE if each is None else float(each) for each in values], **{"lw": 1.4} | style)


def _key(axes: "Axes", label: str, **style: Any) -> None:
    if label not in axes.get_legend_handles_labels()[1]:
        axes.plot([], [], label=label, **style)
