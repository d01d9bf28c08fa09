"""The JSON of The Things Stack and ChirpStack 4, as their documentation and the makers' decoders give it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from maturity.loggers.values import LARGEST_VALUE
from qcsite.core.refusal import Refusal

# The channel of a probe that has only one.
SOLE_CHANNEL = "temperature"
LONGEST_NAME = 64

_TEMPERATURE = re.compile(r"temp", re.IGNORECASE)
_NOT_A_READING = re.compile(r"_(alarm|change|mutation|error|status|flag|unit|min|max)$", re.IGNORECASE)
_EUI = re.compile(r"(EUI-)?((?:[0-9A-F]{2}[-: ]?){8})")
_BATTERIES = {"battery": "%", "batv": "V", "bat_v": "V"}
_DECIMAL = re.compile(r"-?[0-9]+(\.[0-9]+)?")


class Ignored(Exception):
    """A message that holds no reading, through no fault of its sender."""


class ProbeReading(NamedTuple):
    device: str
    channel: str
    second: int
    celsius: float


@dataclass(frozen=True)
class Uplink:
    device: str
    name: str
    at: datetime
    values: Mapping[str, Any] = field(default_factory=dict)

    @property
    def channels(self) -> dict[str, float | None]:
        """What it says now of each probe. An absent one is None."""
        names = (name for name in self.values if _TEMPERATURE.search(name) and is_channel(name))
        return {name: _number(self.values[name]) for name in names}

    @property
    def battery(self) -> str:
        for name, value in self.values.items():
            if (unit := _BATTERIES.get(name.lower())) and (level := _number(value)) is not None:
                return f"{level:g} {unit}"
        return ""

    def readings(self) -> Iterator[ProbeReading]:
        """Every number, since the register says which are temperatures. Stored history keeps its own times."""
        history = self.values.get("history")
        timed = [(self.at.timestamp(), self.values)]
        for past in history if isinstance(history, list) else ():
            if (
                isinstance(past, dict)
                and isinstance(second := past.get("timestamp"), int | float)
                and 0 < second < 2**32
            ):
                timed.append((second, past))
        for second, values in timed:
            for name, value in values.items():
                if is_channel(name) and (celsius := _number(value)) is not None:
                    yield ProbeReading(self.device, name, int(second), celsius)


def is_channel(name: str) -> bool:
    usable = 0 < len(name) <= LONGEST_NAME and name.isprintable()
    return usable and not _NOT_A_READING.search(name) and name.lower() not in _BATTERIES


def device_name(typed: str) -> str:
    """An EUI is the same in either case, and with or without separators."""
    name = typed.strip().upper()
    return re.sub(r"[-: ]", "", eui[2]) if (eui := _EUI.fullmatch(name)) else name


def device_in(value: object, where: str) -> str:
    if not (isinstance(value, str) and value.isprintable() and 0 < len(device_name(value)) <= LONGEST_NAME):
        raise Refusal(f"{where} must be the device's EUI.")
    return device_name(value)


def from_things_stack(message: Mapping[str, Any]) -> Uplink:
    if message.get("simulated"):
        raise Ignored("A simulated message is a test.")
    if "deviceInfo" in message:
        raise Refusal("This is ChirpStack's message. Send it to /api/v1/webhooks/chirpstack.")
    if "uplink_message" not in message:
        raise Ignored("This is not an uplink message.")
    uplink, names = _object(message["uplink_message"]), _object(message.get("end_device_ids"))
    if "dev_eui" not in names:
        raise Ignored("The device has no EUI.")
    return Uplink(
        device_in(names["dev_eui"], "end_device_ids.dev_eui"),
        _name(names.get("device_id")),
        _moment(uplink.get("received_at") or message.get("received_at"), "received_at"),
        _object(uplink.get("decoded_payload")),
    )


def from_chirpstack(message: Mapping[str, Any]) -> Uplink:
    if "end_device_ids" in message:
        raise Refusal("This is The Things Stack's message. Send it to /api/v1/webhooks/tts.")
    names = _object(message.get("deviceInfo"))
    return Uplink(
        device_in(names.get("devEui"), "deviceInfo.devEui"),
        _name(names.get("deviceName")),
        _moment(message.get("time"), "time"),
        _object(message.get("object")),
    )


def _object(value: object) -> Mapping[str, Any]:
    return value if isinstance(value, dict) else {}


def _name(value: object) -> str:
    return value[:100] if isinstance(value, str) and value.isprintable() else ""


def _moment(value: Any, where: str) -> datetime:
    try:
        moment = datetime.fromisoformat(value)
    except (TypeError, ValueError):
        moment = None
    if moment is None or moment.tzinfo is None or not 1970 < moment.year < 3000:
        raise Refusal(f"{where} must be an ISO 8601 time with its offset, like 2025-03-01T06:00:00Z.")
    return moment


def _number(value: object) -> float | None:
    """Some decoders give their numbers as text."""
    if isinstance(value, str) and _DECIMAL.fullmatch(value):
        value = float(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    return float(value) if -LARGEST_VALUE < value < LARGEST_VALUE else None
