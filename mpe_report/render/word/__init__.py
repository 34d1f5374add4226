"""Private. A Word document from the rendered HTML, so that wording and a lab's overrides live once."""
