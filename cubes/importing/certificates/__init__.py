"""Laboratory certificates, read by position and heading into sheets for the register reader."""
