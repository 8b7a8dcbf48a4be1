"""Mending the local store's links after its output folder has been moved or copied.

MLflow records artifacts by absolute path and has no call that changes one, so this is plain SQL.
"""

import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

_REPLACE_PREFIX = (
    "UPDATE {table} SET {column} = :new || substr({column}, length(:old) + 1) "
    "WHERE substr({column} || '/', 1, length(:old) + 1) = :old || '/' {condition}"
)


def follow_move(database: Path, output: Path) -> None:
    here = (output / "artifacts").as_uri()
    with closing(sqlite3.connect(database, timeout=30)) as store, store:
        elsewhere = store.execute(
            "SELECT artifact_location FROM experiments "
            "WHERE artifact_location LIKE 'file:%/artifacts' AND artifact_location != ?",
            (here,),
        ).fetchall()
        for (old,) in elsewhere:
            _replace(store, "experiments", "artifact_location", old, here)
            _replace(store, "runs", "artifact_uri", old, here)
            old_output = Path(url2pathname(urlparse(old).path)).parent
            _replace(
                store, "tags", "value", str(old_output), str(output), "AND key = 'guilt.folder'"
            )


def _replace(
    store: sqlite3.Connection, table: str, column: str, old: str, new: str, condition: str = ""
) -> None:
    update = _REPLACE_PREFIX.format(table=table, column=column, condition=condition)
    store.execute(update, {"old": old, "new": new})
