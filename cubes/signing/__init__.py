"""Goes as soon as nothing imports it: see cubes.signers."""
