"""Private. The frozen records that the stages hand on. Units are in the field names; nothing here is rounded."""
