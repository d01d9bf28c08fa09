"""The formwork stages and sensor positions that a repeated pour takes from the floor below."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.models import Pour
from maturity.actions.sensors import announce
from maturity.actions.striking import catch_up
from maturity.models.elements import Element
from maturity.models.sensors import Sensor
from maturity.rules.stages import Stage
from maturity.striking.states import misfit_of
from qcsite.core.acting import Act

_DESIGN = ("name", "stage", "stress", "specified", "cold")


def copy_stages_and_sensors(act: Act, source: Pour, pour: Pour) -> None:
    """Probes stay where they lie, so a sensor comes with no apparatus."""
    action = gettext_noop("Repeated a sensor's position")
    sensors = {
        old.pk: act.create(Sensor(pour=pour, name=old.name, ambient=old.ambient), action)
        for old in source.sensors.all()
    }
    # The engineer stated a period for that concrete, and must state another for a different one.
    same_concrete = (pour.mix_id, pour.mix_revision) == (source.mix_id, source.mix_revision)
    for old in source.elements.filter(withdrawn=False).order_by("pk"):
        if misfit_of(Stage(old.stage), pour):
            continue
        element = Element(
            project=act.project,
            pour=pour,
            stated_period_h=old.stated_period_h if same_concrete else None,
            left_out=[sensors[key].pk for key in old.left_out if key in sensors],
            **{name: getattr(old, name) for name in _DESIGN},
        )
        act.create(element, gettext_noop("Repeated a formwork element"))
    announce(act, sensors.values())
    catch_up(act.project, [pour.pk])


def stages_and_sensors(pour: Pour) -> list[str]:
    stages = pour.elements.filter(withdrawn=False).order_by("pk").values_list("name", flat=True)
    sensors = pour.sensors.values_list("name", flat=True)
    lines = ((_("Formwork: %(names)s"), stages), (_("Sensor positions: %(names)s"), sensors))
    return [line % {"names": "; ".join(names)} for line, names in lines if names]
