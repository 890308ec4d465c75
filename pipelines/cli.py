"""The `ratemill` command. Each command imports what it needs when it runs, so that `--help` is quick."""

import gc
import sys
from importlib import import_module
from pkgutil import iter_modules

import typer

from ratemill.errors import RatemillError
from ratemill.pipelines import commands

app = typer.Typer(
    help="Turn filed rate manuals into a running, audited rating pipeline.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for _module in iter_modules(commands.__path__):
    app.command(_module.name)(getattr(import_module(f"{commands.__name__}.{_module.name}"), _module.name))


def main() -> None:
    gc.set_threshold(100_000)  # the default spends a fifth of the libraries' import time looking for garbage
    try:
        app()
    except (RatemillError, OSError) as error:
        print("error:", error, *getattr(error, "__notes__", ()), file=sys.stderr)
        sys.exit(1)
    finally:
        gc.freeze()  # and would look once more at exit
