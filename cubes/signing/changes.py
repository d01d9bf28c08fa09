from cubes.signers.changes import *  # noqa: F403
