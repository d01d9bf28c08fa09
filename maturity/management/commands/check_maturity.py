"""Works out striking from a logger file and calibration points, with no database."""

import math
from argparse import ArgumentTypeError
from datetime import datetime, timezone
from decimal import Decimal
from typing import Any

from django.core.management.base import CommandParser

from cubes.rules.strength import checked
from maturity.calibration.points import read_points
from maturity.loggers.log import Channel, Log
from maturity.loggers.options import add_reading_flags, log_from_options
from maturity.rules import functions
from maturity.rules.caution import cautious
from maturity.rules.curves import Curve, Form, fit, overestimates
from maturity.rules.functions import MaturityFunction
from maturity.rules.history import EARLIEST_H, LATEST_H, History, Point, history
from maturity.rules.problems import problems
from maturity.rules.striking import earliest_strike, estimate, last_to_arrive
from qcsite.core import commands
from qcsite.core.figures import exact, figure, plain
from qcsite.core.reading.cells import Unreadable
from qcsite.core.reading.dates import has_time, read_moment
from qcsite.core.reading.files import read_path
from qcsite.core.refusal import Refusal
from qcsite.core.words import moment, say


def _number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ArgumentTypeError(f"“{text}” is not a number")
    return value


class Command(commands.Command):
    help = __doc__

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("file", help="the logger's export")
        # No defaults for these: a wrong one could release formwork early.
        add("--cast", required=True, help='end of placing, by the file\'s clock: "2025-03-01 14:00"')
        add("--function", required=True, choices=functions.KINDS)
        add("--points", required=True, metavar="FILE", help="calibration points, in columns maturity and strength")
        add("--curve", required=True, choices=[form.value for form in Form])
        add("--binder", required=True, choices=["portland", "pfa", "ggbs"])
        add("--required", required=True, type=_number, metavar="MPA", help="strength needed for striking")
        add("--channel", action="append", metavar="NAME", help="repeatable; default all, an ambient one included")
        add("--datum", type=_number, default=functions.DEFAULT_DATUM, help="Nurse-Saul datum, °C")
        add("--q", type=_number, default=functions.DEFAULT_Q, help="Arrhenius Q, K")
        add("--reference", type=_number, default=functions.DEFAULT_REFERENCE, help="Arrhenius reference, °C")
        add("--no-offset", action="store_true", help="hold the hyperbola's M0 at 0")
        add("--at", type=_number, default=LATEST_H, metavar="HOURS", help="use readings up to this age only")
        add("--json", action="store_true")
        add_reading_flags(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["at"] < 0:
            raise Refusal("--at is an age in hours, so it cannot be negative.")
        try:
            self.required = checked(exact(options["required"]))
        except Refusal as refusal:
            raise Refusal(f"--required: {refusal.message}") from refusal
        self.blended = options["binder"] != "portland"
        self.function = MaturityFunction(options["function"], options["datum"], options["q"], options["reference"])
        self.curve = self._curve(options)
        histories = self._histories(options)

        arrival = self._arrival(list(histories.values()))
        if arrival and arrival != (safe := self._arrival([cautious(each) for each in histories.values()])):
            self._notice_caution(arrival, safe)
        if options["json"]:
            self._print_json(histories, arrival)
        else:
            self._print_table(histories, arrival)

    def _curve(self, options: dict[str, Any]) -> Curve:
        points = read_points(read_path(options["points"]))
        curve = fit(points, options["curve"], offset=not options["no_offset"])
        for residual in overestimates(curve, points):
            self.notice(residual.notice)
        return curve

    def _histories(self, options: dict[str, Any]) -> dict[str, History]:
        cast = _cast(options["cast"], options["date_order"])
        log = log_from_options(options, cast=cast.replace(tzinfo=None))
        for notice in log.notices:
            self.notice(notice)
        cast = _by_the_files_clock(cast, log)
        until_h = min(options["at"], LATEST_H)
        histories = {}
        for name, channel in _channels(log, options["channel"]):
            found = histories[name] = history(channel.readings, cast, self.function, until_h=until_h)
            if not found.points:
                raise Refusal(
                    f"Channel “{name}” has no usable reading in the {plain(until_h)} h "
                    f"from {moment(cast)}. Check --cast, or name the other channels with --channel."
                )
            for problem in problems(found):
                self.notice(f"{name}: {say(problem)}")
        return histories

    def _arrival(self, histories: list[History]) -> Point | None:
        return last_to_arrive(earliest_strike(each, self.curve, self.blended, self.required) for each in histories)

    def _notice_caution(self, arrival: Point, safe: Point | None) -> None:
        if safe is None:
            self.notice("A permit gives no credit for the time around faults. On these readings it would be refused.")
        elif safe.age_h > arrival.age_h:
            self.notice(
                f"A permit gives no credit for the time around faults. It would wait until {figure(safe.age_h)} h."
            )

    def _print_json(self, histories: dict[str, History], arrival: Point | None) -> None:
        name = min(histories, key=lambda name: histories[name].maturity)
        last = estimate(histories[name].points[-1], self.curve, self.blended)
        self.print_json(
            {
                "curve": {
                    "form": self.curve.form.value,
                    "parameters": dict(self.curve.parameters),
                    "r2": self.curve.r2,
                },
                "channel": name,
                "age_h": last.age_h,
                "maturity": last.maturity,
                "estimated": _float(last.estimated),
                "factor": float(last.factor),
                "corrected": _float(last.corrected),
                "earliest_strike_h": arrival.age_h if arrival else None,
            }
        )

    def _print_table(self, histories: dict[str, History], arrival: Point | None) -> None:
        self.stdout.write(
            f"{self.function.describe()}\n{self.curve.formula}, R² {figure(self.curve.r2, 1, places=3)}\n\n"
        )
        headings = ["Channel", "Age h", f"Maturity {self.function.unit}", "Estimated MPa", "Factor", "Corrected MPa"]
        self.print_table([*headings, "There at h"], (self._row(name, each) for name, each in histories.items()))
        required = plain(self.required)
        if arrival:
            self.stdout.write(
                f"\nStrength reached at {figure(arrival.age_h)} h: every channel has shown {required} MPa. "
                "A permit is still needed."
            )
        else:
            self.stdout.write(f"\nNot yet: every channel must show {required} MPa at a reading from 24 h to 336 h.")

    def _row(self, name: str, found: History) -> list[object]:
        last = estimate(found.points[-1], self.curve, self.blended)
        arrival = self._arrival([found])
        return [
            name,
            figure(last.age_h, EARLIEST_H),
            figure(last.maturity, self.curve.lowest),
            "none" if last.estimated is None else figure(last.estimated),
            last.factor,
            "none" if last.corrected is None else figure(last.corrected, self.required),
            figure(arrival.age_h) if arrival else "not yet",
        ]


def _cast(text: str, order: Any) -> datetime:
    try:
        cast = read_moment(text, order or "dmy")
    except Unreadable as fault:
        raise Refusal(f"--cast: {fault.message}") from fault
    # Midnight for a missing time would make the concrete older than it is.
    if not has_time(text):
        raise Refusal('--cast needs the time that placing ended as well as the date, as in "2025-03-01 14:00".')
    return cast


def _by_the_files_clock(cast: datetime, log: Log) -> datetime:
    if cast.tzinfo is None:
        return cast
    if log.utc_offset is None:
        raise Refusal("The file states no time zone, so give --cast by the file's clock, with no offset.")
    return cast.astimezone(timezone(log.utc_offset)).replace(tzinfo=None)


def _channels(log: Log, wanted: list[str] | None) -> list[tuple[str, Channel]]:
    """Channels that share a name are told apart by position, so that the colder is not lost behind the warmer."""
    chosen = [log.channel(name) for name in wanted] if wanted else log.channels
    names = [channel.name for channel in log.channels]
    return [
        (f"{channel.name} (#{position})" if names.count(channel.name) > 1 else channel.name, channel)
        for position, channel in enumerate(log.channels, 1)
        if any(channel is one for one in chosen)
    ]


def _float(value: Decimal | None) -> float | None:
    return None if value is None else float(value)
