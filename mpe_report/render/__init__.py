"""Private. An Evaluation → JSON and HTML; HTML → PDF and DOCX."""
