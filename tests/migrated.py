"""A PostgreSQL data folder with every migration applied, made once and copied for each use.

It is kept in the temporary folder, under a digest of all that shapes it, so checkouts share it.
"""

import fcntl
import hashlib
import os
import re
import shutil
import subprocess
import tempfile
import time
from contextlib import closing
from functools import cache
from pathlib import Path

from django.apps import apps

from novate.embedded.postgres import Postgres
from novate.home import make_private_folder
from tests.processes import CHECKOUT, Installation

KEPT_IN = Path(tempfile.gettempdir(), f"novate-migrated-{os.geteuid()}")
UNUSED_SECONDS = 24 * 60 * 60
OTHER_SOURCES = (
    "requirements.txt",
    "requirements-dev.txt",
    "novate/embedded/postgres.py",
    "tests/migrated.py",
)


def copy_into(home):
    """Its database `postgres` has the tables, and no catalogue yet."""
    data = Postgres(home).data
    home.make()
    make_private_folder(data.parent)
    subprocess.run(["cp", "-a", _kept_folder(), data], check=True)


def digest_of(checkout, app_folders):
    migrations = [path for app in app_folders for path in sorted(app.glob("migrations/*.py"))]
    texts = [path.read_text() for path in migrations]
    imported = sorted(set(re.findall(r"^(?:from|import) ([\w.]+)", "\n".join(texts), re.M)))
    others = [*OTHER_SOURCES, *(f"{name.replace('.', '/')}.py" for name in imported)]
    texts += [(checkout / name).read_text() for name in others if (checkout / name).exists()]
    names = [path.parts[-3:] for path in migrations]
    return hashlib.sha256(repr((names, texts)).encode()).hexdigest()[:20]


@cache
def _digest():
    return digest_of(CHECKOUT, [Path(app.path) for app in apps.get_app_configs()])


def _kept_folder():
    make_private_folder(KEPT_IN)
    entry = KEPT_IN / _digest()
    entry.mkdir(exist_ok=True)
    with (entry / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        entry.touch()
        if not (entry / "data").exists():
            _migrate(entry)
            _forget_unused()
    return entry / "data"


def _migrate(entry):
    with tempfile.TemporaryDirectory(dir=entry) as draft:
        with closing(Installation(Path(draft))) as installation:
            result = installation.run("migrate")
        assert result.returncode == 0, result.stdout + result.stderr
        Path(draft, "postgres", "data").rename(entry / "data")


def _forget_unused():
    for entry in KEPT_IN.iterdir():
        if entry.stat().st_mtime < time.time() - UNUSED_SECONDS:
            shutil.rmtree(entry, ignore_errors=True)
