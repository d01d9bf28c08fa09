"""A case's causes, evidence and signing, and the stops. Only `cubes.actions` writes them."""
