from importlib import import_module
from pkgutil import iter_modules

from cubes.models.cubes import Cube
from cubes.models.mixes import Mix
from cubes.models.pours import Pour
from cubes.models.samples import Sample
from cubes.models.series import Series
from cubes.models.suppliers import Supplier

__all__ = ["Cube", "Mix", "Pour", "Sample", "Series", "Supplier"]

for _module in iter_modules(__path__):  # Django must see every table.
    import_module(f"{__name__}.{_module.name}")
