"""Making a block with its floors and zones, and putting it right."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.building.floor_lists import MOST_FLOORS, check_upward
from cubes.models.approvals import ApprovedFloors
from cubes.models.building import Block, Floor, Zone
from cubes.rules.floors import floor_key, usual_name
from qcsite.core.acting import Act, Actor, acting
from qcsite.core.models import Project, Role
from qcsite.core.models.record import fingerprint_of
from qcsite.core.refusal import Refusal

MOST_ZONES = 20
_LONGEST_BLOCK_NAME, _LONGEST_NAME = 60, 30

Part = TypeVar("Part", Floor, Zone)


def add_block(by: Actor, project: Project, name: str, floors: Sequence[str], zones: Sequence[str] = ()) -> Block:
    """`floors` run from the bottom up."""
    with acting(by, project, Role.ENGINEER) as act:
        block = Block(project=project, name=name.strip())
        _check_name(block, block.name)
        act.create(block, gettext_noop("Added a block"))
        _lay_out(act, block, floors, zones)
    return block


def change_block(
    by: Actor, block: Block, name: str, floors: Sequence[str], zones: Sequence[str] = (), seen: str | None = None
) -> Block:
    """No pour's specified grade can change by this: what the schedule or a pour rests on must stay."""
    with acting(by, block.project, Role.ENGINEER) as act:
        _reload(act, block, seen)
        _check_name(block, name.strip())
        act.update(block, gettext_noop("Renamed a block"), name=name.strip())
        _lay_out(act, block, floors, zones)
    return block


def withdraw_block(by: Actor, block: Block) -> None:
    """For one made in error, which has no pours and no schedule."""
    with acting(by, block.project, Role.ENGINEER) as act:
        _reload(act, block, None)
        if block.schedule_lines.filter(withdrawn=False).exists():
            raise Refusal(_("Withdraw this block's lines of the schedule of grades first."))
        _set(act, block, Floor, [], floor_key, "floors")
        _set(act, block, Zone, [], str.upper, "zones")
        act.update(block, gettext_noop("Withdrew a block"), withdrawn=True)


def layout_seen(block: Block) -> str:
    """As a record's fingerprint, for the block with its floors and zones."""
    parts = (",".join(part.name for part in each.filter(withdrawn=False)) for each in (block.floors, block.zones))
    return fingerprint_of({"name": block.name, "parts": ";".join(parts)})


def _reload(act: Act, block: Block, seen: str | None) -> None:
    act.reload(block)
    if block.withdrawn:
        raise Refusal(_("This block has been withdrawn."))
    if seen and seen != layout_seen(block):
        raise Refusal(_("Someone changed this block after you opened it. Open it again, to see their change."))


def _check_name(block: Block, name: str) -> None:
    if not 0 < len(name) <= _LONGEST_BLOCK_NAME:
        raise Refusal(_("Give a name of up to %(most)d characters.") % {"most": _LONGEST_BLOCK_NAME}, "name")
    if block.project.blocks.filter(withdrawn=False, name__iexact=name).exclude(pk=block.pk).exists():
        raise Refusal(_("There is a block called %(name)s already.") % {"name": name}, "name")


def _lay_out(act: Act, block: Block, floors: Sequence[str], zones: Sequence[str]) -> None:
    floors = [usual_name(name) for name in floors]
    if not 0 < len(floors) <= MOST_FLOORS:
        raise Refusal(_("A block has from 1 to %(most)d floors.") % {"most": MOST_FLOORS}, "floors")
    if len(zones) > MOST_ZONES:
        raise Refusal(_("A block has at most %(most)d zones.") % {"most": MOST_ZONES}, "zones")
    check_upward(floors)
    before = _covered(block)
    _set(act, block, Floor, floors, floor_key, "floors")
    _set(act, block, Zone, zones, str.upper, "zones")
    after = _covered(block)
    if moved := [floor for floor in after if floor in before and before[floor] != after[floor]]:
        message = _("That order would change the specified grade of %(floor)s. Change the schedule of grades first.")
        raise Refusal(message % {"floor": moved[0].name}, "floors")


def _covered(block: Block) -> dict[Floor, list[int]]:
    lines = list(block.schedule_lines.filter(withdrawn=False).select_related("lowest", "highest").order_by("pk"))
    return {floor: [line.pk for line in lines if line.covers(floor)] for floor in block.floors.filter(withdrawn=False)}


def _set(
    act: Act, block: Block, model: type[Part], names: Sequence[str], key: Callable[[str], str], field: str
) -> None:
    keys = [key(name) for name in names]
    for index, name in enumerate(names):
        if keys[index] in keys[:index]:
            raise Refusal(_("%(name)s is listed twice.") % {"name": name}, field)
        if not 0 < len(name) <= _LONGEST_NAME:
            message = _("“%(name)s” needs 1 to %(most)d characters. Put a comma between two names.")
            raise Refusal(message % {"name": name[:60], "most": _LONGEST_NAME}, field)
    old = list(model.objects.filter(block=block, withdrawn=False))
    kept = {key(part.name): part for part in old}
    differing = [(part, new) for part, new in zip(old, keys, strict=False) if key(part.name) != new]
    if len(old) == len(keys) and len(differing) == 1:  # One name in another's place is a renaming.
        part, new = differing[0]
        kept[new] = kept.pop(key(part.name))
    for part in (part for name, part in kept.items() if name not in keys):
        _check_unused(part, field)
        act.update(part, gettext_noop("Took a floor or zone out"), withdrawn=True)
    wanted = list(enumerate(names))
    changes = [(kept[key(name)], {"name": name, "position": at}) for at, name in wanted if key(name) in kept]
    act.update_many(changes, gettext_noop("Changed a floor or zone"))
    added = [model(project=act.project, block=block, name=n, position=at) for at, n in wanted if key(n) not in kept]
    act.create_many(added, gettext_noop("Added a floor or zone"))


def _check_unused(part: Floor | Zone, field: str) -> None:
    if part.pours.filter(withdrawn=False).exists() or part.plans.waiting().exists():
        raise Refusal(_("%(name)s has pours or plans, so it must stay.") % {"name": part.name}, field)
    if any(part in (line.lowest, line.highest) for line in part.block.schedule_lines.filter(withdrawn=False)):
        raise Refusal(_("The schedule of grades names %(name)s, so it must stay.") % {"name": part.name}, field)
    if isinstance(part, Floor) and ApprovedFloors.objects.filter(Q(lowest=part) | Q(highest=part)).exists():
        raise Refusal(_("An approval of plans names %(name)s, so it must stay.") % {"name": part.name}, field)
