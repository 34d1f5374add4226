"""Private. What no row says on its own: its radio, the chains that send with it, and which radios never do."""
