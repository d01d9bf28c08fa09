"""The labelled details round a table: "Date cast: 2 July 2025", with or without the colon, beside or above."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from cubes.importing.certificates.page import Line, Page, Phrase, joined
from cubes.importing.certificates.statements import without_page_number
from cubes.importing.certificates.vocabulary import (
    field_of,
    has_colon,
    has_digit,
    is_date,
    is_figure,
    is_label,
    is_unit,
    split_at_colons,
    unwrapped,
)
from cubes.importing.fields import Field
from cubes.importing.headings import Rank
from qcsite.core.reading.cells import fold, is_missing

_WRAP_REACH = 1.6
_BOX_REACH = 2.6
# Chinese needs no space between a date or a code and the next label.
_UNSPACED = re.compile(r"(?<=\d日)(?=[一-鿿])|(?<=[A-Za-z0-9])(?=(?![年月日天毫樓號])[一-鿿]{2})")
_LONGEST_LABEL = 5  # Words.
# What a detail is called when it becomes a column. The register reader knows these.
HEADINGS = {
    Field.REPORT: "Report no.",
    Field.CAST: "Date cast",
    Field.TESTED: "Date tested",
    Field.AGE: "Age (days)",
    Field.GRADE: "Grade",
    Field.MIX: "Mix",
    Field.SIZE: "Cube size",
    Field.LOCATION: "Location",
    Field.POUR: "Pour no.",
    Field.SAMPLE: "Sample no.",
    Field.TIME: "Sampling time",
    Field.TICKET: "Delivery ticket",
    Field.SLUMP: "Slump",
    Field.PURPOSE: "Purpose",
    Field.CURING: "Curing",
}
# Labels that have a field's word, and mean something else.
_OTHER = {
    Field.REPORT: r"calib|hoklas|accredit|sampling|supersed|replac|original|previous|amend|revis|取代|原|校|認可|认可",
    Field.LOCATION: r"test|\blab|cur(e|ing)|sampl|mak|stor|試驗|測試|養護|取樣|试验|养护",
    Field.SAMPLE: r"\blab|實驗室|試驗室",
    Field.SIZE: r"agg|骨料",
    Field.CURING: r"temp|tank|period|date|溫|温",
}
_REPORT_NUMBER = r"\b(no|number|ref|reference|id)\b|[號号#]|^(test )?(report|certificate)$"
_INLINE = (Field.REPORT, Field.CAST, Field.TESTED, Field.AGE, Field.GRADE, Field.MIX)


class Detail(NamedTuple):
    label: str
    value: str
    lines: tuple[Line, ...]

    @property
    def field(self) -> Field | None:
        """What it is, if its value bears that out."""
        field, label, value = field_of(self.label), fold(self.label), self.value
        if field is None or is_missing(value) or re.search(_OTHER.get(field, "$^"), label):
            return None
        if field is Field.SAMPLE and not re.search(r"\b(no|number|id|ref|mark)|[號号]", label):
            return None
        if field is Field.SIZE and not re.search(r"\d\d", value):
            return None
        numbered = (Field.REPORT, Field.SAMPLE, Field.GRADE, Field.AGE, Field.CAST, Field.TESTED, Field.TIME)
        if field is Field.REPORT and not re.search(_REPORT_NUMBER, label):
            return None
        return None if field in numbered and not has_digit(value) else field


def unboxed(lines: Sequence[Line], page: Page) -> list[Line]:
    """Where details stand in a grid of ruled boxes, each row of boxes as one line, and each box as one phrase."""
    rows: dict[tuple[int, int], dict[float, list[tuple[Line, Phrase]]]] = {}
    for line in lines if page.upright else ():
        for phrase in line.phrases:
            if box := page.cell_round(phrase.middle, line.y):
                rows.setdefault((round(box[1]), round(box[3])), {}).setdefault(box[0], []).append((line, phrase))
    made, taken = [], set()
    for (top, foot), boxes in rows.items():
        inside = [pair for box in boxes.values() for pair in box]
        # A box that holds several details, a column of labels or a whole table is read line by line.
        if len(boxes) > 1 and all(map(_holds_one_text, boxes.values())) and not _are_lists(boxes):
            made.append(Line([_as_one(boxes[left]) for left in sorted(boxes)], (top + foot) / 2, inside[0][0].size))
            taken |= {id(phrase) for _line, phrase in inside}
    rest = (Line([p for p in line.phrases if id(p) not in taken], line.y, line.size) for line in lines)
    return sorted([*made, *(line for line in rest if line.phrases)], key=lambda line: line.y)


def _are_lists(boxes: dict[float, list[tuple[Line, Phrase]]]) -> bool:
    """Labels in one box, level with their values in the next."""
    first, second = (boxes[left] for left in sorted(boxes)[:2])
    fields = {field_of(phrase.text, Rank.NAMED) for _line, phrase in first} - {None}
    return len(first) == len(second) and len(fields) > 1


def _holds_one_text(box: list[tuple[Line, Phrase]]) -> bool:
    wrapped = all(0 < lower.below(upper) < _WRAP_REACH for (upper, _a), (lower, _b) in pairwise(box))
    return wrapped and not any(has_colon(phrase.text) for _line, phrase in box[:-1])


def _as_one(box: list[tuple[Line, Phrase]]) -> Phrase:
    phrases = [phrase for _line, phrase in box]
    whole = Phrase.of([word for phrase in phrases for word in phrase.words])
    return whole._replace(text=unwrapped([phrase.text for phrase in phrases], None))


def details_in(lines: Sequence[Line]) -> list[Detail]:
    details: list[Detail] = []
    open_values: dict[int, tuple[float, Line]] = {}  # Where each value starts that the next line may go on with.
    boxed: set[Line] = set()
    for line, lower in zip(lines, [*lines[1:], None], strict=False):
        if line in boxed:
            continue
        if lower and (found := _in_boxes(line, lower)):
            details += found
            boxed.add(lower)
            continue
        phrases = []
        for phrase in line.phrases:
            index = _continued(phrase, line, open_values)
            if index is None:
                phrases.append(phrase)
            else:
                label, value, used = details[index]
                details[index] = Detail(label, unwrapped([value, phrase.text], field_of(label)), (*used, line))
                open_values[index] = (open_values[index][0], line)
        for label, value, left in _pairs(phrases):
            value = without_page_number(value) if field_of(label) is Field.REPORT else value
            if field_of(label) in (Field.LOCATION, Field.MIX, Field.REMARKS, Field.CURING) or not has_digit(value):
                open_values[len(details)] = (left, line)
            details.append(Detail(label, value, (line,)))
    return details


def _continued(phrase: Phrase, line: Line, open_values: dict[int, tuple[float, Line]]) -> int | None:
    index = line.phrases.index(phrase)
    before = line.phrases[index - 1].text if index else ""
    if has_colon(phrase.text) or before.endswith((":", "：")) or (before and is_label(before) and index % 2):
        return None
    return next(
        (
            key
            for key, (left, above) in open_values.items()
            if abs(phrase.left - left) < line.size and 0 < line.below(above) < _WRAP_REACH
        ),
        None,
    )


def _in_boxes(line: Line, lower: Line) -> list[Detail]:
    """A line of labels, each over its value."""
    labels, values = line.phrases, lower.phrases
    if len(labels) < 2 or not 0 < lower.below(line) < _BOX_REACH or has_colon(lower.text):
        return []
    if any(has_digit(p.text) and not is_label(p.text) for p in labels) or 3 * _labels(labels) < 2 * len(labels):
        return []
    if 2 * _labels(values) >= len(values) or not has_digit(lower.text):
        return []
    under = [(max(labels, key=lambda label: label.overlap(value.left, value.right)), value) for value in values]
    if len({label for label, _value in under}) < len(under):
        return []
    return [Detail(label.text.rstrip(":： "), value.text, (line, lower)) for label, value in under]


def _labels(phrases: Sequence[Phrase]) -> int:
    return sum(is_label(phrase.text.rstrip(":： ")) for phrase in phrases)


class _Token(NamedTuple):
    text: str
    left: float
    labels: bool  # A colon follows it.


def _pairs(phrases: Sequence[Phrase]) -> Iterator[tuple[str, str, float]]:
    """Each label, its value, and where that starts."""
    tokens = _tokens(phrases)
    index = 0
    while index < len(tokens):
        token, following = tokens[index], tokens[index + 1 : index + 2]
        index += 1
        is_bare_label = is_label(token.text) and following and not _has_own_value(following[0], tokens[index + 1 :])
        if following and not following[0].labels and (token.labels or is_bare_label):
            yield token.text, following[0].text, following[0].left
            index += 1
        elif inline := _inline(token.text):
            yield *inline, token.left


def _has_own_value(token: _Token, rest: Sequence[_Token]) -> bool:
    """The label before it was left blank."""
    return is_label(token.text) and bool(rest) and not is_label(rest[0].text) and has_digit(rest[0].text)


def _tokens(phrases: Sequence[Phrase]) -> list[_Token]:
    tokens: list[_Token] = []
    for phrase in phrases:
        parts = [part.strip() for part in split_at_colons(phrase.text)]
        for index, part in enumerate(parts):
            labels = index < len(parts) - 1
            left = next((w.left for w in phrase.words if part and w.text.endswith(part.split()[0])), phrase.left)
            if not part:
                if labels and tokens:
                    tokens[-1] = tokens[-1]._replace(labels=True)
            elif index and labels and (cut := _next_label(part)):
                tokens += [_Token(cut[0], left, False), _Token(cut[1], left, True)]
            elif tokens and not index and _goes_with(tokens[-1], part):
                tokens[-1] = _Token(joined([tokens[-1].text, part]), tokens[-1].left, labels)
            else:
                tokens.append(_Token(part, left, labels))
    return tokens


def _goes_with(token: _Token, text: str) -> bool:
    """A unit set apart from its label or its figure, or the same label in the other language."""
    if token.labels:
        return False
    if is_unit(text) and text != "-":
        return is_label(token.text) or is_figure(token.text)
    same = is_label(text) and is_label(token.text) and field_of(text) is field_of(token.text)
    return same and text.isascii() != token.text.isascii() and not has_digit(text)


def _next_label(text: str) -> tuple[str, str] | None:
    """Between two colons stand one label's value and then the next label."""
    parts = _UNSPACED.sub(" ", text).split()
    cuts = [(" ".join(parts[:cut]).rstrip(",;"), " ".join(parts[cut:])) for cut in range(1, len(parts))]
    after_figures = [cut for cut in cuts if has_digit(cut[0].split()[-1]) and not has_digit(cut[1])]
    known = [cut for cut in cuts[::-1] if is_label(cut[1])]
    return next(iter([cut for cut in after_figures if len(cut[1].split()) <= _LONGEST_LABEL] or known), None)


def _inline(text: str) -> tuple[str, str] | None:
    """ "Report No. 123", where only a space parts the two."""
    parts = text.split()
    cut = next((index for index, part in enumerate(parts) if has_digit(part)), 0)
    label, value = " ".join(parts[:cut]), " ".join(parts[cut:])
    if not 0 < cut <= _LONGEST_LABEL or field_of(label) not in _INLINE:
        return None
    return (label, value) if is_date(value) or len(parts) - cut < (3 if field_of(label) is Field.AGE else 2) else None
