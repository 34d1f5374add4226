"""Private. A table → what each of its columns means, and the questions that its headings leave open."""
