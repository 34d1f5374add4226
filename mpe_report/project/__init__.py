"""Private. exhibit.toml and lab.toml: what they may hold, how they combine, and the pictures they name."""
