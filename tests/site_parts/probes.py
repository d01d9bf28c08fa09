from maturity.actions.gateways import make_token, receive_uplink
from maturity.models.readings import HeardDevice
from maturity.probes.uplinks import Uplink
from tests.core.security.roles import ENGINEER, VIEWER

ROUTES = {
    (VIEWER, VIEWER): "devices",
    (ENGINEER, ENGINEER): "device-register probe-move sensor-take-out sensor-spell",
}
BY_OTHER_MEANS = {"api-things-stack", "api-chirpstack"}


def add(site):
    token, _secret = make_token(site.engineer, site.project, site.text("network"))
    receive_uplink(token, Uplink("24E124000000A1B2", site.text("device"), site.now, {site.text("temp"): 27.5}))
    site.records["device"] = HeardDevice.objects.get(project=site.project)
