"""Making a backup, while the system runs or not."""

import json
import os
import subprocess
import tempfile
import zipfile
from datetime import datetime
from pathlib import Path
from typing import IO

from django.conf import settings

from core.progress import Progress, silent
from core.refusals import Refusal
from novate.backups.programs import running
from novate.database import applied_migrations

FORMAT = 1
MANIFEST, SECRET_KEY, DATABASE = "manifest.json", "secret_key", "database.sql"
BLOCK_BYTES = 1 << 20
_DUMP = ("--no-owner", "--no-privileges", "--no-comments", "--no-tablespaces")


def write_backup(*, path: Path, now: datetime, progress: Progress = silent) -> None:
    """The file appears whole or not at all, only its owner can read it, and it replaces none."""
    if path.exists():
        raise _taken(path)
    try:
        with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".unfinished-backup-") as draft:
            _fill(draft, now, progress)
            draft.flush()
            os.fsync(draft.fileno())
            os.link(draft.name, path)
    except FileExistsError as error:
        raise _taken(path) from error
    except OSError as error:
        raise Refusal("cannot_write", f"Cannot write {path}: {error.strerror}.") from error


def _taken(path: Path) -> Refusal:
    return Refusal("file_exists", f"{path} exists already. A backup never replaces a file.")


def _fill(file: IO[bytes], now: datetime, progress: Progress) -> None:
    manifest = {
        "format": FORMAT,
        "made_at": now.isoformat(timespec="seconds"),
        "migrations": sorted(applied_migrations()),
    }
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
        if not os.environ.get("SECRET_KEY"):
            archive.writestr(SECRET_KEY, settings.NOVATE_HOME.secret_key())
        with (
            archive.open(DATABASE, "w", force_zip64=True) as entry,
            running("pg_dump", *_DUMP, stdout=subprocess.PIPE) as dump,
        ):
            assert dump.stdout
            written = 0
            while block := dump.stdout.read(BLOCK_BYTES):
                written += entry.write(block)
                progress(f"Copying the database: {written // BLOCK_BYTES:,} MiB", None)
