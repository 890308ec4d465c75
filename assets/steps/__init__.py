"""One module for each group of assets. Each has a function `steps(raw)`, which is found by name."""
