from qcsite.settings import *  # noqa: F403
