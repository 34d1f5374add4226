"""One reader for each kind of workbook. All hand their cells to a `Draft`, which knows how they are shown."""
