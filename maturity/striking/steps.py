"""What to do next about an element that is not yet released."""

from collections.abc import Iterator
from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from cubes.models import Cube
from maturity.models.calibrations import Calibration
from maturity.rules.history import LATEST_H, hours_between
from maturity.rules.routes import why_period_must_be_stated
from maturity.striking.crushed import samples_asked_for
from maturity.striking.states import State, lapsed_instruments
from qcsite.core.clock import day_of


class Step(NamedTuple):
    text: str
    url: str


def next_steps(state: State) -> list[Step]:
    element, pour = state.element, state.curing.pour
    if element.withdrawn or pour.withdrawn:
        return []
    if pour.ended_at is None or state.curing.late_sample:
        return [_step(state, _("Enter the pour's end of placing"), "pour-change", pour.pk)]
    if state.bar:
        return [_step(state, _("Change the element's type"), "element-change", element.pk)]
    if state.holds:
        message = _("Settle case %(case)s, or have a QA manager record the RSE's leave")
        cases = dict.fromkeys(doubt.case for doubt in state.holds)
        return [Step(message % {"case": case}, case.get_absolute_url()) for case in cases]
    steps = []
    if state.curing.crushed.withheld and samples_asked_for(pour) is None:
        steps.append(_step(state, _("Enter the pour's volume"), "pour-change", pour.pk))
    if state.situation.required is not None:
        steps += [*_for_calibration(state), *_for_sensors(state), _for_cubes(state)]
    if why_period_must_be_stated(state.situation):
        steps.append(_step(state, _("To strike by time, state the period"), "element-change", element.pk))
    return steps


def _step(state: State, text: str, route: str, key: int) -> Step:
    return Step(text, reverse(route, args=[state.element.project_id, key]))


def _for_calibration(state: State) -> Iterator[Step]:
    mix, calibration = state.curing.pour.mix, state.curing.support.calibration
    if calibration and not calibration.stale:
        if calibration.suspended_at:
            yield Step(_("Have a QA manager review the suspended calibration"), calibration.get_absolute_url())
        if day_of(state.now) > calibration.revalidation_due:
            yield _step(state, _("Record a validation cube"), "validation-add", calibration.pk)
    elif draft := mix.calibrations.filter(status=Calibration.Status.DRAFT, mix_revision=mix.revision).first():
        yield Step(_("Have a QA manager approve calibration %(name)s") % {"name": draft}, draft.get_absolute_url())
    elif state.curing.pour.mix_revision == mix.revision:
        yield _step(state, _("Calibrate mix %(mix)s") % {"mix": mix.code}, "calibration-add", mix.pk)


def _for_sensors(state: State) -> Iterator[Step]:
    situation, pour = state.situation, state.curing.pour
    doubted = {gauge.name for gauge in (*situation.unread, *situation.too_hot)}
    for sensor in filter(state.element.counts, state.curing.sensors):
        name = {"sensor": sensor.name}
        if sensor.name in doubted:
            yield Step(_("Check %(sensor)s, or set it aside") % name, sensor.get_absolute_url())
        if not sensor.instruments:
            yield _step(state, _("Name the apparatus of %(sensor)s") % name, "sensor-change", sensor.pk)
        for instrument in lapsed_instruments(sensor, pour):
            text = _("Check the certificate of %(apparatus)s") % {"apparatus": instrument.serial_number}
            yield Step(text, instrument.get_absolute_url())
    if not situation.gauges or situation.unread:
        yield _step(state, _("Upload a logger file"), "log-upload", pour.pk)
    elif (
        situation.latest
        and not situation.arrival
        and situation.latest.age_h < min(LATEST_H, hours_between(situation.cast, state.now)) - 1
    ):
        yield _step(state, _("Upload the later readings"), "log-upload", pour.pk)


def _for_cubes(state: State) -> Step:
    samples = state.curing.crushed.samples
    awaited = Cube.objects.filter(
        sample__in=samples, purpose=Cube.Purpose.STRIKING, status=Cube.Status.AWAITED, withdrawn=False
    )
    if cube := awaited.order_by("pk").first():
        return _step(state, _("Enter the result of site-cured cube %(mark)s") % {"mark": cube.mark}, "cube", cube.pk)
    text = _("To strike by site-cured cubes, add a pair")
    if samples:
        return _step(state, text, "sample-cubes", samples[-1].pk)
    return _step(state, text, "sample-add", state.curing.pour.pk)
