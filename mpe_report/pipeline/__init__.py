"""Private. The one way through, for the API, the batch and the web page alike: load, evaluate, render."""
