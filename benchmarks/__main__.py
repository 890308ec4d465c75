"""`python -m benchmarks [NAME ...]` runs the named modules of `suites/`, or all of them."""

import sys
from importlib import import_module
from pkgutil import iter_modules

from benchmarks import suites

if __name__ == "__main__":
    for name in sys.argv[1:] or [module.name for module in iter_modules(suites.__path__)]:
        print(f"## {name}\n", flush=True)
        import_module(f"{suites.__name__}.{name}").main()
