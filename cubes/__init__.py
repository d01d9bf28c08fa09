"""Pours, cubes and their compliance (clause 10.3.4)."""

from qcsite.core.moved import keep_old_paths

keep_old_paths()
