"""Putting a backup into an empty home, all or nothing."""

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
from novate.backups.unfinished import JOIN_THE_RESTORE, restoring
from novate.backups.writing import BLOCK_BYTES, DATABASE, FORMAT, MANIFEST, SECRET_KEY
from novate.emptiness import is_home_empty
from novate.roles import grant_what_services_need

_PSQL = ("--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1")
# pg_dump sets this whatever the server, and PostgreSQL knows it only from version 17.
_NEWER_SETTING = b"\nSET transaction_timeout = 0;"
# Some builds of PostgreSQL mark each column with an option for their own use, which pg_dump then
# copies and other builds refuse. No row of data looks so, as it would have tabs.
_OWN_OPTION = b"pg_attver"
_SETTING_OWN_OPTION = re.compile(
    rb"(?m)^ALTER TABLE ONLY \S+ ALTER COLUMN \S+ SET \(%b=\d+\);\n" % _OWN_OPTION
)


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
    forget_live_figures()
    database.bring_up_to_date()
    grant_what_services_need()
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
    _verify_checksum(archive, progress)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL}
    with restoring(), running("psql", *_PSQL, **pipes) as psql:
        assert psql.stdin
        psql.stdin.writelines(_script(archive, progress))


def _verify_checksum(archive: zipfile.ZipFile, progress: Progress) -> None:
    """Reading to the end does it. No statement of a damaged copy is run."""
    size = archive.getinfo(DATABASE).file_size
    with archive.open(DATABASE) as entry:
        while entry.read(BLOCK_BYTES):
            progress("Checking the backup", entry.tell() / size)


def _script(archive: zipfile.ZipFile, progress: Progress) -> Iterator[bytes]:
    size = archive.getinfo(DATABASE).file_size
    # The commit that ends the restore waits for the disk, and so for all of these.
    yield f"{JOIN_THE_RESTORE};\nSET synchronous_commit = off;\n".encode()
    with archive.open(DATABASE) as entry:
        blocks = _portable_blocks(entry)
        yield next(blocks, b"").replace(_NEWER_SETTING, b"", 1)
        for block in blocks:
            progress("Restoring the database", entry.tell() / size)
            yield block


def _portable_blocks(dump: IO[bytes]) -> Iterator[bytes]:
    while block := dump.read(BLOCK_BYTES) + dump.readline():
        yield _SETTING_OWN_OPTION.sub(b"", block) if _OWN_OPTION in block else block


def forget_live_figures() -> None:
    with suppress(RedisError):
        for key in redis_client().scan_iter(f"{redis_key('')}*"):
            redis_client().delete(key)
