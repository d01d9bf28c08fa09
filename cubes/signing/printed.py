from cubes.signers.printed import *  # noqa: F403
