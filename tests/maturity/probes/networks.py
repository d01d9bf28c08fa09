"""Messages shaped as each network's documentation gives them. No real network has sent one."""

from datetime import UTC

from django.test import Client

from maturity.actions.apparatus import add_apparatus
from maturity.actions.gateways import make_token
from qcsite.core import clock
from tests.maturity.striking.slab import at

EUI = "24E124000000A1B2"


def things_stack(moment, values, device=EUI):
    time = f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%S}.829104631Z"
    uplink = {"f_port": 85, "decoded_payload": values, "received_at": time}
    names = {"device_id": "slab-probe", "dev_eui": device}
    return "/api/v1/webhooks/tts", {"end_device_ids": names, "received_at": time, "uplink_message": uplink}


def chirpstack(moment, values, device=EUI):
    time = f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%S}.829104631+00:00"
    names = {"deviceName": "slab-probe", "devEui": device.lower()}
    return "/api/v1/webhooks/chirpstack?event=up", {"time": time, "deviceInfo": names, "fPort": 85, "object": values}


class Network:
    def __init__(self, site, message=things_stack):
        self.site, self.message, self.client = site, message, Client(enforce_csrf_checks=True)
        self.token, self.secret = make_token(site.engineer, site.project, "Network")

    def probe(self, channel="temperature_chn1", device=EUI):
        dates = {"calibrated_on": at(-4000).date(), "calibration_due": at(4000).date()}
        details = {"name": "TS302", "serial_number": f"{device}-{channel}", "certificate": "C1"}
        return add_apparatus(self.site.engineer, self.site.project, device=device, channel=channel, **details, **dates)

    def post(self, url, body, kind="application/json"):
        return self.client.post(url, body, kind, headers={"Authorization": f"Bearer {self.secret}"})

    def send(self, hours, values, now=None, device=EUI):
        values = values if isinstance(values, dict) else {"temperature_chn1": values}
        with clock.held_at(at(now or hours)):
            answer = self.post(*self.message(at(hours), values, device))
        assert answer.status_code == 200, answer.text
        return answer.json()
