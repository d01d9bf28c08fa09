"""Concrete quality control for Hong Kong building sites."""

from qcsite.core.moved import keep_old_paths

keep_old_paths()
