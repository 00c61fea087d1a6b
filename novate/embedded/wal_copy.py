"""What PostgreSQL runs to put a file of its WAL into an archive, and to take one out.

A script that needs only the standard library. Files are compressed, as one that is closed on time
is nearly all zeros.
"""

import gzip
import os
import shlex
import sys
import tempfile
from pathlib import Path

# PostgreSQL takes any lower status of `fetch` for the end of the archive.
ABORT_RECOVERY = 200


def command(action: str, folder: Path) -> str:
    words = shlex.join([sys.executable, "-I", "-S", __file__, action, str(folder)])
    return f"{words.replace('%', '%%')} %f %p"


def store(kept: Path, live: Path) -> None:
    """It may be asked twice, after a crash. It makes no folder, as a disk may be unmounted."""
    content = live.read_bytes()
    if not kept.exists():
        with tempfile.NamedTemporaryFile(dir=kept.parent, prefix=".unfinished-") as draft:
            draft.write(gzip.compress(content, compresslevel=1))
            draft.flush()
            os.fsync(draft.fileno())
            os.link(draft.name, kept)
    elif gzip.decompress(kept.read_bytes()) != content:
        sys.exit(f"{kept} holds another server's WAL.")
    sync(kept.parent)


def fetch(kept: Path, live: Path) -> None:
    if not kept.exists():
        sys.exit(1)
    try:
        live.write_bytes(gzip.decompress(kept.read_bytes()))
    except Exception as error:
        print(f"Cannot take {kept} out of the archive: {error}", file=sys.stderr)
        sys.exit(ABORT_RECOVERY)


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


if __name__ == "__main__":
    action, folder, name, path = sys.argv[1:]
    try:
        {"store": store, "fetch": fetch}[action](Path(folder, f"{name}.gz"), Path(path))
    except OSError as error:
        sys.exit(f"Cannot archive {name}: {error}")
