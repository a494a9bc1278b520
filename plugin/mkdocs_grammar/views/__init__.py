"""Analysis results to the display model."""
