"""Runs the `report` command many times in one process, in a release or in today's code."""

import json
import tempfile
from pathlib import Path

from django.core.management import CommandError, call_command


def print_reports(wanted):
    """Given each report's days, prints each day's lines as JSON. A refused one has none."""
    print(json.dumps({n: {day: _lines(n, day) for day in days} for n, days in wanted.items()}))


def _lines(name, day):
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "report.csv")
        try:
            call_command("report", name, "--date", day, "--output", output)
        except CommandError:
            return []
        return output.read_text(encoding="utf-8").splitlines()
