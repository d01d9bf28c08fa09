"""Finds, for each sample of a file, the project's record of it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import NamedTuple

from cubes.importing.register import FileSample
from cubes.models import Cube, Mix, Sample
from cubes.rules.strength import scaled
from qcsite.core.models import Project

MixName = tuple[str, int]  # As the file has it, with its grade.

_LONGEST_COUNTER = 3  # 1, 2, 3 … start again in every file, so alone they name no sample.
_LONGEST_SERIAL = 6  # So may S102-A.


class Known(NamedTuple):
    pk: int
    number: str
    cast: date
    mix_id: int
    grade: int
    cube_a: int | None
    cube_b: int | None
    stated: int | None

    @property
    def figures(self) -> list[int]:
        return sorted(figure for figure in self[-3:] if isinstance(figure, int))


class Match(NamedTuple):
    pk: int
    sure: bool  # Otherwise it has the number or a mark, but another date or mix.


def _figures(sample: FileSample) -> list[int]:
    return sorted(map(scaled, sample.pair if sample.stated is None else [*sample.pair, sample.stated]))


class Matcher:
    def __init__(self, project: Project, mixes: Mapping[MixName, Mix | None]) -> None:
        self.mixes = mixes
        columns = ("pk", "number", "cast_on", "pour__mix_id", "pour__mix__grade", "cube_a", "cube_b", "stated")
        rows = Sample.objects.filter(project=project, withdrawn=False).order_by("pk").values_list(*columns)
        self.known = {row[0]: Known(*row) for row in rows}
        self.by_number: dict[str, list[Known]] = defaultdict(list)
        self.by_day: dict[date, list[Known]] = defaultdict(list)
        for known in self.known.values():
            self.by_number[known.number.casefold()].append(known)
            self.by_day[known.cast].append(known)
        cubes = Cube.objects.filter(project=project, withdrawn=False).values_list("mark", "sample_id")
        self.marks = {mark.upper(): sample_id for mark, sample_id in cubes}
        self._claimed: set[int] = set()

    def match(self, samples: list[FileSample]) -> dict[int, Match]:
        """By position in `samples`. Surer signs go first, so that a weaker one cannot take another's record."""
        matches: dict[int, Match] = {}
        if not self.known:
            return matches
        self._counts = Counter(sample.number.casefold() for sample in samples)
        signs: list[tuple[Callable[[FileSample], Iterable[Known]], bool]] = [
            (self._by_mark, True),
            (self._by_own_number, True),
            (self._by_figures, True),
            (self._by_our_number, True),
            (self._by_mark_alone, False),
            (self._by_name_alone, False),
        ]
        for sign, sure in signs:
            for index, sample in enumerate(samples):
                if index in matches:
                    continue
                # Marks may pair cubes otherwise than the file's rows do, so two samples can share a record.
                shared = sign in (self._by_mark, self._by_mark_alone)
                found = next((k for k in sign(sample) if shared or k.pk not in self._claimed), None)
                if found:
                    matches[index] = Match(found.pk, sure)
                    self._claimed.add(found.pk)
        return matches

    def _same_mix(self, sample: FileSample, known: Known) -> bool:
        mix = self.mixes[sample.mix, sample.grade]
        names_none = sample.mix == f"C{sample.grade}"
        return known.mix_id == mix.pk if mix else names_none and known.grade == sample.grade

    def _marked(self, sample: FileSample) -> list[tuple[str, Known]]:
        marks = (cube.mark for cube in sample.cubes if cube.mark)
        return [(mark, self.known[pk]) for mark in marks if (pk := self.marks.get(mark.upper())) in self.known]

    def _by_mark(self, sample: FileSample) -> Iterable[Known]:
        for mark, known in self._marked(sample):
            distinctive = known.grade == sample.grade and len(mark) > _LONGEST_COUNTER
            if known.cast == sample.cast and (distinctive or self._same_mix(sample, known)):
                yield known

    def _numbered(self, sample: FileSample) -> Iterable[Known]:
        namesakes = self.by_number.get(sample.number.casefold(), ())
        return (known for known in namesakes if known.cast == sample.cast and self._same_mix(sample, known))

    def _by_own_number(self, sample: FileSample) -> Iterable[Known]:
        return self._numbered(sample) if sample.numbered else ()

    def _by_our_number(self, sample: FileSample) -> Iterable[Known]:
        return () if sample.numbered else self._numbered(sample)

    def _by_figures(self, sample: FileSample) -> Iterable[Known]:
        """For a row with no number, or only a row's number, which moves when a row is put in above it."""
        if sample.numbered and not _is_counter(sample.number):
            return ()
        figures = _figures(sample)
        day = self.by_day.get(sample.cast, ()) if figures else ()
        return (known for known in day if self._same_mix(sample, known) and known.figures == figures)

    def _by_mark_alone(self, sample: FileSample) -> Iterable[Known]:
        """A known mark with another date, grade or mix. Only a short one may have started again for other concrete."""
        for mark, known in self._marked(sample):
            awaited = known.cast == sample.cast and not known.figures and self.mixes[sample.mix, sample.grade] is None
            distinctive = len(mark) > _LONGEST_COUNTER and (not known.figures or known.grade != sample.grade)
            if len(mark) > _LONGEST_SERIAL or awaited or (distinctive and known.cast == sample.cast):
                yield known

    def _by_name_alone(self, sample: FileSample) -> Iterable[Known]:
        figures = _figures(sample)
        namesakes = self.by_number.get(sample.number.casefold(), [])
        unique = len(namesakes) == self._counts[sample.number.casefold()] == 1 and not _is_counter(sample.number)
        candidates = [(unique, known) for known in namesakes]
        candidates += [(len(mark) > _LONGEST_COUNTER, known) for mark, known in self._marked(sample)]
        # Under another number, the same day, mix and figures may be the same sample from another list.
        candidates += [(False, known) for known in self.by_day.get(sample.cast, ()) if self._same_mix(sample, known)]
        for distinctive, known in candidates:
            same_mix, same_figures = self._same_mix(sample, known), figures and known.figures == figures
            if same_mix and (distinctive or same_figures):
                yield known
            # Each mix may be numbered from 1, so another mix's sample with a result of its own is another sample.
            elif not same_mix and known.cast == sample.cast:
                awaited = not (figures and known.figures)
                if same_figures or (distinctive and awaited and known.grade == sample.grade):
                    yield known


def _is_counter(number: str) -> bool:
    return number.isdigit() and len(number) <= _LONGEST_COUNTER
