from cubes.signers.neighbours import *  # noqa: F403
