"""Rebound hammer tests, and the checks of a hammer on its anvil."""

from collections.abc import Iterable
from copy import copy
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cubes.actions.amendments import amend
from cubes.amendments.kinds import Kind, Values
from cubes.models import Pour
from cubes.models.lab import Amendment
from maturity.actions.rebound_alerts import follow_tests
from maturity.models.apparatus import Apparatus
from maturity.models.rebound import AnvilCheck, ReboundTest
from maturity.rebound.marks import tidy
from maturity.rules.rebound import MOST_READINGS, STRONGEST, checked_number
from qcsite.core import clock
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.figures import Number, exact, plain
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal


def record_test(
    by: Actor, pour: Pour, mark: str, hammer: Apparatus, readings: Iterable[Number], tester: str, **details: Any
) -> ReboundTest:
    """Any set is kept, even one that does not stand. Give `kind` where the pour and the mark leave it open."""
    with acting(by, pour.project, Role.TECHNICIAN) as act:
        act.reload(pour)
        act.reload(hammer)
        test = drafted(
            pour, mark=mark, hammer=hammer, readings=readings, tester=tester, recorded_by=act.user, **details
        )
        _check(test)
        same = {name: getattr(test, name) for name in ("mark", "kicker", "tested_on", "readings")}
        if pour.rebound_tests.filter(void=False, **same).exists():
            raise Refusal(_("These readings are already recorded for %(mark)s.") % {"mark": test.mark}, "readings")
        act.create(test, gettext_noop("Recorded a rebound test"))
        follow_tests(act, Pour.objects.filter(pk=pour.pk))
    return test


def drafted(pour: Pour, **details: Any) -> ReboundTest:
    """Unsaved, for a page that shows what the readings come to while they are typed."""
    test = ReboundTest(project=pour.project, pour=pour, **{"tested_on": clock.today()} | _spelt(details))
    test.conversion = test.hammer.conversion
    return test


def correct_test(
    by: Actor, test: ReboundTest, reason: str, seen: str | None = None, **details: Any
) -> Amendment | None:
    """Returns the request, if the change would remove an alert and so waits for approval."""
    with acting(by, test.project, Role.TECHNICIAN) as act:
        act.reload(test, seen)
        if hammer := details.pop("hammer", None):
            details["hammer_id"] = hammer.pk
        return amend(act, _CORRECT, test, needs_reason(reason), _spelt(details))


def void_test(by: Actor, test: ReboundTest, reason: str) -> Amendment | None:
    with acting(by, test.project, Role.TECHNICIAN) as act:
        act.reload(test)
        return amend(act, _VOID, test, needs_reason(reason), {"void": True})


def check_on_anvil(by: Actor, hammer: Apparatus, reading: Number, checked_on: date | None = None) -> AnvilCheck:
    with acting(by, hammer.project, Role.TECHNICIAN) as act:
        act.reload(hammer)
        if not (hammer.is_hammer and hammer.anvil_low and hammer.anvil_high):
            raise Refusal(_("Give this hammer its range on the anvil first, on its own page."), "hammer")
        if checked_on and checked_on > clock.today():
            raise Refusal(_("That day has not come yet."), "checked_on")
        check = AnvilCheck(
            hammer=hammer,
            checked_on=checked_on or clock.today(),
            reading=checked_number(exact(reading), "reading"),
            low=hammer.anvil_low,
            high=hammer.anvil_high,
        )
        return act.create(check, gettext_noop("Checked a hammer on its anvil"))


def void_anvil_check(by: Actor, check: AnvilCheck, reason: str) -> None:
    with acting(by, check.hammer.project, Role.ENGINEER) as act:
        act.reload(check)
        if check.void_reason:
            raise Refusal(_("This check has already been voided."))
        reason = needs_reason(reason)
        act.update(check, gettext_noop("Voided an anvil check"), reason, void_reason=reason)


def _correct(act: Act, test: ReboundTest, reason: str, values: Values) -> None:
    _refuse_if_void(test)
    changed = copy(test)
    for name, value in values.items():
        setattr(changed, name, value)
    _check(changed, placed_anew=(changed.mark, changed.kind) != (test.mark, test.kind))
    worked_out = {"kind": changed.kind, "conversion": Apparatus.objects.get(pk=changed.hammer_id).conversion}
    act.update(test, gettext_noop("Corrected a rebound test"), reason, **values | worked_out)
    follow_tests(act, Pour.objects.filter(pk=test.pour_id))


def _void(act: Act, test: ReboundTest, reason: str, values: Values) -> None:
    _refuse_if_void(test)
    act.update(test, gettext_noop("Voided a rebound test"), reason, void=True)
    follow_tests(act, Pour.objects.filter(pk=test.pour_id))


_CORRECT = Kind("correct_rebound", gettext_lazy("Correct a rebound test"), _correct)
_VOID = Kind("void_rebound", gettext_lazy("Void a rebound test"), _void)


def _refuse_if_void(test: ReboundTest) -> None:
    if test.void:
        raise Refusal(_("This test has been voided."))


def _spelt(details: dict[str, Any]) -> dict[str, Any]:
    spelt: dict[str, Any] = {
        name: value.strip() if isinstance(value, str) else value for name, value in details.items()
    }
    if "mark" in details:
        spelt["mark"] = tidy(details["mark"])
    if "readings" in details:
        numbers: list[Decimal] = [checked_number(exact(reading)) for reading in details["readings"]]
        if not 0 < len(numbers) <= MOST_READINGS:
            raise Refusal(_("Give the readings as taken, up to %(most)d.") % {"most": MOST_READINGS}, "readings")
        spelt["readings"] = " ".join(map(plain, numbers))
    if details.get("typed_strength") is not None:
        spelt["typed_strength"] = exact(details["typed_strength"])
        if not 0 < spelt["typed_strength"] <= STRONGEST:
            raise Refusal(_("No concrete has that strength. Give it in MPa."), "typed_strength")
    return spelt


def _check(test: ReboundTest, placed_anew: bool = True) -> None:
    if test.pour.withdrawn:
        raise Refusal(_("This pour has been withdrawn."))
    if not (test.hammer.is_hammer and test.hammer.project_id == test.project_id):
        raise Refusal(_("Choose one of this project's rebound hammers."), "hammer")
    for field in ("mark", "tester"):
        if not getattr(test, field):
            raise Refusal(_("Give the member's mark, and who tested it."), field)
    if test.witness.casefold() == test.tester.casefold():
        raise Refusal(_("The tester cannot be the witness too."), "witness")
    if test.kicker_cast_on and not test.kicker:
        raise Refusal(_("Only a kicker has a casting day of its own."), "kicker_cast_on")
    if test.tested_on > clock.today():
        raise Refusal(_("That day has not come yet."), "tested_on")
    if test.age < 0:
        raise Refusal(_("That is before the concrete was cast."), "tested_on")
    if placed_anew:
        test.kind = _kind_of(test)


def _kind_of(test: ReboundTest) -> str:
    groups = list(test.pour.member_groups.filter(count__gt=0))
    if not groups:
        raise Refusal(_("First say how many members of each kind this pour has."))
    groups = [group for group in groups if test.kind in ("", group.kind)]
    named = [group for group in groups if test.mark in group.mark_list]
    possible = named or [group for group in groups if not group.marks]
    if not possible:
        raise Refusal(_("%(mark)s is not among this pour's members of that kind.") % {"mark": test.mark}, "mark")
    if len(possible) > 1:
        raise Refusal(_("Say which kind of member it is."), "kind")
    return possible[0].kind
