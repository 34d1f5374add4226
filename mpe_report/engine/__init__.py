"""Private. Transmitters and rules → an Evaluation."""
