"""Run as a process of its own: reads a workbook from standard input and writes its sheets, pickled, to standard output.

calamine lays a sheet out as one block of memory and aborts when it cannot have it, so a damaged workbook
would otherwise take the whole server down. This file imports nothing of the app's, to start quickly.
"""

import pickle
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime, time, timedelta
from io import BytesIO
from itertools import islice
from shutil import copyfileobj
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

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


def _rows(rows: Iterable[list[Any]], width: int) -> Iterator[tuple[int, list[Any]]]:
    for number, row in enumerate(rows, 1):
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
        hidden = about.visible != SheetVisibleEnum.Visible
        yield _packed(about.name, hidden, sheet.merged_cell_ranges or [], _rows(sheet.iter_rows(), sheet.end[1] + 1))


def _packed(name: str, hidden: bool, merged: list[Any], rows: Iterator[Any]) -> dict[str, Any]:
    batches, count = [], 0
    while batch := list(islice(rows, _BATCH)):
        batches.append(pickle.dumps(batch))
        count += len(batch)
    return {"name": name, "hidden": hidden, "merged": merged, "row_count": count, "batches": batches}


def _sheets_repacked(data: bytes) -> Iterator[dict[str, Any]]:
    """calamine is stricter about a zip's own bookkeeping than Excel is. Each part's checksum is still checked."""
    copy = BytesIO()
    with ZipFile(BytesIO(data)) as old, ZipFile(copy, "w", ZIP_DEFLATED, compresslevel=1) as new:
        for name in dict.fromkeys(old.namelist()):
            if name.endswith((".xml", ".rels")):
                with old.open(name) as source, new.open(name, "w") as target:
                    copyfileobj(source, target)
    return _sheets(copy.getvalue())


def _sheets_by_openpyxl(data: bytes) -> Iterator[dict[str, Any]]:
    """Far slower, but it knows more of what other programs write."""
    sys.modules["numpy"] = None  # type: ignore[assignment]  # openpyxl does without it, and it would not fit the cap.
    from openpyxl import load_workbook

    for sheet in load_workbook(BytesIO(data), data_only=True, keep_links=False).worksheets:
        rows = (["" if cell is None else cell for cell in row] for row in sheet.iter_rows(values_only=True))
        merged = [((r.min_row - 1, r.min_col - 1), (r.max_row - 1, r.max_col - 1)) for r in sheet.merged_cells.ranges]
        yield _packed(sheet.title, sheet.sheet_state != "visible", merged, _rows(rows, 0))


def _read(data: bytes) -> list[dict[str, Any]] | None:
    """None for a workbook with a password."""
    from python_calamine import CalamineError, PasswordError

    try:
        return list(_sheets(data))
    except PasswordError:
        return None
    except CalamineError:
        if not data.startswith(b"PK"):
            raise
    try:
        return list(_sheets_repacked(data))
    except CalamineError:
        return list(_sheets_by_openpyxl(data))


def main() -> None:
    _cap_memory(int(sys.argv[1]))
    pickle.dump(_read(sys.stdin.buffer.read()), sys.stdout.buffer)


if __name__ == "__main__":
    main()
