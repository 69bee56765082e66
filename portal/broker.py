"""The embedded broker: kombu's SQL transport, tuned for messages that are only wake-ups."""

import json
from pathlib import Path
from queue import Empty
from typing import Any

from django.conf import settings
from kombu.transport import sqlalchemy as sql
from sqlalchemy import URL, Engine, NullPool, create_engine, event

from portal.data_folder import DataFolder

OLDEST_MESSAGE = """
    SELECT message.id, payload FROM kombu_message AS message JOIN kombu_queue AS queue ON queue.id = queue_id
    WHERE name = ? ORDER BY message.id LIMIT 1
"""


def broker_file() -> Path:
    return DataFolder(settings.DATA_DIR).run / "broker.sqlite3"


class Channel(sql.Channel):
    def _engine_from_config(self) -> Engine:
        # No pool, because a connection to SQLite must not cross a fork.
        engine = create_engine(URL.create("sqlite", database=str(broker_file())), poolclass=NullPool)
        # A lost message costs a few seconds, and the file is made anew at each start.
        event.listen(engine, "connect", lambda database, _: database.execute("PRAGMA synchronous=OFF"))
        return engine

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        """Unlike the original, this deletes what it delivers, and takes no write lock to find nothing."""
        engine, _ = self._open()
        with engine.begin() as database:
            message = database.exec_driver_sql(OLDEST_MESSAGE, (queue,)).first()
            if (
                message
                and database.exec_driver_sql("DELETE FROM kombu_message WHERE id = ?", (message.id,)).rowcount
            ):
                return json.loads(message.payload)
        raise Empty


class Transport(sql.Transport):
    Channel = Channel
    polling_interval = 0.1
