"""The checks of structural steel."""
