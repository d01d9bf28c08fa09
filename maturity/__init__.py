"""Striking formwork (clauses 10.3.8.2 and 11.7.5.4)."""

from qcsite.core.moved import keep_old_paths

keep_old_paths()
