"""The `ratemill` command. Each command imports what it needs when it runs, so that `--help` is quick."""

import sys
from importlib import import_module

import typer

from ratemill.errors import RatemillError

COMMANDS = ("init", "run", "ui", "extract")
"""Each is a module in `commands/` with a function of the same name."""

app = typer.Typer(
    help="Turn filed rate manuals into a running, audited rating pipeline.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for _name in COMMANDS:
    app.command(_name)(getattr(import_module(f"ratemill.pipelines.commands.{_name}"), _name))


def main() -> None:
    try:
        app()
    except (RatemillError, OSError) as error:
        print("error:", error, *getattr(error, "__notes__", ()), file=sys.stderr)
        sys.exit(1)
