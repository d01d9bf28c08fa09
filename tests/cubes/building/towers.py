from cubes.actions.blocks import add_block
from cubes.building.floor_lists import read_floors


def tower(site, name="Tower 1", floors="B1, G/F, 1-3, 5-12", zones="AB"):
    """The block, and its floors and zones by name."""
    block = add_block(site.engineer, site.project, name, read_floors(floors), list(zones))
    return block, {part.name: part for part in (*block.floors.all(), *block.zones.all())}
