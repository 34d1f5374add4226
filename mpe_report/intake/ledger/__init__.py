"""Private. The last pass: every figure of the input is used, compared, known to be harmless, or asked about."""
