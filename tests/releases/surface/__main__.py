"""Records what a commit offers, so that the tests hold every later change to it."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.releases.surface.records import CHECKOUT, RECORDS

TOOL = Path("tests/releases/surface")


def main():
    parser = argparse.ArgumentParser("python -m tests.releases.surface", description=__doc__)
    parser.add_argument("commit", metavar="COMMIT", help="a commit, or a tag of one")
    given = parser.parse_args().commit
    found = git("rev-parse", "--verify", "--quiet", "--short=7", f"{given}^{{commit}}", check=False)
    if not (commit := found.decode().strip()):
        sys.exit(f"This clone has no commit {given}.")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        subprocess.run(["tar", "-x"], input=git("archive", commit), cwd=copy, check=True)
        shutil.copytree(CHECKOUT / TOOL, copy / TOOL, dirs_exist_ok=True)
        (copy / TOOL.parent / "__init__.py").touch()
        reading = subprocess.run(
            [sys.executable, "-m", "pytest", "-q", TOOL / "recording.py"], cwd=copy
        )
        if reading.returncode != 0:
            sys.exit(f"{commit} could not be read, and nothing was recorded.")
        shutil.copytree(copy / "recorded", RECORDS / commit, dirs_exist_ok=True)
    print(f"Recorded in {(RECORDS / commit).relative_to(CHECKOUT)}. Commit that folder.")


def git(*arguments, check=True):
    command = ["git", *arguments]
    return subprocess.run(command, cwd=CHECKOUT, stdout=subprocess.PIPE, check=check).stdout


if __name__ == "__main__":
    main()
