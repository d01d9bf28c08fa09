from importlib import import_module
from pkgutil import iter_modules

for _module in iter_modules(__path__):  # Django must see every table.
    import_module(f"{__name__}.{_module.name}")
