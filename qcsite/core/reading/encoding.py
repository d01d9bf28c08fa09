"""Tells which encoding a text file is in.

General detectors go by letter frequencies, and a table of numbers has too few letters: they take a lone
Windows-1252 "°C" for a Big5 character. So each candidate is scored on whether it yields what such tables say.
"""

import codecs
import re
from itertools import islice

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Each standard puts its everyday characters in one range of codes.
_EVERYDAY = {
    "big5hkscs": (b"\xa4\x40", b"\xc6\x7e"),
    "gb18030": (b"\xb0\xa1", b"\xd7\xf9"),
    "cp932": (b"\x88\x9f", b"\x98\x72"),
}
_EXPECTED = frozenset(
    "℃℉°²³㎜㎡年月日時时分秒間间期刻付上下午前後后溫温濕湿度通道記记錄录測测定量值値序編编號号番數数據据單单位名稱称"
    "環环境室內内外氣气混凝土石屎試试驗验塊块件磚砖立方體体樣样本品強强抗壓压齡龄天澆浇築筑灌注落製制作等級级配合比置"
    "部結结果平均荷載载重尺寸備备註報报告工程項项目地盤盘樓楼層层板梁樑柱牆墙樁桩帽承台臺基礎础座區区東东南西北中心表面"
    "頂顶底一二三四五六七八九十第大小高低最設设計计格不登傳传感器探頭头點点開开始束狀状態态公司有限香港梯庫库陳陈李黃黄"
)
_WESTERN = frozenset("°²³º±µ×·–—‘’“”…•€£§®™½¼\xa0àáâãäåæçèéêëíîïñóôõöøùúûüßÄÅÇÉÖØÜ")
_FOREIGN_LINE = re.compile(rb"[\x80-\xff][^\r\n]{0,400}")
_FOREIGN_RUN = re.compile(r"[^\x00-\x7f]+")

# Windows' Big5 (cp950) has other signs than the standard's at these codes, and it is Windows that writes these files.
_WINDOWS_BIG5 = {
    code.decode("big5hkscs"): code.decode("cp950")
    for code in map(bytes.fromhex, ("a145", "a14e", "a1c2", "a1e3", "a1f2", "a1f3", "a244", "a246", "a247", "f9fe"))
}
_WINDOWS_EURO = {"big5hkscs": b"\xa3\xe1", "gb18030": b"\x80"}


def _euro_or_replace(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    euro = _WINDOWS_EURO.get(error.encoding)
    if euro and error.object[error.start : error.start + len(euro)] == euro:
        return "€", error.start + len(euro)
    return "\ufffd", error.end


codecs.register_error("qcsite-windows", _euro_or_replace)


def _decoded(data: bytes, encoding: str) -> str:
    text = data.decode(encoding, "qcsite-windows" if encoding in _WINDOWS_EURO else "replace")
    for standard, windows in _WINDOWS_BIG5.items() if encoding == "big5hkscs" else ():
        text = text.replace(standard, windows)
    return text


def decode(data: bytes) -> tuple[str, str]:
    """The file's text and the name of its encoding. A byte that makes no sense in it becomes U+FFFD."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if encoding is None:
        try:
            return data.decode("utf-8"), "utf-8"
        except UnicodeDecodeError:
            sample = b"\n".join(match.group() for match in islice(_FOREIGN_LINE.finditer(data), 300))
            encoding = max(("cp1252", *_EVERYDAY, "utf-8"), key=lambda name: _likelihood(sample, name))
    return _decoded(data, encoding), encoding


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and delimiters leave every other byte zero."""
    start = data[:4000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _likelihood(sample: bytes, encoding: str) -> float:
    runs = _FOREIGN_RUN.findall(_decoded(sample, encoding))
    scores = [_score(character, len(run), encoding) for run in runs for character in run]
    return sum(scores) / len(scores) if scores else 0


def _score(character: str, run: int, encoding: str) -> float:
    if character == "\ufffd":
        return -2
    if encoding == "utf-8":
        return 1
    if encoding == "cp1252":
        # Western text has its accents and signs one or two at a time.
        return (0.95 if run == 1 else 0.5 if run == 2 else 0.1) if character in _WESTERN else 0
    if character in _EXPECTED:
        return 1
    if character == "€":
        return 0.5
    if (
        "！" <= character <= "～"
        or character in "\u3000、。「」"
        or (encoding == "cp932" and "ぁ" <= character <= "ー")
    ):
        return 0.8
    first, last = _EVERYDAY[encoding]
    return 0.55 if first <= character.encode(encoding, "replace") <= last else 0
