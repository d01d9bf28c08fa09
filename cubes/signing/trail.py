from cubes.signers.trail import *  # noqa: F403
