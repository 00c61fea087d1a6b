"""One release's recording, and the home that it stands for."""

import hashlib
import json
import os
import subprocess
import tempfile
import zipfile
from contextlib import contextmanager
from pathlib import Path

import psycopg

from novate.embedded import unprivileged
from novate.embedded.postgres import binary
from tests.releases.stored.comparing import read_tables

# The released home, spelled out and not imported, so that a change to today's layout shows.
DATA, SECRET_KEY, USER, DATABASE = "postgres/data", "secret_key", "novate", "postgres"
INITDB = (f"--username={USER}", "--encoding=UTF8", "--locale=C", "--auth-local=trust")


def hash_migrations(checkout):
    files = sorted(checkout.glob("[!.]*/**/migrations/[!_]*.py"))
    return {
        path.relative_to(checkout).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in files
    }


class Recording:
    def __init__(self, folder):
        self.name = folder.name
        self.house, self.demo = folder / "house.novate", folder / "demo.novate"
        self.release = json.loads((folder / "release.json").read_bytes())
        self.reports = json.loads((folder / "reports.json").read_bytes())
        self._tables = {}

    def lay_out_home(self, backup, home):
        """A stopped home with the backup's rows, unmigrated. Only PostgreSQL's programs write it.

        A cluster's own files are 65 MB and fit one kind of processor, so they are not kept.
        """
        data = home / DATA
        data.mkdir(parents=True)
        unprivileged.hand_over(data)
        _run_as_server("initdb", "-D", data, "--no-sync", *INITDB)
        assert (data / "PG_VERSION").read_text().strip() == self.release["postgresql"], (
            "This PostgreSQL cannot open the data folder of a released home."
        )
        with zipfile.ZipFile(backup) as archive, _serving(data) as address:
            (home / SECRET_KEY).write_bytes(archive.read("secret_key"))
            psql = [binary("psql"), "--no-psqlrc", "--set=ON_ERROR_STOP=1", "--dbname", address]
            _run(psql, input=archive.read("database.sql"))
            with psycopg.connect(address) as connection:
                self._tables[backup] = read_tables(connection)

    def tables(self, backup):
        """The rows as the release left them."""
        if backup not in self._tables:
            with tempfile.TemporaryDirectory() as folder:
                self.lay_out_home(backup, Path(folder))
        return self._tables[backup]


RECORDINGS = [Recording(folder) for folder in sorted(Path(__file__).parent.glob("format-*"))]


@contextmanager
def _serving(data):
    with tempfile.TemporaryDirectory(dir="/tmp") as sockets:  # Short, as a socket's path must be.
        options = f"-c listen_addresses= -c unix_socket_directories={sockets} -c fsync=off"
        _run_as_server("pg_ctl", "start", "-D", data, "-o", options, "-l", Path(sockets, "log"))
        try:
            yield f"host={sockets} port=5432 user={USER} dbname={DATABASE}"
        finally:
            _run_as_server("pg_ctl", "stop", "-D", data)


def _run_as_server(program, *arguments):
    _run([*unprivileged.command_prefix(), binary(program), *arguments])


def _run(command, **options):
    env = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
    result = subprocess.run(command, capture_output=True, cwd="/", env=env, **options)
    assert result.returncode == 0, result.stderr.decode()
