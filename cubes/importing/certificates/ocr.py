"""Recognises the words in a picture of a page, offline, with the optional extra `ocr`."""

import math
import threading
from functools import cache
from importlib.util import find_spec
from statistics import median
from typing import Any

from cubes.importing.certificates.documents import Document
from cubes.importing.certificates.page import Page, Word
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

_PIXELS = 2340  # A4 at 200 dpi.
_SURE = 0.85
_BOX_TO_TYPE = 0.78  # A box is drawn with a margin round its letters.
_ONE_AT_A_TIME = threading.Lock()


def is_installed() -> bool:
    return all(map(find_spec, ("rapidocr", "onnxruntime")))


def not_installed() -> str:
    return _(
        "This is a photo or a scanned image, and reading those needs the optional extra “ocr”. Install it with "
        '“python3 run.py install ocr”, or for a wheel with “pip install "qcsite[ocr]"”. '
        "Or ask the laboratory for its own PDF."
    )


@cache
def _engine() -> Any:
    try:
        from rapidocr import RapidOCR

        # No doubtful text is dropped: a row that was misread must still be seen.
        return RapidOCR(params={"Global.log_level": "critical", "Global.text_score": 0.0, "Global.use_cls": False})
    except ImportError as error:
        raise Refusal(_("The extra “ocr” is installed, but cannot start: %(cause)s.") % {"cause": error}) from error


def release() -> None:
    """The models take some hundreds of megabytes."""
    _engine.cache_clear()


def recognise(document: Document, number: int) -> Page:
    picture = document.picture(number, _PIXELS)
    tried = {0: _boxes(picture)}
    if _merit(tried[0]) < _SURE and tried[0]:
        for turn in (90, 270) if _are_tall(tried[0]) else (180,):
            tried[turn] = _boxes(picture.rotate(-turn, expand=True))
            if _merit(tried[turn]) >= _SURE:
                break
    turn = max(tried, key=lambda turn: _merit(tried[turn]))
    return Page(number, _words(tried[turn]), scanned=True, has_picture=True, turn=turn)


def _boxes(picture: Any) -> list[Any]:
    """Each text's corners, clockwise from the top left, its score and its words."""
    with _ONE_AT_A_TIME:
        found = _engine()(picture, return_word_box=True)
    if not getattr(found, "txts", None):
        return []
    boxes = zip(found.boxes.tolist(), found.scores, found.txts, found.word_results, strict=False)
    return [box for box in boxes if box[2].strip()]


def _are_tall(boxes: list[Any]) -> bool:
    return 2 * sum(math.dist(corners[0], corners[3]) > math.dist(*corners[:2]) for corners, *_rest in boxes) > len(
        boxes
    )


def _merit(boxes: list[Any]) -> float:
    return sum(box[1] for box in boxes) / len(boxes) if boxes and not _are_tall(boxes) else 0


def _words(boxes: list[Any]) -> list[Word]:
    slope = _slope([box[0] for box in boxes])
    words = []
    for corners, _score, text, parts in boxes:
        x, y = _centre(corners)
        size, level, shift = _BOX_TO_TYPE * math.dist(corners[0], corners[3]), y - slope * x, slope * y
        spans = _spans(text, parts) or [(text, corners[0][0] + size / 4, corners[1][0] - size / 4)]
        for index, (word, left, right) in enumerate(spans):
            words.append(Word(word, float(left + shift), float(right + shift), level, size, index > 0))
    return words


def _spans(text: str, parts: Any) -> list[tuple[str, float, float]]:
    """The engine places each Chinese character by itself, so its parts are put together as the text has them."""
    placed = [(part[0].strip(), part[2]) for part in parts or () if part[2]]
    spans = []
    for word in text.split():
        taken: list[Any] = []
        while placed and len("".join(part for part, _corners in taken)) < len(word):
            taken.append(placed.pop(0))
        if "".join(part for part, _corners in taken) != word:
            return []
        spans.append((word, taken[0][1][0][0], taken[-1][1][1][0]))
    return spans


def _centre(corners: list[list[float]]) -> tuple[float, float]:
    return sum(x for x, _y in corners) / 4, sum(y for _x, y in corners) / 4


def _slope(boxes: list[Any]) -> float:
    """How crooked the page lies: the slope, up to 5°, along which most texts line up with another."""
    if len(boxes) < 2:
        return 0
    centres = [_centre(corners) for corners in boxes]
    reach = median(math.dist(corners[0], corners[3]) for corners in boxes) / 4

    def lined_up(slope: float) -> float:
        levels = sorted(y - slope * x for x, y in centres)
        gaps = (lower - upper for index, upper in enumerate(levels) for lower in levels[index + 1 : index + 12])
        return sum(1 - gap / reach for gap in gaps if gap < reach)

    return max(sorted((step / 1000 for step in range(-88, 89)), key=abs), key=lined_up)
