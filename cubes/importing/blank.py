"""A blank register for a site that has none of its own."""

from django.utils.translation import gettext as _

from qcsite.core.workbooks import Book, Column

# In both languages, as the reader knows them, whichever the page is in.
HEADINGS = (
    ("Sample 樣本編號", 16),
    ("Date cast 澆築日期", 14),
    ("Sampling time 取樣時間", 14),
    ("Grade 等級", 10),
    ("Mix 配合比", 12),
    ("Cube size (mm) 試件尺寸", 15),
    ("Location 位置", 30),
    ("7-day strength (MPa) 7天強度", 20),
    ("28-day cube A (MPa) 試件A", 20),
    ("28-day cube B (MPa) 試件B", 20),
    ("28-day test date 試驗日期", 16),
    ("Report number 報告編號", 16),
    ("Remarks 備註", 24),
)


def blank_register() -> bytes:
    book = Book(_("Cube register"))
    book.sheet(_("Register"), [Column(heading, width) for heading, width in HEADINGS]).headings()
    return book.content()
