"""Run as a process of its own: reads a workbook from standard input and writes its sheets, pickled, to standard output.

calamine lays a sheet out as one block of memory and aborts when it cannot have it, so a damaged workbook
would otherwise take the whole server down. This file imports nothing of the app's, to start quickly.
"""

import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, time, timedelta
from io import BytesIO
from itertools import islice
from typing import Any

_BATCH = 2000


def _cap_memory(most: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (most, most))


def _plain(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    # Excel keeps times as fractions of a day, so 14:00 may come back as 13:59:59.999.
    if isinstance(value, datetime) and value.microsecond:
        return (value + timedelta(seconds=0.5)).replace(microsecond=0)
    if isinstance(value, time) and value.microsecond:
        return _plain(datetime.combine(datetime.min, value)).time()
    return value


def _rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    width = sheet.end[1] + 1
    for number, row in enumerate(sheet.iter_rows(), 1):
        if row.count("") == len(row):
            continue
        # The rows start at the first column in use.
        cells = [""] * (width - len(row)) + [c if type(c) is str or type(c) is float else _plain(c) for c in row]
        while cells and isinstance(cells[-1], str) and not cells[-1].strip():
            cells.pop()
        if cells:
            yield number, cells


def _sheets(data: bytes) -> Iterator[dict[str, Any]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        rows, batches, count = _rows(sheet), [], 0
        while batch := list(islice(rows, _BATCH)):
            batches.append(pickle.dumps(batch))
            count += len(batch)
        yield {
            "name": about.name,
            "hidden": about.visible != SheetVisibleEnum.Visible,
            "merged": sheet.merged_cell_ranges or [],
            "row_count": count,
            "batches": batches,
        }


def main() -> None:
    _cap_memory(int(sys.argv[1]))
    from python_calamine import PasswordError

    try:
        sheets = list(_sheets(sys.stdin.buffer.read()))
    except PasswordError:
        sheets = None
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main()
