"""Word and PDF files, as a person would retype them: one sheet, with a line for each paragraph and the tables between.

A PDF goes through `pdf_page` (words and rules), `lines`, `ruled` and `aligned` (tables) and `flow` (reading order).
Both formats end as `blocks`, of which `section` picks those that are read.
"""
