from cubes.actions.blocks import add_block
from cubes.actions.schedule import add_lines
from tests.core.security.roles import ENGINEER, VIEWER

ROUTES = {
    (VIEWER, VIEWER): "building blocks",
    (ENGINEER, ENGINEER): "block-add block-change schedule-add schedule-change schedule-withdraw places",
}
OTHER_RECORDS = {name: {"line": "schedule line"} for name in ("schedule-change", "schedule-withdraw")}


def add(site):
    floors = ["G/F", "3/F", site.text("floor")[:30]]
    block = add_block(site.engineer, site.project, site.text("block"), floors, [site.text("zone")[:30]])
    add_lines(site.engineer, block, 30, ["slab"], drawing=site.text("drawing"))
    site.records |= {"block": block, "schedule line": block.schedule_lines.get()}
