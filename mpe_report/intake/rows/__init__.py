"""Private. One reading → a pandas frame → transmitters and gain points."""
