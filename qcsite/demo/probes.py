"""A probe that reports by itself and has moved up a floor, and a device that waits to be registered."""

import math
from datetime import datetime, timedelta

from maturity.actions.apparatus import add_apparatus
from maturity.actions.gateways import make_token, receive_uplink
from maturity.actions.probes import move_probe
from maturity.actions.sensors import add_sensor
from maturity.probes.uplinks import Uplink
from qcsite.core import clock
from qcsite.demo.tower import Tower

TURN = 59

DEVICE, CHANNEL = "24E124000000D001", "temperature_chn1"
HALF_HOUR = timedelta(minutes=30)


def add(tower: Tower) -> None:
    engineer = tower.people["engineer"]
    lower, upper = (tower.mixes["60D"].pours.filter(cast_on=tower.at(ago).date()).earliest("pk") for ago in (13, 8))
    assert lower.ended_at
    assert upper.ended_at
    with clock.held_at(lower.ended_at):
        token, _secret = make_token(engineer, tower.project, "Demo LoRaWAN network")
        probe = add_apparatus(
            engineer,
            tower.project,
            name="Demo LoRaWAN probe",
            serial_number="LP-1",
            certificate="CAL-LP-1",
            calibrated_on=tower.at(60).date(),
            calibration_due=tower.at(60).date() + timedelta(days=365),
            device=DEVICE,
            channel=CHANNEL,
        )
        add_sensor(engineer, lower, "Core wall, mid-height", apparatus=probe)
    with clock.held_at(moved := tower.at(8, 8)):
        receive_uplink(token, _backlog(lower.ended_at, moved))
        move_probe(engineer, probe, upper)
    with clock.held_at(tower.now):
        receive_uplink(token, _backlog(upper.ended_at, tower.now))
        values = {"TempC1": 26.4, "TempC2": 26.1, "TempC3": "NULL", "BatV": 3.64}
        receive_uplink(token, Uplink("A84041000000D002", "demo-new-device", tower.now, values))


def _backlog(cast: datetime, until: datetime) -> Uplink:
    """One message that brings all that the probe stored."""

    def celsius(at: datetime) -> float:
        days = (at - cast) / timedelta(days=1)
        return round(27 + 17 * days * math.exp(1 - days), 1)

    times = (cast + n * HALF_HOUR for n in range((until - cast) // HALF_HOUR))
    history = [{"timestamp": int(at.timestamp()), CHANNEL: celsius(at)} for at in times]
    return Uplink(DEVICE, "demo-core-wall", until, {CHANNEL: celsius(until), "battery": 91, "history": history})
