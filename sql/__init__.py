"""SQL kept as files: migrations, analysts' views, and templates for generated views."""

from pathlib import Path

FOLDER = Path(__file__).parent


def template(name: str) -> str:
    return (FOLDER / "templates" / f"{name}.sql").read_text(encoding="utf-8")
