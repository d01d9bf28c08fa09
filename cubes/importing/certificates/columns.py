"""A table's columns, from where its headings and its values stand."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from cubes.importing.certificates.page import Line, Page, Phrase, Word, joined
from cubes.importing.certificates.vocabulary import field_of, is_figure, is_label, is_unit
from cubes.importing.fields import Field
from cubes.importing.headings import Rank, meaning, meaning_under, words

Span = tuple[float, float]

NO_HEADING = "?"  # The register reader would take a blank one for its neighbour's.


@dataclass(eq=False)
class Column:
    left: float  # Of its lowest heading, or of that heading's ruled cell.
    right: float
    parts: list[Phrase] = field(default_factory=list)  # From the top down.
    group: str = ""  # A heading over it and its neighbours.

    @property
    def own(self) -> str:
        texts = [part.text for part in self.parts]
        spaced, tight = joined(texts), "".join(texts[:2]) + " ".join(["", *texts[2:]])
        return tight if not field_of(spaced, Rank.POSSIBLE) and is_label(tight) else spaced

    @property
    def label(self) -> str:
        own = self.own
        alone = meaning(words(own))
        is_vague = alone is None or alone.field is Field.IGNORE
        matters = self.group and (is_vague or meaning_under(words(self.group), words(own)) != alone)
        return f"{self.group} {own}" if matters else own or NO_HEADING

    @property
    def holds(self) -> Field | None:
        return field_of(self.label, Rank.POSSIBLE)


def spans_of(items: Iterable[Phrase | Word]) -> list[Span]:
    """The stretches of a page's width that these take up, with clear channels between them."""
    spans: list[Span] = []
    for left, right in sorted((item.left, item.right) for item in items):
        if spans and left < spans[-1][1]:
            spans[-1] = (spans[-1][0], max(right, spans[-1][1]))
        else:
            spans.append((left, right))
    return spans


def in_its_cell(phrase: Phrase, line: Line, page: Page) -> Phrase:
    """Widened to the ruled cell that it has to itself, if any."""
    walls = [rule.at for rule in page.upright if rule.start <= line.y <= rule.end]
    left = max((wall for wall in walls if wall < phrase.middle), default=None)
    right = min((wall for wall in walls if wall > phrase.middle), default=None)
    if left is None or right is None or len({round(wall / 4) for wall in walls}) < 3:
        return phrase
    overruns = max(left - phrase.left, phrase.right - right) > line.size
    if overruns or sum(left < other.middle < right for other in line.phrases) > 1:
        return phrase
    return phrase._replace(left=left + 1.5, right=right - 1.5)


def columns_under(headings: Sequence[Line], values: Sequence[Span], page: Page) -> list[Column]:
    """From the lowest line up, so that a heading over several columns is known for a group's."""
    columns: list[Column] = []
    for line in reversed(headings):
        for whole in line.phrases:
            for phrase in _apart(whole, values):
                cell = in_its_cell(phrase, line, page)
                under = [c for c in columns if _meets(cell, c)]
                if len(under) > 1:
                    _head_several(phrase, under)
                elif under and under[0].group:
                    under[0].group = joined([phrase.text, under[0].group])
                elif under:
                    under[0].parts.insert(sum(part.y < line.y + line.size / 2 for part in under[0].parts), phrase)
                else:
                    columns.append(Column(cell.left, cell.right, [phrase]))
    columns.sort(key=lambda column: column.left)
    return _with_loose_groups(columns, values)


def _meets(phrase: Phrase, column: Column) -> bool:
    return phrase.overlap(column.left, column.right) > 0 or any(
        phrase.overlap(part.left, part.right) > part.words[0].size / 3 for part in column.parts
    )


def _head_several(phrase: Phrase, under: list[Column]) -> None:
    """A group's heading, or the first lines of neighbours that stand so close as to have run together."""
    under.sort(key=lambda column: column.left)
    shares = [[w for w in phrase.words if nearest(w, under) is column] for column in under]
    if all(shares) and all(is_unit(column.own) for column in under) and len({c.own for c in under}) > 1:
        for column, share in zip(under, shares, strict=True):
            column.parts.insert(0, Phrase.of(share))
        return
    for column in under:
        column.group = joined([phrase.text, column.group]).strip()


def _apart(phrase: Phrase, values: Sequence[Span]) -> Iterator[Phrase]:
    """Two headings that have run together are parted where their values are."""
    under = [span for span in values if phrase.overlap(*span) > 0]
    for (_left, end), (start, _right) in pairwise(under) if len(phrase.words) > 1 else ():
        for cut in range(1, len(phrase.words)):
            one, other = Phrase.of(phrase.words[:cut]), Phrase.of(phrase.words[cut:])
            fields = field_of(one.text), field_of(other.text)
            distinct = None not in fields and fields[0] != fields[1] and other.text[0].isupper()
            is_wide = other.left - one.right > 0.33 * other.words[0].size
            if one.right <= start and other.left >= end and is_wide and distinct:
                yield one
                yield from _apart(other, values)
                return
    yield phrase


def _with_loose_groups(columns: list[Column], values: Sequence[Span]) -> list[Column]:
    """With no ruled lines, a group's heading may touch only one of its columns' headings, or none."""
    for index, column in enumerate(list(columns)):
        if not column.parts or column.group:
            continue
        top = column.parts[0]
        lower = [other for other in columns if _is_bare(other, top)]
        run = [*_while_in(columns[:index][::-1], lower), *_while_in(columns[index + 1 :], lower)]
        has_values = any(top.overlap(*span) > 0 for span in values)
        rest = joined(part.text for part in column.parts[1:])
        if rest:
            run = [*run, column] if run and not is_label(rest) and not is_unit(rest) else []
        elif len(run) < 2 or (has_values and not all(len(other.own.split()[0]) < 3 for other in run)):
            run = []
        if run:
            column.parts = column.parts[1:]
        for other in run:
            other.group = top.text
    return [column for column in columns if column.parts]


def _is_bare(column: Column, top: Phrase) -> bool:
    """Its heading starts below this one, and says too little to stand by itself: "L", "Cast", "1"."""
    if not column.parts or column.group or column.parts[0].y < top.y + 0.8 * top.words[0].size:
        return False
    return len(column.own.split()[0]) < 3 or not field_of(column.own)


def _while_in(neighbours: list[Column], wanted: list[Column]) -> Iterator[Column]:
    for column in neighbours:
        if column not in wanted:
            return
        yield column


def nearest(item: Phrase | Word, columns: Sequence[Column]) -> Column:
    return max(columns, key=lambda column: min(item.right, column.right) - max(item.left, column.left))


class Grid:
    """Puts each value under its column. Headings need not be aligned as their values are."""

    def __init__(self, headed: Sequence[Column], rows: Sequence[Line]) -> None:
        self.columns = list(headed)
        phrases = [phrase for line in rows for phrase in line.phrases]
        self._owners = {
            span: [c for c in headed if min(span[1], c.right) > max(span[0], c.left)] for span in spans_of(phrases)
        }
        self._words = [word for phrase in phrases for word in phrase.words]
        self._adopt_strays()
        for column in headed:
            self._part_figures(column, phrases)
        self.columns.sort(key=lambda column: column.left)

    def _adopt_strays(self) -> None:
        """Between columns that are settled, values and headings that miss each other go together in their order."""
        taken = {column for owners in self._owners.values() for column in owners}
        items: list[tuple[float, Span | Column | None]] = [
            *((span[0], None if owners else span) for span, owners in self._owners.items()),
            *((column.left, None if column in taken else column) for column in self.columns),
        ]
        for _settled, group in groupby(sorted(items, key=lambda item: item[0]), lambda item: item[1] is None):
            run = [item for _left, item in group]
            step = -1 if isinstance(run[0], Column) else 1
            for index, span in enumerate(run):
                if isinstance(span, tuple):
                    beside = run[index + step] if 0 <= index + step < len(run) else None
                    if not isinstance(beside, Column):
                        self.columns.append(beside := Column(*span))
                    self._owners[span] = [beside]

    def _part_figures(self, column: Column, phrases: list[Phrase]) -> None:
        """One heading over separate figures, such as a cube's three sides, is that many columns."""
        spans = [span for span, owners in self._owners.items() if owners == [column]]
        if len(spans) > 1 and all(is_figure(p.text) for p in phrases if any(p.overlap(*s) > 0 for s in spans)):
            self.columns.remove(column)
            for span in spans:
                self._owners[span] = [Column(*span, column.parts, column.group)]
                self.columns += self._owners[span]

    def cells(self, line: Line) -> dict[Column, str]:
        found: dict[Column, list[str]] = defaultdict(list)
        for phrase in line.phrases:
            span = max(self._owners, key=lambda span: phrase.overlap(*span))
            owners = self._owners[span]
            if phrase.overlap(*span) <= 0:
                empty = [c for c in self.columns if phrase.overlap(c.left, c.right) > 0]
                owners = empty or owners
            if len(owners) > 1 and sum(phrase.overlap(c.left, c.right) > 0 for c in owners) > 1:
                for word in (part for whole in phrase.words for part in self._unglued(whole, owners)):
                    found[nearest(word, owners)].append(word.text)
            else:
                found[nearest(phrase, owners)].append(phrase.text)
        return {column: joined(texts) for column, texts in found.items()}

    def _unglued(self, word: Word, owners: list[Column]) -> list[Word]:
        """In a scan, close cells can run into one word. The first is as long as its like in the other rows."""
        alike = {
            (len(other.text), other.right)
            for other in self._words
            if abs(other.left - word.left) < word.size and other.right < word.right - word.size
            if other.y != word.y and any(c.left > other.right and c.left < word.right for c in owners)
        }
        if len({length for length, _right in alike}) != 1:
            return [word]
        length, right = max(alike)
        if abs((right - word.left) / (word.right - word.left) * len(word.text) - length) > 2:
            return [word]
        return [word._replace(text=word.text[:length], right=right), word._replace(text=word.text[length:], left=right)]

    def is_crossed_by(self, line: Line) -> bool:
        """A note or a title runs through the channels between columns, as no cell does."""
        for phrase in line.phrases:
            met = {column for span, owners in self._owners.items() if phrase.overlap(*span) > 0 for column in owners}
            if len(met) > 1 and sum(phrase.overlap(*span) > 0 for span in self._owners) > 1:
                return True
        return False
