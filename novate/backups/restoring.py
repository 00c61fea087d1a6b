"""Putting a backup into an empty home, in one transaction."""

import json
import re
import subprocess
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import IO

from django.conf import settings
from django.db import connection
from redis import RedisError

from core import audit_log
from core.audit_log import Stamp
from core.locks import Lock, holding
from core.progress import Progress, silent
from core.redis import redis_client, redis_key
from core.refusals import Refusal
from novate import database
from novate.backups.programs import running
from novate.backups.writing import BLOCK_BYTES, DATABASE, FORMAT, MANIFEST, SECRET_KEY
from novate.emptiness import is_home_empty

_PSQL = ("--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1")
# pg_dump sets this whatever the server, and PostgreSQL knows it only from version 17.
_NEWER_SETTING = b"\nSET transaction_timeout = 0;"
# Some builds of PostgreSQL mark each column with an option for their own use, which pg_dump then
# copies and other builds refuse. No row of data looks so, as it would have tabs.
_OWN_OPTION = b"pg_attver"
_SETTING_OWN_OPTION = re.compile(
    rb"(?m)^ALTER TABLE ONLY \S+ ALTER COLUMN \S+ SET \(%b=\d+\);\n" % _OWN_OPTION
)
_DROP_TRIGGER_FUNCTIONS = """
    SELECT format('DROP FUNCTION IF EXISTS %s CASCADE', oid::regprocedure) FROM pg_proc
    WHERE proname ~ '^(_?pgtrigger|novate)_'
      AND pronamespace::regnamespace::text IN (current_schema(), 'public')
"""


def restore_backup(*, path: Path, stamp: Stamp, progress: Progress = silent) -> datetime:
    """Returns when the backup was made. One from an older release is then migrated."""
    if settings.NOVATE_HOME.up_lock.is_held():
        raise Refusal("up_running", "`up` is running in this home. Stop it first.")
    try:
        with zipfile.ZipFile(path) as archive, holding(Lock.RUN), holding(Lock.BOOK):
            made_at = _check_manifest(json.loads(archive.read(MANIFEST)), path)
            if not is_home_empty():
                advice = "Point NOVATE_HOME at a new folder, or DATABASE_URL at a new database."
                raise Refusal("home_in_use", f"This home holds data already. {advice}")
            key = archive.read(SECRET_KEY).decode() if SECRET_KEY in archive.namelist() else None
            _replace_database(archive, progress)
    except OSError as error:
        raise Refusal("cannot_read", f"Cannot read {path}: {error.strerror}.") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError) as error:
        message = f"{path} is damaged, or is not a Novate backup. Nothing was changed."
        raise Refusal("bad_backup", message, [str(error)]) from error
    if key:
        settings.NOVATE_HOME.replace_secret_key(key)
    _forget_live_figures()
    database.bring_up_to_date()
    audit_log.record(stamp, "backup restored", path.name, after={"made_at": made_at})
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
    return made_at


def _check_manifest(manifest: dict, path: Path) -> datetime:
    is_newer = manifest["format"] > FORMAT
    if is_newer or {tuple(name) for name in manifest["migrations"]} - database.shipped_migrations():
        raise Refusal("backup_too_new", f"A newer release of Novate made {path}. Upgrade first.")
    return datetime.fromisoformat(manifest["made_at"])


def _replace_database(archive: zipfile.ZipFile, progress: Progress) -> None:
    script = _script(archive, _clearing_statements(), progress)
    with running("psql", *_PSQL, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as psql:
        assert psql.stdin
        psql.stdin.writelines(script)


def _script(archive: zipfile.ZipFile, clearing: list[str], progress: Progress) -> Iterator[bytes]:
    """COMMIT comes only once the zip's checksum has passed, so a damaged copy leaves nothing."""
    size = archive.getinfo(DATABASE).file_size
    yield ";\n".join(["BEGIN", *clearing, ""]).encode()
    with archive.open(DATABASE) as entry:
        blocks = _portable_blocks(entry)
        yield next(blocks, b"").replace(_NEWER_SETTING, b"", 1)
        for block in blocks:
            progress("Restoring the database", entry.tell() / size)
            yield block
    yield b"\nCOMMIT;\n"


def _portable_blocks(dump: IO[bytes]) -> Iterator[bytes]:
    while block := dump.read(BLOCK_BYTES) + dump.readline():
        yield _SETTING_OWN_OPTION.sub(b"", block) if _OWN_OPTION in block else block


def _clearing_statements() -> list[str]:
    """They drop what an empty home has: Novate's tables, and the functions of their triggers."""
    tables = ["django_migrations", *connection.introspection.django_table_names(only_existing=True)]
    with connection.cursor() as cursor:
        cursor.execute(_DROP_TRIGGER_FUNCTIONS)
        functions = [statement for (statement,) in cursor.fetchall()]
    names = ", ".join(map(connection.ops.quote_name, tables))
    return ["SET client_min_messages = error", f"DROP TABLE {names} CASCADE", *functions]


def _forget_live_figures() -> None:
    with suppress(RedisError):
        for key in redis_client().scan_iter(f"{redis_key('')}*"):
            redis_client().delete(key)
