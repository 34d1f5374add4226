"""Private. What the page shows, as JSON: figures already printed, messages in the words of its own controls."""
