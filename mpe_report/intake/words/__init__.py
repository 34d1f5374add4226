"""Private. Text → figures, units, band and technology names. The vocabulary is data."""
