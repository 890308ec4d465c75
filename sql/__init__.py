"""SQL kept as files: migrations, analysts' views, and templates for generated views."""

from pathlib import Path

import jinja2

FOLDER = Path(__file__).parent


def template(name: str) -> str:
    return (FOLDER / "templates" / f"{name}.sql").read_text(encoding="utf-8")


def views() -> dict[str, str]:
    """Each file of `views/`, by its `SCHEMA.NAME`. As in dbt, it may call a Jinja macro of `templates/`."""
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(FOLDER / "templates"))
    paths = sorted((FOLDER / "views").glob("*.sql"))
    return {path.stem: environment.from_string(path.read_text(encoding="utf-8")).render() for path in paths}
