"""Private. The test vectors that ship with the product, and the record of running them."""
