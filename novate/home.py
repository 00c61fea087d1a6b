"""The data folder: where it is, and what lies where in it."""

import hashlib
import os
import secrets
import stat
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from core.refusals import Refusal
from novate.pidlock import PidLock

PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
IS_CHECKOUT = not (PACKAGE / "templates").is_dir()
ASSETS = PACKAGE.parent if IS_CHECKOUT else PACKAGE

# A socket's whole path must fit in about 100 bytes.
MAX_SOCKET_FOLDER_BYTES = 80


@dataclass(frozen=True)
class Home:
    """Naming a path makes nothing, so settings can be read where there is no home yet."""

    path: Path

    @classmethod
    def from_environment(cls) -> "Home":
        if named := os.environ.get("NOVATE_HOME"):
            return cls(Path(named).expanduser().resolve())
        if IS_CHECKOUT:
            return cls(PACKAGE.parent / ".novate")
        from platformdirs import user_data_path

        return cls(user_data_path("novate").resolve())

    @property
    def run(self) -> Path:
        return self.path / "run"

    @property
    def logs(self) -> Path:
        return self.path / "logs"

    @property
    def up_lock(self) -> PidLock:
        return PidLock(self.run / "up.pid")

    @property
    def sockets(self) -> Path:
        """The run folder where a socket can live there, else a short stand-in."""
        name = str(self.run)
        is_short = len(os.fsencode(name)) <= MAX_SOCKET_FOLDER_BYTES
        # PostgreSQL reads a socket folder as a list, with commas and double quotes.
        if is_short and name.isprintable() and not {",", '"'} & set(name):
            return self.run
        digest = hashlib.sha256(os.fsencode(name)).hexdigest()[:16]
        # Not TMPDIR, which differs between callers that must find the same servers.
        return Path("/tmp", f"novate-{os.geteuid()}-{digest}")

    def make(self) -> None:
        """A folder that is already there keeps its permissions; ours inside it are private."""
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            make_private_folder(self.run)
            make_private_folder(self.logs)
        except OSError as error:
            raise Refusal(
                "home_unusable",
                f"Cannot use {self.path} as the data folder: {error.strerror}. "
                "Set NOVATE_HOME to a folder that you can write to.",
            ) from error

    def check_is_ours(self) -> None:
        """Refuse another user's home, and make nothing if there is none."""
        with suppress(OSError):
            if not self.run.exists():
                return
        self.make()

    def secret_key(self) -> str:
        file = self.path / "secret_key"
        if not file.exists():
            self.make()
            with tempfile.NamedTemporaryFile("w", dir=self.run) as draft:
                draft.write(secrets.token_urlsafe(50))
                draft.flush()
                os.fsync(draft.fileno())
                # A link appears whole and replaces nothing, so racing callers agree on one key.
                with suppress(FileExistsError):
                    os.link(draft.name, file)
        return file.read_text().strip()

    def replace_secret_key(self, key: str) -> None:
        self.make()
        with tempfile.NamedTemporaryFile("w", dir=self.run, delete=False) as draft:
            draft.write(key)
        os.replace(draft.name, self.path / "secret_key")


def make_private_folder(folder: Path) -> None:
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.geteuid() or not stat.S_ISDIR(status.st_mode):
        raise Refusal(
            "not_owner", f"{folder} is not a folder of yours. Run Novate as the user who owns it."
        )
    if status.st_mode & 0o077:  # Copying or unpacking a home can loosen it.
        folder.chmod(0o700)
