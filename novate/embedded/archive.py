"""A folder from which a home can be recovered, and the home's note of which it writes to."""

import json
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from novate.embedded import wal_copy
from novate.home import Home

# The most that a lost disk costs, while the archive keeps up.
SECONDS_BETWEEN_FILES = 60
_BASE_NAME = "%Y%m%dT%H%M%S.%fZ"


@dataclass(frozen=True)
class Base:
    """A copy of the server's files. The WAL carries it to any moment after it was made."""

    path: Path

    @property
    def made_at(self) -> datetime:
        return datetime.strptime(self.path.name, _BASE_NAME).replace(tzinfo=UTC)

    @property
    def first_wal_file(self) -> str:
        return re.findall(r"\(file (\w{24})\)", (self.path / "backup_label").read_text())[0]


@dataclass(frozen=True)
class Archive:
    path: Path

    @property
    def wal(self) -> Path:
        return self.path / "wal"

    @property
    def secret_key(self) -> Path:
        return self.path / "secret_key"

    @property
    def bases_folder(self) -> Path:
        return self.path / "bases"

    def bases(self) -> list[Base]:
        """The oldest first."""
        return [Base(path) for path in sorted(self.bases_folder.glob("2*Z"))]

    def base_made_at(self, moment: datetime) -> Base:
        return Base(self.bases_folder / moment.astimezone(UTC).strftime(_BASE_NAME))

    def server_options(self) -> list[str]:
        return [
            "--wal_level=replica",
            "--max_wal_senders=2",
            "--archive_mode=on",
            f"--archive_timeout={SECONDS_BETWEEN_FILES}",
            f"--archive_command={wal_copy.command('store', self.wal)}",
        ]


def archive_of(home: Home) -> Archive | None:
    """A home that was moved carries on. A copy does not, as it would spoil the original's."""
    if not _note_in(home).exists():
        return None
    note = json.loads(_note_in(home).read_text())
    first = Home(Path(note["home"]))
    is_a_copy = first != home and _note_in(first).exists()
    return None if is_a_copy else Archive(Path(note["folder"]))


def choose_archive(home: Home, archive: Archive | None) -> None:
    """It counts from the server's next start. Any command may start it, so it is no variable."""
    note = _note_in(home)
    if archive is None:
        note.unlink(missing_ok=True)
        return
    draft = note.with_suffix(".draft")
    draft.write_text(json.dumps({"folder": str(archive.path), "home": str(home.path)}))
    wal_copy.sync(draft)
    draft.replace(note)
    wal_copy.sync(note.parent)


def _note_in(home: Home) -> Path:
    return home.path / "postgres" / "archive.json"
