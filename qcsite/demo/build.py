from importlib import import_module
from pkgutil import iter_modules

from django.db import transaction

from qcsite import demo
from qcsite.demo.tower import Tower, open_site


@transaction.atomic
def build_demo(password: str) -> Tower:
    """Every demo account gets `password`. Each module here that has a `TURN` adds its feature, lowest first."""
    tower = open_site(password)
    modules = [import_module(f"{demo.__name__}.{module.name}") for module in iter_modules(demo.__path__)]
    for part in sorted((module for module in modules if hasattr(module, "TURN")), key=lambda module: module.TURN):
        part.add(tower)
    return tower
