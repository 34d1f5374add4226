"""Private. Comparing drafts, and the local web page."""
