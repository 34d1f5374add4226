"""Private. File → grid of addressed cells → tables → columns → frame → transmitters."""
