"""Charts of a calibration's fits, its validation cubes, and the rates behind a mix's constants."""

from functools import partial
from statistics import fmean
from typing import TYPE_CHECKING

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import get_language, override
from django.utils.translation import gettext as _

from maturity.models.calibrations import Calibration, Derivation, Validation
from maturity.rules.curves import VALIDATION_BAND, Curve, Form, residuals
from qcsite.core.access import Request, project_view
from qcsite.core.charts import AMBER, BLUE, GREEN, GREY, INK, NARROW, RED, chart_response, legend
from qcsite.core.figures import plain
from qcsite.core.models import Project

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_STEPS = 120
_STYLES = {
    Form.LOGARITHMIC: (BLUE, "-", "o"),
    Form.HYPERBOLIC: (AMBER, "--", "s"),
    Form.EXPONENTIAL: (GREEN, "-.", "^"),
}


def draw_fits(calibration: Calibration, figure: "Figure") -> None:
    points = calibration.points
    strengths, errors = figure.subplots(2, sharex=True, height_ratios=(2, 1))
    cubes = [point.maturity for point in points], [point.strength for point in points]
    strengths.plot(*cubes, "o", color=INK, markersize=4, zorder=5, label=_("Cubes"))
    for form, curve in calibration.fitted.items():
        (colour, line, marker), chosen = _STYLES[form], form == calibration.form
        label = _("%(form)s (chosen)") % {"form": form.label} if chosen else form.label
        strengths.plot(*_trace(curve), line, color=colour, linewidth=2.2 if chosen else 1, label=label)
        found = residuals(curve, points)
        excess = [float(residual.excess) for residual in found]
        errors.plot([r.maturity for r in found], excess, marker + line, color=colour, linewidth=0.8, markersize=4)
    found = residuals(calibration.curve, points)
    most = [residual.maturity for residual in found], [float(residual.allowance) for residual in found]
    errors.plot(*most, "_", color=RED, markersize=14, label=_("Most overestimate allowed"))
    errors.axhline(0, color=GREY, linewidth=0.8)
    strengths.set(ylabel=_("Strength (MPa)"), ylim=(0, None))
    errors.set_ylabel(_("Curve − mean (MPa)"))
    _maturity_axis(errors, calibration)
    legend(figure)


@project_view()
def fits(request: Request, project: Project, calibration_id: int) -> HttpResponse:
    calibration = get_object_or_404(project.calibrations, pk=calibration_id)
    with override("en" if "english" in request.GET else get_language()):
        return chart_response(request, calibration.fingerprint, partial(draw_fits, calibration), height=4.8)


@project_view()
def validation(request: Request, project: Project, calibration_id: int) -> HttpResponse:
    calibration = get_object_or_404(project.calibrations, pk=calibration_id)
    cubes = list(calibration.validations.filter(void_reason="").values_list("maturity", "strength", "outcome"))

    def draw(figure: "Figure") -> None:
        axes, curve, band = figure.subplots(), calibration.curve, float(VALIDATION_BAND)
        maturities, estimates = _trace(curve, until=max([curve.highest, *(cube[0] for cube in cubes)]))
        low, high = ([estimate * (1 + side * band) for estimate in estimates] for side in (-1, 1))
        axes.fill_between(maturities, low, high, color=BLUE, alpha=0.12, linewidth=0, label=_("10 percent band"))
        axes.plot(maturities, estimates, color=BLUE, label=_("Curve"))
        for outcome, colour, marker in zip(Validation.Outcome, (RED, GREEN, AMBER), "vo^", strict=True):
            if found := [(maturity, float(strength)) for maturity, strength, kind in cubes if kind == outcome]:
                axes.plot(*zip(*found, strict=True), marker, color=colour, label=str(outcome.label))
        axes.set(ylabel=_("Strength (MPa)"), ylim=(0, None))
        _maturity_axis(axes, calibration)
        legend(figure)

    return chart_response(request, (calibration.fingerprint, cubes), draw)


@project_view()
def rates(request: Request, project: Project, derivation_id: int) -> HttpResponse:
    derivation = get_object_or_404(Derivation, project=project, pk=derivation_id)

    def draw(figure: "Figure") -> None:
        strengths, line = figure.subplots(*((2, 1) if figure.get_figwidth() <= NARROW else (1, 2)))
        for temperature, curve in derivation.curves:
            ages, estimates = _trace(curve)
            [drawn] = strengths.plot([age / 24 for age in ages], estimates, label=f"{plain(temperature)} °C")
            cubes = [(age / 24, strength) for cured, age, strength in derivation.specimens if cured == temperature]
            strengths.plot(*zip(*cubes, strict=True), "o", color=drawn.get_color(), markersize=4)
            line.plot(temperature, 24 * curve.parameters["k"], "o", color=drawn.get_color())
        # A least-squares line passes through the mean of its points.
        middle = (
            fmean(t for t, _curve in derivation.curves),
            24 * fmean(c.parameters["k"] for _t, c in derivation.curves),
        )
        line.axline((derivation.datum, 0), middle, color=GREY, linewidth=1)
        strengths.set(xlabel=_("Age (days)"), ylabel=_("Strength (MPa)"), ylim=(0, None))
        line.set(xlabel=_("Curing temperature (°C)"), ylabel=_("Rate k (per day)"), ylim=(0, None))
        legend(figure)

    return chart_response(request, derivation.fingerprint, draw, height=4)


def _trace(curve: Curve, until: float | None = None) -> tuple[list[float], list[float]]:
    ratio = (until or curve.highest) / curve.lowest
    maturities = [curve.lowest * ratio ** (step / _STEPS) for step in range(_STEPS + 1)]
    return maturities, [curve.estimate(maturity) or 0.0 for maturity in maturities]


def _maturity_axis(axes: "Axes", calibration: Calibration) -> None:
    """Logarithmic, or the early ages that decide striking would crowd into the corner."""
    from matplotlib.ticker import LogLocator, NullLocator

    axes.set(xscale="log", xlabel=_("Maturity (%(unit)s)") % {"unit": calibration.maturity_function.unit})
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter("{x:,g}")
