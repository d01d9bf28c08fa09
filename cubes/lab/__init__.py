"""The due list, cube marks, sampling and supply. Nothing here writes."""
