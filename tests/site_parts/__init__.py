"""A feature's share of WholeSite, and of the walk of every URL. A module here may have:

add(site)       makes one of each of its records, before the submission is issued, and names them in `site.records`
ROUTES          {(who may GET, who may POST): "url-name ..."}, with the roles of tests/core/security/roles.py
OTHER_RECORDS   {"url-name": {"parameter": "name in site.records"}}, where that is not the parameter less "_id"
QUERIES         {"url-name": "?a=query"}
BY_OTHER_MEANS  {"url-name"} that no role opens, each with a test of its own
TURN            orders the calls of `add`; 50 if there is none
"""

from importlib import import_module
from pkgutil import iter_modules


def each(name):
    parts = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]
    return [getattr(part, name) for part in sorted(parts, key=lambda p: getattr(p, "TURN", 50)) if hasattr(part, name)]
