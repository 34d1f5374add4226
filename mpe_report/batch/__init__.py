"""Private. Finding exhibits, building those that are out of date, and the summary of a run."""
