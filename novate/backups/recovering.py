"""Making a new home out of an archive, as the old one stood at a chosen moment."""

import re
import shutil
import subprocess
import time
from datetime import datetime
from pathlib import Path

import psycopg
from django.conf import settings

from core import audit_log
from core.audit_log import Stamp
from core.clock import DUBAI
from core.progress import Progress, silent
from core.refusals import Refusal
from novate import database
from novate.backups.restoring import forget_live_figures
from novate.embedded import wal_copy
from novate.embedded.archive import Archive, Base
from novate.embedded.postgres import Postgres, binary
from novate.home import make_private_folder
from novate.pidlock import POLL_SECONDS

_ENDED_EARLY = "recovery ended before configured recovery target was reached"
_WAL_FILES_A_LOG = 256


def recover(
    *, folder: Path, to: datetime | None, stamp: Stamp, progress: Progress = silent
) -> datetime:
    """Returns when the last change that it holds was made. The archive is only read."""
    home, archive = settings.NOVATE_HOME, Archive(folder.resolve())
    server = Postgres(home)
    home.make()
    try:
        # Holding it keeps any other command from starting a server here meanwhile.
        with server.one_caller_at_a_time():
            if server.data.exists():
                message = "This home has a database already. Point NOVATE_HOME at a new folder."
                raise Refusal("home_in_use", message)
            base = _base_for(archive, to)
            if to is None:
                _check_no_gap(archive, base)
            last_change = _Replay(archive, base, to).run(progress)
            if archive.secret_key.exists():
                home.replace_secret_key(archive.secret_key.read_text())
    except OSError as error:
        raise Refusal("cannot_recover", f"Cannot recover from {folder}: {error}.") from error
    server.start()
    forget_live_figures()
    database.bring_up_to_date()
    audit_log.record(stamp, "home recovered", archive.path, after={"last_change": last_change})
    return last_change


def in_dubai(moment: datetime) -> str:
    return f"{moment.astimezone(DUBAI):%Y-%m-%d %H:%M:%S} Dubai time"


def _base_for(archive: Archive, to: datetime | None) -> Base:
    if not (bases := archive.bases()):
        raise Refusal("bad_archive", f"{archive.path} is not an archive, or has no base yet.")
    if to and to < bases[0].made_at:
        raise Refusal("too_early", f"The archive starts just after {in_dubai(bases[0].made_at)}.")
    return [base for base in bases if to is None or base.made_at <= to][-1]


def _check_no_gap(archive: Archive, base: Base) -> None:
    """PostgreSQL would take a missing file for the end, and say nothing."""

    def place(name: str) -> int:
        return int(name[8:16], 16) * _WAL_FILES_A_LOG + int(name[16:24], 16)

    first = base.first_wal_file
    names = sorted(f.stem for f in archive.wal.glob(f"{'?' * 24}.gz") if f.stem >= first)
    for expected, name in enumerate(names, start=place(first)):
        if place(name) != expected:
            message = f"The archive lacks a file before {name}. Only a moment before that gap"
            raise Refusal("archive_has_a_gap", f"{message} can be recovered, with --to.")


class _Replay(Postgres):
    """A server on a copy of the base, which becomes the home's only once it has got there."""

    def __init__(self, archive: Archive, base: Base, to: datetime | None) -> None:
        super().__init__(settings.NOVATE_HOME)
        self._archive, self._base, self._to = archive, base, to

    @property
    def data(self) -> Path:
        return super().data.with_name("recovering")

    def options(self) -> list[str]:
        return [
            "--wal_level=replica",
            "--hot_standby=off",  # So it answers only when it is done.
            "--recovery_target_timeline=current",
            "--recovery_target_action=promote",
            f"--restore_command={wal_copy.command('fetch', self._archive.wal)}",
            *([f"--recovery_target_time={self._to.isoformat(' ')}"] if self._to else []),
        ]

    def run(self, progress: Progress) -> datetime:
        make_private_folder(self.data.parent)
        make_private_folder(self.home.sockets)
        self.end()  # One that a killed recovery left running.
        try:
            progress("Copying the base", None)
            self._copy_base()
            last_change = self._replay(progress)
            self.end()
            self.data.rename(super().data)
        finally:
            self.end()
            shutil.rmtree(self.data, ignore_errors=True)
        return last_change

    def _copy_base(self) -> None:
        shutil.rmtree(self.data, ignore_errors=True)
        shutil.copytree(self._base.path, self.data)
        verify = [str(binary("pg_verifybackup")), "--quiet", "--no-parse-wal", str(self.data)]
        if (checked := subprocess.run(verify, capture_output=True, text=True)).returncode:
            message = f"{self._base.path} is damaged. Move it away to use an earlier base."
            raise Refusal("bad_archive", message, checked.stderr.splitlines()[:3])
        (self.data / "recovery.signal").touch()

    def _replay(self, progress: Progress) -> datetime:
        logged_before = self.log.stat().st_size if self.log.exists() else 0
        self.launch()
        while not self.answers():
            if not self.lock.is_held():
                raise self._why_not(self.log.read_bytes()[logged_before:].decode(errors="replace"))
            progress("Replaying the archive", None)
            time.sleep(POLL_SECONDS)
        with psycopg.connect(self.url) as session:
            ((last_change,),) = session.execute("SELECT pg_last_xact_replay_timestamp()")
        return last_change or self._base.made_at

    def _why_not(self, log: str) -> Refusal:
        if _ENDED_EARLY not in log:
            return self.failure("could not replay the archive")
        found = re.findall(r"last completed transaction was at log time (.+)", log)
        last = datetime.fromisoformat(found[-1]) if found else self._base.made_at
        return Refusal(
            "too_late",
            f"The archive does not reach that moment: its last change was at {in_dubai(last)}. "
            "Leave out --to for all that it holds.",
        )
