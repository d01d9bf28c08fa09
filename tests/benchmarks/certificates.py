"""Times `check_cubes` on a long PDF against pdfplumber's word extraction alone, and its refusals at the limits."""

import io
import subprocess
import sys
import time
from datetime import date, timedelta

from pypdf import PdfWriter

from tests.benchmarks.registers import ROUNDS, run
from tests.cubes.importing.certificates.printer import Crushed, Report, Style, printed

PAGES = 200
CHECK = (sys.executable, "manage.py", "check_cubes", "--json")
WORDS = """
import sys, pdfplumber
with pdfplumber.open(sys.argv[1]) as pdf:
    for page in pdf.pages:
        page.extract_words()
        page.close()
"""


def report(number):
    cast = date(2025, 1, 6) + timedelta(days=number)
    marks = (f"{cast:%Y%m%d}-40D-{sample}{letter}" for sample in range(1, 7) for letter in "AB")
    return Report(f"LAB/{number}", [Crushed.at(mark, 50 + (n + number) % 9, cast=cast) for n, mark in enumerate(marks)])


def blank_pages(count, side):
    writer, content = PdfWriter(), io.BytesIO()
    for _page in range(count):
        writer.add_blank_page(side, side)
    writer.write(content)
    return content.getvalue()


def certificates(folder, pages=PAGES, rounds=ROUNDS):
    path = folder / "reports.pdf"
    columns = ("lab", "mark", "mix", "sides", "mass", "density", "load", "strength", "fracture", "remarks")
    path.write_bytes(printed(map(report, range(pages)), Style(columns=columns)))
    each = [(run(*CHECK, path), run(sys.executable, "-c", WORDS, path)) for _round in range(rounds)]
    (ours, memory), (theirs, _memory) = map(min, zip(*each, strict=True))
    print(f"{pages} pages: {ours:.1f} s, {memory:.0f} MB (under 400); pdfplumber's words: {theirs:.1f} s")
    print(f"check_cubes takes {ours / theirs:.2f} times as long (at most 2)")
    over = {
        "26 MB": path.read_bytes() + bytes(26 * 2**20),
        "501 pages": blank_pages(501, 600),
        "A page 5 m long": blank_pages(1, 14_400),
    }
    for name, content in over.items():
        path.write_bytes(content)
        start = time.perf_counter()
        assert subprocess.run([*CHECK, path], capture_output=True).returncode == 1
        print(f"{name}: refused in {time.perf_counter() - start:.2f} s (at most 2)")
