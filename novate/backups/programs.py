"""Runs PostgreSQL's own client programs against this installation's database."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.db import connection
from psycopg.conninfo import make_conninfo

from core.refusals import Refusal
from novate.embedded.postgres import binary

_LINES_OF_CAUSE = 5
# So that of several hosts it finds the primary, as we did.
_SHARED_OPTIONS = ("dbname", "user", "host", "port", "connect_timeout", "target_session_attrs")


@contextmanager
def running(name: str, *arguments: str, **pipes: Any) -> Iterator[subprocess.Popen[bytes]]:
    """It is killed if the block fails, so it never takes half of its input for the whole."""
    database = connection.settings_dict
    ours = connection.get_connection_params()
    parts = {name: ours.get(name) for name in _SHARED_OPTIONS}
    target = make_conninfo(**{k: v for k, v in (parts | database["OPTIONS"]).items() if v})
    command = [str(binary(name)), f"--dbname={target}", "--no-password", *arguments]
    # Not an argument, which other users could read.
    password = {"PGPASSWORD": database["PASSWORD"]} if database["PASSWORD"] else {}
    with tempfile.TemporaryFile("w+", errors="replace") as errors:
        process = subprocess.Popen(command, env=os.environ | password, stderr=errors, **pipes)
        try:
            # A broken pipe means that it has failed, and its own words say why.
            with suppress(BrokenPipeError):
                yield process
        except BaseException:
            process.kill()
            raise
        finally:
            with suppress(BrokenPipeError):
                process.__exit__(None, None, None)
        if process.wait() != os.EX_OK:
            errors.seek(0)
            cause = errors.read().splitlines()[:_LINES_OF_CAUSE]
            raise Refusal("program_failed", f"{name} failed, and nothing was changed:", cause)
