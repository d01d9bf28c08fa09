from cubes.signers.lines import *  # noqa: F403
