from cubes.signers.bases import *  # noqa: F403
