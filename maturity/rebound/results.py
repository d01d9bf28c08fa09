"""What each test comes to: its strength against the alert level, and whether it counts."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import QuerySet
from django.utils.translation import gettext, gettext_noop

from cubes.lab.holidays import next_working_day
from cubes.models import Mix, Pour
from cubes.pours.grades import grades_of
from cubes.rules.early_warning import day_7_level
from maturity.models.rebound import AnvilCheck, ReboundTest
from maturity.rules import rebound as rules
from qcsite.core.figures import figure, plain
from qcsite.core.words import Phrase, phrase


def levels_of(pours: Iterable[Pour]) -> dict[int, Decimal]:
    """Policy: of the specified grade where the mix's is lower, since a wrong grade is what the tests look for."""
    pours = list(pours)
    grades = grades_of(pours)
    return {
        pour.pk: day_7_level(
            max(pour.mix.grade, grades[pour.pk].specified or 0), pour.mix.binder in (Mix.Binder.PFA, Mix.Binder.GGBS)
        )
        for pour in pours
    }


def days_for(cast_on: date) -> tuple[date, date]:
    return rules.days_for(cast_on, next_working_day)


@dataclass(frozen=True)
class Result:
    test: ReboundTest
    level: Decimal
    anvil: Sequence[AnvilCheck]  # Of its hammer, on its day.

    @cached_property
    def alert(self) -> Phrase | None:
        """Policy: a set that does not count can still raise one."""
        test, strength = self.test, self.test.strength
        if test.void or not rules.is_alert(self.level, strength, test.table, test.set.median):
            return None
        # A bare C15 would read as a grade.
        named = gettext_noop("Member %(mark)s, kicker") if test.kicker else gettext_noop("Member %(mark)s")
        member = phrase(named, mark=test.mark)
        facts = {"member": member, "age": test.age, "level": plain(self.level)}
        if strength is not None and strength < self.level:
            message = gettext_noop(
                "%(member)s gave %(mpa)s MPa on day %(age)d, under the alert level of %(level)s MPa."
            )
            return phrase(message, mpa=figure(strength, self.level), **facts)
        message = gettext_noop(
            "%(member)s gave a median of %(median)s on day %(age)d. That is below the hammer's table, and so under "
            "the alert level of %(level)s MPa."
        )
        return phrase(message, median=plain(test.set.median), **facts)

    @cached_property
    def faults(self) -> list[Phrase]:
        """Why it gives no coverage."""
        test, readings, found = self.test, self.test.set, []
        if readings.is_short:
            message = gettext_noop("A set needs %(fewest)d readings, and this has %(count)d.")
            found.append(phrase(message, fewest=rules.FEWEST_READINGS, count=readings.size))
        if readings.is_scattered:
            message = gettext_noop(
                "%(strays)d of %(count)d readings are over %(off)d%% from the median. At most %(most)d%% may be."
            )
            limits = {"off": rules.STRAY_OVER_PERCENT, "most": rules.MOST_STRAYS_PERCENT}
            found.append(phrase(message, strays=readings.strays, count=readings.size, **limits))
        if test.strength is None:
            message = gettext_noop("The hammer's table has no strength for a median of %(median)s, and none is typed.")
            found.append(phrase(message, median=plain(readings.median)))
        first, last = days_for(test.cast_on)
        if not first <= test.tested_on <= last:
            message = gettext_noop("It was tested on day %(age)d, and was due from %(first)s to %(last)s.")
            found.append(phrase(message, age=test.age, first=first, last=last))
        if not test.hammer.in_calibration_on(test.tested_on):
            found.append(phrase(gettext_noop("The hammer was not in calibration that day.")))
        if failed := next((check for check in self.anvil if not check.in_range), None):
            message = gettext_noop("The hammer read %(reading)s on the anvil that day, outside %(low)d to %(high)d.")
            found.append(phrase(message, reading=plain(failed.reading), low=failed.low, high=failed.high))
        return found

    @property
    def counts(self) -> bool:
        return not (self.test.void or self.faults)

    @property
    def standing(self) -> tuple[str, str]:
        """A tone and a word. None of them is a verdict."""
        if self.test.void:
            return "quiet", gettext("Void")
        if self.alert:
            return "bad", gettext("Under the alert level")
        return ("warn", gettext("Does not count")) if self.faults else ("good", gettext("No alert"))


def results_of(tests: QuerySet[ReboundTest]) -> list[Result]:
    """Of one project, oldest first, in a fixed number of queries."""
    return judged(list(tests.select_related("pour__mix", "hammer").order_by("tested_on", "pk")))


def judged(tests: Sequence[ReboundTest]) -> list[Result]:
    """They need not have been saved."""
    if not tests:
        return []
    levels, checks = levels_of({test.pour for test in tests}), defaultdict(list)
    days = min(test.tested_on for test in tests), max(test.tested_on for test in tests)
    made = AnvilCheck.objects.filter(hammer__in={test.hammer_id for test in tests}, checked_on__range=days)
    for check in made.filter(void_reason=""):
        checks[check.hammer_id, check.checked_on].append(check)
    return [Result(test, levels[test.pour_id], checks[test.hammer_id, test.tested_on]) for test in tests]
