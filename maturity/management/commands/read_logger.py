from typing import Any

from django.core.management.base import CommandParser

from maturity.loggers.log import Channel, offset_text
from maturity.loggers.options import add_reading_flags, log_from_options
from qcsite.core.commands import Command as BaseCommand
from qcsite.core.figures import figure


class Command(BaseCommand):
    help = "Shows what the app reads from a temperature logger's export."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE")
        parser.add_argument(
            "--channel", action="append", metavar="NAME", help="A unique part of its heading, or its position from 1."
        )
        add_reading_flags(parser)
        parser.add_argument("--json", action="store_true", help="Print every reading, as JSON.")

    def handle(self, *args: Any, **options: Any) -> None:
        log = log_from_options(options)
        channels = [log.channel(wanted) for wanted in options["channel"] or ()] or log.channels
        for notice in log.notices:
            self.notice(notice)
        offset = None if log.utc_offset is None else offset_text(log.utc_offset)
        if options["json"]:
            self.print_json({"channels": [_as_json(channel) for channel in channels], "utc_offset": offset})
            return
        self.print_table(
            ("Channel", "Readings", "First", "°C", "Last", "°C", "Lowest °C", "Highest °C"), map(_as_row, channels)
        )
        self.stdout.write(
            f"Times are the file's own, UTC{offset}." if offset else "The file states no offset from UTC."
        )


def _as_json(channel: Channel) -> dict[str, object]:
    readings = list(zip((moment.isoformat() for moment in channel.times), channel.celsius, strict=True))
    first, last = (readings[0], readings[-1]) if readings else (None, None)
    return {"name": channel.name, "count": len(readings), "first": first, "last": last, "readings": readings}


def _as_row(channel: Channel) -> list[object]:
    times, celsius = channel.times, channel.celsius
    if not times:
        return [channel.name, 0, *[None] * 6]
    ends = [times[0], figure(celsius[0]), times[-1], figure(celsius[-1])]
    return [channel.name, len(times), *ends, figure(min(celsius)), figure(max(celsius))]
