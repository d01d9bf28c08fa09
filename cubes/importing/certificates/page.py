"""A page as words and ruled lines in their places. Distances run right and down, and are judged in type sizes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

_SAME_LINE = 0.35
_WORD_GAP = 0.42
_WIDEST_SPACE = 0.8  # A typewriter's is 0.6.
_TYPED_RULE = re.compile(r"[-+=_.*\u2500-\u257f]{6,}")
_CHINESE_GAP = re.compile(r"(?<=[\u3400-\u9fff]) (?=[\u3400-\u9fff])")


class Word(NamedTuple):
    text: str
    left: float
    right: float
    y: float  # Of its middle.
    size: float
    spaced: bool | None = None  # One typed space comes before it. False where it is known to start a text of its own.


class Rule(NamedTuple):
    """A ruled line at `at`, from `start` to `end` along it."""

    at: float
    start: float
    end: float


@dataclass
class Page:
    number: int
    words: list[Word] = field(default_factory=list)
    level: list[Rule] = field(default_factory=list)
    upright: list[Rule] = field(default_factory=list)
    # Runs of text at a right angle to the rest, each placed at its foot, and with the height of its top.
    sideways: list[tuple[Word, float]] = field(default_factory=list)
    stamps: str = ""  # Slanted or outsize text.
    scanned: bool = False  # Its words, if it has any yet, were recognised in a picture.
    has_picture: bool = False  # Large enough to hold results.
    turn: int = 0  # Degrees clockwise that stand its picture upright.

    def cell_round(self, x: float, y: float) -> tuple[float, float, float, float] | None:
        """The left, top, right and bottom of the ruled box that a point is in."""
        walls = [rule.at for rule in self.upright if rule.start <= y <= rule.end]
        floors = [rule.at for rule in self.level if rule.start <= x <= rule.end]
        left, top = (max((at for at in some if at < on), default=None) for some, on in ((walls, x), (floors, y)))
        right, foot = (min((at for at in some if at > on), default=None) for some, on in ((walls, x), (floors, y)))
        return None if left is None or top is None or right is None or foot is None else (left, top, right, foot)

    def ruled_between(self, upper: float, lower: float, x: float) -> bool:
        return any(upper < rule.at < lower and rule.start <= x <= rule.end for rule in self.level)


class Phrase(NamedTuple):
    """Words that stand together, as a cell's or a label's do."""

    words: tuple[Word, ...]
    text: str
    left: float
    right: float
    y: float

    @classmethod
    def of(cls, words: Sequence[Word]) -> "Phrase":
        text = joined(word.text for word in words)
        return cls(tuple(words), text, words[0].left, max(word.right for word in words), words[0].y)

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    def overlap(self, left: float, right: float) -> float:
        """Negative by their distance, where they do not meet."""
        return min(self.right, right) - max(self.left, left)


@dataclass(eq=False)
class Line:
    phrases: list[Phrase]
    y: float
    size: float

    @property
    def text(self) -> str:
        return "  ".join(phrase.text for phrase in self.phrases)

    def below(self, other: "Line") -> float:
        return (self.y - other.y) / max(self.size, other.size)


def joined(parts: Iterable[str]) -> str:
    text = " ".join(parts)
    return text if text.isascii() else _CHINESE_GAP.sub("", text)


def lines_of(words: Iterable[Word], upright: Sequence[Rule]) -> list[Line]:
    rows: list[list[Word]] = []
    total = 0.0
    for word in sorted((word for word in words if not _TYPED_RULE.fullmatch(word.text)), key=lambda word: word.y):
        if rows and word.y - total / len(rows[-1]) <= _SAME_LINE * min(word.size, rows[-1][0].size):
            rows[-1].append(word)
            total += word.y
        else:
            rows.append([word])
            total = word.y
    return [_line(sorted(row, key=lambda word: word.left), upright) for row in rows]


def _line(words: list[Word], upright: Sequence[Rule]) -> Line:
    y = sum(word.y for word in words) / len(words)
    walls = [rule.at for rule in upright if rule.start <= y <= rule.end]
    runs = [[words[0]]]
    for word in words[1:]:
        last = runs[-1][-1]
        if word.text == last.text and abs(word.left - last.left) < word.size / 5:
            continue  # Printed twice, to look bold.
        reach = {True: _WIDEST_SPACE, None: _WORD_GAP, False: -1}[word.spaced] * word.size
        if word.spaced and len(word.text) == 1 and _CHINESE_GAP.search(f"{last.text[-1]} {word.text}"):
            reach = 1.1 * word.size  # A label spread out with full-width spaces.
        if word.left - last.right <= reach and not any(last.right - 1 <= wall <= word.left + 1 for wall in walls):
            runs[-1].append(word)
        else:
            runs.append([word])
    return Line([Phrase.of(run) for run in runs], y, sorted(word.size for word in words)[len(words) // 2])
