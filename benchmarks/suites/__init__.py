"""One module or package for each benchmark, with a function `main`."""
