"""What every app shares. It imports no other app."""
