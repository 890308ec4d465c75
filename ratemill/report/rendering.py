"""Fill the report's templates. Every value is escaped, so a user's text stays text."""

from functools import cache
from pathlib import Path

import jinja2

from ratemill import formatting as fmt


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals["fmt"] = fmt
    return environment


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)
