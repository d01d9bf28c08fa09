"""The only writers of core's records."""
