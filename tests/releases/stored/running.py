"""An installation of any checkout, driven by its commands."""

import json
import sys
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

from tests.processes import CHECKOUT, Installation


class Site(Installation):
    def __init__(self, path, checkout):
        super().__init__(path)
        self.checkout = checkout

    def popen(self, *args, **options):
        return self._spawn([sys.executable, self.checkout / "manage.py", *args], **options)

    def output_of(self, *args):
        result = self.run(*args)
        assert result.returncode == 0, f"{args[0]} failed:\n{result.stdout}{result.stderr}"
        return result.stdout

    def shell(self, script):
        return self.output_of("shell", "--verbosity=0", "--no-imports", "-c", script)

    def reports(self, days_by_name):
        script = "from tests.releases.stored.reporting import print_reports; print_reports(%r)"
        return json.loads(self.shell(script % days_by_name))


@contextmanager
def new_site(checkout=CHECKOUT):
    with (
        tempfile.TemporaryDirectory(prefix="novate-") as folder,
        closing(Site(Path(folder).resolve() / "home", checkout)) as site,
    ):
        yield site
