"""Fill the report's templates."""

from pathlib import Path

from ratemill.templates import render_template


def render(template: str, **values: object) -> str:
    return render_template(Path(__file__).with_name("templates") / template, **values)
