"""Prints made-up certificates in many layouts. Its figures are worked out here, apart from the code under test."""

import io
import re
import textwrap
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from xml.sax.saxutils import escape

from pypdf import PdfReader, PdfWriter
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph, Table

pdfmetrics.registerFont(UnicodeCIDFont("STSong-Light"))

LABORATORY = "Made-up Testing Laboratory Ltd"
WORDS = {
    "en": {
        "lab": ["Lab Cube ID", "Lab. Ref. No."],
        "mark": ["Cube Mark", "Customer Cube Mark", "Specimen No.", "Client's Cube Identification"],
        "mix": ["Mix", "Mix Code"],
        "grade": ["Grade", "Concrete Grade", "Specified Strength (MPa)"],
        "cast": ["Date Cast", "Date of Casting", "Casting Date"],
        "tested": ["Date Tested", "Date of Test"],
        "age": ["Age (days)", "Age at Test (days)"],
        "sides": ["Dimensions (mm)", "Measured Size (mm)"],
        "length": ["Length (mm)"],
        "width": ["Width (mm)"],
        "height": ["Height (mm)"],
        "mass": ["Mass (kg)", "Mass in Air (kg)"],
        "density": ["Density (kg/m³)", "Saturated Density (kg/m3)"],
        "load": ["Max. Load (kN)", "Load at Failure (kN)", "Failure Load kN"],
        "strength": ["Compressive Strength (MPa)", "Strength (N/mm²)", "Cube Strength MPa"],
        "fracture": ["Type of Fracture", "Failure Mode"],
        "remarks": ["Remarks"],
        "location": ["Location", "Location in Works"],
        "report": ["Report No.", "Certificate No.", "Test Report Number"],
        "client": ["Client"],
        "title": ["Test Report on Compressive Strength of Concrete Cubes", "CONCRETE CUBE TEST CERTIFICATE"],
        "page": ["Page {} of {}", "Page {}/{}"],
    },
    "zh": {
        "lab": ["实验室编号"],
        "mark": ["试件编号", "试块编号"],
        "mix": ["配合比编号"],
        "grade": ["强度等级"],
        "cast": ["浇筑日期", "成型日期"],
        "tested": ["试验日期"],
        "age": ["龄期 (天)"],
        "sides": ["尺寸 (mm)"],
        "length": ["长 (mm)"],
        "width": ["宽 (mm)"],
        "height": ["高 (mm)"],
        "mass": ["质量 (kg)"],
        "density": ["密度 (kg/m3)"],
        "load": ["破坏荷载 (kN)"],
        "strength": ["抗压强度 (MPa)"],
        "fracture": ["破坏形式"],
        "remarks": ["备注"],
        "location": ["浇筑部位"],
        "report": ["报告编号"],
        "client": ["委托单位"],
        "title": ["混凝土立方体抗压强度试验报告"],
        "page": ["第 {} 页 共 {} 页"],
    },
}
COLUMNS = ("lab", "mark", "mix", "grade", "cast", "tested", "age", "sides", "length", "width", "height", "mass")
COLUMNS += ("density", "load", "strength", "fracture", "remarks")
SHARED = ("grade", "cast", "tested", "age")
NOTES = (
    "Tested in accordance with CS1:2010 Section 12. Loading rate 0.6 MPa/s. Cured in water at 27.0 C.",
    "The results relate only to the items tested. This report shall not be reproduced except in full.",
)


def tenth(value):
    return Decimal(value).quantize(Decimal("0.1"), ROUND_HALF_UP)


@dataclass(frozen=True)
class Crushed:
    mark: str
    load: Decimal
    sides: tuple = (Decimal("100.0"),) * 3
    cast: date = date(2025, 1, 6)
    age: int = 28
    grade: int = 40
    mix: str = "40D"
    remarks: str = "-"
    printed: str | None = None  # In place of its true strength.

    @classmethod
    def at(cls, mark, strength, **details):
        return cls(mark, tenth(str(strength)) * 10, **details)

    @property
    def strength(self):
        return tenth(self.load * 1000 / (self.sides[0] * self.sides[1]))


@dataclass(frozen=True)
class Style:
    language: str = "en"
    columns: tuple = ("mark", "sides", "mass", "load", "strength", "fracture")
    wording: int = 0
    across: bool = False
    rules: str = "grid"  # Or "rows", "head", "none".
    align: str = "left"
    heading_align: str = "left"
    valign: str = "TOP"
    font: str = "Helvetica"
    size: float = 8
    padding: float = 3
    wrap: bool = False
    colon: bool = True
    details_per_line: int = 2
    dates: str = "%d-%b-%Y"
    per_page: int = 20
    repeat_headings: bool = True
    number_at_foot: bool = False
    means: bool = False
    turn: int = 0

    def word(self, name):
        choices = WORDS[self.language][name]
        return choices[self.wording % len(choices)]

    @classmethod
    def by_chance(cls, random):
        pick = random.choice
        columns = {
            "mark",
            "strength",
            *(c for c in ("lab", "mix", "mass", "load", "fracture", "remarks", *SHARED) if random.random() < 0.55),
        }
        columns |= pick([{"sides"}, {"length", "width", "height"}])
        columns |= {"density"} if "mass" in columns and pick([0, 1]) else set()
        language, across, align = pick(["en", "en", "zh"]), random.random() < 0.3, pick(["left", "center", "right"])
        return cls(
            language,
            tuple(c for c in COLUMNS if c in columns),
            random.randrange(12),
            across,
            pick(["grid", "grid", "rows", "head", "none"]),
            align,
            pick([align, align, "left", "center"]),
            pick(["TOP", "MIDDLE", "BOTTOM"]),
            "STSong-Light" if language == "zh" else pick(["Helvetica", "Times-Roman", "Courier"]),
            pick([6.5, 8, 9]),
            pick([1.5, 3, 6]),
            pick([True, False]),
            pick([True, True, False]),
            pick([1, 2, 3]),
            pick(["%Y-%m-%d", "%Y年%m月%d日"] if language == "zh" else ["%d-%b-%Y", "%d/%m/%Y", "%d %B %Y"]),
            pick([2, 4]) if across else pick([3, 5, 20]),
            across or random.random() < 0.7,
            pick([True, False]),
            not across and random.random() < 0.25,
            pick([0, 0, 0, 90, 180, 270]),
        )


@dataclass
class Report:
    number: str
    cubes: list
    location: str = "3/F slab"
    title: str = ""
    details: dict = field(default_factory=dict)
    notes: tuple = NOTES


def _value(cube, name, style, index=0):
    mass = cube.sides[0] * cube.sides[1] * cube.sides[2] * Decimal("0.0000024")
    return {
        "lab": f"CU{58000 + index}",
        "mark": cube.mark,
        "mix": cube.mix,
        "grade": f"C{cube.grade}",
        "cast": cube.cast.strftime(style.dates),
        "tested": (cube.cast + timedelta(days=cube.age)).strftime(style.dates),
        "age": str(cube.age),
        "sides": " x ".join(map(str, cube.sides)),
        **dict(zip(("length", "width", "height"), map(str, cube.sides), strict=True)),
        "mass": f"{mass:.3f}",
        "density": "2400",
        "load": f"{cube.load:.1f}",
        "strength": cube.printed or str(cube.strength),
        "fracture": "正常" if style.language == "zh" else "Satisfactory",
        "remarks": cube.remarks,
    }[name]


def _lines(text, style, most):
    """Broken at spaces, or before a hyphen, to so many characters."""
    lines = [""]
    for part in text.replace("-", "\0-").replace(" ", "\0 ").split("\0"):
        if lines[-1] and len(lines[-1] + part) > most:
            lines.append(part.strip())
        else:
            lines[-1] += part
    return lines


def _cell(lines, style, align):
    alignment = {"left": 0, "center": 1, "right": 2}[align]
    look = ParagraphStyle("", fontName=style.font, fontSize=style.size, leading=1.2 * style.size, alignment=alignment)
    width = max(pdfmetrics.stringWidth(line, style.font, style.size) for line in lines)
    return Paragraph("<br/>".join(map(escape, lines)), look), width


def _table(cubes, style, first, headed):
    def value(text, name=""):
        wraps = style.wrap and name in ("mark", "mix", "remarks", "sides")
        return _cell(_lines(text, style, 14) if wraps else [text], style, style.align)

    most = (18 if style.wrap else 60) if style.across else 11
    align = "left" if style.across else style.heading_align
    rows = [[_cell(_lines(style.word(name), style, most), style, align) for name in style.columns]]
    for index, cube in enumerate(cubes):
        rows.append([value(_value(cube, name, style, first + index), name) for name in style.columns])
        if style.means and index and cubes[index - 1].mark[:-1] == cube.mark[:-1]:
            mean = {
                "mark": "平均" if style.language == "zh" else "Average",
                "strength": str(tenth((cube.strength + cubes[index - 1].strength) / 2)),
            }
            rows.append([value(mean.get(name, "")) for name in style.columns])
    rows = [list(row) for row in zip(*rows, strict=True)] if style.across else rows
    return rows[0 if headed else 1 :], [max(width for _p, width in column) + 13 for column in zip(*rows, strict=True)]


def _draw_page(canvas, report, style, cubes, page, pages, widths):
    rows, own = _table(cubes, style, (page - 1) * style.per_page, page == 1 or style.repeat_headings)
    widths = own if style.across else widths
    width, y = max(700, sum(widths) + 60), 800
    canvas.setPageSize((width, 842))

    def write(x, text, size=style.size):
        canvas.setFont(style.font, size)
        canvas.drawString(x, y, text)

    write(30, LABORATORY, 13)
    write(width - 150, "HOKLAS Reg. No. 999")
    y -= 20
    write(30, report.title or style.word("title"), 11)
    details = [(style.word("report"), report.number)]
    if page == 1:
        details += [(style.word("client"), "Made-up Contractor Ltd"), (style.word("location"), report.location)]
        details += [(style.word(n), _value(cubes[0], n, style)) for n in SHARED if n not in style.columns]
        details += report.details.items()
    y -= 10
    for index, (label, value) in enumerate(details):
        y -= 1.7 * style.size * (index % style.details_per_line == 0)
        x = 30 + 290 * (index % style.details_per_line) * (0.92 if style.details_per_line > 2 else 1)
        write(x, label)
        write(x + 136, f": {value}" if style.colon else value)
    commands = [("VALIGN", (0, 0), (-1, -1), style.valign)]
    commands += [(side, (0, 0), (-1, -1), style.padding) for side in ("TOPPADDING", "BOTTOMPADDING")]
    commands += {
        "grid": [("GRID", (0, 0), (-1, -1), 0.5, "black")],
        "rows": [("LINEBELOW", (0, 0), (-1, -1), 0.5, "black")],
        "head": [("LINEBELOW", (0, 0), (-1, 0), 0.5, "black"), ("BOX", (0, 0), (-1, -1), 0.5, "black")],
        "none": [],
    }[style.rules]
    table = Table([[paragraph for paragraph, _width in row] for row in rows], widths, style=commands)
    y -= 18 + table.wrapOn(canvas, width, 842)[1]
    table.drawOn(canvas, 30, y)
    y -= 8
    for note in report.notes:
        y -= 1.5 * style.size
        write(30, note)
    y = 25 if style.number_at_foot else 780
    write(width - 150, style.word("page").format(page, pages))
    canvas.showPage()


def printed(reports, style=None, **options):
    style, content = style or Style(), io.BytesIO()
    canvas = Canvas(content, invariant=True, **options)
    for report in reports:
        pages = [report.cubes[start : start + style.per_page] for start in range(0, len(report.cubes), style.per_page)]
        widths = _table(report.cubes, style, 0, True)[1]
        for page, cubes in enumerate(pages, 1):
            _draw_page(canvas, report, style, cubes, page, len(pages), widths)
    canvas.save()
    return _turned(content.getvalue(), style.turn) if style.turn else content.getvalue()


def _turned(data, turn):
    """Half of them by the page's own setting, and half by drawing it on its side."""
    writer, content = PdfWriter(clone_from=io.BytesIO(data)), io.BytesIO()
    for index, page in enumerate(writer.pages):
        page.rotate(turn)
        if index % 2 == 0:
            page.transfer_rotation_to_content()
            page.compress_content_streams()
    writer.write(content)
    return content.getvalue()


def without_page(data, index):
    writer, content = PdfWriter(clone_from=io.BytesIO(data)), io.BytesIO()
    writer.remove_page(index)
    writer.write(content)
    return content.getvalue()


def page_count(data):
    return len(PdfReader(io.BytesIO(data)).pages)


def reports_by_chance(random):
    reports, cast = [], date(2025, 7, 14)
    for number in range(random.randint(1, 3)):
        cast += timedelta(days=random.randint(1, 4))
        grade, size = random.choice([30, 45, 60]), random.choice([100, 100, 150])
        stem = random.choice([f"{cast:%Y%m%d}-{grade}DWP-", f"T{number}/{cast:%m%d}/", f"S{number + 1}0"])
        age, mix = random.choice([28, 28, 7]), random.choice([f"{grade}D", f"{grade}/20D PFA Waterproof Mix"])
        cubes = [
            Crushed(
                f"{stem}{sample}{letter}",
                tenth(random.uniform(grade - 5, grade + 20) * size * size / 1000),
                tuple(tenth(size + random.uniform(-0.5, 0.5)) for _side in range(3)),
                cast,
                age,
                grade,
                mix,
                random.choice(["-", "-", "", "Edge chipped on arrival at the laboratory"]),
            )
            for sample in range(1, random.randint(1, 4) + 1)
            for letter in "AB"
        ]
        reports.append(Report(f"LAB/25/{410 + number}", cubes))
    return reports


def crushed(cube, strength=None, **details):
    """For one of the app's cubes."""
    sample = cube.sample
    side, load = Decimal(f"{sample.cube_size}.0"), Decimal(str(strength or cube.strength)) * sample.cube_size**2 / 1000
    known = Crushed(cube.mark, load, (side,) * 3, sample.cast_on, cube.test_age, sample.pour.mix.grade)
    return replace(known, **details)


def certificate_of(cubes, number="LAB/25/1", strengths=None, **report):
    rows = [crushed(cube, strength) for cube, strength in zip(cubes, strengths or [None] * len(cubes), strict=True)]
    return printed([Report(number, rows, **report)], Style(columns=("mark", *SHARED, "sides", "load", "strength")))


def typed(*pages, font="Helvetica"):
    """Pages laid out by hand, as on a typewriter. A line that starts with ~ is only half a line below the last."""
    content = io.BytesIO()
    canvas = Canvas(content, pagesize=(842, 595), invariant=True)
    for page in pages:
        y = 570
        for line in textwrap.dedent(page).splitlines():
            y -= 5 if line.startswith("~") else 10
            for found in re.finditer(r"[^\s~]+( [^\s~]+)*", line):
                canvas.setFont(font if found[0].isascii() else "STSong-Light", 8)
                canvas.drawString(30 + 4.8 * found.start(), y, found[0])
        canvas.showPage()
    canvas.save()
    return content.getvalue()
