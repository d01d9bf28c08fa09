"""The flags that say how to read a logger's file, for every command that reads one."""

from argparse import ArgumentParser
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from maturity.loggers.columns import ROLES, Layout
from maturity.loggers.log import Log
from maturity.loggers.reader import find_layouts, read_layouts
from maturity.loggers.timeline import Hints
from qcsite.core.reading.cells import Unreadable
from qcsite.core.reading.dates import DATE_ORDERS, read_moment
from qcsite.core.reading.files import read_path
from qcsite.core.refusal import Refusal

_REMEDIES = {
    "date_order": "--date-order dmy, mdy or ymd",
    "unit": "--unit C or --unit F",
    "start": '--start "2025-03-01 14:00"',
    "columns": "--column A=date --column B=celsius, and so on",
}


def add_reading_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--date-order", choices=DATE_ORDERS, help="Where the file does not settle it.")
    parser.add_argument("--unit", type=str.upper, choices=("C", "F"), help="Where the file names none.")
    parser.add_argument("--sheet", metavar="NAME", help="Read this sheet only.")
    parser.add_argument("--start", metavar="TIME", help="When logging started, where the rows have no dates.")
    parser.add_argument(
        "--column", action="append", metavar="LETTER=ROLE", help=f"What a column holds: {', '.join(ROLES)}."
    )


def log_from_options(options: Mapping[str, Any], cast: datetime | None = None) -> Log:
    try:
        start = read_moment(options["start"]).replace(tzinfo=None) if options["start"] else None
    except Unreadable as error:
        raise Refusal(f"--start: {error.message}") from error
    layouts = find_layouts(read_path(options["file"]), options["sheet"])
    layouts = [layout.with_roles(_roles(layout, options["column"] or [])) for layout in layouts]
    try:
        return read_layouts(layouts, Hints(options["date_order"], cast, start), options["unit"])
    except Refusal as refusal:
        if refusal.field not in _REMEDIES or options["column" if refusal.field == "columns" else refusal.field]:
            raise
        raise Refusal(f"{refusal.message} Use {_REMEDIES[refusal.field]}.") from refusal


def _roles(layout: Layout, flags: list[str]) -> dict[int, str]:
    indexes = {column.letter: column.index for column in layout.columns}
    roles = {}
    for flag in flags:
        letter, _equals, role = flag.partition("=")
        if letter.upper() not in indexes or role not in ROLES:
            raise Refusal(
                f"--column {flag}: give a letter from A to {layout.columns[-1].letter}, then = and one of "
                f"{', '.join(ROLES)}."
            )
        roles[indexes[letter.upper()]] = role
    return roles
