"""Private. A sheet → tables, blocks and loose text: geometry, and whether a cell is a figure or a heading."""
