"""Pages under a project: a module for each feature."""

from importlib import import_module
from pkgutil import iter_modules

_FEATURES = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]

urlpatterns = [url for feature in _FEATURES for url in feature.urlpatterns]
