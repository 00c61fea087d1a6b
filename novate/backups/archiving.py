"""Having the embedded server archive its WAL, and seeing that it does."""

import os
import shutil
import tempfile
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection

from core import audit_log, clock
from core.audit_log import Stamp
from core.refusals import Refusal
from novate.backups.programs import running
from novate.embedded import wal_copy
from novate.embedded.archive import Archive, archive_of, choose_archive
from novate.embedded.postgres import Postgres
from novate.pidlock import POLL_SECONDS, PidLock

_PROGRESS = "SELECT archived_count, failed_count FROM pg_stat_archiver"
_PATIENCE_SECONDS = 60
# PostgreSQL tries a file so many times, and then rests.
_TRIES = 3


def check_is_embedded() -> None:
    if os.environ.get("DATABASE_URL"):
        message = "This is for the embedded server, and DATABASE_URL names another."
        raise Refusal("not_embedded", f"{message} docs/recovery.md has a recipe for that.")


def current_archive() -> Archive:
    if archive := archive_of(settings.NOVATE_HOME):
        return archive
    raise Refusal("no_archive", "This home archives nothing. Start with `novate archive FOLDER`.")


def archive_into(folder: Path, *, keep: int | None, stamp: Stamp) -> None:
    """Start if it has not, make a base, and drop what only bases beyond the last `keep` need."""
    home, archive = settings.NOVATE_HOME, Archive(folder.resolve())
    try:
        with PidLock(home.run / "archive.lock").hold(wait=True):
            if archive != archive_of(home):
                _start(archive)
                audit_log.record(stamp, "archiving started", archive.path)
            elif _value("SHOW archive_mode") != "on":  # The start was interrupted.
                _restart_with(archive)
            catch_up(archive)
            _add_base(archive)
            if keep:
                _prune(archive, keep)
    except OSError as error:
        raise Refusal("cannot_write", f"Cannot write {folder}: {error.strerror}.") from error


def stop_archiving(stamp: Stamp) -> None:
    archive = current_archive()
    with suppress(Refusal):  # A broken archive is a reason to stop.
        catch_up(archive)
    _restart_with(None)
    audit_log.record(stamp, "archiving stopped", archive.path)


def catch_up(archive: Archive) -> datetime:
    """Returns a moment up to which everything is in the archive."""
    moment = _value("SELECT clock_timestamp()")
    # Recovery stops at the first commit after its target, so there has to be one.
    _value("SELECT pg_current_xact_id()")
    archived, failed_before = _row(_PROGRESS)
    name = _value("SELECT pg_walfile_name(pg_switch_wal() - 1)")
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not (archive.wal / f"{name}.gz").exists():
        so_far, failed = _row(_PROGRESS)
        if so_far > archived:
            archived, deadline = so_far, time.monotonic() + _PATIENCE_SECONDS
        if failed >= failed_before + _TRIES or time.monotonic() > deadline:
            raise Postgres(settings.NOVATE_HOME).failure(
                f"cannot write to {archive.path}, and its WAL will fill the home's disk"
            )
        time.sleep(POLL_SECONDS)
    return moment


def _start(archive: Archive) -> None:
    home = settings.NOVATE_HOME
    _check_up_is_stopped()
    if archive.path.is_relative_to(home.path):
        raise Refusal("archive_in_home", "An archive in the home would be lost with it.")
    if archive.path.exists() and any(archive.path.iterdir()):
        message = f"{archive.path} is not empty. An archive starts in a folder of its own."
        raise Refusal("archive_in_use", message)
    archive.path.mkdir(mode=0o700, parents=True, exist_ok=True)
    archive.wal.mkdir(mode=0o700)
    archive.bases_folder.mkdir(mode=0o700)
    if not os.environ.get("SECRET_KEY"):
        archive.secret_key.touch(mode=0o600)
        archive.secret_key.write_text(home.secret_key())
        wal_copy.sync(archive.secret_key)
    wal_copy.sync(archive.path)
    _restart_with(archive)


def _check_up_is_stopped() -> None:
    if settings.NOVATE_HOME.up_lock.is_held():
        raise Refusal("up_running", "This restarts the database. Stop `up` first.")


def _restart_with(archive: Archive | None) -> None:
    _check_up_is_stopped()
    choose_archive(settings.NOVATE_HOME, archive)
    connection.close()
    server = Postgres(settings.NOVATE_HOME)
    server.stop()
    server.start()


def _add_base(archive: Archive) -> None:
    with tempfile.TemporaryDirectory(dir=archive.bases_folder, prefix=".unfinished-") as folder:
        draft = Path(folder, "data")
        with running("pg_basebackup", f"--pgdata={draft}", "--checkpoint=fast"):
            pass
        draft.rename(archive.base_made_at(clock.now()).path)
    wal_copy.sync(archive.bases_folder)


def _prune(archive: Archive, keep: int) -> None:
    bases = archive.bases()
    for base in bases[:-keep]:
        # Renamed first, so that half of one is never taken for a base.
        shutil.rmtree(base.path.rename(base.path.with_name(f".dropped-{base.path.name}")))
    first_needed = bases[-keep:][0].first_wal_file
    for file in archive.wal.glob("0*.gz"):
        if file.name < first_needed and ".history" not in file.name:
            file.unlink()


def _row(query: str) -> tuple:
    with connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchone()


def _value(query: str) -> Any:
    return _row(query)[0]
