"""The first release and this checkout side by side, each in a scratch home with its own servers.

with side_by_side() as (released, today):
    facts = today.open_market()
    with today.serving("matcher"), today.serving("fix", NOVATE_FIX_PORT="0") as gateway:
        port = gateway.wait_for(r"port (\\d+)")[1]
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

RELEASE = "3e7aaec"
CHECKOUT = Path(__file__).resolve().parents[1]
PATIENCE_SECONDS = 120


@dataclass(frozen=True)
class Service:
    process: subprocess.Popen
    log: Path

    def wait_for(self, pattern: str) -> re.Match[str]:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (found := re.search(pattern, said := self.log.read_text())):
            if self.process.poll() is not None or time.monotonic() > deadline:
                sys.exit(f"A service did not start:\n{said}")
            time.sleep(0.05)
        return found


@dataclass(frozen=True)
class Product:
    """One checkout's commands, on a home that its first command makes."""

    name: str
    checkout: Path
    home: Path

    def run(self, *arguments: str | Path) -> str:
        with self._spawn(arguments, {}, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            output, complaints = process.communicate()
        if process.returncode:
            sys.exit(f"{arguments[0]} failed in {self.name}:\n{output}{complaints}")
        return str(output)

    def shell(self, script: str) -> str:
        return self.run("shell", "--verbosity=0", "--no-imports", "-c", script)

    def open_market(self) -> dict[str, Any]:
        """Returns what `small_market` says of the market that it has made."""
        script = Path(__file__).with_name("small_market.py")
        said = self.shell(f"import runpy; runpy.run_path({str(script)!r}, run_name='__main__')")
        return dict(json.loads(said.splitlines()[-1]))

    @contextmanager
    def serving(self, *arguments: str, **environment: str) -> Iterator[Service]:
        with (
            tempfile.NamedTemporaryFile() as log,
            self._spawn(arguments, environment, stdout=log, stderr=log) as process,
        ):
            try:
                yield Service(process, Path(log.name))
            finally:
                process.terminate()

    def _spawn(
        self, arguments: tuple[str | Path, ...], environment: dict[str, str], **streams: Any
    ) -> subprocess.Popen:
        elsewhere = ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE")
        inherited = {name: value for name, value in os.environ.items() if name not in elsewhere}
        own = {"NOVATE_HOME": str(self.home), "PYTHONPATH": str(self.checkout)}
        return subprocess.Popen(
            [sys.executable, self.checkout / "manage.py", *arguments],
            env=inherited | own | environment,
            cwd=self.checkout,
            stdin=subprocess.DEVNULL,
            text=True,
            **streams,
        )


@contextmanager
def side_by_side() -> Iterator[tuple[Product, Product]]:
    """The release, then this checkout. Both use the packages of this interpreter."""
    with tempfile.TemporaryDirectory(prefix="novate-benchmark-") as name:
        folder = Path(name)
        released = Product(RELEASE, _exported(folder / "release"), folder / "old")
        today = Product("this checkout", CHECKOUT, folder / "new")
        try:
            yield released, today
        finally:
            for product in (released, today):
                if product.home.exists():
                    product.run("down")


@contextmanager
def alone() -> Iterator[Product]:
    """This checkout."""
    with tempfile.TemporaryDirectory(prefix="novate-benchmark-") as name:
        product = Product("this checkout", CHECKOUT, Path(name, "home"))
        try:
            yield product
        finally:
            if product.home.exists():
                product.run("down")


def _exported(folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=CHECKOUT, capture_output=True)
    if archive.returncode:
        sys.exit(f"This needs a clone that has commit {RELEASE}: {archive.stderr.decode()}")
    folder.mkdir()
    subprocess.run(["tar", "--extract", "--directory", folder], input=archive.stdout, check=True)
    return folder
