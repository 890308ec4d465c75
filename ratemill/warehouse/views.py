"""Keep the warehouse's views and macros in step with its tables, and comment on every object."""

import json
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import duckdb

from ratemill import sql
from ratemill.files import digest
from ratemill.schema import Column, literal, quoted
from ratemill.warehouse.database import Database, column_of, transaction


@dataclass(frozen=True)
class Definition:
    """A view or macro, with the statements that create it and comment on it."""

    name: str
    kind: str
    statements: str


def comments(kind: str, name: str, description: str, columns: Mapping[str, Column | str]) -> str:
    statements = [f"COMMENT ON {kind} {quoted(name)} IS {literal(description)}"]
    for each, declared in columns.items():
        text = declared if isinstance(declared, str) else declared.description
        statements.append(f"COMMENT ON COLUMN {quoted(name)}.{column_name(each)} IS {literal(text)}")
    return ";\n".join(statements)


def column_name(name: str) -> str:
    """A column's name as a SQL identifier. Unlike a table's, it may hold a dot."""
    return '"' + name.replace('"', '""') + '"'


def view(name: str, query: str, description: str, columns: Mapping[str, Column | str]) -> Definition:
    create = f"CREATE OR REPLACE VIEW {quoted(name)} AS {query}\n;"
    return Definition(name, "VIEW", create + comments("VIEW", name, description, columns))


def redirected(db: Database, query: str, targets: Mapping[str, str]) -> str:
    """A query with each `schema.table` that it reads replaced by its target, under the old table's alias."""

    def redirect(node: dict[str, Any]) -> dict[str, Any]:
        name = f"{node.get('schema_name')}.{node.get('table_name')}"
        if node.get("type") != "BASE_TABLE" or name not in targets:
            return node
        schema, table = path = targets[name].split(".")
        place = {"schema_name": schema, "table_name": table, "qualified_name": {"path": path}}
        return node | place | {"alias": node["alias"] or node["table_name"]}

    tree = json.loads(column_of(db, "SELECT json_serialize_sql(?)", query)[0], object_hook=redirect)
    return str(column_of(db, "SELECT json_deserialize_sql(?::JSON)", json.dumps(tree))[0])


def analyst_views(available: Collection[str]) -> Iterator[Definition]:
    """Each `sql/views/SCHEMA.NAME.sql` that has what it needs, after the views that it needs.

    A file opens with comments: its description, `needs: TABLE, ...`, then `COLUMN: description` for each
    column. A query becomes a view; a `CREATE MACRO` statement is run as it stands.
    """
    present, waiting = set(available), sql.views()
    while ready := [name for name, text in waiting.items() if _needs(text) <= present]:
        for name in ready:
            present.add(name)
            yield from_file(name, waiting.pop(name))


def from_file(name: str, text: str) -> Definition:
    """The definition in a file of the form that `analyst_views` describes."""
    description = text.partition("\n")[0].removeprefix("-- ")
    if not re.search(r"^CREATE ", text, re.MULTILINE):
        return view(name, text, description, {key: each for key, each in _fields(text) if key != "needs"})
    kind = "MACRO TABLE" if re.search(r"\bAS\s+TABLE\b", text) else "MACRO"
    return Definition(name, kind, f"{text}\n;{comments(kind, name, description, {})}")


def _fields(text: str) -> list[tuple[str, str]]:
    return re.findall(r"^-- (\w+): (.+)$", text, re.MULTILINE)


def _needs(text: str) -> set[str]:
    return {name for key, names in _fields(text) if key == "needs" for name in names.split(", ")}


def keep(db: Database, layer: str, wanted: Iterable[Definition]) -> None:
    """Make a layer hold exactly these definitions. Those that are already in place are left alone."""
    stale = _clear(db, layer, wanted, tables="")
    with transaction(db):
        for definition in stale:
            _create(db, layer, definition, tables="")


def keep_derived(db: Database, wanted: Iterable[Definition], tables: str) -> list[str]:
    """As `keep`, for views over the current tables, of which `tables` is a digest.

    A user's manual may lack a column that such a view reads. It is then left out, with a note.
    """
    notes = []
    for definition in _clear(db, "derived", wanted, tables):
        try:
            with transaction(db):
                _create(db, "derived", definition, tables)
        except (duckdb.BinderException, duckdb.CatalogException) as error:
            db.rollback()
            notes.append(f"{definition.name} was not made: {str(error).splitlines()[0]}")
    return notes


def _clear(db: Database, layer: str, wanted: Iterable[Definition], tables: str) -> list[Definition]:
    """Drop a layer's objects that are unwanted or out of date. Returns the definitions to create."""
    stale = {digest(each.statements, tables): each for each in wanted}
    views = set(column_of(db, "SELECT schema_name || '.' || view_name FROM duckdb_views()"))
    made = db.execute("SELECT name, kind, digest FROM store.objects WHERE layer = ?", [layer]).fetchall()
    dropped = []
    with transaction(db):
        for name, kind, known in made:
            if known in stale and (kind != "VIEW" or name in views):
                del stale[known]
            else:
                db.execute(f"DROP {kind} IF EXISTS {quoted(name)}")
                dropped.append(name)
        db.execute("DELETE FROM store.objects WHERE layer = ? AND name IN ?", [layer, dropped])
    for schema in {*map(_schema, dropped)} - {_schema(each.name) for each in stale.values()} - {"history"}:
        with suppress(duckdb.DependencyException, duckdb.CatalogException):
            db.execute(f"DROP SCHEMA {quoted(schema)}")  # only if it is empty
    return list(stale.values())


def _create(db: Database, layer: str, definition: Definition, tables: str) -> None:
    record = (layer, definition.name, definition.kind, digest(definition.statements, tables))
    db.execute(
        f"CREATE SCHEMA IF NOT EXISTS {quoted(_schema(definition.name))}; {definition.statements};"
        f"INSERT INTO store.objects VALUES ({', '.join(map(literal, record))})"
    )


def _schema(name: str) -> str:
    return name.partition(".")[0]
