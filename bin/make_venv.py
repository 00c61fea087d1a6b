"""Brings .venv in line with a file of pins. Uses only the standard library."""

import fcntl
import shutil
import subprocess
import sys
import tempfile
import venv
from functools import partial
from importlib.util import find_spec
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
VENV = CHECKOUT / ".venv"
PYTHON = VENV / "bin" / "python"
# A marker cannot tell which C library a machine has, and Novate runs without this one.
OPTIONAL = b"quickfix-py=="


def main(pins_name: str) -> None:
    # Locking this very file needs nothing to be made first, and a lock dies with its holders.
    with open(__file__) as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        pins = (CHECKOUT / pins_name).read_bytes()
        stamp = VENV / f"installed-{pins_name}"
        if PYTHON.exists() and stamp.exists() and stamp.read_bytes() == pins:
            return  # Another first run did the work while this one waited.
        print(f"Installing {pins_name} into {VENV}. This takes a minute or two, once.", flush=True)
        # pip takes a half-written package for a whole one, so an interrupted install starts over.
        unfinished = VENV / "unfinished"
        if unfinished.exists() or not succeeds(PYTHON, "-c", ""):
            shutil.rmtree(VENV, ignore_errors=True)
            VENV.mkdir(exist_ok=True)
            unfinished.touch()
            venv.create(VENV, symlinks=True)
        stamp.unlink(missing_ok=True)
        forget_pins_that_conflict_with(pins)
        unfinished.touch()
        install = [*pip(), "install", "-qq", "--disable-pip-version-check", "--no-deps"]
        # pip shares the lock, in case it outlives this process.
        run = partial(subprocess.run, cwd=CHECKOUT, pass_fds=[lock.fileno()])
        result = run([*install, "--only-binary=quickfix-py", "-r", pins_name], capture_output=True)
        if (
            result.returncode > 0
            and b"No matching distribution found for " + OPTIONAL in result.stderr
        ):
            print("QuickFIX has no wheel for this machine, so there will be no FIX gateway.")
            with tempfile.NamedTemporaryFile() as rest:
                rest.writelines(
                    pin for pin in pins.splitlines(True) if not pin.startswith(OPTIONAL)
                )
                rest.flush()
                result = run([*install, "-r", rest.name])
        else:
            sys.stderr.buffer.write(result.stderr)
        if result.returncode >= 0:  # Not killed, so pip has tidied up after itself.
            unfinished.unlink()
        if result.returncode != 0:
            sys.exit("The packages could not be installed; pip's reason is above.")
        stamp.write_bytes(pins)


def forget_pins_that_conflict_with(pins: bytes) -> None:
    """The development pins normally include the others, so one install keeps both true."""
    ours = set(pins.splitlines())
    for stamp in VENV.glob("installed-*"):
        theirs = set(stamp.read_bytes().splitlines())
        if not (ours <= theirs or theirs <= ours):
            stamp.unlink()


def pip() -> list[str | Path]:
    """Debian ships Python without ensurepip, but its own pip can fill a venv from outside."""
    if succeeds(PYTHON, "-m", "pip", "--version") or succeeds(PYTHON, "-m", "ensurepip"):
        return [PYTHON, "-m", "pip"]
    if find_spec("pip"):
        return [sys.executable, "-m", "pip", "--python", PYTHON]
    sys.exit(
        f"{sys.executable} has neither ensurepip nor pip. "
        "On Debian or Ubuntu, run `sudo apt-get install python3-venv` and try again."
    )


def succeeds(*command: str | Path) -> bool:
    try:
        return subprocess.run(command, capture_output=True, cwd=CHECKOUT).returncode == 0
    except OSError:
        return False


if __name__ == "__main__":
    try:
        main(sys.argv[1])
    except OSError as error:
        sys.exit(f"Cannot set up {VENV}: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
