"""Written by hand: only PostgreSQL has this index. `search.sql.VECTOR` must repeat its expression."""

from collections.abc import Callable

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

# Without fastupdate, no search has to read through a list of pending changes.
# Uncompressed, the words are always too long for their row: see `search.sql.stored_words`.
CREATE = """
    ALTER TABLE submissions_catalogueentry ALTER words SET STORAGE EXTERNAL;
    CREATE INDEX catalogue_words ON submissions_catalogueentry
    USING gin (array_to_tsvector(string_to_array(btrim(words), ' '))) WITH (fastupdate = off)
"""


def on_postgresql(statement: str) -> Callable[[Apps, BaseDatabaseSchemaEditor], None]:
    def run(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
        if schema_editor.connection.vendor == "postgresql":
            schema_editor.execute(statement)

    return run


class Migration(migrations.Migration):
    dependencies = [("submissions", "0001_initial")]

    operations = [migrations.RunPython(on_postgresql(CREATE), on_postgresql("DROP INDEX catalogue_words"))]
