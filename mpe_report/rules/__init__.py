"""Private. One module for each rule document: cited data and formulas on Pint quantities, with no I/O."""
