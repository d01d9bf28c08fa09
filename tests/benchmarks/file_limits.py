"""Times `read_logger` on files at and over each limit: python -m tests.benchmarks.file_limits

Time is the processor's and memory the peak resident size, both of the whole command. Needs Linux.
"""

import os
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

from tests.core.reading.books import rewritten, xls, xlsx


def text_log(rows, channels, spelling="%Y-%m-%d %H:%M"):
    start = datetime(2022, 1, 1)
    lines = (
        f"{start + timedelta(minutes=row):{spelling}}" + f",{20 + row % 97 / 10:.1f}" * channels for row in range(rows)
    )
    return "\n".join(["Time" + ",T °C" * channels, *lines]).encode()


def workbook_log(rows, channels):
    letters = [chr(ord("B") + channel) for channel in range(channels)]
    body = "".join(
        f'<row r="{row}"><c r="A{row}"><v>{44000 + row / 1440:.8f}</v></c>'
        + "".join(f'<c r="{letter}{row}"><v>{20 + row % 97 / 10:.1f}</v></c>' for letter in letters)
        + "</row>"
        for row in range(2, rows + 2)
    )
    book = xlsx([["Time", *["T °C"] * channels]])
    return rewritten(book, lambda xml: xml.replace(b"</sheetData>", body.encode() + b"</sheetData>"))


FILES = {
    "26 MB": lambda: b"1,2\n" * (26 * 2**18),
    "unpacks to 260 MB": lambda: rewritten(xlsx([[1]]), lambda xml: xml + b" " * (260 * 2**20)),
    "12 million columns": lambda: b"1," * 12_000_000,
    ".xlsx, a cell at XFD1048576": lambda: xlsx([[1]], lambda sheet: sheet.cell(1_048_576, 16_384, 1)),
    ".xlsx, a cell at SF1048576": lambda: xlsx([[1]], lambda sheet: sheet.cell(1_048_576, 500, 1)),
    ".xls, a cell at IV65536": lambda: xls([[1]], lambda sheet: sheet.write(65_535, 255, 1)),
    "CSV, 2,000,010 readings": lambda: text_log(200_001, 10),
    ".xlsx, 2,000,010 readings": lambda: workbook_log(200_001, 10),
    "CSV, 2,000,000 readings": lambda: text_log(200_000, 10),
    "CSV, 1,000,000 rows": lambda: text_log(1_000_000, 1, "%d/%m/%Y %H:%M"),
    ".xlsx, 2,000,000 readings": lambda: workbook_log(200_000, 10),
}


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "log")
        for name in FILES:
            # Made in a process of its own, as a child inherits its parent's peak size.
            subprocess.run([sys.executable, "-m", __spec__.name, name, path], check=True)
            command = subprocess.Popen(
                [sys.executable, "manage.py", "read_logger", path],
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                env=os.environ | {"QCSITE_DATA_DIR": folder},
                text=True,
            )
            said = command.stderr.read().strip()[:70]
            usage = os.wait4(command.pid, 0)[2]
            print(
                f"{name:30} {usage.ru_utime + usage.ru_stime:5.1f} s {usage.ru_maxrss // 1024:4} MB  {said or 'read'}"
            )


if __name__ == "__main__":
    if sys.argv[1:]:
        Path(sys.argv[2]).write_bytes(FILES[sys.argv[1]]())
    else:
        main()
