"""Fill Jinja templates. Every value is escaped, so a user's text stays text."""

from functools import cache
from pathlib import Path

import jinja2

from ratemill import formatting as fmt


def render_template(path: Path, /, **values: object) -> str:
    """The template may use `fmt`, and include others from its folder. An undefined name is an error."""
    return _environment(path.parent).get_template(path.name).render(values)


@cache
def _environment(folder: Path) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals["fmt"] = fmt
    return environment
