"""The next free numbers and marks. They are only suggestions until an action takes them under the project's lock."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from functools import cached_property
from itertools import islice
from urllib.parse import parse_qs, urlsplit

from django.db.models import Q

from cubes.models import Cube, Mix, Sample
from cubes.models.plans import PourPlan
from cubes.rules import marks
from cubes.rules.sampling import dated_of
from qcsite.core.models import Project

_RECENT_CUBES = 500


def scanned_mark(text: str) -> str:
    """The mark in the code of a label that was printed before its cube was made. Other text comes back as it is."""
    try:
        address = urlsplit(text)
    except ValueError:
        return text
    asked = parse_qs(address.query)
    found = asked.get("q") or asked.get("Q")  # Caps Lock turns a scanner's letters over.
    return found[0] if found and address.path.lower().endswith("/search/") else text


class Marker:
    """Hands out each number and mark once, for one mix on one day. `typed` are those that a person has chosen."""

    def __init__(self, mix: Mix, cast_on: date, typed_numbers: Iterable[str] = (), typed_marks: Iterable[str] = ()):
        self.mix, self.cast_on = mix, cast_on
        self._numbers = {number.upper() for number in typed_numbers}
        self._marks = [mark.upper() for mark in typed_marks]
        self._last_number: str | None = None

    def number(self, typed: str = "") -> str:
        if not typed:
            samples = Sample.objects.filter(pour__mix=self.mix, withdrawn=False)
            last = self._last_number or samples.order_by("-pk").values_list("number", flat=True).first()
            same_day = samples.filter(pour__cast_on=self.cast_on).values_list("number", flat=True)
            taken = self._numbers | {number.upper() for number in same_day}
            typed = next(number for number in marks.numbers_after(last) if number.upper() not in taken)
        self._numbers.add(typed.upper())
        self._last_number = typed
        return typed

    def marks(self, how_many: int, beside: str = "") -> list[str]:
        """For a new sample, or for more cubes of the sample that has the mark `beside`."""
        free = (mark for mark in self._candidates(beside) if self._is_free(mark))
        chosen = list(islice(free, how_many))
        self._marks += [mark.upper() for mark in chosen]
        return chosen

    @cached_property
    def _printed(self) -> list[str]:
        """On labels that wait for a planned pour's samples."""
        open_still = Q(pour=None) | Q(pour__withdrawn=False, pour__cast_on__gte=self.cast_on - timedelta(days=1))
        plans = PourPlan.objects.filter(open_still, project=self.mix.project_id, cancelled=False).order_by("-pk")
        return [mark.upper() for plan in plans.only("labels") for mark in plan.marks]

    def _candidates(self, beside: str) -> Iterator[str]:
        # Withdrawn cubes count too: their labels may still be in the tank.
        cubes = Cube.objects.values_list("mark", flat=True)
        if self.mix.project.mark_pattern == Project.MarkPattern.SERIAL:
            recent = cubes.filter(project=self.mix.project_id).order_by("-pk")[:_RECENT_CUBES]
            return marks.serials_after([*reversed(self._marks), *recent, *self._printed])
        if parts := dated_of(beside):
            return marks.lettered(beside[: -len(parts["letter"])])
        same_day = cubes.filter(sample__pour__mix=self.mix, sample__pour__cast_on=self.cast_on)
        prefix = marks.dated_prefix(self.cast_on, self.mix.code)
        while True:
            stem = marks.next_stem(prefix, [*same_day, *self._marks, *self._printed])
            if self._is_free(f"{stem}A"):
                return marks.lettered(stem)
            self._marks.append(f"{stem}A".upper())

    def _is_free(self, mark: str) -> bool:
        chosen = mark.upper() in self._marks or mark.upper() in self._printed
        return not chosen and not Cube.objects.marked(self.mix.project, mark).exists()
